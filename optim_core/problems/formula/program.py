"""A parsed formula: a list of steps, each of which uses only earlier ones.

Unlike a tree, a list can be walked without recursion, however long the formula.
"""

from dataclasses import dataclass
from typing import NamedTuple

CONSTANT, VARIABLE, ELEMENT, COUNTER, DIM = "constant", "variable", "element", "i", "n"
REDUCTIONS = ("sum", "prod", "mean")


class Step(NamedTuple):
    operation: str
    operands: tuple[int, ...] = ()
    """The places of earlier steps."""
    value: float = 0.0
    """Of a constant."""
    number: int = 0
    """A variable's place, from 0, or from the end if negative; for the element x[i+k], k."""
    spelling: str = ""
    varies: bool = False
    """It differs from term to term of the sum or product that holds it."""
    uses_x: bool = False


@dataclass(frozen=True)
class Program:
    steps: tuple[Step, ...]
    """The last is the result."""

    def minus(self, other: "Program") -> "Program":
        count = len(self.steps)
        moved = [
            step._replace(operands=tuple(place + count for place in step.operands))
            for step in other.steps
        ]
        uses_x = self.steps[-1].uses_x or moved[-1].uses_x
        difference = Step("-", (count - 1, count + len(moved) - 1), uses_x=uses_x)
        return Program((*self.steps, *moved, difference))

    def term_of(self, place: int) -> list[int]:
        """The steps that vary, among those that this one needs, in order and with itself."""
        needed = {place}
        for earlier in range(place, -1, -1):
            if earlier in needed and self.steps[earlier].varies:
                needed.update(self.steps[earlier].operands)
        return [each for each in sorted(needed) if self.steps[each].varies]

    def margins(self, reduction: Step) -> tuple[int, int]:
        """How many terms it leaves out at the start and at the end, for every x[i+k] to exist."""
        term = [self.steps[place] for place in self.term_of(reduction.operands[0])]
        offsets = [0, *(step.number for step in term if step.operation == ELEMENT)]
        return -min(offsets), max(offsets)

    @property
    def least_dim(self) -> int:
        named = [max(s.number + 1, -s.number) for s in self.steps if s.operation == VARIABLE]
        spans = [1 + sum(self.margins(s)) for s in self.steps if s.operation in REDUCTIONS]
        return max([1, *named, *spans])

    @property
    def suits_any_dim(self) -> bool:
        operations = {step.operation for step in self.steps}
        return bool(operations & {*REDUCTIONS, DIM}) or VARIABLE not in operations
