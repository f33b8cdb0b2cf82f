"""The result of a run with one objective: a best point."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from optim_core.basics.wording import number
from optim_core.engine.archipelago import Archipelago
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.problems.problem import BoundedProblem
from optim_core.runs.result import BestSoFar, RunResult
from optim_core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class PointResult(RunResult):
    @staticmethod
    def best_in(settings: Settings, problem: BoundedProblem, archipelago: Archipelago) -> BestSoFar:
        bests = archipelago.stats["best"]
        x, fitness = problem.repaired(archipelago.bests[bests.argmin()]), bests.min()
        return BestSoFar(x, float(problem.value_of(fitness)), None, x, fitness)

    @property
    def losses(self) -> float:
        return self.trace.settings.sign * self.fun

    @cached_property
    def history(self) -> "pd.DataFrame":
        return self.trace.table(slice(None), self.trace.settings.sign * self.trace.log["best"])

    def takeover(self) -> Matrix:
        trace = self.trace
        bests, sizes = trace.leaders[:, :, 0], trace.log["size"][:, trace.frame_rows]
        counts = np.where(bests == bests.min(axis=0), trace.leaders[:, :, 1], 0)
        return np.vstack([counts.sum(axis=0) / sizes.sum(axis=0), counts / sizes])

    def quality(self) -> dict[str, str]:
        figures = {"Best value": _pastable(self.fun)}
        if self.accuracy is not None:
            figures["Accuracy"] = f"{self.accuracy:.1%}"
        if self.trace.settings.polish:
            figures["Before local search"] = _pastable(self.fun_before_polish)
        return figures if self.error is None else figures | {"Error": number(self.error, 2)}

    def in_words(self) -> str:
        if self.losses == math.inf:
            return ", and no finite value was found."
        settings, before = self.trace.settings, self.trace.settings.sign * self.fun_before_polish
        first, last = self._place(before), self._place(self.losses)
        if before == math.inf:
            return f", with no feasible point. The final local search found one, {last}."
        if first == last:
            return f", {first}."
        reached = number(self.fun, 6) if self.error is None else number(self.error, 2)
        verb = "raised" if settings.maximize and self.error is None else "cut"
        return f", {first}. The final local search {verb} that to {reached}."

    def example(self) -> tuple[Vector, float]:
        return self.x, self.fun

    def _place(self, loss: float) -> str:
        settings, minimum = self.trace.settings, self.trace.minimum
        if minimum is None:
            return f"at the value {number(settings.sign * loss, 6)}"
        side, best = ("below", "maximum") if settings.maximize else ("above", "minimum")
        return (
            f"{number(loss - minimum, 2)} {side} the {best}" if loss > minimum else f"at the {best}"
        )


def _pastable(value: float) -> str:
    """Without separators, so that it can be pasted as a number."""
    return number(value, 4 if abs(value) < 1e-3 else 7).replace(",", "")
