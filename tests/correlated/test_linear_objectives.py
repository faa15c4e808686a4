"""Exact optima over CE and CCE, against SciPy, all vertices and published values."""

import json
import pickle
import random
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt
from gametheory.exact import lp, search


def objectives(game, plain, rng):
    """Each linear objective, with its score at every profile."""
    minimize = rng.random() < 0.5
    weights = [Fraction(rng.randint(-3, 3), 2) for _ in game.shape]
    table = [Fraction(rng.randint(-9, 9), 7) for _ in plain.profiles]
    player, profile = rng.randrange(game.n_players), rng.choice(plain.profiles)
    yield gt.Welfare(), plain.welfare
    yield gt.Welfare(weights=weights, minimize=minimize), np.dot(weights, plain.payoffs)
    yield gt.LinearObjective(np.reshape(table, game.shape), minimize=not minimize), table
    yield (
        gt.ActionProbability(player, profile[player], minimize=minimize),
        [at[player] == profile[player] for at in plain.profiles],
    )
    yield (
        gt.ProfileProbability(profile, minimize=not minimize),
        [at == profile for at in plain.profiles],
    )


@pytest.mark.parametrize("epsilon", [0, "1/7"])
def test_every_objective_agrees_with_scipy(games, reference, solve, coarse, epsilon):
    rng = random.Random(0)
    for game in games:
        if epsilon and game.shape == (4, 4):
            continue
        plain = reference(game, coarse, epsilon)
        for objective, scores in objectives(game, plain, rng):
            best = solve(game, objective=objective, epsilon=epsilon)
            sign = -1 if objective.minimize else 1
            assert sign * best.value == pytest.approx(plain.highest(sign * np.array(scores)))
            assert best.value == np.dot(scores, best.distribution.ravel())
            assert plain.admits(best.distribution)
            assert best.exact and best.robust and best.certificate.check()


HARD_NUMBERS = {
    "margins of 1e-30": lambda rng: rng.randint(0, 1) + Fraction(rng.randint(-2, 2), 10**30),
    "payoffs of 1e30": lambda rng: rng.randint(0, 2) * 10**30 + rng.randint(-2, 2),
    "mixed scales": lambda rng: rng.randint(-3, 3) * Fraction(10) ** rng.choice([-30, 0, 30]),
    "edge of int64": lambda rng: rng.choice([1 - 2**61, 2**61 - 1, 0, 1]),
}


def hard_game(kind, shape, rng):
    entries = [HARD_NUMBERS[kind](rng) for _ in range(len(shape) * np.prod(shape))]
    return gt.Game(np.array(entries, object).reshape(-1, *shape))


@pytest.mark.parametrize("kind", HARD_NUMBERS)
def test_hard_numbers_agree_with_the_best_vertex(reference, solve, coarse, kind, monkeypatch):
    rng = random.Random(kind)
    for epsilon in [0, "1e-31"] * 5:
        game = hard_game(kind, (2, 2), rng)
        plain = reference(game, coarse, epsilon)
        expected = max(np.dot(plain.welfare, vertex) for vertex in plain.vertices())
        for without_highs in 0, 10**9:
            monkeypatch.setattr(lp, "_DIRECT_ENTRIES", without_highs)
            assert solve(game, epsilon=epsilon).value == expected


@pytest.mark.parametrize("kind", HARD_NUMBERS)
def test_hard_numbers_in_larger_games_are_proved(reference, solve, coarse, kind):
    rng = random.Random(kind)
    for shape in (6, 6), (3, 3, 3):
        game = hard_game(kind, shape, rng)
        best = solve(game, objective=gt.Welfare(minimize=True))
        assert reference(game, coarse).admits(best.distribution)
        assert best.certificate.check()


def test_a_game_hidden_in_the_30th_digit_needs_repair(monkeypatch):
    """Each player's last action loses 1 more, so doubles see all the others as tied."""
    small = gt.generators.zero_sum((5, 5), seed=1)
    tables = np.full((2, 6, 6), Fraction(0))
    tables[:, :5, :5] = np.array(small.numerators, object) * Fraction(1, 10**30)
    tables[0, 5, :] = tables[1, :, 5] = -1
    tables[0, :5, 5] = tables[1, 5, :5] = range(5)
    repairs, repair = [], search.repair
    monkeypatch.setattr(search, "repair", lambda *given: repairs.append(1) or repair(*given))
    first = gt.Welfare(weights=[1, 0])
    value = gt.correlated_equilibrium(gt.Game(tables), objective=first).value
    assert repairs
    assert value * 10**30 == gt.correlated_equilibrium(small, objective=first).value != 0


