"""Sums in which each term joins a variable to the next one, as in Rosenbrock's function."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from optim_core.numerics.arrays import Matrix, Vector, flat
from optim_core.numerics.compiling import Routine, kernel
from optim_core.problems.formula.lanes import Lanes


def chained(term: Callable[[float, float], float]) -> Routine:
    """The routine for Σ term(xᵢ, xᵢ₊₁). `term` may use only + − * / and **."""
    kernel(term)

    def evaluate(points: Matrix, values: Vector, data: Vector, scratch: Vector) -> None:
        x, dim = flat(points), points.shape[1]
        fours = (dim - 1) // 4
        for i in range(len(points)):
            a, b, c, d = _four_sums(term, x, i * dim, fours)
            rest = x[i * dim + 4 * fours : (i + 1) * dim]
            for j in range(len(rest) - 1):
                a += term(rest[j], rest[j + 1])
            values[i] = (a + b) + (c + d)

    return Routine.named_after(term, evaluate)


@intrinsic
def _four_sums(typing_context: Any, term: Any, x: Any, start: Any, rounds: Any) -> Any:
    """Four terms at once, each added to a sum of its own, with no stop in memory between."""
    four = ir.VectorType(ir.DoubleType(), 4)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.gep(context.make_array(x)(context, builder, values[1]).data, [values[2]])
        total = cgutils.alloca_once_value(builder, four(0.0))
        with cgutils.for_range(builder, values[3]) as loop:
            operands = []
            for offset in (0, 1):
                row = builder.bitcast(
                    builder.gep(first, [values[2].type(offset)]), four.as_pointer()
                )
                operands.append(
                    Lanes(builder, builder.load(builder.gep(row, [loop.index]), align=8))
                )
            builder.store(builder.fadd(builder.load(total), term.typing_key(*operands).code), total)
        sums = Lanes(builder, builder.load(total))
        return context.make_tuple(builder, signature.return_type, [sums.lane(k) for k in range(4)])

    return types.UniTuple(types.float64, 4)(term, x, types.int64, types.int64), generate
