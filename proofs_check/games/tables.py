"""Strategies for payoff tables."""

import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from gametheory.game import Game

from .family import Family, Pick, Shape, Span, require_drawable, span

Tables = Callable[[Shape, Pick, range], list[np.ndarray]]


def _table(shape: Shape, pick: Pick, values: range) -> np.ndarray:
    low, high = values[0], values[-1]
    # Sums of a few small payoffs fit a machine integer; Python's integers hold the rest.
    kind = np.int64 if max(-low, high) < 2**40 else object
    return np.array([pick(low, high) for _ in range(math.prod(shape))], kind).reshape(shape)


def _others(shape: Shape, player: int) -> Shape:
    """The shape of a table that does not depend on `player`'s action."""
    return (*shape[:player], 1, *shape[player + 1 :])


def _family(
    name: str, tables: Tables, players: Span, actions: Span, payoffs: Span, square: bool = False
) -> Family:
    counts, sizes = span(players, "players", 1), span(actions, "actions", 1)
    values = span(payoffs, "payoffs")
    require_drawable(counts, lambda n: n * sizes[-1] ** n)

    def build(shape: Shape, pick: Pick) -> Game:
        arrays = tables(shape, pick, values)
        return Game(arrays) if arrays[0].dtype == object else Game.from_integers(arrays)

    def parts(game: Game) -> Iterator[Game]:
        everyone = range(game.n_players)
        for axes in [everyone] if square else [[player] for player in everyone]:
            size = game.shape[axes[0]]
            for action in range(size if size > sizes[0] else 0):
                kept = list(game.numerators)
                for axis in axes:
                    kept = [np.delete(table, action, axis) for table in kept]
                yield Game.from_integers(kept, game.denominators)

    call = f"games.{name}(players={players}, actions={actions}, payoffs={payoffs})"
    return Family(call, build, counts, sizes, square=square, parts=parts)


def integer(*, players: Span = 2, actions: Span = (2, 4), payoffs: Span = (-3, 3)) -> Family:
    """Games with whole payoffs. The narrow default range makes ties common."""

    def tables(shape: Shape, pick: Pick, values: range) -> list[np.ndarray]:
        return [_table(shape, pick, values) for _ in shape]

    return _family("integer", tables, players, actions, payoffs)


def rational(
    *,
    players: Span = 2,
    actions: Span = (2, 4),
    payoffs: Span = (-3, 3),
    denominators: Span = (1, 12),
) -> Family:
    """Games whose payoffs are fractions in the range `payoffs`, each with its own denominator."""
    below = span(denominators, "denominators", 1)

    def tables(shape: Shape, pick: Pick, values: range) -> list[np.ndarray]:
        def payoff() -> Fraction:
            # The range of a pick is fixed, so the numerator is drawn finely and then rounded.
            denominator = pick(below[0], below[-1])
            fine = Fraction(pick(values[0] * below[-1], values[-1] * below[-1]), below[-1])
            return Fraction(round(fine * denominator), denominator)

        cells = range(math.prod(shape))
        return [np.array([payoff() for _ in cells], object).reshape(shape) for _ in shape]

    return _family("rational", tables, players, actions, payoffs)


def symmetric(*, players: Span = 2, actions: Span = (2, 4), payoffs: Span = (-3, 3)) -> Family:
    """Games in which all share one payoff for each own action and multiset of others' actions."""

    def tables(shape: Shape, pick: Pick, values: range) -> list[np.ndarray]:
        n, size = len(shape), shape[0]
        crowds = itertools.combinations_with_replacement(range(size), n - 1)
        columns = {crowd: _table((size,), pick, values) for crowd in crowds}
        first = np.stack([columns[tuple(sorted(x))] for x in np.ndindex(shape[1:])], axis=1)
        return [np.swapaxes(first.reshape(shape), 0, player) for player in range(n)]

    return _family("symmetric", tables, players, actions, payoffs, square=True)


def zero_sum(*, players: Span = 2, actions: Span = (2, 4), payoffs: Span = (-3, 3)) -> Family:
    """Games in which the last player pays what the others earn."""
    span(players, "players", 2)

    def tables(shape: Shape, pick: Pick, values: range) -> list[np.ndarray]:
        drawn = [_table(shape, pick, values) for _ in shape[1:]]
        return [*drawn, -np.sum(drawn, axis=0)]

    return _family("zero_sum", tables, players, actions, payoffs)


def potential(*, players: Span = 2, actions: Span = (2, 4), payoffs: Span = (-3, 3)) -> Family:
    """Exact potential games: a common table, plus for each player a term that the others set.

    Every exact potential game has this form. Each of the two terms lies in `payoffs`.
    """

    def tables(shape: Shape, pick: Pick, values: range) -> list[np.ndarray]:
        common = _table(shape, pick, values)
        return [common + _table(_others(shape, i), pick, values) for i in range(len(shape))]

    return _family("potential", tables, players, actions, payoffs)


def supermodular(*, players: Span = 2, actions: Span = (2, 4), payoffs: Span = (-3, 3)) -> Family:
    """Games with increasing differences, in the order in which the actions are numbered.

    The lowest action's payoffs lie in `payoffs`. The gain from each step up then rises with
    each rival's action, by up to half the width of `payoffs`.
    """

    def gains(rivals: Shape, pick: Pick, step: int) -> np.ndarray:
        # It mostly starts below zero and ends above it, so that best responses vary.
        start = pick(-step * sum(size - 1 for size in rivals) * 3 // 4 - 1, 1)
        gain = np.empty(rivals, object)
        for at in np.ndindex(rivals):
            lower = [gain[(*at[:j], a - 1, *at[j + 1 :])] for j, a in enumerate(at) if a]
            gain[at] = max(lower) + pick(0, step) if lower else start
        return gain

    def tables(shape: Shape, pick: Pick, values: range) -> list[np.ndarray]:
        step, result = max(1, (values[-1] - values[0]) // 2), []
        for player, size in enumerate(shape):
            rivals = (*shape[:player], *shape[player + 1 :])
            rows = [_table(rivals, pick, values).astype(object)]
            rows += [gains(rivals, pick, step) for _ in range(size - 1)]
            result.append(np.moveaxis(np.cumsum(np.stack(rows), axis=0), 0, player))
        return result

    return _family("supermodular", tables, players, actions, payoffs)
