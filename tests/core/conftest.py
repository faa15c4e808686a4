from fractions import Fraction

import numpy as np
import pytest

import gametheory as gt

SHAPES = [(3,), (1, 3), (2, 2), (3, 3), (4, 3), (5, 5), (8, 7), (2, 2, 2), (3, 2, 4), (2, 2, 2, 2)]


@pytest.fixture(scope="session")
def random_games():
    """Small games of every shape: with many ties, with few, and with many rounds."""
    games = []
    for seed in range(4):
        for shape in SHAPES:
            games.append(gt.generators.integer(shape, seed=seed))
            games.append(gt.generators.integer(shape, seed=seed, low=-20, high=20))
            games.append(gt.generators.dominance_solvable(shape, seed=seed, high=9))
    return games


@pytest.fixture(scope="session")
def perturbed():
    """Move each payoff of a game by its whole radius, up or down."""

    def perturb(game, seed):
        signs = np.random.default_rng(seed).choice([-1, 1], game.floats.shape).astype(object)
        exact = [
            t.astype(object) * Fraction(1, d)
            for t, d in zip(game.numerators, game.denominators, strict=True)
        ]
        return gt.Game(np.array(exact) + signs * game.radius)

    return perturb
