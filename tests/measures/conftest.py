import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt
import learners as ln


class Scripted:
    """Plays a fixed list of actions over and over, and shows no strategy."""

    def __init__(self, *actions):
        self.actions, self.round = actions, 0

    def choose(self):
        return self.actions[self.round % len(self.actions)]

    def update(self, action, reward):
        self.round += 1


@pytest.fixture
def scripted():
    return Scripted


@pytest.fixture(scope="session")
def dilemma():
    return gt.generators.classic("prisoners-dilemma")


@pytest.fixture(scope="session")
def uneven():
    """Three players with unequal action counts, and values that are not in order."""
    payoffs = np.random.default_rng(5).integers(0, 10, (3, 3, 2, 4))
    return gt.Game(payoffs, values=[[5, 1, 3], [2, 7], [4, 0, 9, 1]])


@pytest.fixture(scope="session")
def wandering(uneven):
    """A run that still visits most profiles, with every kind of record."""
    options = {"checkpoints": [1, 7, 100, 333, 600], "counterfactuals": True}
    return ln.simulate(uneven, ln.MWU(rate=0.05), rounds=900, seeds=range(3), **options)


@pytest.fixture(scope="session")
def staggered():
    market = bg.Market(bg.Linear(0.48, 0.9, 0.6), prices=bg.grid(0, 1, 6))
    options = {"entry": [0, 300], "checkpoints": 10, "counterfactuals": True}
    return ln.simulate(market, ln.MWU(), rounds=1000, seeds=range(3), **options)
