from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import minimize

import bertrand_games as bg
import gametheory as gt


def exact(*numbers):
    return tuple(map(Fraction, numbers))


def actions_of(market, prices):
    return tuple(own.index(price) for own, price in zip(market.prices, prices, strict=True))


@pytest.mark.parametrize(
    ("name", "nash", "joint"),
    [
        ("O1", exact("0.05", "0.05"), exact("0.4775", "0.4775")),
        ("O2", exact("0.4", "0.4"), exact("0.8", "0.8")),
        ("O3", exact("1.5", "1.5"), exact("1.9", "1.9")),
        ("O2'", exact("0.45", "0.5"), exact("0.8", "0.9")),
        ("O3'", exact("0.95", "1.475"), exact("1.4", "1.925")),
    ],
)
def test_table_3(name, nash, joint):
    found = bg.benchmarks(bg.preset(name))
    assert (found.nash, found.joint) == (nash, joint)
    assert found is bg.benchmarks(bg.preset(name))


def check_against_the_table(market):
    game = market.game()
    equilibria = gt.pure_nash(game)
    if not equilibria:
        with pytest.raises(gt.GameError, match="no pure Nash equilibrium"):
            bg.benchmarks(market)
        return
    found = bg.benchmarks(market)
    nash, joint = actions_of(market, found.nash), actions_of(market, found.joint)
    assert nash in equilibria
    lowest = [min(own[a] for own, a in zip(market.prices, at, strict=True)) for at in equilibria]
    assert min(found.nash) == max(lowest)
    if (largest := tuple(np.max(equilibria, axis=0))) in equilibria:
        assert nash == largest
    pairs = zip(game.numerators, game.denominators, strict=True)
    total = sum(table.astype(object) * Fraction(1, below) for table, below in pairs)
    assert total[joint] >= total.max() - 2 * market.n_players * game.radius
    assert np.array(found.nash_profits, float) == pytest.approx(game.floats[:, *nash])
    assert np.array(found.joint_profits, float) == pytest.approx(game.floats[:, *joint])


def test_grid_benchmarks_agree_with_brute_force(random_markets):
    for market in random_markets(150):
        check_against_the_table(market)


def test_rationalizable_prices_agree_with_the_table(random_markets):
    for market in random_markets(60):
        assert bg.rationalizable(market).survivors == gt.rationalizable(market.game()).survivors


def test_three_logit_prices_survive_on_an_uneven_grid():
    result = bg.rationalizable(bg.Market(bg.Logit(2, 0, 0.1), [1.2, 1.3, 1.6, 2], costs=1))
    assert result.robust
    assert result.prices == (exact("1.2", "1.3", "1.6"),) * 2


@pytest.mark.parametrize("name", ["O1", "O2", "O3"])
@pytest.mark.parametrize("costs", [[0] * 10, [Fraction(k, 50) for k in range(10)]])
def test_ten_firms_need_no_table(name, costs):
    base = bg.preset(name)
    market = bg.Market(base.demand, base.prices[0], [base.costs[0] + cost for cost in costs])
    with gt.limits.override(profiles=2000):
        found, alive = bg.benchmarks(market), bg.rationalizable(market)
    for i in 0, 4, 9:
        assert found.nash[i] in alive.prices[i]
        for price in market.prices[i]:
            assert (
                market.profits([*found.nash[:i], price, *found.nash[i + 1 :]])[i]
                <= found.nash_profits[i]
            )
            moved = market.profits([*found.joint[:i], price, *found.joint[i + 1 :]])
            assert sum(moved) <= sum(found.joint_profits)
    if market.symmetric:
        assert len(set(found.nash)) == len(set(found.joint)) == 1


def test_alike_firms_get_one_nash_price_although_a_loser_may_ask_anything():
    market = bg.Market(bg.AllOrNothing(), [0, 1], players=3)
    assert len(set(bg.benchmarks(market).nash)) == 1
    market = bg.Market(bg.AllOrNothing(), bg.grid(0, 1, 11), players=3)
    assert (0, 0, 10) in gt.pure_nash(market.game())
    assert bg.benchmarks(market).nash == exact("0.1", "0.1", "0.1")


@pytest.mark.parametrize("mu", ["1e-3", "1e-5", "1e-12"])
def test_small_mu_approaches_bertrands_outcome(mu):
    market = bg.Market(bg.Logit(2, 0, mu), bg.grid(1, 2, 11), costs=[1, 1.25])
    assert bg.benchmarks(market).nash == exact("1.2", "1.3")
    assert bg.benchmarks(market).joint[0] == Fraction("1.9")
    smooth = bg.benchmarks(market, continuous=True)
    assert smooth.nash == pytest.approx([1.25, 1.25], abs=50 * float(mu))
    assert smooth.joint[0] == pytest.approx(2, abs=50 * float(mu))


