"""Worker threads that end together, on Ctrl-C or on the first error."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait


def in_threads(work: Callable[[], None], count: int, stop: threading.Event) -> None:
    """Run `work` in `count` threads, and set `stop` on the way out. `work` must heed it.

    Even one worker gets a thread, so that Ctrl-C never lands in a call from compiled code.
    """
    with ThreadPoolExecutor(count) as pool:
        try:
            running = {pool.submit(work) for _ in range(count)}
            while running:
                # Windows delivers Ctrl-C only between waits.
                finished, running = wait(running, timeout=0.1, return_when=FIRST_EXCEPTION)
                for worker in finished:
                    worker.result()
        finally:
            stop.set()
