import math
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import fsolve

import gametheory as gt


def test_the_nine_equilibria_of_mckelvey_and_mclennan(outside_games):
    result = gt.nash_equilibria(gt.read_game(outside_games / "nfg" / "2x2x2.nfg"))
    assert result.complete and len(result) == 9 and set(result.regrets) == {0}
    assert sum(all(map(all, profile)) for profile in result) == 2


def test_the_irrational_equilibrium_of_nau_and_others(outside_games):
    result = gt.nash_equilibria(gt.read_game(outside_games / "nfg" / "sec4.nfg"))
    [profile], root = result, math.sqrt(601)
    expected = [(53 - root) / 46, (root - 13) / 24, (root - 23) / 4]
    assert [float(mixed[0]) for mixed in profile] == pytest.approx(expected, abs=1e-14)
    assert result.complete and 0 < result.errors[0] < 1e-20 and result.certificate.check()


def test_a_curved_continuum_is_not_called_complete(outside_games):
    result = gt.nash_equilibria(gt.read_game(outside_games / "nfg" / "sec5.nfg"))
    assert not result.complete and "{Top, Bottom} x {Left, Right} x {1, 2}" in result.note
    assert any(all(map(all, profile)) for profile in result) and result.certificate.check()


def test_an_enclosure_holds_the_root(irrational):
    result = gt.nash_equilibria(irrational)
    [(profile, error)] = [pair for pair in zip(result, result.errors, strict=True) if pair[1] != 0]
    for _, p in profile:
        assert (p + 1 - error) ** 2 < 2 < (p + 1 + error) ** 2
    assert "within 1e-" in str(result)


def test_a_game_with_no_rational_equilibrium(only_irrational):
    result = gt.nash_equilibria(only_irrational)
    assert result.complete and len(result) == 1 and result.errors[0] > 0


def test_a_rational_root_with_long_digits_is_exact(from_gains):
    a, b, c = 10**12 + 39, 10**13 + 37, 10**11 + 3
    game = from_gains(
        lambda p, q, r: a * q - 7**13, lambda p, q, r: b * r - 11**12, lambda p, q, r: 5**15 - c * p
    )
    [profile] = gt.nash_equilibria(game)
    assert [p for _, p in profile] == [Fraction(5**15, c), Fraction(7**13, a), Fraction(11**12, b)]


def test_a_double_root_is_listed_but_not_proved_alone(from_gains):
    gains = [lambda p, q, r: q - r, lambda p, q, r: 4 * p * r - 4 * p + 1, lambda p, q, r: q - p]
    result = gt.nash_equilibria(from_gains(*gains))
    assert ((Fraction(1, 2),) * 2,) * 3 in result.equilibria
    assert not result.complete


def newton_equilibria(game, rng):
    """Equilibria from random starts on every support, in floats."""
    players = range(game.n_players)
    subsets = [[c for k in range(m) for c in combinations(range(m), k + 1)] for m in game.shape]
    for support in product(*subsets):
        cuts = np.cumsum([len(actions) for actions in support])

        def state(flat, support=support, cuts=cuts):
            mixed = [np.zeros(m) for m in game.shape]
            for i, part in enumerate(np.split(flat, cuts[:-1])):
                mixed[i][list(support[i])] = part
            others = [[x for j in players if j != i for x in (mixed[j], [j])] for i in players]
            return mixed, [np.einsum(game.floats[i], players, *others[i], [i]) for i in players]

        def equations(flat, support=support):
            rows = zip(*state(flat), support, strict=True)
            return np.concatenate([[p.sum() - 1, *np.diff(u[list(s)])] for p, u, s in rows])

        for _ in range(3 if sum(len(actions) > 1 for actions in support) > 2 else 1):
            flat = fsolve(equations, rng.random(cuts[-1]), full_output=True, maxfev=60)[0]
            mixed, payoffs = state(flat)
            regret = max(u.max() - p @ u for p, u in zip(mixed, payoffs, strict=True))
            if flat.min() > 0 and max(regret, np.abs(equations(flat)).max()) < 1e-9:
                yield np.concatenate(mixed)


@pytest.mark.parametrize(("shape", "count"), [((2, 2, 2), 8), ((3, 2, 2), 3), ((2, 2, 2, 2), 2)])
def test_newton_from_many_starts_finds_nothing_new(shape, count):
    for seed in range(count):
        game = gt.generators.uniform(shape, seed=seed)
        listed = np.array([np.concatenate(p) for p in gt.nash_equilibria(game)], dtype=float)
        found = list(newton_equilibria(game, np.random.default_rng(seed)))
        assert found and all(np.abs(listed - x).max(axis=1).min() < 1e-6 for x in found)


