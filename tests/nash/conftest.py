"""Slow and plain solvers that share nothing with the ones under test."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import gametheory as gt


def solve(rows):
    """The solution of a square system with its right side as last column, or None."""
    rows = [list(map(Fraction, row)) for row in rows]
    for c in range(len(rows)):
        r = next((r for r in range(c, len(rows)) if rows[r][c]), None)
        if r is None:
            return None
        rows[c], rows[r] = rows[r], rows[c]
        pivot = [x / rows[c][c] for x in rows[c]]
        rows = [[x - row[c] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[c] = pivot
    return [row[-1] for row in rows]


def extreme_strategies(game, player):
    """{strategy: its best replies}, from every square system of indifferences."""
    replies = game.matrix(1 - player).tolist()
    size, found = game.shape[player], {}
    for k in range(1, min(game.shape) + 1):
        for support in combinations(range(size), k):
            for tight in combinations(replies, k):
                equations = [[*(row[a] for a in support), -1, 0] for row in tight]
                answer = solve([*equations, [1] * k + [0, 1]])
                if answer is None or min(answer[:-1]) < 0:
                    continue
                shares = dict(zip(support, answer, strict=False))
                mixed = tuple(shares.get(a, Fraction(0)) for a in range(size))
                earned = [sum(map(Fraction.__mul__, mixed, row)) for row in replies]
                if max(earned) == answer[-1]:
                    found[mixed] = {r for r, x in enumerate(earned) if x == answer[-1]}
    return found


@pytest.fixture
def brute_force():
    """A function from a two-player game to its extreme equilibria and its degeneracy."""

    def used(mixed):
        return {a for a, p in enumerate(mixed) if p}

    def answer(game):
        xs, ys = extreme_strategies(game, 0), extreme_strategies(game, 1)
        pairs = [(x, y) for x in xs for y in ys if used(x) <= ys[y] and used(y) <= xs[x]]
        tied = any(
            len(best) > len(used(mixed)) for side in (xs, ys) for mixed, best in side.items()
        )
        return sorted(pairs), tied

    return answer


@pytest.fixture
def is_equilibrium():
    """The definition, through the game's own expected payoffs."""

    def test(game, profile):
        return all(
            {a for a, p in enumerate(mixed) if p} <= set(game.best_responses(i, profile))
            for i, mixed in enumerate(profile)
        )

    return test


@pytest.fixture
def from_gains():
    """A 2 x 2 x 2 game from what action 1 gains, given its three probabilities p, q and r."""

    def game(*gains):
        tables = [[x[i] * gain(*x) for x in np.ndindex(2, 2, 2)] for i, gain in enumerate(gains)]
        return gt.Game(np.array(tables, dtype=object).reshape(3, 2, 2, 2))

    return game


@pytest.fixture
def irrational(from_gains):
    """In the only totally mixed equilibrium, p = q = r = sqrt(2) - 1."""
    return from_gains(
        lambda p, q, r: q - r, lambda p, q, r: (p + 1) * r - 1 + p, lambda p, q, r: q - p
    )


@pytest.fixture
def only_irrational(from_gains):
    """In the only equilibrium, p = q = r = sqrt(2) - 1."""
    return from_gains(
        lambda p, q, r: 1 - 2 * q - q * r,
        lambda p, q, r: 1 - 2 * r - r * p,
        lambda p, q, r: 1 - 2 * p - p * q,
    )
