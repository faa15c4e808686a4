import itertools

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt


def profits_of_those_present(market, actions):
    present = [i for i, action in enumerate(actions) if action >= 0]
    profits = np.zeros(len(actions))
    if present:
        prices = [[market.prices[i][actions[i]]] for i in present]
        smaller = bg.Market(
            market.demand.among(present), prices, [market.costs[i] for i in present]
        )
        profits[present] = smaller.game().floats.ravel()
    return profits


def test_formulas_agree_with_tables(random_markets, play_round):
    rng = np.random.default_rng(0)
    for market in random_markets(30):
        assert isinstance(market, gt.PayoffSource)
        formula, table = market.formula(), market.game().floats
        flat = table.reshape(market.n_players, -1)
        assert formula.low == pytest.approx(flat.min(axis=1))
        assert formula.high == pytest.approx(flat.max(axis=1))
        assert formula.margins[-1][0] == float(market.prices[-1][0] - market.costs[-1])
        for actions in rng.integers(market.shape, size=(5, market.n_players)):
            payoffs, rows = play_round(formula, market.shape, actions)
            assert payoffs == pytest.approx(table[:, *actions])
            for i, row in enumerate(rows):
                assert row == pytest.approx(table[i][*actions[:i], :, *actions[i + 1 :]])


def test_absent_firms_take_no_part(random_markets, play_round):
    rng = np.random.default_rng(1)
    for market in random_markets(20):
        formula = market.formula()
        for actions in rng.integers(-1, market.shape, size=(5, market.n_players)):
            payoffs, rows = play_round(formula, market.shape, actions)
            assert payoffs == pytest.approx(profits_of_those_present(market, actions))
            assert rows[0][0] == pytest.approx(
                profits_of_those_present(market, [0, *actions[1:]])[0]
            )


def test_bounds_with_absences_are_the_true_extremes(random_markets, play_round):
    for market in [market for market in random_markets(30) if market.n_players <= 3]:
        formula = market.formula()
        rivals = itertools.product(*(range(-1, size) for size in market.shape[1:]))
        seen = [play_round(formula, market.shape, [0, *others])[1][0] for others in rivals]
        assert (formula.low_alone[0], formula.high_alone[0]) == pytest.approx(
            (np.min(seen), np.max(seen))
        )


@pytest.mark.parametrize("mu", ["0.004", "0.001", "1e-9"])
def test_small_mu_does_not_overflow(mu, play_round):
    market = bg.Market(bg.Logit([2, 2, 1.75], 0, mu), bg.grid(1, 2.5, 4), costs=1)
    formula, table = market.formula(), market.game().floats
    for actions in np.ndindex(market.shape):
        payoffs, rows = play_round(formula, market.shape, actions)
        assert payoffs == pytest.approx(table[:, *actions])
        assert rows[1] == pytest.approx(table[1, actions[0], :, actions[2]])
    assert play_round(formula, market.shape, [-1, 1, -1])[0] == pytest.approx([0, 0.5, 0])
