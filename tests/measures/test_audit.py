import dataclasses

import numpy as np
import pytest

import bertrand_games as bg
import learners as ln
from learners.measures.mean_based import smallest_gamma


def definition_10(averages, probabilities, gamma):
    return all(
        probabilities[a] <= gamma
        for a in range(len(averages))
        if any(other - averages[a] > gamma for other in averages)
    )


def test_the_smallest_gamma_satisfies_the_definition_and_nothing_less_does():
    rng = np.random.default_rng(0)
    for _ in range(200):
        averages, probabilities = rng.integers(0, 8, 5) / 8, rng.dirichlet(np.ones(5))
        gamma = smallest_gamma(averages, probabilities)
        assert definition_10(averages, probabilities, gamma)
        assert gamma == 0 or not definition_10(averages, probabilities, gamma - 1e-9)


def test_the_audit_uses_the_counterfactual_averages_of_the_run(uneven, wandering):
    table = uneven.floats[0]
    _, second, third = wandering.actions[2].T
    averages = (table[:, second, third].mean(axis=1) - table.min()) / np.ptp(table)
    expected = smallest_gamma(averages, wandering.strategies[0][2, -1])
    assert ln.audit(wandering).needed.per_seed[2, -1, 0] == pytest.approx(expected)


@pytest.mark.parametrize("noise", [None, "uniform:0.2"])
def test_mwu_stays_within_its_gamma_in_every_round(noise):
    options = {"checkpoints": range(1, 1501), "counterfactuals": True, "noise": noise}
    play = ln.simulate(bg.preset("O2").game(), ln.MWU(), rounds=1500, **options)
    result = ln.audit(play)
    assert result.within == (True, True)
    assert (result.needed.per_seed / result.stated).max() > 0.2


def test_fixed_exploration_does_not_vanish():
    options = {"rounds": 200_000, "seeds": range(2), "counterfactuals": True, "checkpoints": 40}
    play = ln.simulate(bg.preset("O2").game(), [ln.MWU(), ln.Exp3(epsilon=0.05)], **options)
    result = ln.audit(play)
    assert (result.within, result.vanishing) == ((True, None), (True, False))
    np.testing.assert_allclose(result.floor.per_seed[:, 10:, 1], 0.05 / 21, rtol=1e-3)
    assert (result.needed.per_seed >= result.floor.per_seed).all()
    assert "not vanishing" in str(result)


def test_a_gamma_that_promises_too_much_is_caught(wandering):
    boasting = dataclasses.replace(wandering, learners=(ln.MWU(rate=1000), *wandering.learners[1:]))
    assert ln.audit(boasting).within == (False, True, True)
    assert "exceeded" in str(ln.audit(boasting))


def test_a_late_firm_is_audited_on_its_own_clock(staggered):
    result = ln.audit(staggered)
    assert result.stated[0, -1].tolist() == [ln.MWU().gamma(t, 6) for t in (1001, 701)]
    assert np.isnan(result.needed.mean[:3, 1]).all() and result.within == (True, True)


def test_nothing_is_claimed_without_a_strategy_or_past_a_horizon(dilemma, scripted):
    players = [scripted(0), ln.MWU(horizon=50)]
    result = ln.audit(ln.simulate(dilemma, players, rounds=100, counterfactuals=True))
    assert result.within == (None, True) and result.vanishing[0] is None
    assert np.isnan(result.stated[0, 49:, 1]).all() and "shows no strategy" in str(result)
