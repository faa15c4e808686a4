"""Write a game to a file in any of the formats."""

from ..files import PathLike, write_atomic
from ..game import Game
from .labels import warn_of_losses
from .nfg import kept_by_nfg, nfg_text


def write_game(game: Game, path: PathLike, *, layout: str = "payoffs") -> None:
    """Write a Gambit file."""
    kept = kept_by_nfg(game)
    warn_of_losses(game, kept, "An .nfg file")
    write_atomic(path, nfg_text(game, kept, layout))
