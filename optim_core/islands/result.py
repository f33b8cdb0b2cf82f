"""What a run returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from optim_core.islands.loop import State
from optim_core.islands.story import tell
from optim_core.islands.trace import Trace
from optim_core.numerics import fronts
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.problems.problem import Problem
from optim_core.problems.stated_minimum import disproves, wrong_minimum
from optim_core.settings import Settings
from optim_core.wording import duration, number

if TYPE_CHECKING:
    import pandas as pd


class SettingsDict(dict[str, Any]):
    """All settings of a run. `oc.run(**settings)` repeats it; `settings.seed` reads one."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


@dataclass(frozen=True, eq=False)
class Result:
    """With two objectives, `x` has a row for each point of `front`, and `fun` is NaN."""

    x: Vector
    fun: float
    fun_before_polish: float
    error: float | None
    """The distance above the known minimum. None if there is none, or the run got below it."""
    solved: bool | None
    nfev: int
    njev: int
    nit: int
    message: str
    seconds: float
    """Without compiling."""
    workers: int
    front: Matrix | None = field(repr=False)
    _trace: Trace = field(repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """Without what was cached, since `settings` holds the user's function."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def _problem(self) -> Problem:
        return self._trace.settings.problem()

    @cached_property
    def settings(self) -> SettingsDict:
        return SettingsDict(self._trace.settings.as_keywords(), tolerance=self._trace.tolerance)

    @cached_property
    def history(self) -> "pd.DataFrame":
        """One row for each island and generation; a very long run keeps a sample of them."""
        return self._trace.table(self._problem.front)

    @cached_property
    def accuracy(self) -> float | None:
        """For a network: the share of its training examples that `x` classifies rightly."""
        measure = self._problem._facts.accuracy
        return measure(self.x) if measure else None

    @cached_property
    def hypervolume(self) -> float | None:
        return None if self.front is None else fronts.hypervolume(self.front)

    @cached_property
    def igd(self) -> float | None:
        true_front = self._problem.front
        return (
            None if self.front is None or true_front is None else fronts.igd(self.front, true_front)
        )


def as_json(result: Result) -> dict[str, Any]:
    """Plain values. JSON has no NaN or infinity, so those become null."""
    names = ["fun", "fun_before_polish", "error", "solved", "nfev", "njev", "nit", "message"]
    names += ["seconds", "workers", "settings", "x"]
    if result.front is not None:
        names += ["hypervolume", "igd", "front"]
    if result.accuracy is not None:
        names.append("accuracy")
    values = {name: getattr(result, name) for name in names}
    for name, value in values.items():
        if isinstance(value, np.ndarray):
            values[name] = value.tolist()
        elif isinstance(value, float) and not math.isfinite(value):
            values[name] = None
    return values


def headline(result: Result) -> dict[str, str]:
    """The main figures by their labels, the most important first."""
    if result.front is not None:
        figures = {
            "IGD": number(result.igd or 0.0, 3),
            "Hypervolume": number(result.hypervolume or 0.0, 4),
            "Front points": f"{len(result.front):,}",
        }
    else:
        figures = {"Best value": _value(result.fun)}
        if result.accuracy is not None:
            figures["Accuracy"] = f"{result.accuracy:.1%}"
        if result.settings.polish:
            figures["Before polish"] = _value(result.fun_before_polish)
        if result.error is not None or result.accuracy is None:
            figures["Error"] = "unknown" if result.error is None else number(result.error, 2)
    return figures | {
        "Calls": f"{result.nfev:,}",
        "Generations": f"{result.nit:,}",
        "Time": duration(result.seconds),
    }


def _value(value: float) -> str:
    """Without separators, so that it can be pasted as a number."""
    return number(value, 4 if abs(value) < 1e-3 else 7).replace(",", "")


def share_done(result: Result) -> float:
    """How far an unfinished run has come toward its limits. A stop rule may end it sooner."""
    settings = result._trace.settings
    spent = result.nfev / settings.budget if settings.budget else 0.0
    return max(spent, result.nit / max(1, settings.last_generation))


def summarise(
    settings: Settings,
    problem: Problem,
    state: State,
    seconds: float,
    workers: int,
    before_polish: float | None,
    cautions: Sequence[str] = (),
) -> Result:
    archipelago, front = state.archipelago, None
    tallies = archipelago.tallies
    if settings.two_objectives:
        sizes = list(enumerate(settings.island_sizes))
        points = np.concatenate([archipelago.guides[i, :size] for i, size in sizes])
        values = np.concatenate([archipelago.guide_values[i, : 2 * size] for i, size in sizes])
        rows = fronts.non_dominated(values.reshape(-1, 2))
        x, fun, front = points[rows], math.nan, values.reshape(-1, 2)[rows]
    else:
        leader = tallies["best"].argmin()
        x, fun = archipelago.bests[leader].copy(), float(tallies["best"][leader])
    before = fun if before_polish is None else before_polish
    minimum, value_unit = problem.minimum, float(tallies["value_unit"][0])
    if minimum is not None and disproves(fun, minimum, settings.target, value_unit):
        cautions, minimum = [*cautions, wrong_minimum(fun, minimum)], None
    error = None if minimum is None else max(0.0, fun - minimum)
    return Result(
        x=x,
        fun=fun,
        fun_before_polish=before,
        error=error,
        solved=None if error is None else error <= settings.target,
        nfev=int(tallies["nfev"].sum()),
        njev=int(tallies["njev"].sum()),
        nit=int(archipelago.clock[0]["generation"]),
        message=" ".join([tell(settings, state, minimum, before, fun, front), *cautions]),
        seconds=seconds,
        workers=workers,
        front=front,
        _trace=Trace.of(settings, state, minimum),
    )
