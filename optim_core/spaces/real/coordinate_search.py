"""A global search along one variable, for functions whose variables don't interact.

It takes turns between STEP (Swarzberg, Seront and Bersini, 1994), which looks for other basins, and
parabolas, which find their bottoms: Brent-STEP (Baudiš and Pošík, 2015).
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from optim_core.engine.evaluation import evaluate, evaluations_left
from optim_core.engine.island import Island
from optim_core.engine.state import zeros
from optim_core.numerics.arrays import Vector, clamp, copy
from optim_core.numerics.compiling import kernel
from optim_core.numerics.streams import draw
from optim_core.problems.objective import Objective

MOST_POINTS = 256
_NARROWEST = 1e-9
_TRIALS = 4


class Line(NamedTuple):
    places: Vector = zeros(MOST_POINTS)
    """Rising shares of the variable's range."""
    values: Vector = zeros(MOST_POINTS)


@kernel
def looks_separable(island: Island, objective: Objective) -> bool:
    """Whether f(a) + f(b) stays the same when a and b swap some variables. Each trial takes 3."""
    a, b, low, high = island.workspace[0], island.workspace[1], island.low[0], island.high[0]
    mixed, dim = island.candidates, len(low)
    for _ in range(_TRIALS):
        copy(island.best, a)
        own, uniforms = island.stats.best, draw(island.stream, 2 * dim)
        for j in range(dim):
            b[j] = clamp(low[j] + uniforms[j] * (high[j] - low[j]), low[j], high[j])
            swapped = uniforms[dim + j] < 0.5 if j > 1 else j == 0
            mixed[0, j] = b[j]
            mixed[1, j], mixed[2, j] = (b[j], a[j]) if swapped else (a[j], b[j])
        evaluate(island, objective, 3)
        values = island.candidate_fitness
        whole, one, other = values[0], values[1], values[2]
        if not abs(own + whole - one - other) < 1e-4 * (abs(one - own) + abs(other - own)):
            return False
    return True


@kernel
def search_variable(island: Island, objective: Objective, line: Line, j: int, most: int) -> None:
    """Vary variable j of the island's best point, with at most so many evaluations."""
    low, width, x = island.low[0, j], island.high[0, j] - island.low[0, j], island.candidates[0]
    if width == 0:
        return
    copy(island.best, x)
    line.places[0], line.values[0], count = (x[j] - low) / width, island.stats.best, 1
    while count < min(most, MOST_POINTS) and evaluations_left(island.stats) > 0:
        places, values = line.places[:count], line.values[:count]
        if places[0] > 0 or places[-1] < 1:
            place = 0.0 if places[0] > 0 else 1.0
        else:
            place = _lowest_parabola(places, values, island.stats.best) if count % 4 else np.nan
            if np.isnan(place):
                place = _easiest_interval(places, values, island.stats.best)
        x[j] = clamp(low + place * width, low, island.high[0, j])
        evaluate(island, objective, 1)
        k = count
        while k > 0 and line.places[k - 1] > place:
            line.places[k], line.values[k] = line.places[k - 1], line.values[k - 1]
            k -= 1
        line.places[k], line.values[k], count = place, island.candidate_fitness[0], count + 1


@kernel
def _margin(values: Vector, best: float) -> float:
    """What would count as an improvement: a small share of the usual height above the best."""
    logs, count = 0.0, 0
    for value in values:
        if best < value < np.inf:
            logs, count = logs + np.log(value - best), count + 1
    return float(1e-3 * np.exp(logs / max(1, count)))


@kernel
def _lowest_parabola(places: Vector, values: Vector, best: float) -> float:
    """The bottom of a parabola through three neighbours, if it promises a new best; or NaN."""
    place, lowest = np.nan, best - _margin(values, best)
    for k in range(1, len(places) - 1):
        left, right = places[k] - places[k - 1], places[k + 1] - places[k]
        if values[k] < min(values[k - 1], values[k + 1]) and min(left, right) > _NARROWEST:
            falls, rises = (values[k - 1] - values[k]) / left, (values[k + 1] - values[k]) / right
            bend = (falls + rises) / (left + right)
            slope = bend * left - falls
            bottom = values[k] - slope**2 / (4 * bend)
            if bottom < lowest:
                place, lowest = places[k] - slope / (2 * bend), bottom
    return place


@kernel
def _easiest_interval(places: Vector, values: Vector, best: float) -> float:
    """The middle of the interval in which the least curvature could hide a new best."""
    goal, easiest, widest, least = best - 100 * _margin(values, best), -1, 0, np.inf
    for k in range(len(places) - 1):
        width = places[k + 1] - places[k]
        difficulty = (sqrt(values[k] - goal) + sqrt(values[k + 1] - goal)) / width
        if difficulty < least:
            easiest, least = k, difficulty
        if width > places[widest + 1] - places[widest]:
            widest = k
    k = widest if easiest < 0 else easiest
    return float(places[k] + places[k + 1]) / 2
