"""Compile every kernel, or load it from the disk cache, before anyone waits for it."""

from collections.abc import Callable

from optim_core.algorithms import ALGORITHMS
from optim_core.islands.runner import execute
from optim_core.problems import FUNCTIONS
from optim_core.problems.foreign import FOREIGN_ROUTINES
from optim_core.settings import parse_settings


def warm_up(progress: Callable[[int, int], None] = lambda done, total: None) -> None:
    routines = [part for each in FUNCTIONS.values() for part in (each.values, each.gradient)]
    routines += FOREIGN_ROUTINES
    for algorithm in ALGORITHMS.values():
        routines += [algorithm.start, algorithm.step, algorithm.exchange]
    needed = [routine for routine in dict.fromkeys(routines) if routine]
    for done, routine in enumerate(needed):
        progress(done, len(needed) + 1)
        routine.address  # noqa: B018 (asking is what compiles it)
    settings = parse_settings({"generations": 1, "local_search_rate": 0.01, "cost_us": 0.01})
    result = execute(settings, filming=True)
    settings.problem()(result.x)
    progress(len(needed) + 1, len(needed) + 1)
