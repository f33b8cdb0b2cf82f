"""The instructions that compute a program's gradient: the chain rule, from the last step back."""

from typing import Any

from numba.core import cgutils

from optim_core.problems.formula.forward import INTEGER, Forward, Total
from optim_core.problems.formula.lanes import DOUBLE, Lanes
from optim_core.problems.formula.program import ELEMENT, REDUCTIONS, VARIABLE, Step
from optim_core.problems.formula.vocabulary import OPERATIONS


class Backward:
    """A step's weight is the derivative of the result by that step's value."""

    def __init__(self, forward: Forward, slope: Any) -> None:
        self._forward, self._slope = forward, slope
        self._builder, self._steps = forward.builder, forward.program.steps
        self._weights = [Total(forward.constant(0)) for _ in self._steps]

    def write_gradient(self) -> None:
        with cgutils.for_range(self._builder, INTEGER(self._forward.dim)) as loop:
            self._builder.store(DOUBLE(0), self._builder.gep(self._slope, [loop.index]))
        self._weights[-1].set(self._forward.result().like(1))
        for place in reversed(range(len(self._steps))):
            if not self._steps[place].varies:
                self._pass_on(place, None)

    def _pass_on(self, place: int, i: Any) -> None:
        step, values = self._steps[place], self._forward.values
        if not step.uses_x:
            return
        weight = self._weights[place].get()
        self._weights[place].set(weight.like(0))  # for the next term
        if step.operation in (VARIABLE, ELEMENT):
            entry = self._builder.gep(self._slope, [self._forward.position(step, i)])
            self._builder.store(
                self._builder.fadd(self._builder.load(entry), weight.lane(0)), entry
            )
        elif step.operation in REDUCTIONS:
            self._pass_to_terms(step, weight)
        else:
            operands = [values[each] for each in step.operands]
            slopes = OPERATIONS[step.operation].slopes(values[place], *operands)
            for operand, slope in zip(step.operands, slopes, strict=True):
                if self._steps[operand].uses_x:
                    total = self._weights[operand]
                    total.set(total.get() + _chained(weight, weight.like(slope)))

    def _pass_to_terms(self, reduction: Step, weight: Lanes) -> None:
        forward, last = self._forward, reduction.operands[0]
        if reduction.operation == "mean":
            weight = weight / forward.term_count(reduction)
        zeros, product = self._factors(reduction) if reduction.operation == "prod" else (None, None)

        def pass_to_term(term: Lanes, i: Any) -> None:
            share = weight
            if zeros is not None and product is not None:
                if_zero, if_not = (
                    zeros.pick("==", 1, product, 0),
                    zeros.pick("==", 0, product / term, 0),
                )
                share = _chained(weight, term.pick("==", 0, if_zero, if_not))
            self._weights[last].set(share)
            for place in reversed(forward.program.term_of(last)):
                self._pass_on(place, i)

        forward.for_each_term(reduction, pass_to_term)

    def _factors(self, product: Step) -> tuple[Lanes, Lanes]:
        """How many are zero, and the product of the others."""
        zeros, others = Total(self._forward.constant(0)), Total(self._forward.constant(1))

        def count(factor: Lanes, _: Any) -> None:
            zeros.set(zeros.get() + factor.pick("==", 0, 1, 0))
            others.set(others.get() * factor.pick("==", 0, 1, factor))

        self._forward.for_each_term(product, count)
        return zeros.get(), others.get()


def _chained(weight: Lanes, slope: Lanes) -> Lanes:
    """Their product, with 0 × ∞ = 0: the tip of a cone such as sqrt(x² + y²) counts as flat."""
    if slope.known:
        return weight * slope
    return weight.pick("==", 0, 0, slope.pick("==", 0, 0, weight * slope))
