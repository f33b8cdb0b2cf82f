"""A pattern search among whole numbers, where slopes tell nothing.

A move is a step in one integer, or one of the steps that keep the linear equalities. The search
tries each move alone. If none helps, it tries them in pairs, which can slide along a constraint.
"""

import numpy as np

from optim_core.engine.evaluation import evaluations_left, note_found
from optim_core.engine.island import Island
from optim_core.numerics.arrays import Vector, add_scaled, clamp, copy, dot
from optim_core.numerics.compiling import kernel
from optim_core.problems.objective import Objective
from optim_core.spaces.real.workspace import INTEGER, MOVES, PROBE, evaluate_probe


@kernel
def has_integers(island: Island) -> bool:
    return dot(island.workspace[INTEGER], island.workspace[INTEGER]) > 0


@kernel
def search_integers(
    island: Island, objective: Objective, x: Vector, value: float, most: int
) -> float:
    """Improve `x` in place, with at most so many evaluations, and return its new value."""
    end = island.stats.nfev + min(most, evaluations_left(island.stats))
    directions = 2 * (len(x) + len(island.workspace) - MOVES)
    for j in range(len(x)):
        if island.workspace[INTEGER, j]:  # the box is half a unit wider
            x[j] = clamp(np.floor(x[j] + 0.5), island.low[0, j] + 0.5, island.high[0, j] - 0.5)
    while island.stats.nfev < end:
        before = value
        for one in range(directions):
            value = _follow(island, objective, x, value, one, -1, end)
        for one in range(directions if value == before else 0):
            for other in range(one - one % 2 if island.stats.nfev < end else 0):
                value = _follow(island, objective, x, value, one, other, end)
        if value == before:
            break
    return value


@kernel
def _follow(
    island: Island, objective: Objective, x: Vector, value: float, one: int, other: int, end: int
) -> float:
    """Go in one direction, or in the sum of two, with doubling strides for as long as it helps."""
    probe, stride = island.workspace[PROBE], 1.0
    while island.stats.nfev < end and _exists(island, one) and _exists(island, other):
        copy(x, probe)
        _move(island, probe, one, stride)
        _move(island, probe, other, stride)
        for j in range(len(x)):
            if not island.low[0, j] <= probe[j] <= island.high[0, j]:
                return value
        reached = evaluate_probe(island, objective)
        if not reached < value:
            break
        copy(probe, x)
        note_found(island.best, island.stats, x, reached)
        value, stride = reached, 2 * stride
    return value


@kernel
def _exists(island: Island, direction: int) -> bool:
    j = direction // 2
    return not 0 <= j < len(island.best) or island.workspace[INTEGER, j] > 0


@kernel
def _move(island: Island, x: Vector, direction: int, stride: float) -> None:
    """Each move has two directions. Those of the variables come first, and -1 is none."""
    j, length = direction // 2, -stride if direction % 2 else stride
    if j >= len(x):
        add_scaled(x, length, island.workspace[MOVES + j - len(x)])
    elif j >= 0:
        x[j] += length
