"""The result of a run with one objective: a best point."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from optim_core.basics.wording import number
from optim_core.engine.archipelago import Archipelago
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.problems.discrete.solutions import REAL
from optim_core.problems.problem import BoundedProblem
from optim_core.problems.stated_minimum import error_of
from optim_core.runs.result import BestSoFar, RunResult
from optim_core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class PointResult(RunResult):
    @staticmethod
    def best_in(settings: Settings, problem: BoundedProblem, archipelago: Archipelago) -> BestSoFar:
        bests = archipelago.stats["best"]
        x, fitness = problem.as_solution(archipelago.bests[bests.argmin()]), bests.min()
        return BestSoFar(x, float(problem.value_of(fitness)) + 0.0, None, x, fitness)

    @property
    def losses(self) -> float:
        return self.trace.settings.sign * self.fun

    @property
    def gap_percent(self) -> float | None:
        minimum = self.trace.minimum
        if not (self._is_discrete and minimum) or self.error is None:
            return None
        return 100 * self.error / abs(minimum)

    @property
    def _is_discrete(self) -> bool:
        return self.trace.settings.space != REAL

    @cached_property
    def history(self) -> "pd.DataFrame":
        return self.trace.table(slice(None), self.trace.settings.sign * self.trace.log["best"])

    def takeover(self) -> Matrix:
        trace = self.trace
        bests, sizes = trace.leaders[:, :, 0], trace.log["size"][:, trace.frame_rows]
        counts = np.where(bests == bests.min(axis=0), trace.leaders[:, :, 1], 0)
        return np.vstack([counts.sum(axis=0) / sizes.sum(axis=0), counts / sizes])

    def quality(self) -> dict[str, str]:
        figures = {"Best value": self._pastable(self.fun)}
        if self.accuracy is not None:
            figures["Accuracy"] = f"{self.accuracy:.1%}"
        if self.trace.settings.polish:
            figures["Before local search"] = self._pastable(self.fun_before_polish)
        if self.gap_percent is not None and self.error is not None:
            return figures | {
                "Gap": f"{number(self.gap_percent, 3)}%",
                "Error": number(self.error, 6),
            }
        return figures if self.error is None else figures | {"Error": number(self.error, 2)}

    def in_words(self) -> str:
        if self.losses == math.inf:
            return ", and no finite value was found."
        settings, before = self.trace.settings, self.trace.settings.sign * self.fun_before_polish
        last = self._place(self.losses)
        first = last if before == self.losses else self._place(before)
        if before == math.inf:
            return f", with no feasible point. The final local search found one, {last}."
        if first == last:
            return f", {first}."
        if self._is_discrete:
            return f", {first}. The final local search ended {last}."
        reached = number(self.fun, 6) if self.error is None else number(self.error, 2)
        verb = "raised" if settings.maximize and self.error is None else "cut"
        return f", {first}. The final local search {verb} that to {reached}."

    def example(self) -> tuple[Vector, float]:
        return self.x, self.fun

    def _place(self, loss: float) -> str:
        settings, minimum = self.trace.settings, self.trace.minimum
        if self._is_discrete:
            return (
                f"at the value {self._pastable(settings.sign * loss)}{self._against_optimum(loss)}"
            )
        if minimum is None:
            return f"at the value {number(settings.sign * loss, 6)}"
        side, best = ("below", "maximum") if settings.maximize else ("above", "minimum")
        return (
            f"{number(loss - minimum, 2)} {side} the {best}" if loss > minimum else f"at the {best}"
        )

    def _against_optimum(self, loss: float) -> str:
        settings, minimum = self.trace.settings, self.trace.minimum
        if minimum is None:
            return ""
        proven = settings.minimum is not None or self.problem.instance.proven
        if (error := error_of(loss, minimum, is_discrete=True)) == 0:
            return ", which is optimal" if proven else ", which is the best known"
        gap = f"{number(100 * error / abs(minimum), 3)}%" if minimum else number(error, 6)
        side, best = (
            "below" if settings.maximize else "above",
            self._pastable(settings.sign * minimum),
        )
        return f", {gap} {side} the {'optimum' if proven else 'best known value'}, {best}"

    def _pastable(self, value: float) -> str:
        """Without separators, so that it can be pasted as a number."""
        if self._is_discrete and float(value).is_integer() and abs(value) < 1e15:
            return str(int(value))
        return number(value, 4 if abs(value) < 1e-3 else 7).replace(",", "")