@pytest.mark.parametrize(("shape", "count"), [((2, 2, 2), 40), ((3, 3, 3), 5), ((2,) * 5, 3)])
def test_generic_games_have_an_odd_number(shape, count):
    for seed in range(count):
        result = gt.nash_equilibria(gt.generators.uniform(shape, seed=seed))
        assert result.complete and len(result) % 2 == 1 and result.certificate.check()


def test_complete_lists_of_degenerate_games_describe_every_equilibrium():
    """With two actions each, convex sets are boxes. A grid must agree, and so must its parts."""
    from scipy.ndimage import label

    steps, described = 60, 0
    axis = np.arange(steps + 1)
    grid, weights = np.meshgrid(axis, axis, axis, indexing="ij"), np.array([steps - axis, axis])
    for seed in range(50):
        game = gt.generators.integer((2, 2, 2), seed=seed, high=2)
        result = gt.nash_equilibria(game)
        assert result.certificate.check()
        on_grid = all((p * steps).denominator == 1 for x in result for _, p in x)
        if not result.complete or not on_grid:
            continue
        stable, covered = np.ones_like(grid[0], bool), np.zeros_like(grid[0], bool)
        for i, table in enumerate(game.numerators):
            gain = np.expand_dims(weights.T @ np.diff(table, axis=i).squeeze(i) @ weights, i)
            stable &= ((gain <= 0) | (grid[i] == steps)) & ((gain >= 0) | (grid[i] == 0))
        for sides in result.convex_sets:
            ends = [[int(p * steps) for _, p in side] for side in sides]
            covered[tuple(slice(min(end), max(end) + 1) for end in ends)] = True
        assert (stable == covered).all()
        assert label(stable)[1] == len(result.components)
        described += len(result.components) < len(result)
    assert described > 20


def test_a_silent_third_player_changes_nothing():
    for seed in range(10):
        game = gt.generators.integer((3, 4), seed=seed, high=3)
        tables = [table[..., None] for table in game.numerators]
        two, three = map(gt.nash_equilibria, (game, gt.Game([*tables, 0 * tables[0]])))
        assert three.complete and {profile[:2] for profile in three} == set(two)
        assert len(three.components) == len(two.components)
        assert {sides[:2] for sides in three.convex_sets} == set(two.convex_sets)


def test_a_huge_penalty_does_not_spoil_the_certificate(irrational):
    tables = [np.concatenate([t, t[:1] - 10**90]) for t in np.array(irrational.numerators, object)]
    result = gt.nash_equilibria(gt.Game(tables))
    assert any(result.errors) and result.certificate.check()


def test_robustness_with_three_players():
    tables = gt.generators.uniform((2, 2, 2), seed=3).floats
    assert gt.nash_equilibria(gt.Game(tables, radius="1e-30")).robust
    assert not gt.nash_equilibria(gt.Game(tables, radius="0.3")).robust


@pytest.mark.parametrize("shape", [(3, 3), (2, 2, 2)])
def test_a_robust_list_keeps_its_supports_at_the_edge_of_the_radius(shape):
    def supports(result):
        return sorted(np.concatenate(profile).astype(bool).tolist() for profile in result)

    rng, verdicts = np.random.default_rng(0), []
    for seed in range(20):
        tables = rng.integers(0, 10_000, (len(shape), *shape))
        radius = (1, 10, 300)[seed % 3]
        result = gt.nash_equilibria(gt.Game(tables, radius=radius))
        verdicts.append(result.robust)
        assert ("the true game has as many" in str(result)) is result.robust
        for _ in range(4 * result.robust):
            moved = gt.Game(tables + radius * rng.choice([-1, 1], tables.shape))
            assert supports(gt.nash_equilibria(moved)) == supports(result)
    assert 5 < sum(verdicts) < 20


def test_a_payoff_within_the_enclosure_of_zero_prints_as_zero():
    first = [[[0, 0], [0, 0]], [[1, 1], [-1, -2]]]
    second = [[[0, 0], [1, -1]], [[0, 0], [1, -2]]]
    third = [[[0, 1], [0, 1]], [[0, -1], [0, -2]]]
    assert "~0, ~0, ~0" in str(gt.nash_equilibria(gt.Game([first, second, third])))
