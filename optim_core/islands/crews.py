"""The workers of a run. The calling thread leads; helpers are threads or processes."""

import threading
import time
from collections.abc import Callable
from functools import cache

from optim_core.islands.loop import Code, State, work
from optim_core.numerics.arrays import IndexRows, aligned_zeros

_LONGEST_NAP = 0.002


@cache
def usable_cores() -> int:
    """The cores that this process may use, given its affinity and its container's limits."""
    import loky  # slow to import, and small runs never ask

    return int(loky.cpu_count())


def new_legs(workers: int) -> IndexRows:
    return aligned_zeros(workers + 1, 8, dtype="int64")


def load_loop(state: State, code: Code) -> None:
    """Compile or load the loop now, so that it is not timed. While paused, a call does nothing."""
    work(state, code, new_legs(1), 0)


def keep_working(
    state: State, code: Code, legs: IndexRows, worker: int, carry_on: Callable[[], bool]
) -> None:
    """Call the compiled loop until it is done, napping while it waits for other workers."""
    leg, since = -1, 0.0
    while not work(state, code, legs, worker) and carry_on():
        if legs[-1, 0] != leg:
            leg, since = legs[-1, 0], time.perf_counter()
        # Naps grow with the wait, so they add only a small share to it.
        time.sleep(min(_LONGEST_NAP, (time.perf_counter() - since) / 20))


class Crew:
    """The leader alone."""

    def __init__(self, state: State, code: Code, workers: int = 1) -> None:
        self.state, self.code, self.workers = state, code, workers
        self.legs = new_legs(workers)
        self.cautions: list[str] = []
        self.noisy = False
        """The user's function is known to give other values each time."""

    def run_until(self, generation: int) -> None:
        self.state.archipelago.clock["pause"] = generation
        keep_working(self.state, self.code, self.legs, 0, self.check_helpers)

    def check_helpers(self) -> bool:
        """Raise if a helper has failed."""
        return True

    def dismiss(self, failed: bool) -> None:
        pass


class ThreadCrew(Crew):
    def __init__(self, state: State, code: Code, workers: int) -> None:
        super().__init__(state, code, workers)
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
            keep_working(self.state, self.code, self.legs, worker, lambda: not self._dismissed)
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
