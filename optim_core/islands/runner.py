"""One run from start to finish."""

import time
from collections.abc import Callable

from optim_core.caution import caution
from optim_core.islands.building import build_code, build_state, descends
from optim_core.islands.crews import Crew, load_loop
from optim_core.islands.hiring import Hiring
from optim_core.islands.loop import RUNNING, polish
from optim_core.islands.result import Result, summarise
from optim_core.islands.value_scale import adapt_to_first_values, scale_is_unknown
from optim_core.islands.vetting import Unfit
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
    try:
        return _execute(settings, Hiring(settings, most_workers), filming, watcher, timing)
    except Unfit as reason:
        alone = Hiring(settings, 1)
        alone.cautions.append(caution(f"The run was done again with one worker, since {reason}."))
    return _execute(settings, alone, filming, watcher, timing)


def _execute(
    settings: Settings, hiring: Hiring, filming: bool, watcher: Watcher | None, timing: bool
) -> Result:
    problem = settings.problem()
    code = build_code(settings, problem, rounds_for(settings.cost_us))
    crew = Crew(build_state(settings, problem, filming, timing), code)
    polishes = settings.polish and not settings.two_objectives
    load_loop(crew.state, code)
    if polishes:
        polish(crew.state.archipelago, code.objective, 0)  # no calls: it only loads

    start = time.perf_counter()

    def so_far(before_polish: float | None = None) -> Result:
        seconds = time.perf_counter() - start
        return summarise(
            settings, problem, crew.state, seconds, crew.workers, before_polish, hiring.cautions
        )

    pace = _guess_pace(settings, problem)
    stride, generation, finished = max(1, int(_FIRST_LOOK_SECONDS / pace)), -1, False
    if adapts := scale_is_unknown(settings):
        stride = 1  # nor does anything tell what a user's function costs
    try:
        while not finished:
            crew = hiring.review(crew, pace, time.perf_counter() - start)
            leg_start = time.perf_counter()
            if timing and generation < 0:
                start = leg_start
            crew.run_until(min(generation + stride, settings.last_generation))
            generation, pace = generation + stride, (time.perf_counter() - leg_start) / stride
            if adapts and generation == 0:
                adapt_to_first_values(settings, crew.state)
            stride = max(1, min(8 * stride, int(_LOOK_SECONDS / max(pace, 1e-9))))
            finished = crew.state.archipelago.clock[0]["ending"] != RUNNING
            if watcher and not finished:
                paused = time.perf_counter()
                watcher(so_far)
                start += time.perf_counter() - paused  # drawing and queueing are not the search's
    except Exception as error:
        if hiring.threads_stand_in:
            raise Unfit(
                f"the function failed on threads ({type(error).__name__}: {error})"
            ) from None
        raise
    finally:
        if not finished:
            problem._facts.abandon()
        crew.dismiss(failed=not finished)

    hiring.confirm(crew.state)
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