def test_epsilon_on_long_payoffs_is_visible_to_doubles(monkeypatch):
    monkeypatch.delattr(search, "repair")
    assert gt.correlated_equilibrium(bg.preset("O3").game(), epsilon="0.01").certificate.check()


def test_chicken(chicken):
    """The textbook answer: (6, 6) half of the time, and each of (7, 2) and (2, 7) a quarter."""
    best = gt.correlated_equilibrium(chicken)
    assert (4 * best.distribution).tolist() == [[2, 1], [1, 0]]
    assert best.payoffs == (Fraction(21, 4),) * 2
    assert best.gap == 0
    assert "highest welfare of a correlated equilibrium is 21/2 (10.5)" in str(best)
    assert json.loads(json.dumps(best.to_dict()))["distribution"][0] == {
        "profile": [0, 0],
        "labels": ["Swerve", "Swerve"],
        "probability": "1/2",
    }
    assert pickle.loads(pickle.dumps(best)) == best


def test_coarse_equilibria_can_do_better():
    """In rock-paper-scissors, a CCE can avoid every draw. The only CE is uniform."""
    game, draws = gt.generators.classic("rock-paper-scissors"), np.eye(3, dtype=int)
    fewest = gt.LinearObjective(draws, minimize=True)
    assert gt.correlated_equilibrium(game, objective=fewest).value == Fraction(1, 3)
    assert gt.coarse_correlated_equilibrium(game, objective=fewest).value == 0


def test_outside_games(outside_games, solve, coarse):
    files, reports = (
        json.loads((outside_games / f"{name}.json").read_text()) for name in ("nfg", "hard")
    )
    cases = [(gt.read_game(outside_games / "nfg" / name), known) for name, known in files.items()]
    cases += [(gt.Game(known["payoffs"]), known) for known in reports.values()]
    assert cases
    for game, known in cases:
        best = solve(game)
        expected = known["best_cce_welfare" if coarse else "best_ce_welfare"]
        assert float(best.value) == pytest.approx(expected, rel=1e-7, abs=1e-9)
        assert best.certificate.check()


@pytest.mark.parametrize(("radius", "robust"), [("0.4", True), ("0.6", False)])
def test_the_margins_must_cover_the_radius(solve, radius, robust):
    """Defecting gains at least 1, which two errors of more than 1/2 can undo."""
    game = gt.Game([[[3, 0], [5, 1]], [[3, 5], [0, 1]]], radius=radius)
    best = solve(game)
    assert (best.value, best.robust, best.error) == (2, robust, 2 * Fraction(radius))
    assert ("holds for the true game" in best.certificate.check().statements[0]) == robust


@pytest.mark.parametrize(
    "function",
    [
        gt.correlated_equilibrium,
        gt.coarse_correlated_equilibrium,
        gt.correlated_support,
        gt.correlated_uniqueness,
    ],
)
def test_a_huge_program_is_refused_before_memory_is_taken(function):
    game = gt.Game(np.zeros((2, 400, 400), int))
    tracemalloc.start()
    try:
        with pytest.raises(gt.LimitError, match="127,680,000 is past the limit lp_entries"):
            function(game)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()


def test_the_advice_to_remove_dominated_actions_is_only_given_where_it_is_sound(solve, coarse):
    with gt.limits.override(lp_entries=1), pytest.raises(gt.LimitError) as refusal:
        solve(gt.generators.classic("chicken"))
    assert ("dominated" in str(refusal.value)) == (not coarse)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objective": gt.Welfare}, r"write Welfare\(...\)"),
        ({"objective": "welfare"}, "not str"),
        ({"objective": gt.Welfare(weights=[1])}, "must have length 2"),
        ({"objective": gt.Welfare(weights=[1, float("nan")])}, "weights of welfare"),
        ({"objective": gt.LinearObjective([1, 2])}, r"shape \(2,\), the game \(2, 2\)"),
        ({"objective": gt.LinearObjective([[1, 2], [3]])}, "ragged"),
        ({"objective": gt.ActionProbability(2, 0)}, "the player"),
        ({"objective": gt.ActionProbability(1, -1)}, "the action of player 1"),
        ({"objective": gt.ProfileProbability((0,))}, "must have length 2"),
        ({"epsilon": -1}, "must not be negative"),
        ({"epsilon": "small"}, "epsilon"),
        ({"constraints": [True]}, "as a function"),
    ],
)
def test_bad_input_is_named(chicken, options, message):
    with pytest.raises(gt.GameError, match=message):
        gt.correlated_equilibrium(chicken, **options)
