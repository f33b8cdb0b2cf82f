"""A program typeset. It is written from the steps, so none of the user's text gets into it."""

from typing import NamedTuple

from optim_core.problems.formula.program import (
    CONSTANT,
    ELEMENT,
    REDUCTIONS,
    VARIABLE,
    Program,
    Step,
)
from optim_core.problems.formula.vocabulary import NEGATION

# How tightly an expression holds together.
_SUM, _OPEN_ENDED, _PRODUCT, _POWER, _ATOM = range(5)
_ENCLOSED = {
    "sqrt": r"\sqrt{%s}",
    "abs": r"\left|%s\right|",
    "floor": r"\left\lfloor %s\right\rfloor",
    "ceil": r"\left\lceil %s\right\rceil",
}
_NAMES = {"log": r"\ln", "log2": r"\log_2", "log10": r"\log_{10}"}
_BIG_SIGNS = {"sum": r"\sum", "prod": r"\prod", "mean": r"\operatorname*{mean}"}


class _Piece(NamedTuple):
    latex: str
    binding: int

    def at_least(self, binding: int) -> str:
        return self.latex if self.binding >= binding else rf"\left({self.latex}\right)"


def typeset(program: Program) -> str:
    pieces: list[_Piece] = []
    for step in program.steps:
        operands = [pieces[each] for each in step.operands]
        if step.operation in REDUCTIONS:
            before, after = program.margins(step)
            limits = f"_{{i={1 + before}}}^{{{_shifted('n', -after)}}}"
            latex = f"{_BIG_SIGNS[step.operation]}{limits} {operands[0].at_least(_OPEN_ENDED)}"
            pieces.append(_Piece(latex, _OPEN_ENDED))
        else:
            pieces.append(_operation(step.operation, *operands) if operands else _leaf(step))
    return pieces[-1].latex


def _leaf(step: Step) -> _Piece:
    if step.operation == CONSTANT and step.spelling[0].isalpha():
        return _Piece(r"\pi" if step.spelling == "pi" else "e", _ATOM)
    if step.operation == CONSTANT:
        digits, _, exponent = step.spelling.partition("e")
        if exponent:
            return _Piece(rf"{digits} \cdot 10^{{{int(exponent)}}}", _PRODUCT)
        return _Piece(digits, _ATOM)
    if step.operation == ELEMENT:
        return _Piece(f"x_{{{_shifted('i', step.number)}}}", _ATOM)
    if step.operation == VARIABLE:
        subscript = step.number + 1 if step.number >= 0 else _shifted("n", step.number + 1)
        return _Piece(step.spelling or f"x_{{{subscript}}}", _ATOM)
    return _Piece(step.operation, _ATOM)


def _shifted(letter: str, offset: int) -> str:
    return f"{letter}{offset:+}" if offset else letter


def _operation(name: str, *operands: _Piece) -> _Piece:
    first, last = operands[0], operands[-1]
    if name in ("+", "-"):
        return _Piece(f"{first.latex} {name} {last.at_least(_OPEN_ENDED)}", _SUM)
    if name == NEGATION:
        return _Piece(f"-{first.at_least(_OPEN_ENDED)}", _SUM)
    if name == "*":
        right = last.at_least(_OPEN_ENDED)
        sign = r" \cdot " if right[0] in "0123456789." or right.startswith(r"\frac") else r"\,"
        binding = _OPEN_ENDED if last.binding == _OPEN_ENDED else _PRODUCT
        return _Piece(first.at_least(_PRODUCT) + sign + right, binding)
    if name == "/":
        return _Piece(rf"\frac{{{first.latex}}}{{{last.latex}}}", _POWER)
    if name == "^":
        return _Piece(f"{first.at_least(_ATOM)}^{{{last.latex}}}", _POWER)
    if name in _ENCLOSED:
        return _Piece(_ENCLOSED[name] % first.latex, _ATOM)
    arguments = ", ".join(each.latex for each in operands)
    return _Piece(
        _NAMES.get(name, rf"\operatorname{{{name}}}") + rf"\!\left({arguments}\right)", _ATOM
    )
