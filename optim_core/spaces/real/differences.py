"""Slopes by finite differences, with a step that suits the function's precision."""

from math import sqrt

import numpy as np

from optim_core.engine.evaluation import evaluations_left
from optim_core.engine.island import Island
from optim_core.numerics.arrays import Vector, clamp, copy
from optim_core.numerics.compiling import kernel
from optim_core.problems.fitness import INFEASIBLE
from optim_core.problems.objective import Objective
from optim_core.spaces.real.workspace import PROBE, SLOPE, WIDTH, evaluate_probe

_EPSILON = 2.0**-52
_LONGEST_SPACING = 0.01


@kernel
def forward_step(x: float, width: float) -> float:
    """The root of the rounding error balances it against the curvature's error."""
    scale = clamp(max(abs(x), 1.0), 1e-5 * width, 0.1 * width)
    return sqrt(_EPSILON * max(abs(x), scale)) * sqrt(scale)


@kernel
def difference_slopes(
    island: Island, objective: Objective, x: Vector, value: float, spacing: float
) -> None:
    """Forward differences; or central ones, over `spacing` as a share of the box, if that is set.

    Either falls back on one side where a bound or a NaN lies on the other.
    """
    work, low, high = island.workspace, island.low[0], island.high[0]
    copy(x, work[PROBE])
    for j in range(len(x)):
        step = max(forward_step(x[j], work[WIDTH, j]), spacing * work[WIDTH, j])
        if high[j] - x[j] < min(step, x[j] - low[j]):
            step = -step
        far, far_value = _neighbour(island, objective, j, step, value)
        near, near_value = x[j], value
        if spacing > 0 or far == x[j]:
            near, near_value = _neighbour(island, objective, j, -step, value)
        run = (far - near) / work[WIDTH, j] if far != near else 1.0
        work[SLOPE, j] = (far_value - near_value) / run


@kernel
def _neighbour(
    island: Island, objective: Objective, j: int, step: float, value: float
) -> tuple[float, float]:
    """Variable j after the step, and the value there. If there is none: as before the step."""
    probe = island.workspace[PROBE]
    here = probe[j]
    there = clamp(here + step, island.low[0, j], island.high[0, j])
    if there == here or evaluations_left(island.stats) <= 0:
        return here, value
    probe[j] = there
    reached = evaluate_probe(island, objective)
    probe[j] = here
    crossed = island.stats.constrained and (reached >= INFEASIBLE) != (value >= INFEASIBLE)
    return (there, reached) if np.isfinite(reached) and not crossed else (here, value)


@kernel
def spacing_for_precision(
    island: Island, objective: Objective, x: Vector, value: float, negligible: float
) -> float:
    """Where a descent is stuck: 0 if its forward differences were sound, or else a longer step.

    Single precision, rounded output, noise and a large offset all spoil a short step. So measure
    along a diagonal of the box, with ever longer steps, until two measurements agree.
    """
    work = island.workspace
    forward_slope = shortest = 0.0
    for j in range(len(x)):
        if work[WIDTH, j] > 0:
            forward_slope += _inward(island, x, j) * work[SLOPE, j]
            shortest = max(shortest, forward_step(x[j], work[WIDTH, j]) / work[WIDTH, j])
    spacing = 100 * shortest
    slope, bend = _parabola_on_diagonal(island, objective, x, value, spacing)
    error = abs(slope - forward_slope)
    if not np.isfinite(error):
        return 0.0
    if error < 10 * shortest * abs(bend):
        # The curvature explains the error. Central differences are free of it.
        return shortest if error / abs(bend) * error > 1e4 * negligible else 0.0
    if error < 1e-4 * abs(slope) or (bend != 0 and error / abs(bend) * error < negligible):
        return 0.0
    while 0 < spacing < _LONGEST_SPACING / 3:
        last_slope, last_bend, spacing = slope, bend, min(10 * spacing, _LONGEST_SPACING)
        slope, bend = _parabola_on_diagonal(island, objective, x, value, spacing)
        if abs(bend - last_bend) < 0.2 * abs(bend) or abs(slope - last_slope) < 0.01 * abs(slope):
            return spacing / 3
    return spacing if slope != 0 and np.isfinite(slope) else 0.0


@kernel
def _parabola_on_diagonal(
    island: Island, objective: Objective, x: Vector, value: float, spacing: float
) -> tuple[float, float]:
    """The first and second derivative at x, from two more points."""
    first = _rise_on_diagonal(island, objective, x, value, spacing)
    if first == 0:
        return 0.0, 0.0
    second = _rise_on_diagonal(island, objective, x, value, 2 * spacing)
    return (4 * first - second) / (2 * spacing), (second - 2 * first) / spacing**2


@kernel
def _rise_on_diagonal(
    island: Island, objective: Objective, x: Vector, value: float, distance: float
) -> float:
    if evaluations_left(island.stats) <= 0:
        return np.nan
    work, low, high = island.workspace, island.low[0], island.high[0]
    for j in range(len(x)):
        moved = x[j] + distance * _inward(island, x, j) * work[WIDTH, j]
        work[PROBE, j] = clamp(moved, low[j], high[j])
    return evaluate_probe(island, objective) - value


@kernel
def _inward(island: Island, x: Vector, j: int) -> float:
    """Away from the nearer bound. Unequal shares keep the diagonal out of valleys such as x = y."""
    share = 1 - 0.5 * (0.618034 * j % 1)
    return share if x[j] - island.low[0, j] < island.high[0, j] - x[j] else -share
