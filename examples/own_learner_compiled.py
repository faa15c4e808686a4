"""The learner of own_learner.py as a compiled kernel, for long runs and many seeds."""

from dataclasses import dataclass

import numpy as np

import bertrand_games as bg
import learners as ln

# All that the learner knows is one array of floats: two parameters, then a value per action.
EPSILON, STEP, VALUES = range(3)


def greedy(state, m):
    """A kernel may call plain functions like this one. They are compiled with it."""
    best = 0
    for a in range(m):
        if state[VALUES + a] > state[VALUES + best]:
            best = a
    return best


def choose(state, m, t, rng):
    if ln.uniform(rng) < state[EPSILON]:
        return ln.below(rng, m)
    return greedy(state, m)


def update(state, m, t, action, reward):
    state[VALUES + action] += state[STEP] * (reward - state[VALUES + action])


def strategy(state, m, t, out):
    """Optional. With it, last-iterate convergence and the audit use exact probabilities."""
    for a in range(m):
        out[a] = state[EPSILON] / m
    out[greedy(state, m)] += 1 - state[EPSILON]


@dataclass(frozen=True, kw_only=True)
class Forgetful(ln.Learner):
    """An epsilon-greedy bandit whose estimates follow recent rewards, and forget old ones."""

    name = "forgetful"
    kernel = ln.Kernel(choose, update, strategy)
    epsilon: float = 0.05
    step: float = 0.1

    def initial_state(self, seat: ln.Seat) -> np.ndarray:
        return np.concatenate([[self.epsilon, self.step], np.ones(seat.actions)])


def main() -> None:
    market = bg.preset("O2")
    reference = bg.benchmarks(market)
    print("Price index in the last 1,000 rounds: 0 is Nash, 1 is the joint maximum.")
    # Parameters live in the state, so a new value needs no new compilation.
    for step in 0.5, 0.1, 0.02:
        learner = Forgetful(step=step)
        play = ln.simulate(market, learner, rounds=250_000, seeds=range(10), workers=2)
        index = ln.competition_indices(play, reference).price.mean[-1].mean()
        print(f"Self-play with step {step}: {index:.2f}")


if __name__ == "__main__":
    main()
