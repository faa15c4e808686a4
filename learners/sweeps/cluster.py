"""Runs on a Dask cluster. Settings go out and records come back over its connections alone."""

import asyncio
import logging
import pickle
import sys
import sysconfig
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any

from gametheory.errors import GameError

from .plan import Batch, rounds_of
from .records import release, software
from .work import Record, perform

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 10
_MOST_BYTES_REPEATED = 100_000


def _perform(setting: bytes, key: str, seeds: tuple[int, ...], version: str) -> list[Record]:
    """Runs on a worker. The setting comes as bytes, so that the scheduler never imports it."""
    if release(software()) != version:
        raise GameError(
            f"a worker has {release(software())} and this machine has {version}. "
            "Install the same version everywhere."
        )
    return list(perform(Batch(key, pickle.loads(setting), seeds), lambda rounds: None))


async def _greet(address: str) -> None:
    """Dask's own client waits for ever on a port that accepts a connection and says nothing."""
    from distributed import Security, comm

    keys = Security().get_connection_args("client")
    (await asyncio.wait_for(comm.connect(address, **keys), CONNECT_SECONDS)).abort()


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`."""
    if not isinstance(address, str) or not address.strip():
        raise GameError(f"scheduler must be an address such as tcp://HOST:8786, not {address!r}")
    try:
        from distributed import Client
    except ImportError:
        raise GameError(
            "a scheduler needs Dask. Install gamecheck with its extra: "
            "`pip install '.[cluster]'` in the repository."
        ) from None
    try:
        # In a thread, because a notebook's own event loop is running in this one.
        with ThreadPoolExecutor(1) as pool:
            pool.submit(asyncio.run, _greet(address.strip())).result()
        client = Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # a stranger's answer can fail to parse in any way
        raise GameError(
            f"cannot reach a Dask scheduler at {address} ({str(error) or 'no answer'}). Check the "
            "address, which `dask scheduler` prints when it starts."
        ) from error
    log = logging.getLogger("distributed.client")
    level = log.level
    # Dask logs a traceback when it loses the scheduler. We raise an error of our own.
    log.setLevel(logging.CRITICAL)
    try:
        yield client
    finally:
        client.close()
        log.setLevel(level)


@contextmanager
def _sent_whole(modules: Iterable[str]) -> Iterator[None]:
    """Pickle the code of the user's own modules, which a worker has no disk to import from."""
    import cloudpickle

    installed = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
    with ExitStack() as stack:
        for name in set(modules) - cloudpickle.list_registry_pickle_by_value():
            file = getattr(sys.modules.get(name), "__file__", None)
            if file and not file.startswith(installed):
                cloudpickle.register_pickle_by_value(sys.modules[name])
                stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        yield


class Cluster:
    """Keeps a cluster's threads busy. Dask repeats the batches of a worker that dies."""

    def __init__(self, client: Any, modules: Iterable[str]) -> None:
        self._client, self._modules = client, modules
        self._sent: tuple[str, Any] = ("", None)

    def threads(self) -> int:
        """The threads of all workers, now."""
        return int(sum(self._client.nthreads().values()))

    def run(
        self,
        batches: Iterator[Batch],
        keep: Callable[[Record], None],
        advance: Callable[[int], None],
    ) -> None:
        """Play every batch, and pass each run to `keep`."""
        from distributed import KilledWorker

        try:
            with _sent_whole(self._modules), self._client.as_current():
                for rounds, record in self._records(batches):
                    keep(record)
                    advance(rounds)
        except KilledWorker:
            raise GameError(
                "a run killed every worker that tried it, perhaps for lack of memory. "
                "The finished runs are kept."
            ) from None
        except (CancelledError, OSError, RuntimeError) as error:
            if self._client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise GameError(
                "the connection to the Dask scheduler was lost. The finished runs are kept, and "
                "the same command does the rest."
            ) from error

    def _submit(self, batch: Batch) -> Any:
        import cloudpickle

        if self._sent[0] != batch.key:
            content = cloudpickle.dumps(batch.setting)
            # A large setting is a task of its own: it travels once, and unlike scattered data it
            # outlives a worker. But asking a dead worker for it takes half a minute to fail.
            if len(content) > _MOST_BYTES_REPEATED:
                content = self._client.submit(bytes, content, pure=False)
            self._sent = batch.key, content
        arguments = self._sent[1], batch.key, batch.seeds, release(software())
        return self._client.submit(_perform, *arguments, pure=False)

    def _records(self, batches: Iterator[Batch]) -> Iterator[tuple[int, Record]]:
        from distributed import wait

        rounds: dict[Any, int] = {}
        threads, asked, staffed = self.threads(), time.monotonic(), time.monotonic()
        while True:
            for batch in islice(batches, max(4 * threads + 4 - len(rounds), 0)):
                rounds[self._submit(batch)] = rounds_of(batch.setting)
            if not rounds:
                return
            try:
                ended = list(wait(list(rounds), timeout=1, return_when="FIRST_COMPLETED").done)
            except TimeoutError:
                ended = []
            # Futures are released as they are gathered, so the cluster's memory stays flat too.
            for future, found in zip(ended, self._client.gather(ended), strict=True):
                each = rounds.pop(future)
                yield from ((each, record) for record in found)
            if (now := time.monotonic()) > asked + 1:
                threads, asked = self.threads(), now
                staffed = now if threads else staffed
                if now > staffed + PATIENCE_SECONDS:
                    warnings.warn("the scheduler has no workers; waiting for one", stacklevel=1)
                    staffed = float("inf")
