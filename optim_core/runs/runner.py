"""One run from start to finish."""

import time
from collections.abc import Callable
from typing import Any

from optim_core.basics.caution import caution
from optim_core.engine.allocation import allocate
from optim_core.engine.archipelago import NEVER
from optim_core.engine.linking import Linked
from optim_core.engine.local_search.descent import improve_best
from optim_core.engine.loop import RUNNING
from optim_core.parallel.models import MasterWorker, load_loop
from optim_core.parallel.policy import WorkerPolicy, guess_evaluation
from optim_core.parallel.pools import WorkerPool
from optim_core.parallel.remote_objective import RemoteObjective, remote_objective
from optim_core.parallel.vetting import Unfit
from optim_core.runs.result import RunResult, summarise
from optim_core.runs.value_scale import adapt_to_first_values, scale_is_unknown
from optim_core.settings import Settings
from optim_core.settings.describing import describe_run

Watcher = Callable[[Callable[[], RunResult]], None]
"""Called many times a second with a function that gives the result so far."""

_FIRST_LOOK_SECONDS, _LOOK_SECONDS = 0.004, 0.05


def execute(
    settings: Settings,
    snapshots: bool = False,
    watcher: Watcher | None = None,
    most_workers: int | None = None,
    timing: bool = False,
    scheduler: Any = None,
) -> RunResult:
    """`snapshots` records the cloud. `most_workers` overrules the settings, as a server must.
    `timing` runs the stopwatch, and leaves the start of the workers out of the result's time.
    With a `scheduler`, a Dask cluster does the evaluations."""
    if scheduler is not None:
        with remote_objective(scheduler, settings) as remote:
            policy = WorkerPolicy(settings, 1)
            policy.cautions += remote.cautions
            return _execute(settings, policy, snapshots, watcher, timing, remote)
    try:
        return _execute(settings, WorkerPolicy(settings, most_workers), snapshots, watcher, timing)
    except Unfit as reason:
        alone = WorkerPolicy(settings, 1)
        alone.cautions.append(caution(f"The run was done again with one worker, since {reason}."))
    return _execute(settings, alone, snapshots, watcher, timing)


def _execute(
    settings: Settings,
    policy: WorkerPolicy,
    snapshots: bool,
    watcher: Watcher | None,
    timing: bool,
    remote: RemoteObjective | None = None,
) -> RunResult:
    run = describe_run(settings)
    problem, linked = run.problem, Linked(run)
    if remote:
        linked.addresses = linked.addresses._replace(objective=remote.objective)
    # Even one worker times its batches as a master does, which tells the serial part from the rest.
    model = MasterWorker() if timing and settings.parallel == "master-worker" else None
    pool = WorkerPool(allocate(run, snapshots, timing), linked, model)
    objective, polishes = linked.addresses.objective, settings.polish and run.objectives == 1
    if model:
        load_loop(pool.state, linked.addresses)
    if polishes:
        improve_best(pool.state.archipelago, objective, 0)  # with no evaluations, it only loads

    start = time.perf_counter()

    def so_far(before_polish: float | None = None) -> RunResult:
        seconds = time.perf_counter() - start
        state = pool.state._replace(stopwatch=pool.model.stopwatch(pool.state, pool.signals))
        workers = remote.workers if remote else pool.workers
        return summarise(settings, problem, state, seconds, workers, before_polish, policy.cautions)

    evaluations = settings.population * (20 if settings.uses_local_search else 1)
    pace = evaluations * guess_evaluation(settings, pool)
    stride, generation, finished = max(1, int(_FIRST_LOOK_SECONDS / pace)), -1, False
    if (adapts := scale_is_unknown(settings)) or settings.calls_users_code:
        stride = 1  # nothing tells what a user's code costs
    try:
        while not finished:
            pool = policy.review(pool, pace, time.perf_counter() - start)
            look_start = time.perf_counter()
            if timing and generation < 0:
                start = look_start
            pool.run_until(min(generation + stride, settings.last_generation))
            reached = int(pool.state.archipelago.clock[0]["generation"])
            pace = (time.perf_counter() - look_start) / max(1, reached - generation)
            generation = reached
            if adapts:
                adapt_to_first_values(settings, pool.state)
                adapts = False
            stride = max(1, min(8 * stride, int(_LOOK_SECONDS / max(pace, 1e-9))))
            finished = pool.state.archipelago.clock[0]["ending"] != RUNNING
            if watcher and not finished:
                paused = time.perf_counter()
                watcher(so_far)
                start += time.perf_counter() - paused  # drawing and queueing are not the search's
    except Exception as error:
        if policy.threads_stand_in:
            raise Unfit(
                f"the function failed on threads ({type(error).__name__}: {error})"
            ) from None
        raise
    finally:
        if not finished:
            problem.instance.abandon()
        pool.dismiss(failed=not finished)

    policy.confirm(pool.state)
    if not polishes:
        return so_far()
    all_stats = pool.state.archipelago.stats
    best, evaluations = float(all_stats["best"].min()), int(all_stats["nfev"].sum())
    improve_best(pool.state.archipelago, objective, (settings.budget or NEVER) - evaluations)
    return so_far(best)
