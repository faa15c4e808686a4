"""The certified LP: each answer's proof is confirmed here in plain fractions."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import linprog

import gametheory as gt
from gametheory.exact import highs, lp, search
from gametheory.exact.lp import maximize
from gametheory.exact.program import Basis
from gametheory.exact.sparse import SparseMatrix
from gametheory.exact.tableau import Tableau


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def proved(c, A_ub=(), b_ub=(), A_eq=(), b_eq=()):
    """Solve, and confirm the evidence by weak duality or Farkas' lemma."""
    result = maximize(c, A_ub, b_ub, A_eq, b_eq)
    if result.status != "infeasible":
        assert all(entry >= 0 for entry in result.x)
        assert all(dot(row, result.x) <= b for row, b in zip(A_ub, b_ub, strict=True))
        assert [dot(row, result.x) for row in A_eq] == list(b_eq)
    if result.status == "unbounded":
        assert min(result.ray) >= 0
        assert dot(c, result.ray) > 0
        assert all(dot(row, result.ray) <= 0 for row in A_ub)
        assert not any(dot(row, result.ray) for row in A_eq)
        return result
    y, rows = result.dual_ub + result.dual_eq, [*A_ub, *A_eq]
    combined = [dot(y, [row[j] for row in rows]) for j in range(len(c))]
    assert all(weight >= 0 for weight in result.dual_ub)
    if result.status == "optimal":
        assert all(total >= cost for total, cost in zip(combined, c, strict=True))
        assert result.value == dot(c, result.x) == dot(y, [*b_ub, *b_eq])
    else:
        assert all(total >= 0 for total in combined)
        assert dot(y, [*b_ub, *b_eq]) < 0
    return result


@pytest.fixture(params=["direct", "highs", "refine a wrong guess", "repair a wrong guess"])
def route(request, monkeypatch):
    """Send every program down one route. A wrong guess is a random basis with a random verdict."""
    monkeypatch.setattr(lp, "_DIRECT_ENTRIES", 10**9 if request.param == "direct" else 0)
    rng = random.Random(0)

    def any_basis(self):
        size = rng.randint(0, min(self.m, self.n))
        basis = Basis(rng.sample(range(self.m), size), rng.sample(range(self.n), size))
        return basis, rng.random() < 0.5

    if "wrong guess" in request.param:
        monkeypatch.setattr(highs.FloatSearch, "start", any_basis)
    if "repair" in request.param:
        monkeypatch.setattr(search, "_REFINEMENTS", 0)


@pytest.fixture
def stages(monkeypatch):
    """The list of the fallbacks that ran."""
    ran = []
    for owner, name in (highs.FloatSearch, "refine"), (search, "repair"):

        def spy(*given, name=name, original=getattr(owner, name)):  # noqa: B008
            ran.append(name)
            return original(*given)

        monkeypatch.setattr(owner, name, spy)
    return ran


def random_program(rng, number, size=6):
    n, m, e = rng.randint(1, size), rng.randint(0, size), rng.choice([0, 0, 1, 2])

    def vector(length):
        return [number() for _ in range(length)]

    return (
        vector(n),
        [vector(n) for _ in range(m)],
        vector(m),
        [vector(n) for _ in range(e)],
        vector(e),
    )


NUMBERS = {
    "degenerate": lambda rng: rng.choice([-1, 0, 0, 1]),
    "margins of 1e-30": lambda rng: rng.randint(-1, 2) * 10**30 + rng.randint(-1, 1),
    "mixed scales": lambda rng: rng.randint(-3, 5) * 10 ** rng.choice([0, 0, 10, 30]),
    "beyond doubles": lambda rng: rng.randint(-2, 3) * 10 ** rng.choice([0, 400, 800]),
    "edge of int64": lambda rng: rng.choice([-(2**63), 2**63 - 1, 2**63, 1, 0]),
}


@pytest.mark.parametrize("kind", NUMBERS)
def test_every_answer_is_proved(route, kind):
    rng = random.Random(kind)
    programs = [random_program(rng, lambda: NUMBERS[kind](rng)) for _ in range(120)]
    statuses = {proved(*program).status for program in programs}
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_values_agree_with_scipy(route):
    rng = np.random.default_rng(1)
    for _ in range(10):
        c, A = rng.integers(-5, 9, 25), rng.integers(-4, 9, (30, 25))
        b = rng.integers(1, 9, 30)
        expected = -linprog(-c, A, b).fun
        assert float(proved(c.tolist(), A.tolist(), b.tolist()).value) == pytest.approx(expected)


@pytest.mark.parametrize("tilt", [-1, 0, 1])
def test_a_margin_of_1e_30_decides_feasibility(route, tilt):
    result = proved([1, 0], [[-(10**30), -(10**30)]], [-(10**30) - tilt], [[1, 1]], [1])
    assert result.status == ("infeasible" if tilt > 0 else "optimal")