@pytest.mark.parametrize("mu", ["0.01", "1e-12", "1e-100"])
def test_profits_that_agree_to_any_number_of_digits_are_told_apart(mu):
    # Against 1.2, matching and undercutting both earn 0.1, less an exponentially small loss:
    # to the outside good when matching, and to the rival, which is more, when undercutting.
    market = bg.Market(bg.Logit(2, 0, mu), bg.grid(1, 2, 11), costs=1)
    assert bg.benchmarks(market).nash == exact("1.2", "1.2")
    assert bg.benchmarks(market).joint == exact("1.9", "1.9")
    # A strong outside good turns that round.
    crowded = bg.Market(bg.Logit(2, 0.75, mu), bg.grid(1, 2, 11), costs=1)
    assert bg.benchmarks(crowded).nash == exact("1.1", "1.1")


def test_published_continuous_prices():
    found = bg.benchmarks(bg.preset("O3"), continuous=True)
    assert found.nash + found.joint == pytest.approx([1.47293] * 2 + [1.92498] * 2, abs=1e-5)
    assert bg.lone_firm_price(bg.preset("O3"), continuous=True) == pytest.approx(1.802, abs=1e-3)
    assert bg.lone_firm_price(bg.preset("O3")) == Fraction("1.8")
    assert bg.lone_firm_price(bg.preset("O2'"), 1, continuous=True) == Fraction(11, 30)


@pytest.mark.parametrize(
    "demand",
    [bg.Linear([1, 1.2, 0.8], [1, 0.9, 1.1], [0.5, 0.2, -0.1]), bg.Logit([1, 2, 1.5], 0.3, 0.4)],
)
def test_continuous_benchmarks_agree_with_a_numerical_optimiser(demand):
    market = bg.Market(demand, [0, 1], costs=[0, 0.3, 0.1])
    found = bg.benchmarks(market, continuous=True)
    best = minimize(lambda prices: -float(sum(market.profits(prices))), np.ones(3), tol=1e-8)
    assert np.array(found.joint, float) == pytest.approx(best.x, abs=1e-4)
    for i in range(3):

        def loss(price, i=i):
            return -float(market.profits([*found.nash[:i], price[0], *found.nash[i + 1 :]])[i])

        assert minimize(loss, [0.5], tol=1e-8).x[0] == pytest.approx(float(found.nash[i]), abs=1e-4)


@pytest.mark.parametrize("costs", [[0.2, 0.2], [0.1, 0.3], [0, 0.8], [0.3, 0.1, 0.1]])
def test_continuous_all_or_nothing_is_the_limit_of_fine_grids(costs):
    market = bg.Market(bg.AllOrNothing(), bg.grid(0, 1, 201), costs)
    fine, smooth = bg.benchmarks(market), bg.benchmarks(market, continuous=True)
    assert abs(min(fine.nash) - min(smooth.nash)) <= Fraction(1, 100)
    assert np.abs(np.subtract(fine.nash_profits, smooth.nash_profits)).max() <= Fraction(1, 100)
    assert fine.joint_profits == smooth.joint_profits


def test_unbounded_joint_profit_is_refused():
    with pytest.raises(gt.GameError, match="no single joint maximum"):
        bg.benchmarks(bg.Market(bg.Linear(1, 1, 1.5), [0, 1]), continuous=True)


def test_indices_run_from_nash_to_joint_over_leading_axes():
    found = bg.benchmarks(bg.preset("O2'"))
    prices = [[[0.45, 0.5], [0.8, 0.9], [0.625, 0.4]]]
    assert found.price_index(prices) == pytest.approx(np.array([[[0, 0], [1, 1], [0.5, -0.25]]]))
    assert found.profit_index([found.nash_profits, found.joint_profits]) == pytest.approx([0, 1])
    with pytest.raises(gt.GameError, match=r"each of the 2 players, but the shape is \(2, 1\)"):
        found.price_index([[0.4], [0.5]])


def test_a_zero_denominator_is_explained():
    found = bg.benchmarks(bg.Market(bg.Linear(0.48, 0.9, 0.6), [0.1, 0.2]))
    with pytest.raises(gt.GameError, match=r"both 0\.2, so the denominator is zero"):
        found.price_index([0.1, 0.1])
    with pytest.raises(gt.GameError, match=r"profit index is undefined.*denominator is zero"):
        found.profit_index([0, 0])
