"""Arithmetic on a block of examples at a time, in loops that the compiler can vectorise."""

import math
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from optim_core.numerics.arrays import Vector, clamp
from optim_core.numerics.compiling import kernel

BLOCK = 64

_TAYLOR = tuple(1 / math.factorial(power) for power in range(13))
_SATURATED = 60.0
_EXPONENT_SHIFT = 2.0**52 + 1023
"""Added to a whole number k, it leaves the exponent field of 2ᵏ in the lowest bits."""


@intrinsic
def new_block(typing_context: Any) -> Any:
    """Room for BLOCK numbers on the caller's stack, since compiled code can't allocate."""
    vector = numba.float64[::1]

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        block, length = context.make_array(vector)(context, builder), cgutils.intp_t
        data = cgutils.alloca_once(builder, context.get_value_type(numba.float64), size=BLOCK)
        context.populate_array(
            block,
            data=data,
            shape=[length(BLOCK)],
            strides=[length(8)],
            itemsize=length(8),
            meminfo=None,
        )
        return block._getvalue()

    return vector(), generate


@kernel
def block_dot(first: Vector, second: Vector) -> float:
    """Four sums in turn hide the adder's latency."""
    a = b = c = d = 0.0
    for j in range(0, BLOCK, 4):
        a, b = a + first[j] * second[j], b + first[j + 1] * second[j + 1]
        c, d = c + first[j + 2] * second[j + 2], d + first[j + 3] * second[j + 3]
    return (a + b) + (c + d)


@kernel
def sigmoid(t: float) -> float:
    """1/(1 + e⁻ᵗ), with e⁻ᵗ = 2ᵏeʳ for a whole k and an r so small that its series is short."""
    power = -clamp(t, -_SATURATED, _SATURATED)
    k = np.rint(power * (1 / math.log(2)))
    r, c = power - k * math.log(2), _TAYLOR
    square = r * r
    even = c[6] + square * (c[8] + square * (c[10] + square * c[12]))
    even = c[0] + square * (c[2] + square * (c[4] + square * even))
    odd = c[7] + square * (c[9] + square * c[11])
    odd = c[1] + square * (c[3] + square * (c[5] + square * odd))
    two_to_k = np.int64(np.float64(k + _EXPONENT_SHIFT).view(np.int64) << 52).view(np.float64)
    return float(1 / (1 + two_to_k * (even + r * odd)))
