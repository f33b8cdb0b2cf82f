"""The compiled run loop: `advance` the islands to their next meeting, `meet`, and again.

Between meetings the islands share nothing, and a meeting is the work of one worker. That is why
a seed gives the same bits however the islands are dealt to workers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim_core.islands.recording import Recording, record
from optim_core.islands.stopping import Rule, check_rule
from optim_core.islands.stopwatch import Stopwatch, end_span, start_span
from optim_core.numerics.arrays import IndexRows, copy, flat
from optim_core.numerics.compiling import Routine, caller, entry, kernel
from optim_core.numerics.signals import publish, reaches
from optim_core.problems.objective import Objective
from optim_core.search.archipelago import NEVER, Archipelago, best_island, island_at
from optim_core.search.island import Island, calls_left, evaluate, sample_box
from optim_core.search.local_search import descend, descend_some

RUNNING, STALLED, OUT_OF_GENERATIONS, OUT_OF_BUDGET = range(4)

_call_step = caller(Island, Objective)
_call_local_search = caller(Island, Objective, float)
_call_exchange = caller(Archipelago)


class Plan(NamedTuple):
    rule: Rule
    needs_all: bool
    last_generation: int
    local_search_rate: float
    descends: bool
    """Local search makes the calls of a generation unforeseeable."""


class State(NamedTuple):
    """All that a run changes. Worker processes share its arrays."""

    archipelago: Archipelago
    plan: Plan
    watches: NDArray[np.void]
    recording: Recording
    stopwatch: Stopwatch


class Code(NamedTuple):
    """Addresses of routines in this process; 0 for none."""

    objective: Objective
    starts_and_steps: IndexRows
    exchange: int
    local_search: int
    wall_clock: int


@Routine
def local_search(island: Island, objective: Objective, rate: float) -> None:
    descend_some(island, objective, rate)


@entry
def work(state: State, code: Code, legs: IndexRows, worker: int) -> bool:
    """Do one worker's part, leg after leg, with no return to Python in between.

    `legs[w]` counts the legs that worker w has finished, and the last row those that have begun.
    Worker 0 begins each leg and holds the meeting after it. It returns True at the pause or the
    end. False means that the others are slow: the caller may sleep, and then call again.
    """
    clock, workers, begun = state.archipelago.clock[0], len(legs) - 1, legs[-1]
    while worker > 0:
        if not reaches(begun, legs[worker, 0] + 1):
            return False
        _advance(state, code, worker, workers)
        publish(legs[worker], legs[worker, 0] + 1)
    while clock["ending"] == RUNNING and clock["generation"] < clock["pause"]:
        if legs[0, 0] == begun[0]:
            publish(begun, begun[0] + 1)
            _advance(state, code, worker, workers)
        for other in range(1, workers):
            if not reaches(legs[other], begun[0]):
                return False
        began = start_span(state.stopwatch, code.wall_clock)
        _meet(state, code)
        end_span(state.stopwatch, code.wall_clock, len(state.watches), began)
        state.stopwatch.legs[0] += 1
        legs[0, 0] += 1
    return True


@kernel
def _advance(state: State, code: Code, worker: int, workers: int) -> None:
    """Bring this worker's islands to the next meeting."""
    archipelago, clock = state.archipelago, state.archipelago.clock[0]
    meeting = min(clock["meeting"], clock["pause"])
    for index in range(worker, len(archipelago.tallies), workers):
        began = start_span(state.stopwatch, code.wall_clock)
        island = island_at(archipelago, index)
        start, step = code.starts_and_steps[index]
        for generation in range(clock["generation"] + 1, meeting + 1):
            island.tally.generation, island.tally.searched = generation, np.nan
            if generation == 0:
                _populate(island, code.objective, start)
            elif calls_left(island.tally) > 0:
                _breed(island, state.plan, code, step)
            if generation < meeting:
                check_rule(state.plan.rule, state.watches[index], island.tally, island.values)
                record(state.recording, index, island, False)
        end_span(state.stopwatch, code.wall_clock, index, began)


@kernel
def _populate(island: Island, objective: Objective, start: int) -> None:
    sample_box(island)
    copy(island.trials[0], island.best)  # in case no value is finite
    evaluate(island, objective, len(island.trials))
    copy(flat(island.trials), flat(island.members))
    copy(island.trial_values, island.values)
    if start:
        _call_step(start, (island, objective))


@kernel
def _breed(island: Island, plan: Plan, code: Code, step: int) -> None:
    tally = island.tally
    elapsed = (tally.generation - 1) / max(1, plan.last_generation - 1)
    tally.progress = max(elapsed, tally.nfev / tally.allowance if tally.allowance < NEVER else 0.0)
    _call_step(step, (island, code.objective))
    if code.local_search:
        if np.isnan(tally.searched):
            tally.searched = tally.best
        _call_local_search(code.local_search, (island, code.objective, plan.local_search_rate))


@kernel
def _meet(state: State, code: Code) -> None:
    archipelago, clock = state.archipelago, state.archipelago.clock[0]
    clock["generation"] = min(clock["meeting"], clock["pause"])
    if clock["generation"] == clock["next_exchange"]:
        _call_exchange(code.exchange, (archipelago,))
    for index, tally in enumerate(archipelago.tallies):
        values = archipelago.values[index][: tally["size"]]
        check_rule(state.plan.rule, state.watches[index], tally, values)
    _decide(state)
    python_looks = clock["ending"] != RUNNING or clock["generation"] == clock["pause"]
    for index in range(len(archipelago.tallies)):
        record(state.recording, index, island_at(archipelago, index), python_looks)


@kernel
def _decide(state: State) -> None:
    """End the run, or set the next meeting to the first generation in which it could end."""
    plan, clock = state.plan, state.archipelago.clock[0]
    active, stalled, soonest, latest = 0, 0, NEVER, 1
    for index, tally in enumerate(state.archipelago.tallies):
        if calls_left(tally) > 0:
            wait = state.watches[index]["wait"]
            active += 1
            stalled += wait == 0
            if tally["allowance"] < NEVER:  # an island also leaves the quorum when it has spent all
                wait = min(wait, 1 if plan.descends else max(1, calls_left(tally) // tally["size"]))
            soonest, latest = min(soonest, wait), max(latest, wait)
    if active == 0:
        clock["ending"] = OUT_OF_BUDGET
    elif stalled >= (active if plan.needs_all else 1):
        clock["ending"] = STALLED
    elif clock["generation"] >= plan.last_generation:
        clock["ending"] = OUT_OF_GENERATIONS
    wait = latest if plan.needs_all else soonest
    clock["meeting"] = min(clock["generation"] + wait, clock["next_exchange"], plan.last_generation)


@entry
def polish(archipelago: Archipelago, objective: Objective, calls: int) -> None:
    """Descend from the best point of all, with at most this many calls."""
    island = island_at(archipelago, best_island(archipelago.tallies))
    allowance, island.tally.allowance = island.tally.allowance, island.tally.nfev + calls
    descend(island, objective, island.best, island.tally.best)
    island.tally.allowance = allowance
