"""Who plays: learners with their parameter grids, and how they are matched."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import learners as ln
from gametheory.errors import GameError
from gametheory.formats.toml import reject_unknown
from learners.sweeps.plan import MOST_SETTINGS, require_size

from .values import is_list, place, several, shown, unquoted

Lineup = tuple[Any, ...]

MATCHINGS = ("self-play", "pairs", "ordered-pairs")


def variants(entry: Any) -> list[Any]:
    """The learners that one entry stands for: a table has one for each mix of listed values.

    >>> [learner.epsilon for learner in variants({"name": "exp3", "epsilon": [0.1, 0.2]})]
    [0.1, 0.2]
    """
    if isinstance(entry, str) and "," not in entry.partition(":")[0]:
        return [ln.learner_from(entry)]
    if isinstance(entry, str | int | float | Fraction) or is_list(entry):
        raise GameError(
            f'a learner is a name such as "exp3" or a table, not {shown(entry)}. '
            "Lists of who plays whom go under lineups."
        )
    if not isinstance(entry, Mapping):
        return [entry]
    if not isinstance(entry.get("name"), str):
        raise GameError('the table of a learner needs its name, as in name = "exp3"')
    base = ln.learner_from(entry["name"])
    reject_unknown(entry, ["name", *(f.name for f in dataclasses.fields(base))], base.name)
    grid = {key: several(values, key) for key, values in entry.items() if key != "name"}
    require_size(math.prod(map(len, grid.values())), MOST_SETTINGS, "settings")
    return [
        dataclasses.replace(base, **dict(zip(grid, map(_number, values), strict=True)))
        for values in itertools.product(*grid.values())
    ]


def _number(value: Any) -> Any:
    value = unquoted(value)
    return float(value) if isinstance(value, Fraction) and abs(value) < 1e308 else value


def pool_of(learners: Any) -> list[Any]:
    """The entries of `learners`, with their grids expanded."""
    pool = []
    for k, entry in enumerate(_entries(learners)):
        with place(f"learners[{k}]"):
            pool += variants(entry)
    return pool


def explicit(lineups: Any) -> list[Lineup]:
    """The entries of `lineups`, with their grids expanded."""
    found: list[Lineup] = []
    for k, lineup in enumerate(lineups if is_list(lineups) else [lineups]):
        with place(f"lineups[{k}]"):
            seats = [variants(entry) for entry in _entries(lineup)]
            if not seats:
                raise GameError("a line-up needs a learner for each player")
            require_size(len(found) + math.prod(map(len, seats)), MOST_SETTINGS, "settings")
            found += itertools.product(*seats)
    return found


def _entries(learners: Any) -> list[Any]:
    if isinstance(learners, str):
        return list(ln.learners_from(learners))
    return list(learners) if is_list(learners) else [learners]


def matched(pool: Sequence[Any], matching: str, players: int) -> Iterator[Lineup]:
    """Line-ups from a pool. Of a pair, the second takes the last seat and the first all others.

    >>> ["".join(lineup) for lineup in matched("ab", "ordered-pairs", 3)]
    ['aaa', 'aab', 'bba', 'bbb']
    """
    for i, first in enumerate(pool):
        rivals = {"self-play": [first], "pairs": pool[i:], "ordered-pairs": pool}[matching]
        for second in rivals if players > 1 else [first]:
            yield (*[first] * (players - 1), second)


def parameter_names(lineups: Sequence[Lineup]) -> list[str]:
    """The parameters that some built-in learner does not leave at their default."""
    spelled = dict.fromkeys(ln.spelling(learner) for lineup in lineups for learner in lineup)
    return list(dict.fromkeys(x.partition("=")[0] for s in spelled for x in s.split(":")[1:]))


def distinction(learner: Any) -> Any:
    """What two entries share if they are one learner listed twice."""
    return learner if type(learner) in ln.LEARNERS.values() else id(learner)
