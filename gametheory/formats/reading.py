"""Read a game from a file in any of the formats."""

import os
from pathlib import Path

from ..errors import GameError
from ..files import PathLike
from ..game import Game
from .gam import parse_gam
from .nfg import parse_nfg
from .text import read_text


def read_game(path: PathLike, *, encoding: str | None = None) -> Game:
    """The game in a file."""
    parsers = {".nfg": parse_nfg, ".gam": parse_gam}
    text = read_text(path, encoding)
    if (suffix := Path(path).suffix.lower()) not in parsers:
        raise GameError(f"{path}: the name must end in .nfg or .gam")
    return parsers[suffix](text, os.fspath(path))
