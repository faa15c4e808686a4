import warnings

import pytest

import gametheory as gt


@pytest.fixture
def read(tmp_path):
    """Read `content`, text or bytes, as a file. An unexpected warning fails the test."""

    def read(content, name="game.csv", *, warns=None, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if warns:
            with pytest.warns(UserWarning, match=warns):
                return gt.read_game(path, **options)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return gt.read_game(path, **options)

    return read


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refusal(content, name="game.csv", error=gt.GameError, **options):
        with pytest.raises(error) as caught:
            read(content, name, **options)
        return str(caught.value)

    return refusal
