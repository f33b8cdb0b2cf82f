"""Numbers that write machine code: arithmetic on them emits LLVM instructions.

One `Lanes` holds the same quantity for several points, which the CPU computes at once. Each lane
is rounded as it would be alone, so a point's value does not depend on its batch.
"""

from dataclasses import dataclass
from functools import reduce
from typing import Any, Union

from llvmlite import ir
from numba.core import cgutils

DOUBLE, LANE = ir.DoubleType(), ir.IntType(32)
Operand = Union["Lanes", float]

_HIGHEST_MULTIPLIED_POWER = 64


@dataclass(frozen=True)
class Lanes:
    builder: Any
    code: Any
    known: float | None = None
    """The value, if it is a constant."""

    @classmethod
    def of(cls, builder: Any, doubles: list[Any]) -> "Lanes":
        vector = ir.Constant(ir.VectorType(DOUBLE, len(doubles)), ir.Undefined)
        for lane, double in enumerate(doubles):
            vector = builder.insert_element(vector, double, LANE(lane))
        return cls(builder, vector)

    @classmethod
    def constant(cls, builder: Any, width: int, value: float) -> "Lanes":
        return cls(builder, ir.VectorType(DOUBLE, width)([float(value)] * width), value)

    @property
    def width(self) -> int:
        return int(self.code.type.count)

    def lane(self, number: int) -> Any:
        return self.builder.extract_element(self.code, LANE(number))

    def like(self, other: Operand) -> "Lanes":
        return other if isinstance(other, Lanes) else self.constant(self.builder, self.width, other)

    def _emit(self, instruction: str, *operands: Operand) -> "Lanes":
        codes = [self.like(operand).code for operand in operands]
        return Lanes(self.builder, getattr(self.builder, instruction)(*codes))

    def __add__(self, other: Operand) -> "Lanes":
        return self._emit("fadd", self, other)

    def __mul__(self, other: Operand) -> "Lanes":
        return self._emit("fmul", self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Operand) -> "Lanes":
        if self.known is not None and not isinstance(other, Lanes):
            return self.like(self.known - other)
        return self._emit("fsub", self, other)

    def __rsub__(self, other: Operand) -> "Lanes":
        return self._emit("fsub", other, self)

    def __truediv__(self, other: Operand) -> "Lanes":
        return self._emit("fdiv", self, other)

    def __rtruediv__(self, other: Operand) -> "Lanes":
        return self._emit("fdiv", other, self)

    def __neg__(self) -> "Lanes":
        return self._emit("fneg", self) if self.known is None else self.like(-self.known)

    def __abs__(self) -> "Lanes":
        return self.instruction("fabs")

    def __pow__(self, exponent: Operand) -> "Lanes":
        power = self.like(exponent).known
        if power == 0.5:
            return self.instruction("sqrt")
        if power is None or not 0 <= power <= _HIGHEST_MULTIPLIED_POWER or power % 1:
            return self.library("pow", exponent)
        if power <= 1:
            return self if power else self.like(1)
        root = self ** (power // 2)
        return root * root * self if power % 2 else root * root

    def pick(self, comparison: str, other: Operand, then: Operand, otherwise: Operand) -> "Lanes":
        """`then` in the lanes where the comparison holds, which it never does with NaN."""
        holds = self.builder.fcmp_ordered(comparison, self.code, self.like(other).code)
        chosen = self.builder.select(holds, self.like(then).code, self.like(otherwise).code)
        return Lanes(self.builder, chosen)

    def instruction(self, name: str, *others: Operand) -> "Lanes":
        """One of LLVM's own, for all lanes at once."""
        codes = [self.like(operand).code for operand in (self, *others)]
        return Lanes(self.builder, self._call(f"llvm.{name}.v{self.width}f64", codes))

    def library(self, name: str, *others: Operand) -> "Lanes":
        """A function of C's maths library, lane by lane."""
        operands = [self.like(operand) for operand in (self, *others)]
        lanes = [[each.lane(number) for each in operands] for number in range(self.width)]
        return self.of(self.builder, [self._call(name, arguments) for arguments in lanes])

    def any_lane_above(self, limit: float) -> Any:
        above = self.builder.fcmp_ordered(">", self.code, self.like(limit).code)
        flags = (self.builder.extract_element(above, LANE(k)) for k in range(self.width))
        return reduce(self.builder.or_, flags)

    def _call(self, name: str, arguments: list[Any]) -> Any:
        signature = ir.FunctionType(arguments[0].type, [each.type for each in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, signature, name)
        for promise in ("readnone", "nounwind"):  # so that an unused call can be dropped
            function.attributes.add(promise)
        return self.builder.call(function, arguments)
