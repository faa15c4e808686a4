import itertools
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt
import learners as ln


def test_regrets_match_a_search_over_all_deviations(uneven, wandering):
    result = ln.regret(wandering)
    for point, (player, size) in itertools.product((2, 5), enumerate(uneven.shape)):
        actions = wandering.actions[1, : wandering.checkpoints[point]]

        def earned(rule, player=player, actions=actions):
            changed = actions.copy()
            changed[:, player] = np.array(rule)[actions[:, player]]
            return uneven.floats[player][tuple(changed.T)].mean()

        actual = earned(range(size))
        external = max(earned([a] * size) for a in range(size)) - actual
        swap = max(map(earned, itertools.product(range(size), repeat=size))) - actual
        assert result.external.per_seed[1, point, player] == pytest.approx(external)
        assert result.swap.per_seed[1, point, player] == pytest.approx(swap)


def test_gaps_match_the_exact_ones(uneven, wandering):
    result = ln.regret(wandering)
    for seed, actions in enumerate(wandering.actions):
        counts = Counter(map(tuple, actions.tolist()))
        exact = gt.equilibrium_gaps(uneven, {at: Fraction(k, 900) for at, k in counts.items()})
        assert result.ce_gap.per_seed[seed, -1] == pytest.approx(float(exact.ce))
        assert result.cce_gap.per_seed[seed, -1] == pytest.approx(float(exact.cce))


def test_a_coarse_equilibrium_that_is_not_correlated(scripted):
    # Both cycle in step and always tie. No fixed action does better, but a shifted cycle wins.
    game = gt.generators.classic("rock-paper-scissors")
    play = ln.simulate(game, scripted(0, 1, 2), rounds=300, counterfactuals=True)
    result = ln.regret(play)
    assert result.cce_gap.mean[-1] == 0
    assert result.ce_gap.mean[-1] == 1
    assert result.swap.mean[-1].tolist() == [1, 1]


def test_a_late_firm_is_judged_on_its_own_rounds(staggered):
    table = staggered.source.game().floats[1]
    rival, own = staggered.actions[0, 300:].T
    expected = table[rival].mean(axis=0).max() - table[rival, own].mean()
    external = ln.regret(staggered).external.per_seed[0, :, 1]
    assert np.isnan(external[:3]).all() and external[-1] == pytest.approx(expected)


@pytest.mark.parametrize("statistic", ["median", "mean"])
def test_running_values_match_numpy(uneven, wandering, statistic):
    result = ln.running_values(wandering, statistic=statistic, window=300)
    windows = [(0, 1), (0, 7), (0, 100), (7, 333), (100, 600), (600, 900)]
    for (point, (start, end)), seed, i in itertools.product(enumerate(windows), range(3), range(3)):
        values = np.array(uneven.values[i], float)[wandering.actions[seed, start:end, i]]
        assert result.per_seed[seed, point, i] == pytest.approx(getattr(np, statistic)(values))


def test_an_even_sample_has_its_median_between_two_values(scripted):
    play = ln.simulate(gt.Game([[0, 0]], values=[[8, 2]]), scripted(0, 1), rounds=4, checkpoints=1)
    assert ln.running_values(play).mean.tolist() == [[5]]


def test_indices_follow_their_definition(staggered):
    market = staggered.source
    result = ln.competition_indices(staggered, bg.benchmarks(market), window=200, statistic="mean")
    actions = staggered.actions[2, -200:]
    profit = market.game().floats[:, actions[:, 0], actions[:, 1]].sum(axis=0).mean()
    np.testing.assert_allclose(result.price.per_seed[2, -1], (actions.mean(0) / 5 - 0.4) / 0.4)
    assert result.profit.per_seed[2, -1] == pytest.approx((profit - 0.288) / (0.384 - 0.288))
    assert np.isnan(result.price.mean[0, 1]) and result.price.spell(1, point=0) == "absent"


def test_bad_arguments(wandering):
    with pytest.raises(gt.GameError, match="window"):
        ln.running_values(wandering, window=0)
    with pytest.raises(gt.GameError, match="statistic"):
        ln.running_values(wandering, statistic="mode")
    with pytest.raises(gt.GameError, match="price_index"):
        ln.competition_indices(wandering, (0.4, 0.8))
