"""Wasserstein objectives, and Example 1 of the paper."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt


def chebyshev(start, end):
    return max(abs(x - y) for x, y in zip(start, end, strict=True))


def ground(game, metric):
    """The distance between two profiles."""
    values = game.values or list(map(range, game.shape))
    named = {"l1": lambda x, y: np.abs(np.subtract(x, y)).sum(), "l2": math.dist}

    def cost(*profiles):
        points = ([row[a] for row, a in zip(values, at, strict=True)] for at in profiles)
        return named.get(metric, metric)(*points)

    return cost


@pytest.mark.parametrize(("metric", "epsilon"), [("l1", 0), ("l2", 0), (chebyshev, "1/5")])
def test_distances_agree_with_scipy(games, reference, solve, coarse, metric, epsilon):
    rng = random.Random(0)
    for game in games:
        if epsilon and game.shape == (4, 4):
            continue
        plain, cost = reference(game, coarse, epsilon), ground(game, metric)
        chosen = list({rng.choice(plain.profiles) for _ in range(rng.randint(1, 3))})
        far = solve(game, objective=gt.FarthestFrom(chosen, metric=metric), epsilon=epsilon)
        scores = [min(cost(start, end) for start in chosen) for end in plain.profiles]
        assert float(far.value) == pytest.approx(plain.highest(scores))

        total = len(chosen) * (len(chosen) + 1) // 2
        target = {at: Fraction(k, total) for k, at in enumerate(chosen, 1)}
        near = solve(game, objective=gt.NearestTo(target, metric=metric), epsilon=epsilon)
        assert float(near.value) == pytest.approx(plain.nearest(target, cost))
        for best in far, near:
            assert plain.admits(best.distribution)
            assert best.error <= (metric == "l2") * Fraction(1, 10**30)
            assert best.certificate.check()


def test_an_equilibrium_is_nearest_to_itself(chicken, solve):
    mixed = np.outer([2, 1], [2, 1]) * Fraction(1, 9)
    best = solve(chicken, objective=gt.NearestTo(mixed, metric="l2"))
    assert best.value == 0
    assert (best.distribution == mixed).all()


@pytest.mark.parametrize(
    ("demand", "metric", "distance"),
    [
        (bg.Linear(alpha=0.48, beta=0.9, gamma=0.6), "l1", 0),
        (bg.Linear(alpha=0.48, beta=0.9, gamma=0.6), "l2", 0),
        (bg.AllOrNothing(), "l1", 0.5270718232),
        (bg.AllOrNothing(), "l2", 0.4254602571),
    ],
)
def test_example_1(demand, metric, distance):
    game = bg.Market(demand, prices=bg.grid("0.1", "0.9", 9), costs=[0, 0]).game()
    objective = gt.FarthestFrom(gt.pure_nash(game), metric=metric)
    best = gt.coarse_correlated_equilibrium(game, objective=objective)
    assert float(best.value) == pytest.approx(distance, abs=1e-10)
    assert best.certificate.check()
    played = gt.correlated_support(game, coarse=True).actions
    assert played == (tuple(range(9)) if distance else (3,),) * 2
    assert gt.correlated_equilibrium(game, objective=objective).value == 0


def test_every_way_to_name_one_profile(chicken):
    forms = (0, 1), [(0, 1)], np.array([0, 1]), {(0, 1): 1}, {(0, 1)}
    found = {gt.correlated_equilibrium(chicken, objective=gt.FarthestFrom(x)).value for x in forms}
    assert found == {2}


def test_the_farthest_from_a_mixed_target_is_refused_by_name(chicken, solve):
    for target in (
        {(0, 1): "1/2", (1, 0): "1/2"},
        np.full((2, 2), 0.25),
        solve(chicken).distribution,
        [(Fraction(2, 3), Fraction(1, 3))] * 2,
        gt.nash_equilibria(chicken).equilibria,
    ):
        with pytest.raises(gt.GameError, match="mixed target is not a linear program"):
            solve(chicken, objective=gt.FarthestFrom(target))


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        (gt.FarthestFrom([]), "at least one profile"),
        (gt.FarthestFrom([(0, 2)]), "the action of player 1"),
        (gt.FarthestFrom((0, 0), metric="L3"), "'l1', 'l2'"),
        (gt.FarthestFrom((0, 0), metric=lambda x, y: -1), "negative distance"),
        (gt.FarthestFrom((0, 0), metric=lambda x, y: None), "the answer of the metric"),
        (gt.NearestTo([[1, 1], [0, 0]]), "sum to 2"),
        (gt.NearestTo([1, 0]), "shape"),
    ],
)
def test_bad_input_is_named(chicken, objective, message):
    with pytest.raises(gt.GameError, match=message):
        gt.correlated_equilibrium(chicken, objective=objective)


def test_a_huge_transport_problem_is_refused():
    objective = gt.NearestTo(np.full((60, 60), Fraction(1, 3600)))
    with pytest.raises(gt.LimitError, match="smaller target"):
        gt.coarse_correlated_equilibrium(gt.Game(np.zeros((2, 60, 60), int)), objective=objective)
