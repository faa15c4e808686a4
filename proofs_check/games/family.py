"""A family of games, given by a function that builds one from a row of whole numbers.

Hypothesis draws and shrinks the numbers, and exhaustive search counts through them. Since any
row builds a member, neither can leave the family.
"""

import itertools
import math
import numbers
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from hypothesis.strategies import SearchStrategy

from gametheory.errors import GameError, LimitError

Shape = tuple[int, ...]
Span = int | tuple[int, int]
# pick(low, high) is a whole number in that inclusive range. It shrinks toward zero.
Pick = Callable[[int, int], int]

# Hypothesis has room for about 4,000 small numbers in one case.
_MOST_NUMBERS = 1_500
_MOST_PLAYERS = 8


def span(value: Any, what: str, least: int | None = None) -> range:
    """One whole number, or an inclusive pair of them, as a range."""
    ends = tuple(value) if isinstance(value, tuple | list) else (value, value)
    if len(ends) != 2 or not all(isinstance(end, numbers.Integral) for end in ends):
        raise GameError(f"{what} must be a whole number or a pair (least, most), not {value!r}")
    if ends[0] > ends[1]:
        raise GameError(f"{what} must give the least first, not {value!r}")
    if least is not None and ends[0] < least:
        raise GameError(f"{what} must be at least {least}, not {ends[0]}")
    return range(int(ends[0]), int(ends[1]) + 1)


def require_drawable(players: range, numbers_needed: Callable[[int], int]) -> None:
    """Refuse a family whose largest member, with the most players, takes too many numbers."""
    if players[-1] > _MOST_PLAYERS or numbers_needed(players[-1]) > _MOST_NUMBERS:
        raise LimitError(
            f"a strategy draws at most {_MOST_PLAYERS} players and {_MOST_NUMBERS:,} numbers for "
            "one game. Ask for fewer players or actions, or use gametheory.generators."
        )


class Family(SearchStrategy[Any]):
    """The strategy that draws a shape and then `build(shape, pick)`.

    For one shape, `build` must ask `pick` for the same ranges every time. If `square`, all
    players have equally many actions. `parts(member)` yields members with an action less.
    """

    def __init__(
        self,
        name: str,
        build: Callable[[Shape, Pick], Any],
        players: range,
        actions: range,
        *,
        square: bool = False,
        parts: Callable[[Any], Iterator[Any]] | None = None,
        shape: Shape | None = None,
    ) -> None:
        super().__init__()
        self.name, self.build, self.players, self.actions = name, build, players, actions
        self.square, self.shape = square, shape
        self.parts = parts or (lambda member: iter(()))

    def __repr__(self) -> str:
        return self.name

    def do_draw(self, data: Any) -> Any:
        """One member. Hypothesis calls this."""
        pick, shape = data.draw_integer, self.shape
        if shape is None:
            n = pick(self.players[0], self.players[-1])
            sizes = [pick(self.actions[0], self.actions[-1]) for _ in range(self._axes(n))]
            shape = tuple(sizes * n if self.square else sizes)
        return self.build(shape, pick)

    def _axes(self, players: int) -> int:
        return 1 if self.square else players

    def shapes(self) -> list[Shape]:
        """Every shape, those with the fewest profiles first."""
        shapes = (
            sizes * n if self.square else sizes
            for n in self.players
            for sizes in itertools.product(self.actions, repeat=self._axes(n))
        )
        return sorted(shapes, key=lambda shape: (math.prod(shape), shape))

    def by_shape(self, below: int) -> Iterator["Family"]:
        """The family one shape at a time, for the shapes with fewer profiles than `below`."""
        for shape in self.shapes():
            if math.prod(shape) < below:
                yield Family(self.name, self.build, self.players, self.actions, shape=shape)

    def member(self, shape: Shape, row: Iterable[int]) -> Any:
        """What one row of numbers builds."""
        remaining = iter(row)
        return self.build(shape, lambda low, high: next(remaining))

    def ranges(self, shape: Shape) -> list[range]:
        """The range of each number in a row."""
        ranges = []

        def record(low: int, high: int) -> int:
            ranges.append(range(low, high + 1))
            return low

        self.build(shape, record)
        return ranges

    def count(self, most: int) -> int:
        """The number of rows, or some number past `most`. Two rows may build the same member."""
        total = 0
        for shape in self.shapes():
            total += math.prod(values.stop - values.start for values in self.ranges(shape))
            if total > most:
                break
        return total

    def everything(self) -> Iterator[Any]:
        """The member of every row: small shapes first, and small numbers first within each."""
        for shape in self.shapes():
            ranges = [sorted(values, key=lambda x: (abs(x), -x)) for values in self.ranges(shape)]
            for row in itertools.product(*ranges):
                yield self.member(shape, row)
