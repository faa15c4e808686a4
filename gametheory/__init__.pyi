from ._limits import limits as limits
from .errors import GameError as GameError
from .errors import LimitError as LimitError
from .errors import RoundingWarning as RoundingWarning
from .errors import SolverError as SolverError
from .game import Game as Game
from .sources import Formula as Formula
from .sources import PayoffSource as PayoffSource
