"""Pure Nash equilibria, confirmed by looking at every profile."""

import math
from typing import Any

from .table import Table, fields, items, require


def check_pure_nash(game: Table, claim: Any) -> str:
    """The listed profiles are the pure Nash equilibria, all of them."""
    _, listed = fields(claim, "kind", "profiles")
    stable = [True] * math.prod(game.shape)
    for table, size, stride in zip(game.numerators, game.shape, game.strides, strict=True):
        for block in range(0, len(table), size * stride):
            for start in range(block, block + stride):
                # The positions of one player's actions against one profile of the others.
                line = range(start, start + size * stride, stride)
                best = max(table[position] for position in line)
                for position in line:
                    if table[position] < best:
                        stable[position] = False
    found = [profile for profile, flag in zip(game.profiles(), stable, strict=True) if flag]
    claimed = sorted(game.profile(profile) for profile in items(listed, "profiles"))
    require(claimed == found, "the listed profiles are not exactly the pure Nash equilibria")
    count = "1 pure Nash equilibrium" if len(found) == 1 else f"{len(found)} pure Nash equilibria"
    return f"The game has exactly {count}, as listed.{game.scope(False)}"


CHECKS = {"pure-nash": check_pure_nash}
