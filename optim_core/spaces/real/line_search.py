"""A search along a direction, on a path that bends along the bounds.

It reads values only, since a gradient may cost an evaluation for each variable.
"""

from math import sqrt

import numpy as np

from optim_core.engine.evaluation import evaluations_left
from optim_core.engine.island import Island
from optim_core.numerics.arrays import Vector, clamp, copy
from optim_core.numerics.compiling import kernel
from optim_core.problems.objective import Objective
from optim_core.spaces.real.differences import forward_step
from optim_core.spaces.real.workspace import (
    DIRECTION,
    NEXT,
    PROBE,
    SLOPE,
    WIDTH,
    evaluate_probe,
)

_MOST_PROBES = 40
_ENOUGH_FALL = 1e-4  # Armijo's condition, as a share of the fall that the slope promises
_WORTH_EXTENDING, _MOST_EXTENSION = 3.0, 100.0
_BLIND_EXTENSION = 4.0  # where the function bends downward, so that no parabola has a bottom
_MOST_SHRINKING = 0.01


@kernel
def search_line(
    island: Island,
    objective: Objective,
    x: Vector,
    value: float,
    length: float,
    least_fall: float,
    least_move: float,
) -> float:
    """Find a lower point, put it in the row NEXT, and return its value; or else `value`.

    `least_move` is a share of a finite difference's step.
    """
    lowest, too_long, last_bottom = value, np.inf, np.inf
    for _ in range(_MOST_PROBES):
        promised, moves = _place_probe(island, x, length, least_move, lowest < value)
        if not moves or evaluations_left(island.stats) <= 0 or abs(promised) <= least_fall:
            break
        reached = evaluate_probe(island, objective) if promised > 0 else np.inf
        # The lowest point of the parabola through what is known, as a multiple of `length`.
        shortfall = promised - (value - reached)
        factor = promised / (2 * shortfall) if shortfall > 0 else _BLIND_EXTENSION
        if reached < lowest and value - reached >= _ENOUGH_FALL * promised:
            lowest = reached
            copy(island.workspace[PROBE], island.workspace[NEXT])
            factor = min(factor, _MOST_EXTENSION, sqrt(too_long / length))
            if factor < _WORTH_EXTENDING:
                break
        elif lowest < value:
            break
        elif reached == np.inf:
            too_long, factor = length, 0.2
        else:
            # A steep wall makes a parabola too narrow, so trust it only once two agree.
            confirmed = 0.5 < factor * length / last_bottom < 2
            too_long, last_bottom = length, factor * length
            factor = clamp(factor, 0.0 if confirmed else _MOST_SHRINKING, 0.5)
        length *= factor
    return lowest


@kernel
def _place_probe(
    island: Island, x: Vector, length: float, least_move: float, extending: bool
) -> tuple[float, bool]:
    """The fall that the slope promises at the probe, and whether that is a new point."""
    work, low, high = island.workspace, island.low[0], island.high[0]
    known = work[NEXT] if extending else x
    promised, moves = 0.0, False
    for j in range(len(x)):
        width = work[WIDTH, j]
        work[PROBE, j] = clamp(x[j] + length * work[DIRECTION, j] * width, low[j], high[j])
        if work[PROBE, j] != x[j]:
            promised -= work[SLOPE, j] * ((work[PROBE, j] - x[j]) / width)
        least = least_move * forward_step(x[j], width) if least_move > 0 else 0.0
        moves |= abs(work[PROBE, j] - known[j]) > least
    return promised, moves
