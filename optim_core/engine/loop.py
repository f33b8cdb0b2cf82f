"""The compiled run loop: `_advance` the islands for an epoch, `_synchronise`, and again.

Within an epoch the islands share nothing, and a synchronisation is the work of one worker. That is
why a seed gives identical results however the islands are assigned to workers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim_core.engine.archipelago import (
    COMPANION,
    NEVER,
    RECEIVE,
    START,
    STEP,
    Archipelago,
    island_at,
)
from optim_core.engine.evaluation import evaluate, evaluations_left, sample_uniformly
from optim_core.engine.island import Island
from optim_core.engine.recording import Recording, record, record_arrivals, record_edges
from optim_core.engine.stop_rules import StopRule, check_rule
from optim_core.engine.stopwatch import Stopwatch, end_span, start_span
from optim_core.numerics.arrays import IndexRows, Indices, copy, flat
from optim_core.numerics.compiling import caller, entry, inlined_kernel, kernel
from optim_core.numerics.signals import publish, reaches
from optim_core.problems.objective import Objective

RUNNING, STOP_RULE_MET, OUT_OF_GENERATIONS, OUT_OF_BUDGET = range(4)
OUT_OF_TIME, GOOD_ENOUGH, CALLED_OFF, INTERRUPTED = range(4, 8)
"""The endings that Python decides, at a pause."""

_call_start = caller(Island)
_call_step = caller(Island, Objective, int)
_call_local_search = caller(Island, Objective, float, int)
_call_exchange = caller(Archipelago, IndexRows, int)


class Schedule(NamedTuple):
    stop_rule: StopRule
    last_generation: int
    local_search_rate: float
    uneven_generations: bool
    """Nobody can foresee how many evaluations one takes, as with local search."""


class RunState(NamedTuple):
    """All that a run changes. Worker processes share its arrays."""

    archipelago: Archipelago
    schedule: Schedule
    stop_states: NDArray[np.void]
    recording: Recording
    stopwatch: Stopwatch


class KernelAddresses(NamedTuple):
    """Of routines in this process; 0 for none."""

    objective: Objective
    hooks: IndexRows
    exchange: int
    topology: int
    local_search: int
    wall_clock: int


@entry
def work(state: RunState, code: KernelAddresses, epochs: IndexRows, worker: int) -> bool:
    """Do one worker's part, epoch after epoch, with no return to Python in between.

    `epochs[w]` counts those that worker w has finished, and the last row those that have begun.
    Worker 0 begins each epoch and synchronises after it. It returns True at the pause or the end.
    False means that the others are slow: the caller may sleep, and then call again.
    """
    clock, workers, begun = state.archipelago.clock[0], len(epochs) - 1, epochs[-1]
    while worker > 0 or (clock["ending"] == RUNNING and clock["generation"] < clock["pause"]):
        done = epochs[worker, 0]
        if worker > 0 and not reaches(begun, done + 1):
            return False
        if worker > 0 or done == begun[0]:
            if worker == 0:
                publish(begun, done + 1)
            _advance(state, code, worker, workers)
        if worker == 0:
            for other in range(1, workers):
                if not reaches(epochs[other], done + 1):
                    return False
            _synchronise(state, code)
        publish(epochs[worker], done + 1)
    return True


@inlined_kernel
def _advance(state: RunState, code: KernelAddresses, worker: int, workers: int) -> None:
    """Bring this worker's islands to the end of the epoch."""
    archipelago, clock, schedule = state.archipelago, state.archipelago.clock[0], state.schedule
    last = min(clock["synchronisation"], clock["pause"])
    for index in range(worker, len(archipelago.stats), workers):
        began = start_span(state.stopwatch, code.wall_clock)
        for generation in range(clock["generation"] + 1, last + 1):
            island = island_at(archipelago, index)  # anew, as it may have shrunk
            island.stats.generation, island.stats.searched = generation, np.nan
            if generation == 0:
                initialise(island, code.objective, code.hooks[index, START])
            elif evaluations_left(island.stats) > 0:
                next_generation(island, schedule, code, code.hooks[index])
            if generation < last:
                fitness = island.fitness[: island.stats.size]
                check_rule(schedule.stop_rule, state.stop_states[index], island.stats, fitness)
                record(state.recording, index, island, False)
        end_span(state.stopwatch, code.wall_clock, index, state.stopwatch.epochs[0], began)


