"""Where batches of runs are computed: in other processes, or on a Dask cluster."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from optim_core.islands.processes import WorkerError, follow_parent
from optim_core.options import SettingsError

SCHEDULER_VARIABLE = "ATOLL_SCHEDULER"
"""How the operator's choice reaches the dashboard's jobs."""
_CONNECT_SECONDS, _FIRST_WORKER_SECONDS, _IDLE_SECONDS = 10, 60, 120


@dataclass(frozen=True)
class Pool:
    executor: Executor
    workers: Callable[[], int]
    """A cluster's number changes."""


def can_fork() -> bool:
    """A forked worker is ready at once, but inherits any lock that a working thread holds."""
    others = [each for each in threading.enumerate() if each is not threading.main_thread()]
    return sys.platform == "linux" and all(each.name.startswith("atoll") for each in others)


@contextmanager
def process_pool(workers: int, fork: bool) -> Iterator[Pool]:
    """Without `fork`, the processes take seconds to start, and so stay for the next study."""
    import loky  # slow to import, and small studies never ask

    start: dict[str, Any] = {"initializer": follow_parent, "initargs": (os.getpid(),)}
    if fork:
        executor = loky.ProcessPoolExecutor(
            workers, context=multiprocessing.get_context("fork"), **start
        )
    else:
        executor = loky.get_reusable_executor(workers, timeout=_IDLE_SECONDS, **start)
    try:
        yield Pool(executor, lambda: workers)
    except BaseException:
        executor.shutdown(kill_workers=True)
        raise
    if fork:
        executor.shutdown()


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """Dask gives the batches of a lost worker to the others."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        message = 'scheduler needs Dask. Install Atoll with it: pip install ".[cluster]".'
        raise SettingsError("scheduler", message) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SettingsError("scheduler", f"No scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            message = f"The scheduler at {address} has no workers. Start one: dask worker {address}"
            raise SettingsError("scheduler", message) from None
        executor = client.get_executor(pure=False)
        try:
            yield Pool(executor, lambda: sum(client.nthreads().values()) or 1)
        except (KilledWorker, CancelledError, OSError, RuntimeError) as error:
            if client.status == "running" and not isinstance(error, KilledWorker | CancelledError):
                raise
            message = (
                f"The cluster at {address} lost its scheduler, or a batch keeps killing workers."
            )
            raise WorkerError(message) from error
