"""Sine and cosine for all lanes at once, by the polynomial that the built-in functions use."""

import math
from collections.abc import Callable

from llvmlite import ir

from optim_core.numerics.fast_math import SINE
from optim_core.problems.formula.lanes import Lanes

_REST_OF_PI = math.sin(math.pi)
"""π less its nearest double."""
_ALMOST_ONE = 1 - 2.0**-52
"""The polynomial may miss a peak by one rounding, and cos 0 has to be 1."""
_LARGEST_ANGLE = 1e9
"""Beyond it, two doubles of π are too few, and the library takes over."""


def sine(x: Lanes) -> Lanes:
    return _shared("sine", x, lambda angle: _wave(angle, 0.0, "sin"))


def cosine(x: Lanes) -> Lanes:
    return _shared("cosine", x, lambda angle: _wave(angle, 0.5, "cos"))


def _wave(x: Lanes, phase: float, name: str) -> Lanes:
    """sin(x + phase·π) = (−1)ᵏ sin πr, for the whole k and |r| ≤ ½ with x + phase·π = (k + r)π."""
    k = x.instruction("fma", 1 / math.pi, phase).instruction("rint")
    turns = k - phase
    rest = turns.instruction("fma", -_REST_OF_PI, turns.instruction("fma", -math.pi, x))
    odd = k - 2 * (k * 0.5).instruction("floor")
    r = rest * odd.instruction("fma", -2 / math.pi, 1 / math.pi)
    square, total = r * r, x.like(SINE[0])
    for coefficient in SINE[1:]:
        total = total.instruction("fma", square, coefficient)
    wave = r * total
    wave = wave.pick(">", _ALMOST_ONE, 1, wave)
    wave = wave.pick("<", -_ALMOST_ONE, -1, wave)
    with x.builder.if_then(abs(x).any_lane_above(_LARGEST_ANGLE), likely=False):
        exact = _shared(f"library_{name}", x, lambda angle: angle.library(name), rare=True)
        x.builder.ret(abs(x).pick(">", _LARGEST_ANGLE, exact, wave).code)
    return wave


def _shared(name: str, x: Lanes, body: Callable[[Lanes], Lanes], rare: bool = False) -> Lanes:
    """Call `body` as a function that is written only once, however often a formula uses it."""
    module, name = x.builder.module, f"{name}.{x.width}"
    if name not in module.globals:
        function = ir.Function(module, ir.FunctionType(x.code.type, [x.code.type]), name)
        function.linkage = "internal"
        if rare:
            function.attributes.add("noinline")
        builder = ir.IRBuilder(function.append_basic_block())
        builder.ret(body(Lanes(builder, function.args[0])).code)
    return Lanes(x.builder, x.builder.call(module.globals[name], [x.code]))
