"""Bounded quasi-Newton descent: BFGS steps along a path that is projected onto the box."""

from math import sqrt

import numpy as np

from optim_core.engine.evaluation import evaluations_left, note_found
from optim_core.engine.island import Island
from optim_core.numerics.arrays import Vector, copy, dot, equal
from optim_core.numerics.compiling import Routine, kernel
from optim_core.problems.objective import Objective, compute_gradient
from optim_core.spaces.real.differences import difference_slopes, spacing_for_precision
from optim_core.spaces.real.line_search import search_line
from optim_core.spaces.real.quasi_newton import apply_inverse, learn
from optim_core.spaces.real.workspace import (
    CURVATURE,
    DIRECTION,
    INTEGER,
    MOVES,
    NEXT,
    OLD_SLOPE,
    PROBE,
    SLOPE,
    STEP,
    WIDTH,
    evaluate_probe,
)

_FIRST_STEP = 0.1
"""As a share of the box: short enough that a descent tends to stay in the basin where it began."""
_ROUNDING = 2.5e-16
_NEGLIGIBLE_WITH_GRADIENT, _NEGLIGIBLE_WITH_DIFFERENCES = 1e-17, 1e-12
"""A fall this small ends the descent, if the function's values differ by 1 or more."""


@Routine
def quasi_newton_descent(
    island: Island, objective: Objective, x: Vector, value: float, kind: int
) -> float:
    """Move `x` downhill, in place, and return its new value, which is never worse."""
    if not np.isfinite(value) or evaluations_left(island.stats) <= 0:
        return value
    for j in range(len(x)):
        width = island.high[0, j] - island.low[0, j]
        island.workspace[WIDTH, j] = 0.0 if island.workspace[INTEGER, j] else width
    exact = objective.gradient_address != 0
    negligible = _NEGLIGIBLE_WITH_GRADIENT if exact else _NEGLIGIBLE_WITH_DIFFERENCES
    # Values that all lie close together are in a large unit, and need as many digits as others.
    negligible *= island.stats.value_unit * max(island.stats.value_unit, 1e-5)
    if objective.gradient_comes_with_value:
        copy(x, island.workspace[PROBE])
        evaluate_probe(island, objective)
    value, stuck = _follow_slopes(island, objective, x, value, negligible, 0.0)
    if stuck and not exact:
        spacing = spacing_for_precision(island, objective, x, value, negligible)
        if spacing > 0:
            value, _ = _follow_slopes(island, objective, x, value, negligible, spacing)
    return value


@kernel
def _follow_slopes(
    island: Island, objective: Objective, x: Vector, value: float, negligible: float, spacing: float
) -> tuple[float, bool]:
    """Returns the new value, and whether the descent got stuck before it had converged."""
    work = island.workspace
    slope, direction, step, change = work[SLOPE], work[DIRECTION], work[STEP], work[OLD_SLOPE]
    _measure_slopes(island, objective, x, value, spacing)
    # Forward differences can't see what lies within their own step. Central ones see finer.
    least_move = 0.0 if objective.gradient_address else 1e-3 if spacing > 0 else 0.1
    learnt = held = 0
    scale = 1.0  # slopes are divided by it, so that no product of two overflows or vanishes
    for _ in range(500 + 20 * len(x)):
        held_before, held = held, _point_downhill(island, x)
        if held > held_before:
            learnt = 0  # what was learnt holds for more variables than are now free
        if learnt == 0:
            scale = _largest(direction)
        if not 0 < scale < np.inf:
            return value, held < len(x)
        for j in range(len(x)):
            direction[j] /= scale
        length = 1.0 if learnt > 0 else _FIRST_STEP / sqrt(dot(direction, direction))
        apply_inverse(work[CURVATURE:MOVES], learnt, direction)
        for j in range(len(x)):
            if _blocked(island, x, j, -slope[j]) or _blocked(island, x, j, direction[j]):
                direction[j] = 0.0

        converging = learnt > 0 and -dot(slope, direction) < 100 * negligible
        least_fall = max(_ROUNDING * abs(value), negligible / 1000)
        lower = search_line(island, objective, x, value, length, least_fall, least_move)
        if lower == value:
            if learnt == 0:
                return value, True
            learnt = 0  # the estimate misled: try once more, straight downhill
            continue
        for j in range(len(x)):
            step[j] = (work[NEXT, j] - x[j]) / work[WIDTH, j] if direction[j] != 0 else 0.0
        copy(work[NEXT], x)
        fall, value = value - lower, lower
        note_found(island.best, island.stats, x, value)  # at once, in case the run is interrupted
        if converging and fall < negligible:
            break
        copy(slope, change)
        _measure_slopes(island, objective, x, value, spacing)
        for j in range(len(x)):
            # Variables held at a bound must not teach the estimate about the free ones.
            change[j] = (slope[j] - change[j]) / scale if direction[j] != 0 else 0.0
        if dot(step, change) > 1e-12 * sqrt(dot(step, step) * dot(change, change)):
            learn(work[CURVATURE:MOVES], learnt, step, change)
            learnt += 1
    return value, False


@kernel
def _measure_slopes(
    island: Island, objective: Objective, x: Vector, value: float, spacing: float
) -> None:
    work = island.workspace
    if not objective.gradient_address:
        difference_slopes(island, objective, x, value, spacing)
        return
    if objective.gradient_comes_with_value and not equal(x, work[PROBE]):
        if evaluations_left(island.stats) <= 0:
            return
        copy(x, work[PROBE])
        evaluate_probe(island, objective)
    compute_gradient(objective, x, work[SLOPE], island.scratch)
    island.stats.njev += 1
    for j in range(len(x)):
        work[SLOPE, j] *= work[WIDTH, j]


@kernel
def _point_downhill(island: Island, x: Vector) -> int:
    """Set the direction of steepest descent, and count the variables that a bound holds."""
    work, count = island.workspace, 0
    for j in range(len(x)):
        held = _blocked(island, x, j, -work[SLOPE, j]) or work[WIDTH, j] == 0
        work[DIRECTION, j], count = 0.0 if held else -work[SLOPE, j], count + held
    return count


@kernel
def _blocked(island: Island, x: Vector, j: int, heading: float) -> bool:
    return (x[j] <= island.low[0, j] and heading < 0) or (x[j] >= island.high[0, j] and heading > 0)


@kernel
def _largest(vector: Vector) -> float:
    largest = 0.0
    for each in vector:
        largest = max(largest, abs(each))
    return largest
