"""One run from start to finish."""

import time
from collections.abc import Callable

from optim_core.islands.building import build_code, build_state, descends
from optim_core.islands.crews import Crew, load_loop
from optim_core.islands.hiring import Hiring
from optim_core.islands.loop import RUNNING, polish
from optim_core.islands.result import Result, summarise
from optim_core.numerics.busy_work import rounds_for
from optim_core.problems.problem import Problem
from optim_core.search.archipelago import NEVER
from optim_core.settings import Settings

Watcher = Callable[[Callable[[], Result]], None]
"""Called many times a second with a function that gives the result so far."""

_FIRST_LOOK_SECONDS, _LOOK_SECONDS = 0.004, 0.05


def execute(
    settings: Settings,
    filming: bool = False,
    watcher: Watcher | None = None,
    most_workers: int | None = None,
    timing: bool = False,
) -> Result:
    """`filming` records the cloud. `most_workers` overrules the settings, as a server must.
    `timing` runs the stopwatch, and leaves the start of the workers out of the result's time."""
    problem = settings.problem()
    code = build_code(settings, problem, rounds_for(settings.cost_us))
    crew = Crew(build_state(settings, problem, filming, timing), code)
    polishes = settings.polish and not settings.two_objectives
    load_loop(crew.state, code)
    if polishes:
        polish(crew.state.archipelago, code.objective, 0)  # no calls: it only loads

    hiring, start = Hiring(settings, most_workers), time.perf_counter()

    def so_far(before_polish: float | None = None) -> Result:
        seconds = time.perf_counter() - start
        return summarise(settings, problem, crew.state, seconds, crew.workers, before_polish)

    pace = _guess_pace(settings, problem)
    stride, generation, finished = max(1, int(_FIRST_LOOK_SECONDS / pace)), -1, False
    if problem._function.source is not None:
        stride = 1  # nothing tells what a user's function costs
    try:
        while not finished:
            crew = hiring.review(crew, pace, time.perf_counter() - start)
            leg_start = time.perf_counter()
            if timing and generation < 0:
                start = leg_start
            crew.run_until(min(generation + stride, settings.last_generation))
            generation, pace = generation + stride, (time.perf_counter() - leg_start) / stride
            stride = max(1, min(8 * stride, int(_LOOK_SECONDS / max(pace, 1e-9))))
            finished = crew.state.archipelago.clock[0]["ending"] != RUNNING
            if watcher and not finished:
                paused = time.perf_counter()
                watcher(so_far)
                start += time.perf_counter() - paused  # drawing and queueing are not the search's
    finally:
        if not finished:
            problem._facts.abandon()
        crew.dismiss(failed=not finished)

    if not polishes:
        return so_far()
    tallies = crew.state.archipelago.tallies
    best, calls = float(tallies["best"].min()), int(tallies["nfev"].sum())
    polish(crew.state.archipelago, code.objective, (settings.budget or NEVER) - calls)
    return so_far(best)


def _guess_pace(settings: Settings, problem: Problem) -> float:
    """Seconds a generation, before any has been timed."""
    calls = settings.population * (20 if descends(settings) else 1)
    return calls * ((5 + problem.dim + problem._facts.operations) * 1e-9 + settings.cost_us * 1e-6)
