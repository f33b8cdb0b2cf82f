"""The loop of asynchronous islands: each keeps its own count of generations, and none waits.

Of a worker's islands, the one with the fewest evaluations goes next. So on one worker a seed
repeats the run, and on several the result depends on their timing.
"""

from typing import NamedTuple

import numpy as np

from optim_core.engine.archipelago import START, island_at
from optim_core.engine.evaluation import evaluations_left
from optim_core.engine.loop import (
    OUT_OF_BUDGET,
    OUT_OF_GENERATIONS,
    STOP_RULE_MET,
    KernelAddresses,
    RunState,
    initialise,
    next_generation,
)
from optim_core.engine.migration.mail import Mail, MailBuffers, post, take_in
from optim_core.engine.recording import record, record_arrivals
from optim_core.engine.stop_rules import check_rule
from optim_core.engine.stopwatch import end_span, start_span
from optim_core.numerics.arrays import Indices
from optim_core.numerics.compiling import entry, kernel
from optim_core.numerics.signals import publish, read

NOT_STARTED, SEARCHING, FINISHED = range(3)
_NONE = -1


class SharedState(NamedTuple):
    """What the workers share beside the `RunState`."""

    mail: Mail
    phases: Indices
    """Each island's."""
    stop: Indices
    """One number: 1 once an island's stop rule has ended the whole run."""


@entry
def work_asynchronously(
    state: RunState,
    code: KernelAddresses,
    shared: SharedState,
    buffers: MailBuffers,
    worker: int,
    workers: int,
    steps: int,
) -> bool:
    """Take up to so many generations among this worker's islands. False if none could go on."""
    for step in range(steps):
        index = _next_island(state, shared, worker, workers)
        if index == _NONE:
            return step > 0
        if shared.phases[index] == SEARCHING and read(shared.stop):
            _finish(state, shared, index)
        else:
            _take_generation(state, code, shared, buffers, index)
    return True


@kernel
def _next_island(state: RunState, shared: SharedState, worker: int, workers: int) -> int:
    all_stats, chosen = state.archipelago.stats, _NONE
    # Python may want to see the whole first population before any island goes on.
    latest_phase = SEARCHING if state.archipelago.clock[0]["pause"] > 0 else NOT_STARTED
    for index in range(worker, len(all_stats), workers):
        if shared.phases[index] <= latest_phase and (
            chosen == _NONE or all_stats[index]["nfev"] < all_stats[chosen]["nfev"]
        ):
            chosen = index
    return chosen


@kernel
def _take_generation(
    state: RunState, code: KernelAddresses, shared: SharedState, buffers: MailBuffers, index: int
) -> None:
    archipelago, schedule = state.archipelago, state.schedule
    began, island = start_span(state.stopwatch, code.wall_clock), island_at(archipelago, index)
    stats, stop_state = island.stats, state.stop_states[index]
    if shared.phases[index] == NOT_STARTED:
        initialise(island, code.objective, code.hooks[index, START])
    else:
        stats.generation, stats.searched = stats.generation + 1, np.nan
        next_generation(island, schedule, code, code.hooks[index])
        if code.topology and stats.generation % archipelago.migration.interval == 0:
            stats.exchanged_at = stats.generation
            hooks = code.hooks[index]
            post(archipelago, shared.mail, buffers, index, hooks, code.topology, state.recording)
            take_in(archipelago, shared.mail, buffers, index, hooks)
            record_arrivals(state.recording, index, stats, archipelago.migration.homes[index])
    check_rule(schedule.stop_rule, stop_state, stats, island.fitness[: stats.size])
    stats.all_nfev = 0
    for other in archipelago.stats:
        stats.all_nfev += other["nfev"] - other["infeasible"]
    record(state.recording, index, island, False)
    end_span(state.stopwatch, code.wall_clock, index, stats.generation, began)

    spent, stagnant = evaluations_left(stats) <= 0, stop_state["wait"] == 0
    if stagnant and not spent and not schedule.stop_rule.needs_all:
        publish(shared.stop, 1)
    if spent or stagnant or stats.generation >= schedule.last_generation:
        _finish(state, shared, index)
    else:
        publish(shared.phases[index:], SEARCHING)


@kernel
def _finish(state: RunState, shared: SharedState, index: int) -> None:
    island = island_at(state.archipelago, index)
    if island.stats.generation < state.schedule.last_generation:
        record(state.recording, index, island, True)
    publish(shared.phases[index:], FINISHED)


def update_clock(state: RunState, shared: SharedState) -> None:
    """Bring the run's clock up to date: it shows the island that has come furthest."""
    ended = (shared.phases == FINISHED).all()
    all_stats, clock = state.archipelago.stats, state.archipelago.clock
    clock["generation"] = all_stats["generation"].max()
    state.stopwatch.epochs[0] = clock[0]["generation"] + 1
    if not ended:
        return
    unspent = all_stats["nfev"] < all_stats["budget"]
    if not unspent.any():
        clock["ending"] = OUT_OF_BUDGET
    elif shared.stop[0] or (state.stop_states["wait"][unspent] == 0).all():
        clock["ending"] = STOP_RULE_MET
    else:
        clock["ending"] = OUT_OF_GENERATIONS
