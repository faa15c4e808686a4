"""The definitions written out plainly, and solved by SciPy or by trying every vertex."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from scipy.optimize import linprog

import gametheory as gt

SHAPES = [(1,), (4,), (1, 3), (2, 2), (3, 2), (3, 3), (4, 4), (2, 2, 2), (3, 1, 3), (2, 2, 2, 2)]


class Reference:
    """One inequality for each player and each rule that maps told actions to played ones."""

    def __init__(self, game, coarse=False, epsilon=0):
        self.profiles = list(np.ndindex(game.shape))
        self.epsilon = Fraction(epsilon)
        self.payoffs = [[game.payoff(i, at) for at in self.profiles] for i in range(game.n_players)]
        self.welfare = list(map(sum, zip(*self.payoffs, strict=True)))
        self.rows = []
        for i, size in enumerate(game.shape):
            gain = {
                (at, a): game.payoff(i, (*at[:i], a, *at[i + 1 :])) - game.payoff(i, at)
                for at in self.profiles
                for a in range(size)
            }
            for rule in itertools.product(range(size), repeat=size):
                changes = sum(told != played for told, played in enumerate(rule))
                # Without epsilon, the rules that change one action imply the others.
                if len(set(rule)) == 1 if coarse else changes == 1 or (changes and epsilon):
                    self.rows.append([gain[at, rule[at[i]]] for at in self.profiles])

    def gap(self, distribution):
        """The most that a rule gains. Build with an epsilon to have every rule."""
        flat = np.ravel(distribution)
        return max([0, *(np.dot(row, flat) for row in self.rows)])

    def admits(self, distribution):
        flat = np.ravel(distribution)
        return sum(flat) == 1 and min(flat) >= 0 and self.gap(flat) <= self.epsilon

    def floats(self):
        return np.array(self.rows, float).reshape(-1, len(self.profiles))

    def highest(self, scores, at_most=()):
        """By SciPy. `at_most` has further (row, bound) pairs."""
        rows = np.vstack([self.floats(), *(row for row, _ in at_most)])
        bounds = [float(self.epsilon)] * len(self.rows) + [bound for _, bound in at_most]
        costs = -np.ravel(scores).astype(float)
        return -linprog(costs, rows, bounds, [np.ones(len(costs))], [1]).fun

    def nearest(self, target, cost):
        """The least cost of moving `target` onto an equilibrium, with the plan as only variable."""
        costs = [float(cost(start, end)) for start in target for end in self.profiles]
        rows = np.tile(self.floats(), len(target))
        sent = np.kron(np.eye(len(target)), np.ones(len(self.profiles)))
        masses = list(map(float, target.values()))
        return linprog(costs, rows, [float(self.epsilon)] * len(rows), sent, masses).fun

    def vertices(self):
        """Every vertex, exactly. For games of up to six profiles."""
        size = len(self.profiles)
        faces = [(row, self.epsilon) for row in self.rows]
        faces += [(row, 0) for row in np.eye(size, dtype=int).tolist()]
        faces = [[fmpq(x.numerator, x.denominator) for x in (*row, b)] for row, b in faces]
        points = set()
        for chosen in itertools.combinations(faces, size - 1):
            square = fmpq_mat([[1] * size, *(face[:-1] for face in chosen)])
            if square.det():
                point = square.solve(fmpq_mat(size, 1, [1, *(face[-1] for face in chosen)]))
                points.add(tuple(Fraction(int(x.p), int(x.q)) for x in point.entries()))
        return list(filter(self.admits, points))


@pytest.fixture(scope="session")
def reference():
    return Reference


@pytest.fixture(params=[False, True], ids=["ce", "cce"])
def coarse(request):
    return request.param


@pytest.fixture
def solve(coarse):
    return gt.coarse_correlated_equilibrium if coarse else gt.correlated_equilibrium


@pytest.fixture(scope="session")
def games():
    """Games of one to four players: one full of ties, and one with fractions, for each shape."""
    rng, found = np.random.default_rng(0), []
    for seed, shape in enumerate(SHAPES):
        found.append(gt.generators.integer(shape, seed=seed))
        tables = [rng.integers(-30, 31, shape) * Fraction(1, 3 + i) for i in range(len(shape))]
        values = [np.cumsum(rng.integers(1, 9, size)) * Fraction(1, 10) for size in shape]
        found.append(gt.Game(tables, values=values))
    return found


@pytest.fixture
def chicken():
    return gt.generators.classic("chicken")
