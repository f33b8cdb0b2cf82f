"""Where batches of runs are computed: in other processes on this machine."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from typing import Any

from optim_core.parallel.errors import WORKER_ENDED, Reply, WorkerError, reply_of, value_of
from optim_core.parallel.processes import allowing_children, follow_parent
from optim_core.parallel.start_method import must_spawn
from optim_core.parallel.waiting import first_done

_IDLE_SECONDS = 120
_kept: list[Any] = []


class BatchPool:
    def __init__(self, executor: Executor, count: int) -> None:
        self.executor, self._count = executor, count

    def workers(self) -> int:
        return self._count

    def check_a_core_for_each(self, holds_gil: bool) -> None:
        """Raise a SettingsError if tasks would compete. A local pool is made small enough."""

    def share(self, value: Any) -> Any:
        """What to submit in place of a large value that many tasks need."""
        return value

    def submit(self, task: Callable[..., Any], *arguments: Any) -> Future[Reply]:
        with allowing_children():
            return self.executor.submit(reply_of, task, *arguments)

    def wait(self, futures: Collection[Future[Reply]]) -> set[Future[Reply]]:
        """Until at least one has ended."""
        done = first_done(futures)
        if all(isinstance(each.exception(), BrokenExecutor) for each in done):
            raise WorkerError(WORKER_ENDED)
        return done

    def ask(self, task: Callable[..., Any], *arguments: Any) -> Any:
        [future] = self.wait([self.submit(task, *arguments)])
        return value_of(future.result())


def can_fork() -> bool:
    """A forked worker is ready at once, but inherits any lock that a working thread holds."""
    others = [each for each in threading.enumerate() if each is not threading.main_thread()]
    return not must_spawn() and all(each.name.startswith("atoll") for each in others)


@contextmanager
def process_pool(workers: int, fork: bool) -> Iterator[BatchPool]:
    """Without `fork`, the processes take seconds to start, and so stay for the next study."""
    import loky  # slow to import, and small studies never ask

    start: dict[str, Any] = {"initializer": follow_parent, "initargs": (os.getpid(),)}
    if fork:
        executor = loky.ProcessPoolExecutor(
            workers, context=multiprocessing.get_context("fork"), **start
        )
    else:
        with allowing_children():
            executor = loky.get_reusable_executor(workers, timeout=_IDLE_SECONDS, **start)
        _kept[:] = [executor]
    try:
        yield BatchPool(executor, workers)
    except BaseException as error:
        executor.shutdown(kill_workers=True)
        if isinstance(error, BrokenExecutor):
            raise WorkerError(WORKER_ENDED) from None
        raise
    if fork or multiprocessing.current_process().daemon:  # a Pool's worker would wait for them
        executor.shutdown()


def end_idle_pool() -> None:
    while _kept:
        _kept.pop().shutdown(kill_workers=True)
