import decimal
import pickle
from fractions import Fraction

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt

DIGITS = decimal.Context(prec=400, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)


def own(parameter, firm):
    return parameter[firm] if isinstance(parameter, tuple) else parameter


def by_definition(market, firm, profile):
    """The paper's three equations, with the standard library's arithmetic alone."""
    prices = [market.prices[j][action] for j, action in enumerate(profile)]
    demand, price, n = market.demand, prices[firm], len(prices)
    if isinstance(demand, bg.AllOrNothing):
        sold = demand.total * (1 - price) / prices.count(price) * (price == min(prices))
    elif isinstance(demand, bg.Linear):
        mean = (sum(prices) - price) / max(n - 1, 1)
        sold = own(demand.alpha, firm) - own(demand.beta, firm) * price
        sold += own(demand.gamma, firm) * mean
    else:
        exponents = [own(demand.quality, j) - prices[j] for j in range(n)] + [demand.outside]
        exponents = [x / demand.mu for x in exponents]
        with decimal.localcontext(DIGITS):
            weights = [(decimal.Decimal(x.numerator) / x.denominator).exp() for x in exponents]
            sold = Fraction(weights[firm] / sum(weights))
    return sold * (price - market.costs[firm])


def assert_matches_definition(market, game, samples):
    rng = np.random.default_rng(0)
    for _ in range(samples):
        profile, firm = rng.integers(market.shape).tolist(), int(rng.integers(market.n_players))
        assert abs(game.payoff(firm, profile) - by_definition(market, firm, profile)) <= game.radius


def test_tables_follow_the_definitions(random_markets):
    for market in random_markets(30):
        game = market.game()
        assert game.values == market.prices
        assert (game.radius > 0) == isinstance(market.demand, bg.Logit)
        assert_matches_definition(market, game, 4 if game.radius else 30)


@pytest.mark.parametrize("demand", [bg.AllOrNothing("1e30"), bg.Linear("1e25", "1/7", "3e-20")])
def test_numbers_too_large_for_machine_integers_stay_exact(demand):
    market = bg.Market(demand, ["1e-25", "1/3", "0.7", 1], costs=[0, "1/11", "-1e22"])
    assert_matches_definition(market, market.game(), 40)


def test_products_just_past_machine_integers_do_not_wrap():
    for power in range(56, 66):
        for demand in bg.AllOrNothing(2**power), bg.Linear(2**power, 1, 1):
            market = bg.Market(demand, bg.grid(0, 1, 4), players=3)
            assert_matches_definition(market, market.game(), 10)


@pytest.mark.parametrize("mu", ["0.25", "0.01"])
def test_symmetry_makes_logit_entries_equal(mu):
    first, second, third = (
        bg.Market(bg.Logit(2, 0, mu), bg.grid(1, 2, 6), [1] * 3).game().numerators
    )
    assert (first == first.transpose(0, 2, 1)).all()
    assert (first == second.transpose(1, 0, 2)).all()
    assert (first == third.transpose(2, 1, 0)).all()


def test_rivals_that_swap_utilities_leave_a_logit_profit_unchanged():
    game = bg.Market(bg.Logit([2, 2, 2.1], 0, 0.3), bg.grid(1, 1.4, 5)).game()
    assert game.payoff(0, (2, 0, 4)) == game.payoff(0, (2, 3, 1))


@pytest.mark.parametrize("mu", ["0.01", "0.002"])
def test_small_mu_games_remain_decidable(mu):
    market = bg.Market(bg.Logit(2, 0, mu), bg.grid(1, 2, 6), costs=1)
    assert_matches_definition(market, market.game(bits=1000), 4)
    result = gt.rationalizable(market.game())
    assert result.robust
    assert result.survivors == bg.rationalizable(market).survivors == ((1, 2), (1, 2))


def test_tiny_mu_gives_the_limit_without_overflow():
    market = bg.Market(bg.Logit(3, 0, "1e-30"), [1.25, 1.5], costs=1)
    assert market.game().floats[0].tolist() == [[0.125, 0.25], [0, 0.25]]
    assert market.profits([1.25, 1.5]) == (0.25, 0)


