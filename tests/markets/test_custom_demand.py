import math

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt
import learners as ln


def like_o1(prices):
    return [(1 - p) / prices.count(p) if p == min(prices) else 0 for p in prices]


def test_a_function_of_fractions_gives_the_exact_table_and_benchmarks():
    built_in = bg.preset("O1")
    market = bg.Market(like_o1, built_in.prices[0], title="O1")
    assert market.game() == built_in.game()
    ours, theirs = bg.benchmarks(market), bg.benchmarks(built_in)
    assert (ours.nash, ours.joint) == (theirs.nash, theirs.joint)
    assert "23 profiles that tie" in ours.joint_method
    assert bg.rationalizable(market).survivors == ((0,), (0,))


def test_a_function_of_floats_and_its_formula(play_round):
    def logit(prices):
        weights = np.exp((2 - np.array(prices, float)) / 0.25)
        return weights / (1 + weights.sum())

    prices = [[1.1, 1.5], [1.2, 1.4, 1.9], [1, 1.3, 1.6, 2]]
    market = bg.Market(logit, prices, [1, 0.9, 0.8])
    table = bg.Market(bg.Logit(2, 0, 0.25), prices, market.costs).game().floats
    formula = market.formula()
    assert formula.high == pytest.approx(table.max(axis=(1, 2, 3)))
    for actions in np.ndindex(market.shape):
        payoffs, rows = play_round(formula, market.shape, actions)
        assert payoffs == pytest.approx(table[:, *actions])
        assert rows[1] == pytest.approx(table[1, actions[0], :, actions[2]])


def test_learners_play_it_but_not_with_absent_firms():
    market = bg.Market(like_o1, bg.grid(0.1, 0.5, 3))
    play = ln.simulate(market, ln.MWU(), rounds=3000, seeds=[0])
    table = market.game().floats
    assert play.tail_payoffs[0] == pytest.approx(table[:, *play.tail_actions[0].T].T)
    with pytest.raises(gt.GameError, match=r"absent|entry"):
        ln.simulate(market, ln.MWU(), rounds=10, seeds=[0], entry=[0, 5])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda prices: 1, "returned 1, not one quantity for each of the 2 firms"),
        (lambda prices: [1, math.inf], r"prices \(0, 0\).*not a finite number"),
        (lambda prices: [1, None], "expected a number"),
        (lambda prices: [1 / (p - 1) for p in prices], r"prices \(0, 1\) raised ZeroDivisionError"),
        (np.exp, "Prices arrive as fractions"),
    ],
)
def test_a_faulty_function_is_reported_with_the_prices(function, message):
    with pytest.raises(gt.GameError, match=message):
        bg.Market(function, [0, 1]).game()


def test_what_a_function_cannot_offer_is_refused():
    market = bg.Market(like_o1, [0.1, 0.2])
    with pytest.raises(gt.GameError, match="price grid only"):
        bg.benchmarks(market, continuous=True)
    with pytest.raises(gt.GameError, match="sells alone"):
        bg.lone_firm_price(market)
    with pytest.raises(gt.GameError, match=r"market\.game\(\)"):
        bg.describe_market(market)
    with pytest.raises(gt.LimitError, match="calls of the demand function"):
        market.with_players(30).formula()


def test_a_market_without_a_pure_equilibrium_has_no_benchmark():
    def chase(prices):
        same = int(prices[0] == prices[1])
        return same, 1 - same

    with pytest.raises(gt.GameError, match="no pure Nash equilibrium"):
        bg.benchmarks(bg.Market(chase, [1, 2]))
