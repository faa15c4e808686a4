import dataclasses
import itertools

import numpy as np
import pytest

import gametheory as gt


@pytest.fixture(scope="session")
def uneven():
    """A random game of three players with 9, 3 and 2 actions: rows fill vectors and leave some."""
    return gt.Game(np.random.default_rng(5).integers(-20, 81, size=(3, 9, 3, 2)))


@pytest.fixture(scope="session")
def alternatives():
    """From a table and a run's actions: [round, action], what each own action would have paid."""

    def look_up(table, actions, player):
        others = np.delete(actions, player, axis=1).astype(int)
        found = np.moveaxis(table[player], player, -1)[tuple(others.T)]
        return np.broadcast_to(found, (len(actions), table.shape[1 + player]))

    return look_up


@pytest.fixture(scope="session")
def assert_same_run():
    """Compares every array that two simulations recorded for one seed each."""

    def arrays(play, row):
        for field in dataclasses.fields(play):
            if field.name not in ("checkpoints", "bias"):
                value = getattr(play, field.name)
                for item in value if isinstance(value, tuple) else [value]:
                    if isinstance(item, np.ndarray):
                        yield field.name, item[row]

    def compare(first, second, rows=(0, 0)):
        pairs = list(itertools.zip_longest(arrays(first, rows[0]), arrays(second, rows[1])))
        assert pairs
        for (name, ours), (_, theirs) in pairs:
            np.testing.assert_array_equal(ours, theirs, err_msg=name)

    return compare
