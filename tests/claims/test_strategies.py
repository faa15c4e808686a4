"""Each strategy keeps its promise, by the definition written out, also while it shrinks."""

import itertools
from fractions import Fraction

import hypothesis
import numpy as np
import pytest

import gametheory as gt
import proofs_check as pc


def is_symmetric(game):
    return all(
        game.payoff(order[i], at) == game.payoff(i, [at[j] for j in order])
        for order in itertools.permutations(range(game.n_players))
        for at in np.ndindex(game.shape)
        for i in range(game.n_players)
    )


def cross_difference(game, player, i, j):
    return np.diff(np.diff(game.numerators[player], axis=i), axis=j)


def is_potential(game):
    return all(
        np.array_equal(cross_difference(game, i, i, j), cross_difference(game, j, i, j))
        for i, j in itertools.combinations(range(game.n_players), 2)
    )


def is_supermodular(game):
    pairs = itertools.permutations(range(game.n_players), 2)
    return all((cross_difference(game, i, i, j) >= 0).all() for i, j in pairs)


PROMISES = {
    "integer": lambda game: set(game.denominators) == {1} and abs(game.floats).max() <= 3,
    "rational": lambda game: all(
        abs(x := game.payoff(0, at)) <= 3 and x.denominator <= 12 for at in np.ndindex(game.shape)
    ),
    "symmetric": is_symmetric,
    "zero_sum": lambda game: not game.floats.sum(axis=0).any(),
    "potential": is_potential,
    "supermodular": is_supermodular,
}


@pytest.mark.parametrize("name", PROMISES)
def test_games_have_their_property_while_drawn_and_shrunk(name):
    strategy, seen = getattr(pc.games, name)(players=(2, 3), actions=(2, 3)), []
    assert pc.falsify(PROMISES[name], strategy, examples=30).sizes.startswith("2 to 3 players")

    def plain(game):
        seen.append(game)
        return max(game.shape) < 3 or len(np.unique(game.floats[0])) < 3

    small = pc.falsify(plain, strategy).counterexample
    assert small.n_players == 2 and max(small.shape) == 3
    assert all(map(PROMISES[name], seen))


@pytest.mark.parametrize("name", ["rational", "symmetric", "zero_sum", "potential", "supermodular"])
def test_the_promises_are_not_empty(name):
    wide = pc.games.integer(actions=2, payoffs=(-9, 9))
    assert pc.falsify(lambda game: bool(PROMISES[name](game)), wide).status == "refuted"


def test_ties_fractions_and_long_eliminations_turn_up():
    def found(predicate, strategy):
        return pc.find_example(predicate, strategy).status == "proved"

    assert found(
        lambda game: game.payoff(0, (0, 0)) == Fraction(1, 2), pc.games.rational(actions=1)
    )
    assert found(lambda game: gt.rationalizable(game).rounds >= 3, pc.games.supermodular())
    assert found(lambda game: not is_potential(game), pc.games.supermodular(actions=2))


@hypothesis.settings(max_examples=10, database=None, deadline=None, derandomize=True)
@hypothesis.given(pc.games.potential(players=3, actions=2))
def test_strategies_work_with_given(game):
    assert gt.pure_nash(game)


def test_payoffs_of_any_size():
    huge = pc.games.potential(players=3, actions=2, payoffs=(10**30, 10**30 + 5))
    assert pc.falsify(is_potential, huge, examples=5).examples == 5


@pytest.mark.parametrize("demand", ["all-or-nothing", "linear", "logit"])
@pytest.mark.parametrize("grid", ["even", "uneven"])
def test_markets(demand, grid):
    def as_asked(market):
        prices = market.prices[0]
        even = len({b - a for a, b in itertools.pairwise(prices)}) == 1
        return (
            market.demand.name == demand
            and even == (grid == "even")
            and market.symmetric
            and prices[0] > market.costs[0]
            and market.game().shape == market.shape
        )

    strategy = pc.games.markets(demand, players=(2, 3), grid=grid, above_cost=True)
    assert pc.falsify(as_asked, strategy, examples=25).examples == 25


def test_a_market_counterexample_saves_as_a_game(tmp_path):
    verdict = pc.falsify(lambda market: market.symmetric, pc.games.markets(symmetric=False))
    verdict.save(tmp_path / "market.json")
    assert gt.read_game(tmp_path / "market.json") == verdict.counterexample.game()


@pytest.mark.parametrize(
    "make",
    [
        lambda: pc.games.integer(players=0),
        lambda: pc.games.integer(actions=(4, 2)),
        lambda: pc.games.integer(payoffs=(0, 1.5)),
        lambda: pc.games.integer(actions=100),
        lambda: pc.games.integer(players=10**9),
        lambda: pc.games.zero_sum(players=1),
        lambda: pc.games.rational(denominators=0),
        lambda: pc.games.markets("cournot"),
        lambda: pc.games.markets(grid="odd"),
    ],
)
def test_bad_arguments(make):
    with pytest.raises(gt.GameError):
        make()


@pytest.mark.parametrize("name", ["integer", "rational"])
def test_the_largest_games_allowed_can_be_drawn(name):
    largest = getattr(pc.games, name)(actions=27 if name == "integer" else 19)
    assert pc.falsify(lambda game: True, largest, examples=3).examples == 3
