import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def outside_games():
    """A folder with nfg/, nfg.json and hard.json: games from elsewhere, with their answers."""
    folder = os.environ.get("GAMECHECK_GAMES")
    if not folder:
        pytest.skip("set GAMECHECK_GAMES to a folder of outside games")
    return Path(folder)
