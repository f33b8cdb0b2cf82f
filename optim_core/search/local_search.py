"""Bounded quasi-Newton descent: BFGS steps along a path that is projected onto the box."""

from math import sqrt

import numpy as np

from optim_core.numerics.arrays import Vector, clamp, copy, dot
from optim_core.numerics.compiling import kernel
from optim_core.numerics.quasi_newton import CURVATURE_ROWS, apply_inverse, learn
from optim_core.numerics.streams import draw
from optim_core.problems.objective import Objective, compute_gradient, compute_values
from optim_core.search.island import Island, calls_left, note_found

# Rows of the island's workspace; the curvature estimate takes those that follow.
_SLOPE, _DIRECTION, _PROBE, _PROBE_VALUE, _NEXT, _NEXT_SLOPE, _STEP, _CHANGE, _NUDGED = range(9)
_CURVATURE = _NUDGED + 1
WORKSPACE_ROWS = _CURVATURE + CURVATURE_ROWS

_FLAT_SLOPE = 1e-10
_NO_PROGRESS = 1e-15
_MOST_PROBES = 40
_NUDGE = 2.0**-26  # the root of the rounding error balances it against the curvature's
# Wolfe's conditions: a step must fall far enough, and must reach where the slope has eased.
_ENOUGH_FALL, _ENOUGH_EASING = 1e-4, 0.9


@kernel
def descend_some(island: Island, objective: Objective, rate: float) -> None:
    """Give each member a local search with probability `rate`."""
    chances = draw(island.stream, len(island.members))
    for i in range(len(island.members)):
        if chances[i] < rate:
            value = descend(island, objective, island.members[i], island.values[i])
            if value < island.values[i]:
                island.values[i] = island.trial_values[i] = value
                copy(island.members[i], island.trials[i])


@kernel
def descend(island: Island, objective: Objective, x: Vector, value: float) -> float:
    """Move `x` downhill, in place, and return its new value, which is never worse."""
    if not np.isfinite(value) or calls_left(island.tally) <= 0:
        return value
    work, low, high = island.workspace, island.low[0], island.high[0]
    slope, direction, step, change = work[_SLOPE], work[_DIRECTION], work[_STEP], work[_CHANGE]
    if objective.gradient_comes_with_value:
        copy(x, work[_PROBE])
        _value_of_row(island, objective, _PROBE)
    _gradient(island, objective, x, value, slope)
    learnt = walls = 0
    for _ in range(500 + 20 * len(x)):
        walls_before, walls = walls, 0
        for j in range(len(x)):
            held = _blocked(x[j], -slope[j], low[j], high[j])
            direction[j], walls = 0.0 if held else -slope[j], walls + held
        if walls > walls_before:
            learnt = 0  # what was learnt holds for more variables than are now free
        steepness = sqrt(dot(direction, direction))
        if not steepness > _FLAT_SLOPE:
            break
        apply_inverse(work[_CURVATURE:], learnt, direction)
        for j in range(len(x)):
            held = _blocked(x[j], -slope[j], low[j], high[j])
            if held or _blocked(x[j], direction[j], low[j], high[j]):
                direction[j] = 0.0

        # A first step of at most 1 keeps the descent in the basin where it began.
        first_length = 1.0 if learnt > 0 else 1 / max(1.0, steepness)
        lower = _search_line(island, objective, x, value, first_length)
        fall, value = value - lower, lower
        if fall > 0:
            for j in range(len(x)):
                step[j] = work[_NEXT, j] - x[j]
                # Variables held at a wall must not teach the estimate about the free ones.
                change[j] = work[_NEXT_SLOPE, j] - slope[j] if direction[j] != 0 else 0.0
            copy(work[_NEXT], x)
            copy(work[_NEXT_SLOPE], slope)
        if fall <= _NO_PROGRESS * abs(value):
            if learnt == 0 or fall > 0:
                break
            learnt = 0  # the estimate misled: try once more, straight downhill
        elif dot(step, change) > 1e-12 * sqrt(dot(step, step) * dot(change, change)):
            learn(work[_CURVATURE:], learnt, step, change)
            learnt += 1
    note_found(island.best, island.tally, x, value)
    return value


@kernel
def _blocked(x: float, heading: float, low: float, high: float) -> bool:
    return (x <= low and heading < 0) or (x >= high and heading > 0)


@kernel
def _search_line(
    island: Island, objective: Objective, x: Vector, value: float, length: float
) -> float:
    """Find a lower point along the direction, put it in the workspace and return its value."""
    work, low, high = island.workspace, island.low[0], island.high[0]
    probe, step = work[_PROBE], work[_STEP]
    lowest, too_short, too_long = value, 0.0, np.inf
    for _ in range(_MOST_PROBES):
        for j in range(len(x)):
            probe[j] = clamp(x[j] + length * work[_DIRECTION, j], low[j], high[j])
            step[j] = probe[j] - x[j]
        expected = dot(work[_SLOPE], step)
        if calls_left(island.tally) <= 0 or abs(expected) <= _NO_PROGRESS * abs(value) / 4:
            break
        reached = _value_of_row(island, objective, _PROBE) if expected < 0 else np.inf
        if reached < lowest and reached <= value + _ENOUGH_FALL * expected:
            lowest, too_short = reached, length
            copy(probe, work[_NEXT])
            _gradient(island, objective, probe, reached, work[_NEXT_SLOPE])
            if not dot(work[_NEXT_SLOPE], step) < _ENOUGH_EASING * expected or too_long < np.inf:
                break
            length *= 4
        elif too_short > 0:
            break
        else:
            # Back off to the bottom of the parabola through what is known.
            too_long = length
            length *= clamp(-expected / (2 * (reached - value - expected)), 0.1, 0.5)
    return lowest


@kernel
def _value_of_row(island: Island, objective: Objective, row: int) -> float:
    work = island.workspace
    compute_values(objective, work[row : row + 1], work[_PROBE_VALUE][:1], island.scratch)
    island.tally.nfev += 1
    return float(work[_PROBE_VALUE, 0])


@kernel
def _gradient(island: Island, objective: Objective, x: Vector, value: float, slope: Vector) -> None:
    if objective.gradient_address:
        compute_gradient(objective, x, slope, island.scratch)
        island.tally.njev += 1
    else:
        copy(x, island.workspace[_NUDGED])
        for j in range(len(x)):
            slope[j] = _finite_difference(island, objective, j, value)


@kernel
def _finite_difference(island: Island, objective: Objective, j: int, value: float) -> float:
    """The slope along variable j: forward, or backward where a wall or a NaN lies ahead."""
    nudged, low, high = island.workspace[_NUDGED], island.low[0, j], island.high[0, j]
    here = nudged[j]
    step = _NUDGE * max(abs(here), min(1.0, high - low))
    if high - here < min(step, here - low):
        step = -step
    for there in (clamp(here + step, low, high), clamp(here - step, low, high)):
        if there != here and calls_left(island.tally) > 0:
            nudged[j] = there
            slope = (_value_of_row(island, objective, _NUDGED) - value) / (there - here)
            nudged[j] = here
            if np.isfinite(slope):
                return float(slope)
    return 0.0
