"""All that a formula may compute: each operation with its value and its partial derivatives."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from optim_core.problems.formula.lanes import Lanes
from optim_core.problems.formula.sine import cosine, sine

CONSTANTS = {"pi": math.pi, "e": math.e}
ALIASES = {
    "ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2",
    "product": "prod", "sgn": "sign", "pow": "^",
}  # fmt: skip


@dataclass(frozen=True)
class Operation:
    value: Callable[..., Lanes]
    slopes: Callable[..., tuple[Any, ...]]
    """Takes the value, then the operands, and gives a derivative for each operand."""
    operands: int = 1


def _library(name: str, slopes: Callable[..., tuple[Any, ...]], operands: int = 1) -> Operation:
    return Operation(lambda a, *others: a.library(name, *others), slopes, operands)


def _stepwise(instruction: str) -> Operation:
    return Operation(lambda a: a.instruction(instruction), lambda f, a: (0,))


def _sign(a: Lanes) -> Lanes:
    return a.pick(">", 0, 1, a.pick("<", 0, -1, a))


def _extreme(comparison: str) -> Operation:
    """The lesser or the greater; NaN if either is."""
    return Operation(
        lambda a, b: a.pick("==", a, a.pick(comparison, b, a, b), a),
        lambda f, a, b: (f.pick("==", a, 1, 0), f.pick("==", a, 0, 1)),
        operands=2,
    )


OPERATIONS = {
    "+": Operation(lambda a, b: a + b, lambda f, a, b: (1, 1), 2),
    "-": Operation(lambda a, b: a - b, lambda f, a, b: (1, -1), 2),
    "*": Operation(lambda a, b: a * b, lambda f, a, b: (b, a), 2),
    "/": Operation(lambda a, b: a / b, lambda f, a, b: (1 / b, -f / b), 2),
    "^": Operation(
        lambda a, b: a**b,
        lambda f, a, b: (b * a ** (b - 1), f.pick("==", 0, 0, f * a.library("log"))),
        operands=2,
    ),
    "(-)": Operation(lambda a: -a, lambda f, a: (-1,)),
    "sin": Operation(sine, lambda f, a: (cosine(a),)),
    "cos": Operation(cosine, lambda f, a: (-sine(a),)),
    "tan": _library("tan", lambda f, a: (1 + f * f,)),
    "asin": _library("asin", lambda f, a: (1 / (1 - a * a) ** 0.5,)),
    "acos": _library("acos", lambda f, a: (-1 / (1 - a * a) ** 0.5,)),
    "atan": _library("atan", lambda f, a: (1 / (1 + a * a),)),
    "atan2": _library("atan2", lambda f, a, b: (b / (a * a + b * b), -a / (a * a + b * b)), 2),
    "sinh": _library("sinh", lambda f, a: (a.library("cosh"),)),
    "cosh": _library("cosh", lambda f, a: (a.library("sinh"),)),
    "tanh": _library("tanh", lambda f, a: (1 - f * f,)),
    "exp": _library("exp", lambda f, a: (f,)),
    "log": _library("log", lambda f, a: (1 / a,)),
    "log2": _library("log2", lambda f, a: (1 / (math.log(2) * a),)),
    "log10": _library("log10", lambda f, a: (1 / (math.log(10) * a),)),
    "sqrt": Operation(lambda a: a**0.5, lambda f, a: (0.5 / f,)),
    "abs": Operation(abs, lambda f, a: (_sign(a),)),
    "sign": Operation(_sign, lambda f, a: (0,)),
    "floor": _stepwise("floor"),
    "ceil": _stepwise("ceil"),
    "round": _stepwise("rint"),
    "mod": Operation(
        lambda a, b: a - b * (a / b).instruction("floor"),
        lambda f, a, b: (1, -(a / b).instruction("floor")),
        operands=2,
    ),
    "min": _extreme("<"),
    "max": _extreme(">"),
}
NEGATION = "(-)"
FUNCTION_NAMES = tuple(name for name in OPERATIONS if name.isalnum())
