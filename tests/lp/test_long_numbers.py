"""The shortcuts for long numbers give what plain arithmetic gives, and long work can be stopped."""

import _thread
import random
import subprocess
from fractions import Fraction

import numpy as np
import pytest

import gametheory as gt
from gametheory.exact import highs, linear_systems
from gametheory.exact.linear_systems import solve_both_ways
from gametheory.exact.lp import maximize
from gametheory.exact.program import Program
from gametheory.exact.sparse import SparseMatrix


def sparse_square(rng, size, digits):
    entries = [rng.randint(-(10**digits), 10**digits) for _ in range(size**2)]
    kept = [rng.random() < 3 / size for _ in entries]
    return (np.array(entries, object) * kept).reshape(size, size)


@pytest.mark.parametrize("share", [1, 100])
def test_sparse_elimination_solves_the_system_or_finds_it_singular(monkeypatch, share):
    monkeypatch.setattr(linear_systems, "_SHORT_BITS", -1)
    monkeypatch.setattr(linear_systems, "_CORE_SHARE", share)
    rng, singular = random.Random(0), []
    for _ in range(150):
        size = rng.randint(1, 12)
        matrix = sparse_square(rng, size, rng.choice([0, 1, 30]))
        right, left = ([rng.randint(-2, 2) for _ in range(size)] for _ in range(2))
        solved = solve_both_ways(matrix.tolist(), right, left, print)
        singular.append(solved is None)
        assert singular[-1] == (linear_systems.fmpz_mat(matrix.tolist()).det() == 0)
        for square, side, (x, scale) in zip((matrix, matrix.T), (right, left), solved or ()):  # noqa: B905
            assert scale > 0
            assert (square @ np.array(x, object)).tolist() == [scale * entry for entry in side]
    assert 30 < sum(singular) < 120


def test_slacks_have_their_exact_sign():
    """Rows that are all but tight differ from zero only in the digits that the first pass cuts."""
    rng = random.Random(0)
    for _ in range(200):
        scale = rng.getrandbits(2000)
        x = np.array([rng.randint(1, 3) * scale + rng.randint(-1, 1) for _ in range(3)], object)
        matrix = np.array([[rng.randint(-2, 2) for _ in x] for _ in range(20)])
        bounds = np.array([rng.randint(-2, 2) for _ in matrix])
        program = Program(np.zeros(3, int), SparseMatrix.from_dense(matrix), bounds, 20)
        exact = bounds.astype(object) * scale - matrix @ x
        errors = program.slacks(dict(enumerate(x)), scale) - exact
        assert (abs(errors) * 2**59 <= abs(exact)).all()


def test_long_fractions_come_in_lowest_terms():
    sides = [2**1500, 6**700, 15**300, 7]
    best = maximize([1] * 4, np.diag(np.array(sides, object)), [10, 3**900, 0, 14])
    expected = Fraction(10, 2**1500), Fraction(3**900, 6**700), 0, 2
    assert (best.x, best.value) == (expected, sum(expected))


@pytest.fixture
def children(monkeypatch):
    """Solve every system in a child process. Gives the list of those started."""
    started, start = [], subprocess.Popen
    monkeypatch.setattr(linear_systems, "_QUICK_WORK", 0)
    monkeypatch.setattr(
        subprocess,
        "Popen",
        lambda *given, **pipes: started.append(start(*given, **pipes)) or started[-1],
    )
    return started


def test_a_child_process_gives_the_same_answer(children):
    assert solve_both_ways([[2, 1], [0, 3]], [1, 1], [2, 4], list) == (([1, 1], 3), ([1, 1], 1))
    assert len(children) == 1


def test_a_failed_child_process_is_a_solver_error(children, monkeypatch):
    monkeypatch.setattr(linear_systems, "__file__", "no such script")
    with pytest.raises(gt.SolverError, match="process failed"):
        maximize([1] * 30, np.eye(30, dtype=int), [1] * 30)


def test_ctrl_c_ends_the_child_process(children):
    def interrupt():
        raise KeyboardInterrupt

    rng = random.Random(0)
    matrix = [[rng.getrandbits(4000) for _ in range(120)] for _ in range(120)]
    with pytest.raises(KeyboardInterrupt):
        solve_both_ways(matrix, [1] * 120, [1] * 120, interrupt)
    assert children[0].wait() != 0


def test_ctrl_c_stops_highs(monkeypatch):
    solvers, load = [], highs._load

    def load_and_press_ctrl_c_at_the_first_step(*model):
        solvers.append(load(*model))
        presses = [_thread.interrupt_main]
        solvers[-1].cbSimplexInterrupt.subscribe(lambda event: presses and presses.pop()())
        return solvers[-1]

    monkeypatch.setattr(highs, "_load", load_and_press_ctrl_c_at_the_first_step)
    with pytest.raises(KeyboardInterrupt):
        gt.correlated_equilibrium(gt.generators.zero_sum((40, 40), seed=0))
    assert solvers[0].getModelStatus().name == "kInterrupt"
