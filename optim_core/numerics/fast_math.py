"""Sine as a polynomial, which the compiler can vectorise where a library call stops it."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from optim_core.numerics.compiling import kernel

# sin(πr)/r as a polynomial in r², highest power first: a Chebyshev fit on |r| ≤ 1/2.
SINE = (
    7.725743030789876e-07,
    -2.1906201655131958e-05,
    0.00046630087411496363,
    -0.007370430719634586,
    0.08214588659675232,
    -0.599264529320343,
    2.55016403987734,
    -5.16771278004997,
    math.pi,
)


@intrinsic
def _fused_multiply_add(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c with one rounding, asked for by name so that every CPU rounds alike."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.fma(*values)

    return types.float64(types.float64, types.float64, types.float64), generate


@kernel
def _sine_near_zero(r: float) -> float:
    c, square = SINE, r * r
    total = _fused_multiply_add(c[0], square, c[1])
    total = _fused_multiply_add(total, square, c[2])
    total = _fused_multiply_add(total, square, c[3])
    total = _fused_multiply_add(total, square, c[4])
    total = _fused_multiply_add(total, square, c[5])
    total = _fused_multiply_add(total, square, c[6])
    total = _fused_multiply_add(total, square, c[7])
    return float(r * _fused_multiply_add(total, square, c[8]))


@kernel
def sin_pi_squared(x: float) -> float:
    """sin²(πx). As cos 2πx = 1 − 2 sin² πx, it also gives cosines, exactly 1 at whole turns."""
    sine = _sine_near_zero(x - np.rint(x))
    return sine * sine
