"""The compiled run loop: `_advance` the islands for an epoch, `_synchronise`, and again.

Within an epoch the islands share nothing, and a synchronisation is the work of one worker. That is
why a seed gives identical results however the islands are assigned to workers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim_core.engine.archipelago import PYTHON_STATE, RECEIVE, START, STEP, Archipelago, island_at
from optim_core.engine.clock import RUNNING, Schedule, decide, end_of_epoch
from optim_core.engine.evaluation import evaluate, evaluations_left
from optim_core.engine.island import NEVER, Island
from optim_core.engine.recording import Recording, record, record_arrivals
from optim_core.engine.stop_rules import check_rule
from optim_core.engine.stopwatch import Stopwatch, end_span, start_span
from optim_core.numerics.arrays import IndexRows, Indices, copy, flat
from optim_core.numerics.compiling import caller, entry, inlined_kernel
from optim_core.numerics.signals import publish, reaches
from optim_core.numerics.wall_clock import nanoseconds
from optim_core.problems.objective import Objective

_call_with_island = caller(Island)
_call_step = caller(Island, Objective, int)
_call_local_search = caller(Island, Objective, float, int)
_call_exchange = caller(Archipelago, IndexRows, int, int)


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
    sample: int
    exchange: int
    local_search: int


@entry
def work(
    state: RunState, code: KernelAddresses, epochs: IndexRows, worker: int, islands: Indices
) -> bool:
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
            for index in islands:
                _advance(state, code, index)
        if worker == 0:
            for other in range(1, workers):
                if not reaches(epochs[other], done + 1):
                    return False
            _synchronise(state, code)
        publish(epochs[worker], done + 1)
    return True


@inlined_kernel
def _advance(state: RunState, code: KernelAddresses, index: int) -> None:
    """Bring one island to the end of the epoch."""
    clock, wall_clock = state.archipelago.clock[0], code.objective.wall_clock
    began, last = start_span(state.stopwatch, wall_clock), end_of_epoch(clock)
    for generation in range(clock["generation"] + 1, last + 1):
        island = island_at(state.archipelago, index)  # anew, as it may have shrunk
        take_generation(island, generation, state.schedule, code, code.hooks[index])
        if generation < last:  # the last one is judged and recorded after the exchange
            fitness = island.fitness[: island.stats.size]
            check_rule(state.schedule.stop_rule, state.stop_states[index], island.stats, fitness)
            record(state.recording, index, island, False)
    end_span(state.stopwatch, wall_clock, index, state.stopwatch.epochs[0], began)


@inlined_kernel
def take_generation(
    island: Island, generation: int, schedule: Schedule, code: KernelAddresses, hooks: Indices
) -> None:
    stats = island.stats
    stats.generation, stats.searched = generation, np.nan
    if generation == 0:
        _initialise(island, code, hooks)
    elif evaluations_left(stats) > 0:
        elapsed = (generation - 1) / max(1, schedule.last_generation - 1)
        stats.progress = max(elapsed, stats.nfev / stats.budget if stats.budget < NEVER else 0.0)
        if schedule.span:
            time_left = stats.deadline - nanoseconds(code.objective.wall_clock)
            stats.progress = min(1.0, 1 - time_left / schedule.span)
        _call_step(hooks[STEP], (island, code.objective, hooks[PYTHON_STATE]))
        if code.local_search:
            stats.searched = stats.best if np.isnan(stats.searched) else stats.searched
            rate = schedule.local_search_rate
            _call_local_search(code.local_search, (island, code.objective, rate, hooks[RECEIVE]))


@inlined_kernel
def _initialise(island: Island, code: KernelAddresses, hooks: Indices) -> None:
    _call_with_island(code.sample, (island,))
    if island.stats.has_start:
        copy(island.best, island.candidates[0])
    copy(island.candidates[0], island.best)  # in case no value is finite
    evaluate(island, code.objective)
    copy(flat(island.candidates), flat(island.population))
    copy(island.candidate_fitness, island.fitness)
    if hooks[START]:
        _call_with_island(hooks[START], (island,))


@inlined_kernel
def _synchronise(state: RunState, code: KernelAddresses) -> None:
    archipelago, clock, stopwatch = state.archipelago, state.archipelago.clock[0], state.stopwatch
    began, count = start_span(stopwatch, code.objective.wall_clock), len(archipelago.stats)
    clock["generation"] = end_of_epoch(clock)
    if clock["generation"] == clock["next_exchange"]:
        clock["next_exchange"] += archipelago.migration.interval  # an own exchange may change it
        exchange(state, code, 0, count)
    for index, stats in enumerate(archipelago.stats):
        fitness = archipelago.fitness[index][: stats["size"]]
        check_rule(state.schedule.stop_rule, state.stop_states[index], stats, fitness)
    decide(clock, state.schedule, archipelago.stats, state.stop_states)
    python_looks = clock["ending"] != RUNNING or clock["generation"] == clock["pause"]
    for index in range(count):
        record(state.recording, index, island_at(archipelago, index), python_looks)
    end_span(stopwatch, code.objective.wall_clock, count, stopwatch.epochs[0], began)
    stopwatch.epochs[0] += 1


@inlined_kernel
def exchange(state: RunState, code: KernelAddresses, first: int, end: int) -> None:
    """Migration, or the algorithm's own exchange, for the islands from `first` to before `end`."""
    archipelago = state.archipelago
    _call_exchange(code.exchange, (archipelago, code.hooks, first, end))
    for index in range(first, end if state.recording.homes.size else first):
        homes = archipelago.migration.homes[index]
        record_arrivals(state.recording, index, archipelago.stats[index], homes)
