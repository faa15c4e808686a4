import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.special import softmax

import gametheory as gt


def test_every_lemke_howson_path_ends_in_an_extreme_equilibrium():
    for seed in range(40):
        game = gt.generators.integer((4, 5), seed=seed, high=1 + seed % 3)
        extreme = set(gt.nash_equilibria(game))
        for label in range(9):
            assert gt.nash_equilibrium(game, label=label).strategies in extreme


def test_the_label_chooses_the_path():
    game = gt.Game([np.diag([1, 2, 3])] * 2)
    for label in range(6):
        pure = tuple(int(a == label % 3) for a in range(3))
        assert gt.nash_equilibrium(game, label=label).strategies == (pure, pure)


@pytest.mark.parametrize("high", [1, 10**6])
def test_a_large_game(high, is_equilibrium):
    game = gt.generators.integer((100, 100), seed=2, high=high)
    result = gt.nash_equilibrium(game)
    assert is_equilibrium(game, result.strategies) and result.certificate.check()
    assert (result.method, result.error, result.regret) == ("lemke-howson", 0, 0)


def test_differences_that_floats_cannot_see(is_equilibrium):
    for seed in range(4):
        coarse, fine = np.random.default_rng(seed).integers(0, 2, (2, 2, 12, 12)).astype(object)
        game = gt.Game(coarse * 10**30 + fine)
        assert is_equilibrium(game, gt.nash_equilibrium(game).strategies)


def test_constant_sum_methods_agree_on_the_value():
    game = gt.generators.zero_sum((25, 30), seed=0)
    results = [gt.nash_equilibrium(game, method=m) for m in ("auto", "lemke-howson", "logit")]
    assert results[0].method == "lp" and {result.regret for result in results} == {0}
    assert len({result.payoffs for result in results}) == 1


@pytest.mark.parametrize("shape", [(4,), (3, 4), (2, 3, 2), (2, 2, 2, 2)])
@pytest.mark.parametrize("precision", [0, "0.5", 30, 1000])
def test_a_logit_equilibrium_is_a_fixed_point(shape, precision):
    game = gt.generators.uniform(shape, seed=1)
    result = gt.logit_equilibrium(game, precision)
    mixed, players = list(map(np.array, result.strategies)), range(len(shape))
    for i in players:
        others = [x for j in players if j != i for x in (mixed[j], [j])]
        payoffs = np.einsum(game.floats[i], players, *others, [i])
        assert mixed[i] == pytest.approx(softmax(float(precision) * payoffs), abs=1e-9)
    assert result.residual < 1e-9 and result.to_dict()["precision"] == Fraction(precision)


def test_the_principal_branch_selects_the_risk_dominant_equilibrium():
    hunt = np.array([[9, 0], [8, 7]])
    game = gt.Game([hunt, hunt.T], actions=[["stag", "hare"]] * 2)
    assert gt.nash_equilibrium(game, method="logit").strategies == ((0, 1), (0, 1))
    assert "hare: 0.999" in str(gt.logit_equilibrium(game, 1))


def test_a_long_logit_strategy_shows_its_likeliest_actions():
    text = str(gt.logit_equilibrium(gt.Game([[-abs(a - 15) for a in range(21)]]), 3))
    assert "15: 0.905" in text and "15 others together" in text


def test_the_branch_goes_straight_through_a_crossing():
    game = gt.Game([np.eye(2, dtype=int)] * 2)
    assert gt.nash_equilibrium(game, method="logit").strategies == ((Fraction(1, 2),) * 2,) * 2


def test_logit_is_blind_to_offsets_and_units():
    table = np.array([[3, 0], [4, 1]], dtype=object) * 10**400 + 10**500
    result = gt.logit_equilibrium(gt.Game([table, table.T]), "2e-400")
    assert result.strategies[0][1] == pytest.approx(1 / (1 + math.exp(-2)))