def test_repair_runs_where_doubles_see_only_ties(stages):
    """A matrix game hidden in the 30th digit has the value of the game itself, shifted."""
    game = np.random.default_rng(2).integers(1, 50, (40, 40)).astype(object)
    plain = proved([1] * 40, game.tolist(), [1] * 40)
    assert not stages
    hidden = proved([1] * 40, (game + 10**30).tolist(), [1] * 40)
    assert "repair" in stages
    assert 1 / hidden.value == 1 / plain.value + 10**30


@pytest.mark.parametrize("digits", [30, 500])
def test_refinement_alone_finds_margins_in_the_costs_and_bounds(stages, digits):
    rng, big = np.random.default_rng(4), 10**digits
    A = rng.integers(0, 2, (60, 50))
    c = A[:10].sum(axis=0).astype(object) * big + rng.integers(0, 99, 50).astype(object)
    b = A[:, :10].sum(axis=1).astype(object) * big + rng.integers(0, 99, 60).astype(object)
    assert proved(c.tolist(), A.tolist(), b.tolist()).status == "optimal"
    assert set(stages) == {"refine"}


def test_hilbert_matrix(route):
    size = 26
    scale = int(np.lcm.reduce(np.arange(1, 2 * size, dtype=object)))
    A = [[scale // (i + j + 1) for j in range(size)] for i in range(size)]
    assert proved([1] * size, A_eq=A, b_eq=[sum(row) for row in A]).x == (1,) * size


BEALE = [75, -15000, 2, -600], [[25, -6000, -4, 900], [25, -4500, -1, 150], [0, 0, 1, 0]], [0, 0, 1]


def test_beales_cycling_example(route):
    assert proved(*BEALE).value == 5


def test_blands_rule_ends_a_cycle_that_the_perturbation_misses(monkeypatch):
    """Chvatal's example cycles under the largest-coefficient rule unless noise breaks ties."""
    tableau = Tableau(
        [10, -57, -9, -24], [[1, -11, -5, 18], [1, -3, -1, 2], [1, 0, 0, 0]], [0, 0, 1], 3
    )
    # The textbook's first two rows are halved, which is this table over a scale of 2.
    tableau.table *= 4
    tableau.scale *= 4
    for i, j in itertools.product(range(2), range(4)):
        tableau.table[i, j] //= 2

    def without_noise(self, index, length, *, across):
        for k in range(length):
            self.table[k, index + 1] = self.table[k, index]

    monkeypatch.setattr(Tableau, "_perturb", without_noise)
    pivots = iter(range(100))
    tableau.on_pivot = lambda: next(pivots)
    evidence = tableau.solve()
    assert evidence.x == {0: evidence.denominator, 2: evidence.denominator}


def test_assignment_polytope_with_redundant_equations(route):
    size, rng = 6, random.Random(3)
    gain = [[10**30 + rng.randint(0, 9) for _ in range(size)] for _ in range(size)]
    cells = list(itertools.product(range(size), repeat=2))
    A = [[int(cell[axis] == k) for cell in cells] for axis in (0, 1) for k in range(size)]
    best = max(
        sum(gain[i][j] for i, j in enumerate(p)) for p in itertools.permutations(range(size))
    )
    assert proved([gain[i][j] for i, j in cells], A_eq=A, b_eq=[1] * 2 * size).value == best


def test_programs_without_rows_columns_or_entries(route):
    assert proved([]).value == 0
    assert proved([], [[]], [-1]).status == "infeasible"
    assert proved([0, -1]).value == 0
    assert proved([0, 1]).status == "unbounded"
    assert proved([-1], [[0]], [0], [[0]], [0]).value == 0
    assert proved([1], A_eq=[[0]], b_eq=[1]).status == "infeasible"


def test_every_form_of_matrix(route):
    A = np.array([[2, 1], [1, 3]])
    repeated = scipy.sparse.coo_array(([1, 1, 1, 1, 3], ([0, 0, 0, 1, 1], [0, 0, 1, 0, 1])))
    forms = [A.astype(np.uint64), A.astype(object), list(A), SparseMatrix.from_dense(A), repeated]
    assert {maximize([1, 1], form, [1, 1]).value for form in forms} == {Fraction(3, 5)}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.5],), "c must be a rectangular array of integers"),
        (([[1]],), "c must be a vector"),
        (([1], np.ones((1, 1)), [1]), "A_ub must be a rectangular array of integers"),
        (([1, 1], [[1, 1], [1]], [1, 1]), "A_ub must be a rectangular"),
        (([1], [[1]]), "given together"),
        (([1], None, None, [[1, 2]], [1]), r"A_eq has shape \(1, 2\)"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(gt.GameError, match=message):
        maximize(*arguments)


def test_the_limit_on_entries():
    with gt.limits.override(lp_entries=3), pytest.raises(gt.LimitError, match="lp_entries"):
        maximize([1, 1], [[2, 1], [1, 3]], [1, 1])
