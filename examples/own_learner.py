"""A learner of your own, as a plain Python class, against built-in ones."""

import numpy as np

import bertrand_games as bg
import learners as ln


class Forgetful:
    """An epsilon-greedy bandit whose estimates follow recent rewards, and forget old ones."""

    def __init__(self, epsilon: float = 0.05, step: float = 0.1) -> None:
        self.epsilon, self.step = epsilon, step

    def start(self, actions: int, rng: np.random.Generator) -> None:
        """Called on a fresh copy before each run. Draw only from `rng`, so that seeds repeat."""
        self.values, self.rng = np.ones(actions), rng

    def choose(self) -> int:
        if self.rng.random() < self.epsilon:
            return int(self.rng.integers(len(self.values)))
        return int(self.values.argmax())

    def update(self, action: int, reward: float) -> None:
        """`reward` is the payoff, scaled to [0, 1]."""
        self.values[action] += self.step * (reward - self.values[action])


def main() -> None:
    market = bg.preset("O2")
    reference = bg.benchmarks(market)
    print("Price index in the last 1,000 rounds: 0 is Nash, 1 is the joint maximum.")
    for rival in ln.MWU(), ln.Exp3():
        play = ln.simulate(market, [Forgetful(), rival], rounds=30_000, seeds=range(3))
        index = ln.competition_indices(play, reference).price.mean[-1]
        print(f"Forgetful {index[0]:5.2f}, {rival.name} {index[1]:5.2f}")


if __name__ == "__main__":
    main()
