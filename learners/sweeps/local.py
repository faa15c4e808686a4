"""Runs on this machine's cores.

The workers are threads. The engine releases the interpreter lock while it plays, so they run
in parallel, share one compilation, cost nothing to start, and cannot outlive the command.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError

from ..engine.threads import in_threads
from .plan import Batch
from .work import Record, perform


def usable_cores() -> int:
    """The cores that this process may use, which a job scheduler may have narrowed."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_here(
    batches: Iterator[Batch],
    keep: Callable[[Record], None],
    advance: Callable[[int], None],
    workers: int,
) -> None:
    """Play every batch, and pass each run to `keep`, one call at a time."""
    turn, stop = threading.Lock(), threading.Event()

    def advance_or_stop(rounds: int) -> None:
        if stop.is_set():
            raise CancelledError
        advance(rounds)

    def work() -> None:
        while not stop.is_set():
            with turn:
                batch = next(batches, None)
            if batch is None:
                return
            for record in perform(batch, advance_or_stop):
                with turn:
                    keep(record)

    in_threads(work, workers, stop)
