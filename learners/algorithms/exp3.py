"""Exp3 with fixed exploration and the loss-based estimate, as in the paper's appendix.

A round lowers one weight and leaves the rest. So old weights stay upper bounds, and drawing from
them and accepting with probability new / old is an exact draw from the new ones. All weights are
renewed from the estimated losses only now and then, which is also why none is lost to underflow.
"""

from dataclasses import dataclass
from typing import ClassVar

from ..base import Kernel, Learner, Seat
from ..engine.generator import below, uniform
from ..engine.primitives import Bits, Floats
from ..parameters import real
from .choosing import (
    accumulate,
    exponential_weights,
    fill,
    new_state,
    normalise,
    pick_weighted,
    row,
    shrink,
)

EPSILON, ETA, TOTAL, RENEW_BELOW, RENEW_AT, REFERENCE = range(6)
SCORES, WEIGHTS, OLD_WEIGHTS, OLD_TOTALS = range(4)  # a score is minus the estimated total loss


def _renew(state: Floats, m: int, t: int) -> None:
    weights, old = row(state, m, WEIGHTS), row(state, m, OLD_WEIGHTS)
    state[REFERENCE] = exponential_weights(row(state, m, SCORES), m, state[ETA], weights)
    for a in range(m):
        old[a] = weights[a]
    state[TOTAL] = accumulate(weights, m, row(state, m, OLD_TOTALS))
    # Before many draws are rejected, and before rounding builds up in the running total.
    state[RENEW_BELOW], state[RENEW_AT] = 0.8 * state[TOTAL], t + 1000


def choose(state: Floats, m: int, t: int, rng: Bits) -> int:
    if state[TOTAL] < state[RENEW_BELOW] or t >= state[RENEW_AT]:
        _renew(state, m, t)
    if uniform(rng) < state[EPSILON]:
        return below(rng, m)
    while True:
        action = pick_weighted(row(state, m, OLD_TOTALS), m, rng)
        if uniform(rng) * row(state, m, OLD_WEIGHTS)[action] < row(state, m, WEIGHTS)[action]:
            return action


def update(state: Floats, m: int, t: int, action: int, reward: float) -> None:
    scores, weights, epsilon = row(state, m, SCORES), row(state, m, WEIGHTS), state[EPSILON]
    chance = (1 - epsilon) * weights[action] / state[TOTAL] + epsilon / m
    scores[action] -= (1 - reward) / chance
    if reward > 1:
        state[RENEW_AT] = 0  # a weight has grown, so the old ones are no bounds any more
    else:
        weight = shrink(state[ETA] * (scores[action] - state[REFERENCE]))
        state[TOTAL] += weight - weights[action]
        weights[action] = weight


def strategy(state: Floats, m: int, t: int, out: Floats) -> None:
    exponential_weights(row(state, m, SCORES), m, state[ETA], out)
    normalise(out, m, state[EPSILON])


@dataclass(frozen=True, kw_only=True)
class Exp3(Learner):
    """A bandit that explores with probability `epsilon`, and else plays exponential weights.

    The weights are exp(rate * estimated total reward). A round's estimate is 1 for every action,
    less (1 - reward) / probability for the one played. Exploration never ends, so this Exp3 is
    not mean-based.

    >>> Exp3()
    Exp3(epsilon=0.05, rate=0.01)
    """

    name: ClassVar[str] = "exp3"
    kernel: ClassVar[Kernel] = Kernel(choose, update, strategy)
    epsilon: float = 0.05
    rate: float = 0.01

    def __post_init__(self) -> None:
        self._check("epsilon", real, 0, 1)
        self._check("rate", real, 0, ends="(]")

    def initial_state(self, seat: Seat) -> Floats:
        state = new_state(seat, rows=4)
        state[EPSILON], state[ETA] = self.epsilon, self.rate
        fill(state, seat, SCORES, seat.bias)
        return state
