"""From a point of the search to the point that it stands for: integers whole, and on the planes of
all linear equalities. A search could hardly stay on a plane by itself."""

import numpy as np

from optim_core.numerics.arrays import Matrix, Vector, add_scaled, clamp, dot, equal
from optim_core.numerics.compiling import entry, kernel

_MOST_ROUNDS, _ROUNDING, _SHORT = 50, 1e-14, 0.9


@kernel
def repair(x: Vector, box: Vector, planes: Vector, room: Matrix) -> None:
    """`box` has the lows, the highs, 1 for each integer, and a point that stays where it is.
    `planes` has rows (a, b) for a · x = b. `room` has two more such rows."""
    n = len(x)
    low, high, integers = box[:n], box[n : 2 * n], box[2 * n : 3 * n]
    for j in range(n):
        if integers[j]:
            x[j] = clamp(np.floor(x[j] + 0.5), low[j], high[j])
    if equal(x, box[3 * n :]):
        return
    weights, move = room[-2], room[-1]
    for _ in range(_MOST_ROUNDS):
        if _lies_on(x, planes):
            return
        for j in range(n):
            weights[j] = 0.0 if integers[j] else (high[j] - low[j]) ** 2
        _shortest_move(x, planes, room)
        # Each variable then moves as far as it has room that way. For weights that must add up
        # to 1, this divides them by their sum.
        for j in range(n):
            if weights[j] > 0:
                weights[j] = (high[j] - low[j]) * (high[j] - x[j] if move[j] > 0 else x[j] - low[j])
        _shortest_move(x, planes, room)
        if dot(move[:n], move[:n]) == 0:
            return
        for j in range(n):
            # Stopping short of a bound keeps the variable alive, and log(x) finite.
            x[j] += clamp(move[j], _SHORT * (low[j] - x[j]), _SHORT * (high[j] - x[j]))


@kernel
def _lies_on(x: Vector, planes: Vector) -> bool:
    n = len(x)
    for start in range(0, len(planes), n + 1):
        gap = size = planes[start + n]
        for j in range(n):
            gap, size = gap - planes[start + j] * x[j], abs(size) + abs(planes[start + j] * x[j])
        if abs(gap) > _ROUNDING * size:
            return False
    return True


@kernel
def _shortest_move(x: Vector, planes: Vector, room: Matrix) -> None:
    """Onto all planes, in the weighted norm. Gram-Schmidt makes their normals orthogonal."""
    n, weights, move = len(x), room[-2], room[-1]
    for j in range(n):
        move[j] = 0.0
    for k in range(len(room) - 2):
        normal = room[k]  # and in its last place, the gap to its plane
        for j in range(n + 1):
            normal[j] = planes[k * (n + 1) + j]
        normal[n] -= dot(normal[:n], x)
        whole = _weighted(normal, normal, weights)
        for earlier in range(k):
            add_scaled(normal, -_weighted(normal, room[earlier], weights), room[earlier])
        left = _weighted(normal, normal, weights)
        scale = 1 / np.sqrt(left) if left > 1e-20 * whole else 0.0  # else it adds nothing new
        for j in range(n + 1):
            normal[j] *= scale
        for j in range(n):
            move[j] += normal[n] * weights[j] * normal[j]


@kernel
def _weighted(one: Vector, other: Vector, weights: Vector) -> float:
    total = 0.0
    for j in range(len(one) - 1):
        total += one[j] * other[j] * weights[j]
    return total


@kernel
def repair_all(points: Matrix, box: Vector, planes: Vector, room: Matrix) -> None:
    for i in range(len(points)):
        repair(points[i], box, planes, room)


repair_from_python = entry(repair_all)
