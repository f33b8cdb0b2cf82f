"""From points to fitness, for a problem with constraints, integers or a maximum.

Algorithms only ever see one number, of which lower is better. A feasible point has its value, with
the sign turned if it is maximised. An infeasible one has its total violation, times a number so
large that it ranks behind them all. These are Deb's rules (2000).
"""

import sys
from typing import Any

import numpy as np

from optim_core.numerics.arrays import Matrix, Vector, array_at, clamp, copy, flat
from optim_core.numerics.compiling import Routine, caller, kernel, viewing_kernel
from optim_core.problems.constraints import Constraints, violation
from optim_core.problems.objective import MoveCode, Objective, compute_gradient, compute_values
from optim_core.problems.repair import repair_all

VIOLATION_UNIT, _LEAST_VIOLATION, _WORST_VIOLATION = 2.0**830, 2.0**-160, 2.0**160
INFEASIBLE = VIOLATION_UNIT * _LEAST_VIOLATION
"""The lowest fitness of an infeasible point: about 5e201."""
_HUGE, _OCTAVES = INFEASIBLE / 2, 512
"""With constraints, the values from _HUGE up must still rank before INFEASIBLE. Their logarithms
are squeezed in between, which keeps their order and 12 digits."""

# The places in `data`. From _DATA on, each array takes two: its address and its length.
_VALUES, _GRADIENT, _BUSY_ROUNDS, _OBJECTIVES, _COST_SPREAD, _SIGN, _CONSTRAINTS = range(7)
_DATA, _OFFSET, _BOX, _PLANES, _LOWER, _UPPER, _CONSTRAINT_DATA = range(7, 21, 2)
_NOTHING = np.zeros(0)
_call_constraints = caller(Matrix, Vector, Vector, Vector)


@kernel
def is_infeasible(fitness: Any) -> Any:
    """For a number or an array. Only a run with constraints may ask."""
    return (fitness >= INFEASIBLE) & (fitness < np.inf)


@kernel
def squeezed(loss: float) -> float:
    return _HUGE * (1 + np.log2(loss / _HUGE) / _OCTAVES) if _HUGE < loss < np.inf else loss


def loss_of(fitness: Any) -> Any:
    """With constraints, for a number or an array: what `squeezed` was given, and infinity for an
    infeasible point."""
    losses = np.where(is_infeasible(fitness), np.inf, fitness)
    huge = (losses > _HUGE) & (losses < np.inf)
    with np.errstate(over="ignore"):
        restored = _HUGE * 2 ** (_OCTAVES * (losses[huge] / _HUGE - 1))
    losses[huge] = [min(float(f"{each:.12g}"), sys.float_info.max) for each in restored]
    return losses[()]


def as_fitness(
    plain: Objective, sign: float, box: Vector, constraints: Constraints | None
) -> Objective:
    """It holds the addresses of the arrays that it is given, so they must stay alive."""
    numbers = [plain.values_address, plain.gradient_address, plain.busy_rounds, plain.objectives]
    data = [*numbers, plain.cost_spread, sign, constraints.routine.address if constraints else 0]
    own = constraints and (
        constraints.planes,
        constraints.lower,
        constraints.upper,
        constraints.data,
    )
    for array in (plain.data, plain.offset, box, *(own or [_NOTHING] * 4)):
        assert array.flags.c_contiguous
        data += [array.ctypes.data, array.size]
    has_gradient = plain.gradient_address and not constraints  # it would not see the violation
    return Objective(
        values_address=fitness_values.address,
        gradient_address=fitness_gradient.address if has_gradient else 0,
        gradient_comes_with_value=bool(has_gradient and plain.gradient_comes_with_value),
        data=np.array(data, float),
        offset=_NOTHING,
        busy_rounds=0,
        objectives=plain.objectives,
    )


@Routine.allocating
def fitness_values(points: Matrix, fitness: Vector, data: Vector, scratch: Vector) -> None:
    (count, dim), plain = points.shape, _plain(data)
    repaired, room = _repaired(points, data), np.empty((2 * count, dim))
    violations, feasible = _total_violations(repaired, data, flat(room)), 0
    for i in range(count):
        if violations[i] == 0:
            copy(repaired[i], repaired[feasible])
            feasible += 1
    values, taken = np.empty(feasible * plain.objectives), 0
    if feasible:
        compute_values(plain, repaired[:feasible], values, room)
    for k in range(len(fitness)):
        total = violations[k // plain.objectives]
        if total > 0:
            fitness[k] = VIOLATION_UNIT * clamp(total, _LEAST_VIOLATION, _WORST_VIOLATION)
            continue
        loss = data[_SIGN] * values[taken]
        fitness[k], taken = squeezed(loss) if data[_CONSTRAINTS] else loss, taken + 1


@Routine.allocating
def fitness_gradient(x: Vector, slope: Vector, data: Vector) -> None:
    point = _repaired(x.reshape(1, -1), data)[0]
    compute_gradient(_plain(data), point, slope, np.empty((1, len(x))))
    for j in range(len(x)):
        slope[j] *= data[_SIGN]


@viewing_kernel
def _repaired(points: Matrix, data: Vector) -> Matrix:
    repaired, planes, width = points.copy(), _array(data, _PLANES), points.shape[1] + 1
    room = np.empty((len(planes) // width + 2, width))
    repair_all(repaired, _array(data, _BOX), planes, room)
    return repaired


@viewing_kernel
def _total_violations(points: Matrix, data: Vector, room: Vector) -> Vector:
    lower, upper, totals = _array(data, _LOWER), _array(data, _UPPER), np.zeros(len(points))
    if data[_CONSTRAINTS]:
        values, own = np.empty(len(points) * len(lower)), _array(data, _CONSTRAINT_DATA)
        _call_constraints(int(data[_CONSTRAINTS]), (points, values, own, room))
        for i in range(len(points)):
            for k in range(len(lower)):
                totals[i] += violation(values[i * len(lower) + k], lower[k], upper[k])
    return totals


@viewing_kernel
def _plain(data: Vector) -> Objective:
    return Objective(
        int(data[_VALUES]), int(data[_GRADIENT]), False, _array(data, _DATA), _array(data, _OFFSET),
        int(data[_BUSY_ROUNDS]), int(data[_OBJECTIVES]), data[_COST_SPREAD], 0, 0, 0, 0, 0,
        MoveCode(0, 0, 0, 0, 0),
    )  # fmt: skip


@viewing_kernel
def _array(data: Vector, place: int) -> Vector:
    return array_at(int(data[place]), (int(data[place + 1]),), np.float64)
