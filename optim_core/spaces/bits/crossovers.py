"""Crossovers of two bit strings."""

from typing import Literal, get_args

from optim_core.numerics.arrays import IndexRows, Vector, copy, either
from optim_core.numerics.compiling import inlined_kernel, kernel
from optim_core.numerics.streams import pick

CrossoverName = Literal["uniform", "one-point", "two-point"]
CROSSOVERS: tuple[str, ...] = get_args(CrossoverName)
UNIFORM, ONE_POINT, TWO_POINT = range(3)


@kernel
def uniforms_needed(kind: int, n: int) -> int:
    return max(n, 2) if kind == UNIFORM else 2


@inlined_kernel
def cross(
    kind: int, mother: Vector, father: Vector, child: Vector, uniforms: Vector, room: IndexRows
) -> None:
    n = len(child)
    if kind == UNIFORM:  # each bit from either parent
        for k in range(n):
            child[k] = either(uniforms[k] < 0.5, mother[k], father[k])
        return
    one, other = 1 + pick(uniforms[0], n - 1), n
    if kind == TWO_POINT and n > 2:
        other = 1 + pick(uniforms[1], n - 2)
        other += other >= one
    start, end = min(one, other), max(one, other)
    copy(mother, child)
    copy(father[start:end], child[start:end])