def test_the_logit_limit_is_among_the_listed_equilibria():
    for seed in range(8):
        game = gt.generators.covariant((3, 2, 3), seed=seed, correlation=-0.4)
        result = gt.nash_equilibrium(game)
        listed = np.array([np.concatenate(p) for p in gt.nash_equilibria(game)])
        assert np.abs(listed - np.concatenate(result.strategies)).max(axis=1).min() < 1e-20
        assert result.method == "logit" and result.error is not None


def test_the_logit_limit_of_degenerate_games_is_mostly_exact():
    games = [gt.generators.integer((2, 3, 2), seed=seed, high=1) for seed in range(25)]
    results = [gt.nash_equilibrium(game, method="logit") for game in games]
    assert all(result.regret < 1e-6 and result.certificate.check() for result in results)
    assert sum(result.error == 0 for result in results) > 20


def test_the_logit_limit_of_degenerate_games_states_its_regret(only_irrational):
    # A repeated action makes a continuum, so no root is isolated, and none is rational.
    game = gt.Game([np.concatenate([t, t[:1]]) for t in only_irrational.numerators])
    result = gt.nash_equilibrium(game, method="logit")
    assert result.error is None and 0 < result.regret < 1e-6
    assert float(result.strategies[0][1]) == pytest.approx(math.sqrt(2) - 1)
    assert str(result).startswith("Approximate") and "regret" in str(result)
    assert "does not prove that an equilibrium is near" in result.certificate.check().statements[0]


def test_a_game_too_big_to_list():
    result = gt.nash_equilibrium(gt.generators.uniform((8, 8, 8), seed=0))
    assert result.error is not None and result.regret < 1e-20 and result.certificate.check()


def test_robustness_of_one_equilibrium():
    pennies = [[[1, 0], [0, 1]], [[0, 1], [1, 0]]]
    assert gt.nash_equilibrium(gt.Game(pennies, radius="1e-20")).robust
    assert not gt.nash_equilibrium(gt.Game(pennies, radius=1)).robust
    assert not gt.nash_equilibrium(gt.Game(np.zeros((2, 2, 2), int), radius="1e-20")).robust


@pytest.mark.parametrize("shape", [(5,), (3, 4), (2, 3, 2)])
def test_the_first_support_is_a_smallest_one(shape):
    def size(profile):
        return np.count_nonzero(np.concatenate(profile))

    for seed in range(12):
        game = gt.generators.uniform(shape, seed=seed)
        result, listed = gt.nash_equilibrium(game, method="supports"), gt.nash_equilibria(game)
        assert result.strategies in listed and result.certificate.check()
        assert size(result.strategies) == min(map(size, listed))


@pytest.mark.parametrize("shape", [(4,), (3, 3), (2, 2, 2)])
def test_the_size_of_payoffs_changes_no_equilibrium(shape):
    for seed in range(5):
        game = gt.generators.uniform(shape, seed=seed)
        tables, expected = np.array(game.numerators, object), gt.nash_equilibria(game)
        unequal = [t * Fraction(10) ** (300 * (i - 1)) for i, t in enumerate(tables)]
        penalised = [np.concatenate([t, t[:1] - 10**90]) for t in tables]
        for payoffs in (tables * 10**400, tables * Fraction(1, 10**400), unequal, penalised):
            listed, one = (
                gt.nash_equilibria(gt.Game(payoffs)),
                gt.nash_equilibrium(gt.Game(payoffs)),
            )
            assert listed.complete and len(listed) == len(expected) and one.error is not None
            assert (listed.certificate + one.certificate).check()


def test_too_many_actions_for_logit():
    game = gt.Game([np.arange(100_000)])
    assert gt.nash_equilibrium(game).strategies[0][-1] == 1
    with pytest.raises(gt.LimitError, match="logit Jacobian"):
        gt.logit_equilibrium(game, 1)
    with gt.limits.override(lp_entries=20):
        assert gt.nash_equilibrium(gt.generators.uniform((2, 2, 2), seed=0)).method == "supports"
