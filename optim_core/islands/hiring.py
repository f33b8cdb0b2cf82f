"""When a run takes on more workers, and of which kind."""

import hashlib
import math
import multiprocessing

from optim_core.caution import caution
from optim_core.islands.crews import Crew, ThreadCrew, usable_cores
from optim_core.islands.loop import State
from optim_core.islands.processes import ProcessCrew
from optim_core.islands.shipping import UnsendableError, pickled
from optim_core.islands.vetting import Demand, Unfit, Witness, demand_of
from optim_core.settings import Settings

# `auto` adds workers once a run has shown itself long, and its generations costly, enough to pay.
_PAYING_GENERATION_SECONDS = 25e-6
_PAYING_PYTHON_CALL_SECONDS = 100e-6
_PAYING_RUN_SECONDS = {"threads": 0.003, "processes": 1.0}
_LOSING_LOOKS = 3


class Hiring:
    """Python code needs the GIL, so only processes speed it up. Each has its own copy of the
    function, though, so `auto` keeps one that changes its own state, say a counter, at home."""

    def __init__(self, settings: Settings, most_workers: int | None) -> None:
        self._settings, self._function = settings, settings.definition
        self._usable = min(settings.islands, most_workers or settings.islands)
        suited = "processes" if self._function.holds_gil else "threads"
        self._backend = suited if settings.backend == "auto" else settings.backend
        self._demand = demand_of(settings.workers != "auto", settings.backend)
        unasked = settings.workers == settings.backend == "auto"
        self._guards_state = unasked and self._function.holds_gil and self._usable > 1
        self._first_state = state_digest(settings) if self._guards_state else None
        self.cautions: list[str] = []
        self.threads_stand_in = False
        """For processes, so nobody has said that the function is safe in threads."""
        self._to_confirm = False
        self._pace_alone, self._losing_looks, self._not_before = math.inf, 0, 0.0

    def review(self, crew: Crew, pace: float, elapsed: float) -> Crew:
        """The crew for the next stretch. `pace` is the seconds that a generation takes."""
        if crew.workers == 1:
            self._pace_alone = (
                pace if crew.state.archipelago.clock[0]["generation"] >= 0 else math.inf
            )
            return self._reinforce(crew, pace, elapsed) if elapsed >= self._not_before else crew
        # On a busy machine, workers mostly wait for one that has no core.
        weight = _LOSING_LOOKS if pace > 3 * self._pace_alone else 1
        self._losing_looks = self._losing_looks + weight if pace > self._pace_alone else 0
        if self._settings.workers != "auto" or self._losing_looks < _LOSING_LOOKS:
            return crew
        crew.dismiss(failed=False)
        self._losing_looks, self._not_before = 0, max(4 * elapsed, 0.5)
        return Crew(crew.state, crew.code)

    def _reinforce(self, alone: Crew, pace: float, elapsed: float) -> Crew:
        workers = self._workers(alone, pace, elapsed)
        if workers == 1:
            return alone
        try:
            crew = self._hire(alone, workers)
        except Unfit as reason:
            if self._demand is not Demand.AUTO:
                self.cautions.append(caution(f"The run uses one worker, since {reason}."))
            self._usable = 1
            return alone
        self.cautions += crew.cautions
        vouched_for = self._settings.backend == "threads" or self._function.source is None
        self._to_confirm = not (vouched_for or crew.noisy)
        return crew

    def _hire(self, alone: Crew, workers: int) -> Crew:
        if self._backend == "processes":
            try:
                return ProcessCrew(alone.state, alone.code, workers, self._settings, self._demand)
            except UnsendableError as error:
                if self._demand is Demand.PROCESSES:
                    raise
                if self._demand is Demand.AUTO:
                    raise Unfit("the function can't be sent to a process") from error
                self.threads_stand_in = True
        return ThreadCrew(alone.state, alone.code, workers)

    def confirm(self, state: State) -> None:
        """Raise Unfit unless the function gives, here, what the two best islands report."""
        if not self._to_confirm:
            return
        values, points = state.archipelago.tallies["best"], state.archipelago.bests
        magnitude = abs(state.recording.log["best"][:, 0].min())
        for index in values.argsort()[:2]:
            Witness(points[index], values[index], magnitude).check(self._settings)

    def _workers(self, alone: Crew, pace: float, elapsed: float) -> int:
        if self._settings.workers != "auto":
            return min(self._settings.workers, self._usable)
        long = max(elapsed, 10 * pace) > _PAYING_RUN_SECONDS[self._backend]
        if self._usable == 1 or not long or pace <= _PAYING_GENERATION_SECONDS:
            return 1
        if self._function.holds_gil:
            calls = alone.state.archipelago.tallies["nfev"].sum()
            if elapsed <= calls * _PAYING_PYTHON_CALL_SECONDS or calls == 0:
                return 1
        if self._guards_state and not may_copy(self._settings, self._first_state):
            self._usable = 1
        return min(self._usable, usable_cores())


def state_digest(settings: Settings) -> bytes | None:
    try:
        return hashlib.sha256(pickled(settings.definition.source)).digest()
    except Exception:  # whatever the user's objects raise
        return None


def may_copy(settings: Settings, first_state: bytes | None) -> bool:
    """Unasked: only if its calls so far left it unchanged, and we are nobody's worker already."""
    if first_state is None or multiprocessing.current_process().daemon:
        return False
    return state_digest(settings) == first_state
