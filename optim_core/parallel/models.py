"""The parallel models: what the leading worker does, what its helpers do, and what they share."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from optim_core.engine.asynchronous import (
    NOT_STARTED,
    SharedState,
    update_clock,
    work_asynchronously,
)
from optim_core.engine.description import RunDescription
from optim_core.engine.loop import RUNNING, KernelAddresses, RunState, work
from optim_core.engine.master_worker import Board, describe_board, new_board, serve, share_out
from optim_core.engine.migration.mail import MailBuffers, new_buffers, new_mail
from optim_core.engine.stopwatch import Stopwatch
from optim_core.numerics.arrays import IndexRows, aligned_zeros

CarryOn = Callable[[], bool]
"""Whether a waiting worker is still wanted. The leader's raises if a helper has failed."""

_LONGEST_NAP, _LOOK_SECONDS = 0.002, 0.02


class _Naps:
    """They grow with the wait, so they add only a small share to it."""

    def __init__(self) -> None:
        self._progress, self._since = -1, 0.0

    def take(self, progress: int) -> None:
        if progress != self._progress:
            self._progress, self._since = progress, time.perf_counter()
        time.sleep(min(_LONGEST_NAP, (time.perf_counter() - self._since) / 20))


def _new_epochs(workers: int) -> IndexRows:
    return aligned_zeros(workers + 1, 8, dtype="int64")


def load_loop(state: RunState, code: KernelAddresses) -> None:
    """Compile or load the loop now, so that it is not timed. While paused, a call does nothing."""
    if not work.overloads:  # type: ignore[attr-defined]
        work(state, code, _new_epochs(1), 0)


class IslandModel:
    """Each worker has islands of its own, and all wait for each other at every synchronisation."""

    assigns_islands = True

    def signals(self, run: RunDescription, state: RunState, workers: int, earlier: Any) -> Any:
        """The arrays that the workers share. `earlier` are those of the run's last pool, if any."""
        return _new_epochs(workers)

    def load(self, state: RunState, code: KernelAddresses, signals: Any) -> None:
        load_loop(state, code)

    def lead(self, state: RunState, code: KernelAddresses, signals: Any, check: CarryOn) -> None:
        """Until the clock's pause, or the end."""
        self.help(state, code, signals, 0, check)

    def help(
        self, state: RunState, code: KernelAddresses, signals: Any, worker: int, carry_on: CarryOn
    ) -> None:
        naps = _Naps()
        while not work(state, code, signals, worker) and carry_on():
            naps.take(signals[-1, 0])

    def call_off(self, signals: Any) -> bool:
        """At a pause. Returns whether the run must still be led to its end."""
        return False

    def stopwatch(self, state: RunState, signals: Any) -> Stopwatch:
        return state.stopwatch


class MasterWorker(IslandModel):
    assigns_islands = False

    def signals(self, run: RunDescription, state: RunState, workers: int, earlier: Any) -> Board:
        return new_board(run, workers, timing=state.stopwatch.spans.size > 0)

    def load(self, state: RunState, code: KernelAddresses, signals: Board) -> None:
        if share_out.address and not serve.overloads:  # type: ignore[attr-defined]
            idle = signals._replace(counters=np.zeros_like(signals.counters))
            serve(code.objective, idle, idle.points, 1, code.wall_clock)

    def lead(self, state: RunState, code: KernelAddresses, signals: Board, check: CarryOn) -> None:
        def wait(_: bytes) -> bytes:
            check()
            naps.take(signals.counters[:, 0].sum())
            return b""

        naps, table = _Naps(), describe_board(signals, code.wall_clock, wait)
        sharing = code.objective._replace(sharer=share_out.address, board=table.ctypes.data)
        work(state, code._replace(objective=sharing), _new_epochs(1), 0)

    def help(
        self, state: RunState, code: KernelAddresses, signals: Board, worker: int, carry_on: CarryOn
    ) -> None:
        naps, scratch = _Naps(), aligned_zeros(2 * len(signals.points), signals.points.shape[1])
        while carry_on():
            naps.take(serve(code.objective, signals, scratch, worker, code.wall_clock))

    def stopwatch(self, state: RunState, signals: Board) -> Stopwatch:
        return signals.stopwatch


class Asynchronous(IslandModel):
    """The helpers never pause. The leader returns now and then, for Python to have a look."""

    def __init__(self, stepwise: bool) -> None:
        self._stepwise = stepwise
        self._steps: dict[int, int] = {}
        """For each worker: the generations that fill the time between two looks."""

    def signals(self, run: RunDescription, state: RunState, workers: int, earlier: Any) -> Any:
        if earlier:
            return earlier[0], workers
        mail = new_mail(run, state.archipelago.migration.migrants)
        phases, stop = np.zeros(len(run.islands), np.int64), np.zeros(1, np.int64)
        return SharedState(mail, phases, stop), workers

    def load(self, state: RunState, code: KernelAddresses, signals: Any) -> None:
        if not work_asynchronously.overloads:  # type: ignore[attr-defined]
            work_asynchronously(state, code, signals[0], _buffers(state, signals[0]), 0, 1, 0)

    def lead(self, state: RunState, code: KernelAddresses, signals: Any, check: CarryOn) -> None:
        shared, naps, clock = signals[0], _Naps(), state.archipelago.clock[0]
        go_on, start = self._worker(state, code, signals, 0), time.perf_counter()
        while check():
            worked = go_on()
            update_clock(state, shared)
            if clock["ending"] != RUNNING:
                return
            if clock["pause"] == 0 and (shared.phases > NOT_STARTED).all():
                return
            if clock["pause"] > 0 and (worked or time.perf_counter() - start > _LOOK_SECONDS):
                return
            if not worked:
                naps.take(0)

    def help(
        self, state: RunState, code: KernelAddresses, signals: Any, worker: int, carry_on: CarryOn
    ) -> None:
        go_on, naps = self._worker(state, code, signals, worker), _Naps()
        while carry_on():
            if not go_on():
                naps.take(0)

    def call_off(self, signals: Any) -> bool:
        signals[0].stop[0] = 1
        return True

    def _worker(
        self, state: RunState, code: KernelAddresses, signals: Any, worker: int
    ) -> Callable[[], bool]:
        """A function that works for a moment, and tells if there was any work."""
        shared, workers = signals
        buffers, hurries = _buffers(state, shared), worker > 0 or not self._stepwise

        def go_on() -> bool:
            steps, start = self._steps.get(worker, 1), time.perf_counter()
            worked = work_asynchronously(state, code, shared, buffers, worker, workers, steps)
            fitting = int(steps * _LOOK_SECONDS / max(time.perf_counter() - start, 1e-9))
            self._steps[worker] = max(1, min(8 * steps, fitting)) if hurries and worked else 1
            return worked

        return go_on


def _buffers(state: RunState, shared: SharedState) -> MailBuffers:
    return new_buffers(shared.mail, len(state.archipelago.migration.edges.pairs))


def model_of(run: RunDescription) -> IslandModel:
    return Asynchronous(run.stepwise) if run.asynchronous else IslandModel()
