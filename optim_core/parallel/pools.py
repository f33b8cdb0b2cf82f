"""The workers of a run. The calling thread leads; helpers are threads or processes."""

import threading
import time
from collections.abc import Callable
from functools import cache

from optim_core.engine.linking import Linked
from optim_core.engine.loop import KernelAddresses, RunState, work
from optim_core.numerics.arrays import IndexRows, aligned_zeros

_LONGEST_NAP = 0.002


@cache
def usable_cores() -> int:
    """The cores that this process may use, given its affinity and its container's limits."""
    import loky  # slow to import, and small runs never ask

    return int(loky.cpu_count())


def new_epochs(workers: int) -> IndexRows:
    return aligned_zeros(workers + 1, 8, dtype="int64")


def load_loop(state: RunState, code: KernelAddresses) -> None:
    """Compile or load the loop now, so that it is not timed. While paused, a call does nothing."""
    if not work.overloads:  # type: ignore[attr-defined]
        work(state, code, new_epochs(1), 0)


def keep_working(
    state: RunState,
    code: KernelAddresses,
    epochs: IndexRows,
    worker: int,
    carry_on: Callable[[], bool],
) -> None:
    """Call the compiled loop until it is done, napping while it waits for other workers."""
    epoch, since = -1, 0.0
    while not work(state, code, epochs, worker) and carry_on():
        if epochs[-1, 0] != epoch:
            epoch, since = epochs[-1, 0], time.perf_counter()
        # Naps grow with the wait, so they add only a small share to it.
        time.sleep(min(_LONGEST_NAP, (time.perf_counter() - since) / 20))


class WorkerPool:
    """The leader alone."""

    def __init__(self, state: RunState, linked: Linked, workers: int = 1) -> None:
        self.state, self.linked, self.workers = state, linked, workers
        self.epochs = new_epochs(workers)
        self.cautions: list[str] = []
        self.noisy = False
        """The user's function is known to give other values each time."""

    def run_until(self, generation: int) -> None:
        self.state.archipelago.clock["pause"] = generation
        keep_working(self.state, self.linked.addresses, self.epochs, 0, self.check_helpers)

    def check_helpers(self) -> bool:
        """Raise if a helper has failed."""
        return True

    def dismiss(self, failed: bool) -> None:
        pass


class ThreadPool(WorkerPool):
    def __init__(self, state: RunState, linked: Linked, workers: int) -> None:
        super().__init__(state, linked, workers)
        self._dismissed = False
        self._errors: list[BaseException] = []
        self._threads = [
            threading.Thread(target=self._help, args=(worker,), name="atoll-worker", daemon=True)
            for worker in range(1, workers)
        ]
        for thread in self._threads:
            thread.start()

    def _help(self, worker: int) -> None:
        try:
            keep_working(
                self.state, self.linked.addresses, self.epochs, worker, lambda: not self._dismissed
            )
        except BaseException as error:
            self._errors.append(error)

    def check_helpers(self) -> bool:
        if self._errors:
            raise self._errors[0]
        return True

    def dismiss(self, failed: bool) -> None:
        self._dismissed = True
        for thread in self._threads:
            thread.join()