def test_bits_set_the_radius():
    market = bg.preset("O3'")
    game = market.game(bits=10)
    assert game.radius == Fraction(1, 1024)
    assert_matches_definition(market, game, 10)
    with pytest.raises(gt.LimitError, match="digits"):
        market.game(bits=10**9)


@pytest.mark.parametrize(
    ("name", "nash", "rounds", "delta"),
    [
        ("O1", [("0.05", "0.05")], 10, 1.2493424513e-5),
        ("O2", [("0.4", "0.4")], 3, 3 / 4000),
        ("O3", [("1.45", "1.45"), ("1.5", "1.5")], 3, 3.9037799053e-4),
        ("O2'", [("0.45", "0.5")], 4, 3 / 4000),
        ("O3'", [("0.95", "1.475")], 5, 1.4753116926e-5),
    ],
)
def test_presets_have_their_published_solutions(name, nash, rounds, delta):
    game = bg.preset(name).game()
    assert [(game.actions[0][a], game.actions[1][b]) for a, b in gt.pure_nash(game)] == nash
    result = gt.rationalizable(game)
    assert result.robust
    assert (len(result.sets) - 1, float(result.delta)) == (rounds, pytest.approx(delta, rel=1e-8))


def test_an_exact_grid_keeps_the_tie_that_linspace_loses():
    demand = bg.Linear(0.5, 1, 0.5)
    assert gt.pure_nash(bg.Market(demand, bg.grid(0, 1, 11)).game()) == [(3, 3), (4, 4)]
    with pytest.warns(gt.RoundingWarning, match="not as 0.3"):
        bg.Market(demand, np.linspace(0, 1, 11))


@pytest.mark.parametrize("name", ["o2'", "O2-asym", " o2-ASYM ", "O2′", "O2’"])
def test_preset_spellings(name):
    assert bg.is_preset(name)
    assert (bg.preset(name).title, bg.preset(name).costs) == ("O2'", (0, Fraction(1, 5)))


def test_one_market_given_two_ways_is_equal_and_survives_pickling():
    short = bg.preset("O3", players=3)
    long = bg.Market(bg.Logit([2, 2, 2], 0, "1/4"), [bg.grid(1, 2, 21)] * 3, [1, 1.0, "1"])
    assert short == long == pickle.loads(pickle.dumps(short))
    assert hash(short) == hash(long)
    assert long.symmetric and not bg.preset("O3'").symmetric


LINEAR = bg.Linear(1, 1, 0.5)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: bg.grid(1, 0, 5), "must be below"),
        (lambda: bg.grid(0, 1, 0.05), "whole number"),
        (lambda: bg.grid(0, 1, 1), "at least two"),
        (lambda: bg.grid(0, 1, 10**12), "limit profiles"),
        (lambda: bg.Logit(2, 0, 0), "mu must be above 0"),
        (lambda: bg.Logit(2, 0, [1, 2]), "one number for the whole market"),
        (lambda: bg.Linear(float("nan"), 1, 1), "alpha"),
        (lambda: bg.Market(LINEAR, []), "at least one price"),
        (lambda: bg.Market(LINEAR, [[0, 1], [1, 1]]), "firm 1 must increase"),
        (lambda: bg.Market(LINEAR, [0, 1], [0, 0], players=3), "3 in the market, 2 in costs"),
        (lambda: bg.Market(LINEAR, [0, 1], players=10**9), "limit players"),
        (lambda: bg.Market(bg.Linear, [0, 1]), "demand must be a model"),
        (lambda: bg.Market(bg.AllOrNothing(), [1, 2]), "negative at the price 2"),
        (lambda: bg.preset("O4"), "the presets are O1, O2"),
        (lambda: bg.preset("O2'", players=3), "firms of O2' differ"),
        (lambda: bg.preset("O2", players=10).game(), "learners and benchmarks need no table"),
    ],
)
def test_bad_input_names_its_cause(build, message):
    with pytest.raises(gt.GameError, match=message):
        build()
