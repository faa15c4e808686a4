"""Benchmarks under logit demand. On a grid, ball arithmetic proves every comparison.

The comparisons end because they never tie: a tie would be a polynomial identity in a power of
e, which is transcendental, and the two sides differ as polynomials.
"""

import math
from fractions import Fraction
from functools import partial

from bertrand_games.demand.balls import Ball, ball, proven_largest
from bertrand_games.demand.kernels import as_floats
from bertrand_games.demand.logit import Logit
from bertrand_games.market import Market
from bertrand_games.solutions.common import FROM_THE_TOP, Solution, extreme_equilibrium, prices_at


def _weights(utilities: list[Fraction]) -> list[Ball]:
    return [ball(utility).exp() for utility in utilities]


def equilibrium(demand: Logit, market: Market, *, largest: bool) -> list[int]:
    """The largest or the smallest pure equilibrium.

    Profit is log-supermodular on prices above cost, and a firm that has no such price does best
    with its highest. Either way its best response does not fall when a rival's price rises.
    """
    utilities = demand.utilities(market.prices)

    def profits(firm: int, actions: list[int]) -> list[Ball]:
        rivals = [utilities[j][action] for j, action in enumerate(actions) if j != firm]
        others = sum(_weights(rivals), ball(1))
        return [
            ball(price - market.costs[firm]) * weight / (weight + others)
            for price, weight in zip(market.prices[firm], _weights(utilities[firm]), strict=True)
        ]

    def respond(firm: int, actions: list[int]) -> int:
        return proven_largest(partial(profits, firm, actions), f"the best price of firm {firm}")

    return extreme_equilibrium(market, respond, largest=largest)


def grid_nash(demand: Logit, market: Market) -> Solution:
    """The largest pure equilibrium."""
    return Solution(prices_at(market, equilibrium(demand, market, largest=True)), FROM_THE_TOP)


def grid_joint(demand: Logit, market: Market) -> Solution:
    """The highest total profit, by Dinkelbach's method for maximising a ratio.

    A profile beats a total T exactly if the sum of (margin - T) * weight over the firms exceeds
    T. That sum is maximised firm by firm, so T rises until no firm wants to move.
    """
    utilities = demand.utilities(market.prices)
    firms = range(market.n_players)

    def surpluses(firm: int, actions: list[int]) -> list[Ball]:
        weights = _weights([utilities[j][actions[j]] for j in firms])
        margins = [market.prices[j][actions[j]] - market.costs[j] for j in firms]
        scaled = []
        for price, weight in zip(market.prices[firm], _weights(utilities[firm]), strict=True):
            # (margin - T) times the sum of all weights, with the margins subtracted exactly:
            # at small mu, T agrees with one firm's margin to thousands of digits.
            margin = price - market.costs[firm]
            terms = (ball(margin - margins[j]) * weights[j] for j in firms)
            scaled.append(sum(terms, ball(margin)) * weight)
        return scaled

    def improve(firm: int, actions: list[int]) -> int:
        return proven_largest(partial(surpluses, firm, actions), "the joint maximum")

    actions = [size - 1 for size in market.shape]
    while (better := [improve(firm, actions) for firm in firms]) != actions:
        actions = better
    return Solution(
        prices_at(market, actions),
        "the highest total profit, proved by Dinkelbach's method in ball arithmetic",
    )


def _utilities_at_cost(demand: Logit, market: Market) -> list[float]:
    at_cost = demand.utilities([[cost] for cost in market.costs])
    return [float(utility) for utility in as_floats(at_cost).ravel()]


def continuous_nash(demand: Logit, market: Market) -> Solution:
    """Each margin is `mu / (1 - share)`. Given the outside share that fixes every firm's share,
    so one equation is left: that the shares sum to 1."""
    from scipy.optimize import brentq
    from scipy.special import expit, log_expit

    at_cost = _utilities_at_cost(demand, market)

    def log_odds(target: float) -> float:
        """log(share / (1 - share)) of the firm with log(share) + margin / mu = target."""
        low, high = min(target, 0) - 3, math.log(max(target, 0) + 3)
        return float(
            brentq(lambda z: log_expit(z) + 1 + math.exp(z) - target, low, high, xtol=1e-15)
        )

    def excess(log_outside: float) -> float:
        *rest, leader = sorted(log_odds(u + log_outside) for u in at_cost)
        # 1 - (the largest share) is taken directly, since that share may round to 1.
        return float(math.exp(log_outside) + sum(map(expit, rest)) - expit(-leader))

    lowest = -max(0, *at_cost) - math.log(len(at_cost)) - 3
    log_outside = brentq(excess, lowest, 1, xtol=1e-15, maxiter=2000)
    margins = [float(demand.mu) * (1 + math.exp(log_odds(u + log_outside))) for u in at_cost]
    return Solution(
        [float(cost) + margin for cost, margin in zip(market.costs, margins, strict=True)],
        "the only equilibrium, from the first-order conditions, solved in floating point",
    )


def continuous_joint(demand: Logit, market: Market) -> Solution:
    """All firms add the same margin, `mu * (1 + W(sum of exp(utility at cost - 1)))`."""
    from scipy.special import logsumexp, wrightomega

    lambert = float(wrightomega(logsumexp(_utilities_at_cost(demand, market)) - 1).real)
    return Solution(
        [float(cost) + float(demand.mu) * (1 + lambert) for cost in market.costs],
        "the highest total profit, from its closed form in Lambert's W, in floating point",
    )
