"""The instructions that compute a program's value, for several points at once."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from optim_core.problems.formula.lanes import DOUBLE, Lanes
from optim_core.problems.formula.program import (
    CONSTANT,
    COUNTER,
    DIM,
    ELEMENT,
    REDUCTIONS,
    VARIABLE,
    Program,
    Step,
)
from optim_core.problems.formula.vocabulary import OPERATIONS

INTEGER = ir.IntType(64)


class Total:
    """A value that a loop can change."""

    def __init__(self, start: Lanes) -> None:
        self._builder = start.builder
        self._slot = cgutils.alloca_once(start.builder, start.code.type)
        self.set(start)

    def get(self) -> Lanes:
        return Lanes(self._builder, self._builder.load(self._slot))

    def set(self, value: Lanes) -> None:
        self._builder.store(value.code, self._slot)


class Forward:
    """`rows` points to each lane's variables. `tables` holds, by step, values for every i."""

    def __init__(
        self, builder: Any, program: Program, dim: int, rows: list[Any], tables: dict[int, Any]
    ) -> None:
        self.builder, self.program, self.dim = builder, program, dim
        self._rows, self._tables = rows, tables
        self.values: dict[int, Lanes] = {}

    def result(self) -> Lanes:
        """Steps that don't vary come before every loop that needs them, and are computed once."""
        for place, step in enumerate(self.program.steps):
            if not step.varies:
                self.compute(place, None)
        return self.values[len(self.program.steps) - 1]

    def term(self, place: int, i: Any) -> Lanes:
        for each in self.program.term_of(place):
            self.compute(each, i)
        return self.values[place]

    def compute(self, place: int, i: Any) -> Lanes:
        self.values[place] = self._value(place, i)
        return self.values[place]

    def for_each_term(self, reduction: Step, use: Callable[[Lanes, Any], None]) -> None:
        """Emit a loop that gives `use` each term and its i, from 0."""
        before, after = self.program.margins(reduction)
        with cgutils.for_range(self.builder, INTEGER(self.dim - after), INTEGER(before)) as loop:
            use(self.term(reduction.operands[0], loop.index), loop.index)

    def term_count(self, reduction: Step) -> int:
        return self.dim - sum(self.program.margins(reduction))

    def position(self, step: Step, i: Any) -> Any:
        """Of the variable that this step reads."""
        if step.operation == VARIABLE:
            return INTEGER(step.number % self.dim)
        return self.builder.add(i, INTEGER(step.number))

    def constant(self, value: float) -> Lanes:
        return Lanes.constant(self.builder, len(self._rows), value)

    def _value(self, place: int, i: Any) -> Lanes:
        step, builder = self.program.steps[place], self.builder
        if place in self._tables:
            entry = builder.load(builder.gep(self._tables[place], [INTEGER(0), i]))
            return Lanes.of(builder, [entry] * len(self._rows))
        if step.operation in (CONSTANT, DIM):
            return self.constant(self.dim if step.operation == DIM else step.value)
        if step.operation == COUNTER:
            return Lanes.of(builder, [builder.sitofp(i, DOUBLE)] * len(self._rows)) + 1
        if step.operation in (VARIABLE, ELEMENT):
            position = self.position(step, i)
            return Lanes.of(builder, [builder.load(builder.gep(x, [position])) for x in self._rows])
        if step.operation in REDUCTIONS:
            return self._reduce(step)
        return OPERATIONS[step.operation].value(*(self.values[each] for each in step.operands))

    def _reduce(self, step: Step) -> Lanes:
        multiplies = step.operation == "prod"
        total = Total(self.constant(1 if multiplies else 0))
        self.for_each_term(
            step,
            lambda term, _: total.set(total.get() * term if multiplies else total.get() + term),
        )
        return total.get() / self.term_count(step) if step.operation == "mean" else total.get()
