"""Time limits, on a clock that the test drives, and bad input."""

import signal
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

import gametheory as gt

PENNIES = gt.generators.zero_sum((2, 2), seed=0)
THREE = gt.generators.uniform((2, 2, 2), seed=0)


@pytest.fixture
def ticking(monkeypatch):
    """Each look at the clock takes one second."""
    seconds = count()
    monkeypatch.setattr("gametheory.nash.clock.time", SimpleNamespace(monotonic=seconds.__next__))


@pytest.mark.parametrize(
    ("shape", "method"), [((3, 4), "vertices"), ((3, 3), "supports"), ((2, 2, 2), "supports")]
)
def test_stopping_anywhere_gives_a_true_part_of_the_list(ticking, shape, method):
    game = gt.generators.integer(shape, seed=4, high=1)
    whole, sizes = gt.nash_equilibria(game), set()
    for seconds in range(0, 400, 3):
        result = gt.nash_equilibria(game, method=method, time_limit=seconds)
        assert set(result) <= set(whole) and result.certificate.check()
        assert sum(map(len, result.components)) == len(result)
        assert len(result.to_dict()["equilibria"]) == len(result)
        sizes.add(len(result))
        if result.complete:
            break
        assert "time limit" in result.note and "may be incomplete" in str(result)
    assert set(result.convex_sets) == set(whole.convex_sets) and len(sizes) > 2


@pytest.mark.parametrize(("shape", "seconds"), [((25, 25), 700), ((5, 5, 5), 3000)])
def test_a_large_game_yields_an_equilibrium_in_time(ticking, shape, seconds):
    game = next(
        game
        for game in (gt.generators.uniform(shape, seed=seed) for seed in count())
        if not gt.pure_nash(game)
    )
    result = gt.nash_equilibria(game, method="supports", time_limit=seconds)
    assert len(result) >= 1 and not result.complete and result.certificate.check()


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
@pytest.mark.parametrize("shape", [(30, 30), (7, 7, 7)])
def test_an_interrupt_ends_a_search_that_would_take_days(shape):
    game = gt.generators.uniform(shape, seed=0)
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
            gt.nash_equilibria(game)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def test_one_equilibrium_says_when_time_runs_out():
    with pytest.raises(gt.LimitError, match="time limit of 0 s"):
        gt.nash_equilibrium(THREE, time_limit=0)


def test_the_memory_limit_keeps_what_was_found():
    game = gt.Game([np.eye(12, dtype=int)] * 2)
    with gt.limits.override(bases=200):
        result = gt.nash_equilibria(game)
        assert len(result) and not result.complete and "bases=200" in result.note
        with pytest.raises(gt.LimitError, match="bases=200"):
            list(gt.iter_nash_equilibria(game))
        with pytest.raises(gt.LimitError, match="bases=200"):
            gt.is_degenerate(game)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gt.nash_equilibria([[1]]), "expected a Game"),
        (lambda: gt.iter_nash_equilibria(PENNIES, method="lrs"), "method must be one of"),
        (lambda: gt.nash_equilibria(THREE, method="vertices"), "two players"),
        (lambda: gt.nash_equilibria(PENNIES, time_limit=-1), "time_limit"),
        (lambda: gt.nash_equilibria(PENNIES, time_limit=float("nan")), "time_limit"),
        (lambda: gt.nash_equilibria(PENNIES, time_limit="soon"), "time_limit"),
        (lambda: gt.nash_equilibrium(THREE, method="lemke-howson"), "two players"),
        (lambda: gt.nash_equilibrium(gt.Game([[[1, 0]]] * 2), method="lp"), "constant-sum"),
        (lambda: gt.nash_equilibrium(PENNIES, label=4), "from 0 to 3"),
        (lambda: gt.nash_equilibrium(PENNIES, method="logit", label=0), "label belongs"),
        (lambda: gt.logit_equilibrium(PENNIES, -1), "negative"),
        (lambda: gt.logit_equilibrium(PENNIES, "1e50"), "For the limit"),
        (lambda: gt.is_degenerate(THREE), "two players"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(gt.GameError, match=message):
        call()
