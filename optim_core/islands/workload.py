"""A guess at how much a run computes, before it has started."""

import math
import time
from contextlib import suppress
from functools import lru_cache

from optim_core.islands.building import descends
from optim_core.problems.network import NETWORK
from optim_core.settings import Settings, parse_settings

SMALL_RUN = 5e6
"""What a server may do itself, without a job: a few tens of milliseconds."""


def workload(settings: Settings, generations: int) -> float:
    """Roughly, in coordinates evaluated."""
    if settings.budget is not None:
        generations = min(generations, settings.budget // settings.population)
    dim = settings.dim or 1
    call = dim * max(1, dim / 10) + 1000 * settings.cost_us
    call *= settings.function_params.get("minima", 1)
    if settings.definition.source is not None:
        call += math.inf if generations else _nanoseconds_a_call(settings.function, dim) / 250
    elif settings.formula:
        call += settings.problem()._facts.operations
    elif settings.function == NETWORK.name:
        call = settings.problem()._facts.operations / 50 + 1000 * settings.cost_us
    descents = 100 if descends(settings) and generations else 1
    polish = settings.polish * 100 * dim
    return float(call * (settings.population * (generations + 1) * descents + polish))


@lru_cache
def _nanoseconds_a_call(function: str, dim: int) -> float:
    """Of an operator's function, about which nothing else tells."""
    problem = parse_settings({"function": function, "dim": dim}).problem()
    seconds = math.inf
    with suppress(Exception):
        for _ in range(2):  # the first call may import or compile
            start = time.perf_counter()
            problem(problem.bounds.mean(axis=1))
            seconds = time.perf_counter() - start
    return seconds * 1e9
