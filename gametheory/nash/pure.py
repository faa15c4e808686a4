"""Pure Nash equilibria (Definition 3)."""

import numpy as np

from ..arguments import Profile
from ..game import Game, require_game


def pure_nash(game: Game) -> list[Profile]:
    """All profiles at which nobody gains by deviating, in lexicographic order.

    The comparison is exact, and linear in the size of the table.

    >>> pure_nash(Game([[[2, 0], [0, 1]], [[1, 0], [0, 2]]]))
    [(0, 0), (1, 1)]
    """
    stable = np.ones(require_game(game).shape, dtype=bool)
    for player, table in enumerate(game.numerators):
        stable &= table == table.max(axis=player, keepdims=True)
    return [tuple(profile) for profile in np.argwhere(stable).tolist()]


def pure_nash_is_robust(game: Game) -> bool:
    """Whether every game within `game.radius` has the same pure equilibria."""
    if not game.radius:
        return True
    possible, certain = np.ones(game.shape, dtype=bool), np.ones(game.shape, dtype=bool)
    for player, table in enumerate(game.numerators):
        slack = int(2 * game.radius * game.denominators[player])
        near_best = table.max(axis=player, keepdims=True) - table <= slack
        possible &= near_best
        certain &= near_best & (near_best.sum(axis=player, keepdims=True) == 1)
    return bool((possible == certain).all())
