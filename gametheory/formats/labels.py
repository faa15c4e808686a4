"""All of a game but its payoffs: what a format keeps of it, and what labels say about values."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Self

import numpy as np

from ..errors import GameError
from ..exact.numbers import approximate, rational
from ..game import Game
from .messages import quoted, warn
from .text import plain_signs

Values = tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True)
class Description:
    """The keyword arguments of `Game`. The defaults are those of a file that has none."""

    players: tuple[str, ...]
    actions: tuple[tuple[str, ...], ...]
    values: Values | None = None
    title: str = ""
    radius: Fraction = Fraction(0)

    @classmethod
    def of(cls, game: Game) -> Self:
        """All that `game` has."""
        return cls(*(getattr(game, field.name) for field in fields(cls)))

    @classmethod
    def blank(cls, shape: Sequence[int]) -> Self:
        """What a game of this shape has if nobody labels it."""
        players = tuple(f"Player {i}" for i in range(len(shape)))
        return cls(players, tuple(tuple(map(str, range(size))) for size in shape))

    @classmethod
    def from_labels(
        cls, players: Sequence[str], actions: Sequence[Sequence[str]], title: str = ""
    ) -> Self:
        """What a format with labels gives: an empty one gets its default, numbers become values."""
        blank = cls.blank([len(row) for row in actions])
        filled = tuple(map(_or_default, actions, blank.actions))
        return cls(_or_default(players, blank.players), filled, values_from(filled), title)

    def game(self, numerators: Sequence[np.ndarray], denominators: int | Sequence[int]) -> Game:
        """The game with this description and these payoffs."""
        return Game.from_integers(numerators, denominators, **vars(self))


def _or_default(labels: Sequence[str], defaults: Sequence[str]) -> tuple[str, ...]:
    return tuple(label or default for label, default in zip(labels, defaults, strict=True))


def values_from(
    actions: Sequence[Sequence[str]], tidy: Callable[[str], str] = plain_signs
) -> Values | None:
    """The labels as numbers, if all are numbers and they do more than count from 0 or 1.

    >>> values_from([["0.5", "1"]]), values_from([["1", "2"]]), values_from([["low", "1"]])
    (((Fraction(1, 2), Fraction(1, 1)),), None, None)
    """
    for first in (0, 1):
        if all(label == str(k) for row in actions for k, label in enumerate(row, first)):
            return None
    # "01" and "0110" are codes, as in Gambit's names for the strategies of a game tree.
    if any(re.match(r"0[0-9]", label) for row in actions for label in row):
        return None
    try:
        values = tuple(tuple(rational(tidy(label)) for label in row) for row in actions)
    except GameError:
        return None
    return values if all(len(set(row)) == len(row) for row in values) else None


def distinct_lines(labels: Sequence[str]) -> tuple[str, ...]:
    """Labels for a format that tells actions apart by name: trimmed, printable and distinct.

    >>> distinct_lines(["a", " a", "", "b\\nc"])
    ('a', 'a (2)', '2', 'b c')
    """
    result: dict[str, None] = {}
    copies: dict[str, int] = {}
    for position, label in enumerate(labels):
        visible = "".join(
            c if c.isprintable() else " " for c in unicodedata.normalize("NFC", label)
        )
        stem = name = " ".join(visible.split()) or str(position)
        while name in result:
            copies[stem] = copies.get(stem, 1) + 1
            name = f"{stem} ({copies[stem]})"
        result[name] = None
    return tuple(result)


def warn_of_losses(game: Game, kept: Description, target: str, *, rounded: bool = False) -> None:
    """Say what `target` lacks of `game`, given that it holds `kept`."""
    blank, losses = Description.blank(game.shape), []
    if rounded:
        losses.append("the exact payoffs (some are rounded to floats)")
    if game.radius != kept.radius:
        losses.append(f"the radius {approximate(game.radius)} (the payoffs will pass for exact)")
    if game.values not in (None, kept.values):
        losses.append("the action values")
    for noun, ours, theirs, default in (
        ("player", [game.players], [kept.players], [blank.players]),
        ("action", game.actions, kept.actions, blank.actions),
    ):
        if list(ours) == list(theirs):
            continue
        if list(theirs) == list(default):
            losses.append(f"the {noun} labels")
            continue
        pairs = zip(sum(ours, ()), sum(theirs, ()), strict=True)
        old, new = next(pair for pair in pairs if pair[0] != pair[1])
        losses.append(f"some {noun} labels ({quoted(old)} becomes {quoted(new)})")
    if game.title != kept.title:
        losses.append("the title")
    if losses:
        warn(f"{target} cannot hold {', '.join(losses)}. A .json file keeps everything.")
