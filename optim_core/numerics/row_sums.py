"""Sums of short rows, in an order of addition that is the same on every CPU."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from optim_core.numerics.arrays import Vector
from optim_core.numerics.compiling import kernel


@kernel
def sum_rows(terms: Vector, dim: int, totals: Vector) -> None:
    """Add each `dim` terms."""
    fours = dim // 4
    for i in range(len(totals)):
        a, b, c, d = _four_sums(terms, i * dim, fours)
        for term in terms[i * dim + 4 * fours : (i + 1) * dim]:
            a += term
        totals[i] = (a + b) + (c + d)


@intrinsic
def _four_sums(typing_context: Any, terms: Any, start: Any, rounds: Any) -> Any:
    """Every fourth term goes to one sum. The compiler won't make one vector addition of that."""
    lanes = ir.VectorType(ir.DoubleType(), 4)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(terms)(context, builder, values[0]).data
        first = builder.bitcast(builder.gep(data, [values[1]]), lanes.as_pointer())
        total = cgutils.alloca_once_value(builder, lanes(0.0))
        with cgutils.for_range(builder, values[2]) as loop:
            four = builder.load(builder.gep(first, [loop.index]), align=8)
            builder.store(builder.fadd(builder.load(total), four), total)
        sums = [builder.extract_element(builder.load(total), cgutils.int32_t(k)) for k in range(4)]
        return context.make_tuple(builder, signature.return_type, sums)

    return types.UniTuple(types.float64, 4)(terms, types.int64, types.int64), generate
