"""A lock that the operating system releases when its holder dies, however it dies."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gametheory.errors import GameError

LOCK_FILE = ".sweep.lock"

if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the only writer of `folder`, or raise `GameError` at once."""
    # The file is never deleted: two processes could then hold locks on two different files.
    with (folder / LOCK_FILE).open("ab") as file:
        try:
            _take(file.fileno())
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise GameError(
                    f"{folder} is in use by another sweep. Wait for it, or choose another folder."
                ) from None
            raise GameError(
                f"cannot lock {folder} ({error.strerror}). Choose a folder on a local disk."
            ) from None
        yield
