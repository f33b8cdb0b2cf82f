"""When a run takes on more workers, and of which kind."""

import hashlib
import math
import multiprocessing

from optim_core.basics.caution import caution
from optim_core.engine.loop import RunState
from optim_core.parallel.pools import ThreadPool, WorkerPool, usable_cores
from optim_core.parallel.processes import ProcessPool
from optim_core.parallel.shipping import UnsendableError, pickled
from optim_core.parallel.vetting import Demand, Unfit, Witness, demand_of
from optim_core.settings import Settings

# `auto` adds workers once a run has shown itself long, and its generations costly, enough to pay.
_PAYING_GENERATION_SECONDS = 25e-6
_PAYING_PYTHON_CALL_SECONDS = 100e-6
_PAYING_RUN_SECONDS = {"threads": 0.003, "processes": 1.0}
_LOSING_LOOKS = 3


class WorkerPolicy:
    """Python code needs the GIL, so only processes speed it up. Each has its own copy of the
    function, though, so `auto` keeps one that changes its own state, say a counter, in this
    process."""

    def __init__(self, settings: Settings, most_workers: int | None) -> None:
        self._settings, self._holds_gil = settings, settings.holds_gil
        self._usable = min(settings.islands, most_workers or settings.islands)
        suited = "processes" if self._holds_gil else "threads"
        self._backend = suited if settings.backend == "auto" else settings.backend
        self._demand = demand_of(settings.workers != "auto", settings.backend)
        unasked = settings.workers == settings.backend == "auto"
        self._guards_state = unasked and self._holds_gil and self._usable > 1
        self._first_state = state_digest(settings) if self._guards_state else None
        self.cautions: list[str] = []
        self.threads_stand_in = False
        """For processes, so nobody has said that the function is safe in threads."""
        self._to_confirm = False
        self._pace_alone, self._losing_looks, self._not_before = math.inf, 0, 0.0

    def review(self, pool: WorkerPool, pace: float, elapsed: float) -> WorkerPool:
        """The pool for the next stretch. `pace` is the seconds that a generation takes."""
        if pool.workers == 1:
            self._pace_alone = (
                pace if pool.state.archipelago.clock[0]["generation"] >= 0 else math.inf
            )
            return self._reinforce(pool, pace, elapsed) if elapsed >= self._not_before else pool
        # On a busy machine, workers mostly wait for one that has no core.
        weight = _LOSING_LOOKS if pace > 3 * self._pace_alone else 1
        self._losing_looks = self._losing_looks + weight if pace > self._pace_alone else 0
        # A Python algorithm's state lives in its worker, so that worker must stay.
        stays = self._settings.workers != "auto" or any(pool.linked.companions)
        if stays or self._losing_looks < _LOSING_LOOKS:
            return pool
        pool.dismiss(failed=False)
        self._losing_looks, self._not_before = 0, max(4 * elapsed, 0.5)
        return WorkerPool(pool.state, pool.linked)

    def _reinforce(self, alone: WorkerPool, pace: float, elapsed: float) -> WorkerPool:
        workers = self._workers(alone, pace, elapsed)
        if workers == 1:
            return alone
        try:
            pool = self._hire(alone, workers)
        except Unfit as reason:
            if self._demand is not Demand.AUTO:
                self.cautions.append(caution(f"The run uses one worker, since {reason}."))
            self._usable = 1
            return alone
        self.cautions += pool.cautions
        vouched_for = self._settings.backend == "threads" or not self._settings.definition.source
        self._to_confirm = not (vouched_for or pool.noisy)
        return pool

    def _hire(self, alone: WorkerPool, workers: int) -> WorkerPool:
        if self._backend == "processes":
            try:
                return ProcessPool(alone.state, alone.linked, workers, self._settings, self._demand)
            except UnsendableError as error:
                if self._demand is Demand.PROCESSES:
                    raise
                if self._demand is Demand.AUTO:
                    raise Unfit("the function can't be sent to a process") from error
                self.threads_stand_in = True
        return ThreadPool(alone.state, alone.linked, workers)

    def confirm(self, state: RunState) -> None:
        """Raise Unfit unless the function gives, here, what the two best islands report."""
        if not self._to_confirm:
            return
        values, points = state.archipelago.stats["best"], state.archipelago.bests
        magnitude = abs(state.recording.log["best"][:, 0].min())
        for index in values.argsort()[:2]:
            Witness(points[index], values[index], magnitude).check(self._settings)

    def _workers(self, alone: WorkerPool, pace: float, elapsed: float) -> int:
        if self._settings.workers != "auto":
            return min(self._settings.workers, self._usable)
        long = max(elapsed, 10 * pace) > _PAYING_RUN_SECONDS[self._backend]
        if self._usable == 1 or not long or pace <= _PAYING_GENERATION_SECONDS:
            return 1
        if self._holds_gil:
            evaluations = alone.state.archipelago.stats["nfev"].sum()
            if elapsed <= evaluations * _PAYING_PYTHON_CALL_SECONDS or evaluations == 0:
                return 1
        if self._guards_state and not may_copy(self._settings, self._first_state):
            self._usable = 1
        return min(self._usable, usable_cores())


def state_digest(settings: Settings) -> bytes | None:
    try:
        return hashlib.sha256(pickled(settings.users_code)).digest()
    except Exception:  # whatever the user's objects raise
        return None


def may_copy(settings: Settings, first_state: bytes | None) -> bool:
    """Unasked: only if its calls so far left it unchanged, and we are nobody's worker already."""
    if first_state is None or multiprocessing.current_process().daemon:
        return False
    return state_digest(settings) == first_state