@kernel
def initialise(island: Island, objective: Objective, start: int) -> None:
    sample_uniformly(island)
    if island.stats.has_start:
        copy(island.best, island.candidates[0])
    copy(island.candidates[0], island.best)  # in case no value is finite
    evaluate(island, objective)
    copy(flat(island.candidates), flat(island.population))
    copy(island.candidate_fitness, island.fitness)
    if start:
        _call_start(start, (island,))


@inlined_kernel
def next_generation(
    island: Island, schedule: Schedule, code: KernelAddresses, hooks: Indices
) -> None:
    stats = island.stats
    elapsed = (stats.generation - 1) / max(1, schedule.last_generation - 1)
    stats.progress = max(elapsed, stats.nfev / stats.budget if stats.budget < NEVER else 0.0)
    _call_step(hooks[STEP], (island, code.objective, hooks[COMPANION]))
    if code.local_search:
        if np.isnan(stats.searched):
            stats.searched = stats.best
        rate = schedule.local_search_rate
        _call_local_search(code.local_search, (island, code.objective, rate, hooks[RECEIVE]))


@inlined_kernel
def _synchronise(state: RunState, code: KernelAddresses) -> None:
    began = start_span(state.stopwatch, code.wall_clock)
    archipelago, clock = state.archipelago, state.archipelago.clock[0]
    clock["generation"] = min(clock["synchronisation"], clock["pause"])
    if clock["generation"] == clock["next_exchange"]:
        _call_exchange(code.exchange, (archipelago, code.hooks, code.topology))
        if archipelago.stats[0]["exchanged_at"] == clock["generation"]:
            edges = archipelago.migration.edges
            record_edges(state.recording, edges, clock["generation"], clock["next_exchange"])
            homes, has_snapshots = archipelago.migration.homes, state.recording.homes.size > 0
            for index in range(len(homes) if has_snapshots else 0):
                record_arrivals(state.recording, index, archipelago.stats[index], homes[index])
    for index, stats in enumerate(archipelago.stats):
        fitness = archipelago.fitness[index][: stats["size"]]
        check_rule(state.schedule.stop_rule, state.stop_states[index], stats, fitness)
    _decide(state)
    python_looks = clock["ending"] != RUNNING or clock["generation"] == clock["pause"]
    for index in range(len(archipelago.stats)):
        record(state.recording, index, island_at(archipelago, index), python_looks)
    end_span(
        state.stopwatch, code.wall_clock, len(state.stop_states), state.stopwatch.epochs[0], began
    )
    state.stopwatch.epochs[0] += 1


@inlined_kernel
def _decide(state: RunState) -> None:
    """End the run, or let the epoch last until the first generation in which it could end."""
    schedule, clock = state.schedule, state.archipelago.clock[0]
    needs_all = schedule.stop_rule.needs_all
    active, stopped, soonest, latest = 0, 0, NEVER, 1
    for index, stats in enumerate(state.archipelago.stats):
        if evaluations_left(stats) > 0:
            wait = state.stop_states[index]["wait"]
            active += 1
            stopped += wait == 0
            if stats["budget"] < NEVER:  # an island that has spent its share no longer counts
                generations_left = max(1, evaluations_left(stats) // stats["size"])
                wait = min(wait, 1 if schedule.uneven_generations else generations_left)
            soonest, latest = min(soonest, wait), max(latest, wait)
    if active == 0:
        clock["ending"] = OUT_OF_BUDGET
    elif stopped >= (active if needs_all else 1):
        clock["ending"] = STOP_RULE_MET
    elif clock["generation"] >= schedule.last_generation:
        clock["ending"] = OUT_OF_GENERATIONS
    soonest_end = clock["generation"] + (latest if needs_all else soonest)
    clock["synchronisation"] = min(soonest_end, clock["next_exchange"], schedule.last_generation)
