"""One run from start to finish."""

import time
from collections.abc import Callable

from optim_core.islands.building import build_code, build_state, descends
from optim_core.islands.crews import Crew, ThreadCrew, load_loop, usable_cores
from optim_core.islands.loop import RUNNING, polish
from optim_core.islands.processes import ProcessCrew
from optim_core.islands.result import Result, summarise
from optim_core.numerics.busy_work import rounds_for
from optim_core.search.archipelago import NEVER
from optim_core.settings import Settings

Watcher = Callable[[Callable[[], Result]], None]
"""Called many times a second with a function that gives the result so far."""

_FIRST_LOOK_SECONDS, _LOOK_SECONDS = 0.004, 0.05
# `auto` adds workers once a run has shown itself long, and its generations costly, enough to pay.
_PAYING_GENERATION_SECONDS = 25e-6
_PAYING_RUN_SECONDS = {"auto": 0.003, "threads": 0.003, "processes": 1.0}


def execute(
    settings: Settings,
    filming: bool = False,
    watcher: Watcher | None = None,
    most_workers: int | None = None,
) -> Result:
    """`filming` records the cloud. `most_workers` overrules the settings, as a server must."""
    problem = settings.problem()
    code = build_code(settings, problem, rounds_for(settings.cost_us))
    crew = Crew(build_state(settings, problem, filming), code)
    polishes = settings.polish and not settings.two_objectives
    load_loop(crew.state, code)
    if polishes:
        polish(crew.state.archipelago, code.objective, 0)  # no calls: it only loads

    start = time.perf_counter()

    def so_far(before_polish: float | None = None) -> Result:
        seconds = time.perf_counter() - start
        return summarise(settings, problem, crew.state, seconds, crew.workers, before_polish)

    pace = _guess_pace(settings, problem.dim)
    stride, generation, finished = max(1, int(_FIRST_LOOK_SECONDS / pace)), -1, False
    try:
        while not finished:
            if crew.workers == 1:
                elapsed = time.perf_counter() - start
                crew = _hire(crew, settings, _workers(settings, pace, elapsed, most_workers))
            leg_start = time.perf_counter()
            crew.run_until(min(generation + stride, settings.last_generation))
            generation, pace = generation + stride, (time.perf_counter() - leg_start) / stride
            stride = max(1, min(8 * stride, int(_LOOK_SECONDS / max(pace, 1e-9))))
            finished = crew.state.archipelago.clock[0]["ending"] != RUNNING
            if watcher and not finished:
                watcher(so_far)
    finally:
        crew.dismiss(failed=not finished)

    if not polishes:
        return so_far()
    tallies = crew.state.archipelago.tallies
    best, calls = float(tallies["best"].min()), int(tallies["nfev"].sum())
    polish(crew.state.archipelago, code.objective, (settings.budget or NEVER) - calls)
    return so_far(best)


def _guess_pace(settings: Settings, dim: int) -> float:
    """Seconds a generation, before any has been timed."""
    calls = settings.population * (20 if descends(settings) else 1)
    return calls * ((5 + dim) * 1e-9 + settings.cost_us * 1e-6)


def _workers(settings: Settings, pace: float, elapsed: float, most: int | None) -> int:
    usable = min(settings.islands, most or settings.islands)
    if settings.workers != "auto":
        return min(settings.workers, usable)
    pays = pace > _PAYING_GENERATION_SECONDS
    long = max(elapsed, 10 * pace) > _PAYING_RUN_SECONDS[settings.backend]
    return min(usable, usable_cores()) if pays and long and usable > 1 else 1


def _hire(alone: Crew, settings: Settings, workers: int) -> Crew:
    if workers == 1:
        return alone
    if settings.backend == "processes":
        return ProcessCrew(alone.state, alone.code, workers, settings)
    return ThreadCrew(alone.state, alone.code, workers)
