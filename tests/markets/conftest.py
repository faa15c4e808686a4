import random
from fractions import Fraction

import numpy as np
import pytest

import bertrand_games as bg


def _random_market(kind, seed):
    """Small markets on coarse grids, so that ties, losses and lone firms all occur."""
    rng = random.Random(seed)
    n, alike = rng.choice([1, 2, 2, 3, 3, 4]), rng.random() < 0.3

    def tenths(low, high):
        draws = [Fraction(rng.randint(low, high), 10) for _ in range(n)]
        return draws[0] if alike or rng.random() < 0.3 else draws

    def prices():
        return [Fraction(k, 10) for k in sorted(rng.sample(range(11), rng.randint(1, 9 - n)))]

    if kind == "linear":
        gamma = tenths(-5, 9) if rng.random() < 0.3 else Fraction(rng.randint(0, 12), 10)
        demand = bg.Linear(tenths(1, 9), tenths(4, 12), gamma)
    elif kind == "logit":
        demand = bg.Logit(tenths(5, 15), rng.choice([0, 0.5]), rng.choice([0.02, 0.1, 0.25, 1]))
    else:
        demand = bg.AllOrNothing(rng.choice([1, "7/3"]))
    grids = prices() if alike or rng.random() < 0.5 else [prices() for _ in range(n)]
    return bg.Market(demand, grids, tenths(0, 4), players=n)


@pytest.fixture(params=["all-or-nothing", "linear", "logit"])
def random_markets(request):
    return lambda count: [_random_market(request.param, seed) for seed in range(count)]


@pytest.fixture
def play_round():
    """Run a formula uncompiled: every payoff, and each player's payoffs from deviating."""

    def run(formula, shape, actions):
        actions, scratch = np.array(actions, np.int64), np.full(formula.scratch, np.nan)
        payoffs, rows = np.full(len(shape), np.nan), [np.full(size, np.nan) for size in shape]
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            formula.settle(formula.data, actions, scratch, payoffs)
            for player, row in enumerate(rows):
                formula.deviate(formula.data, actions, scratch, player, row)
        return payoffs, rows

    return run
