"""What a run returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from optim_core.basics.caution import caution
from optim_core.basics.wording import duration, number
from optim_core.engine.archipelago import Archipelago
from optim_core.engine.loop import RunState
from optim_core.engine.state import view
from optim_core.numerics import fronts
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.problems.problem import BoundedProblem
from optim_core.problems.stated_minimum import disproves, wrong_minimum
from optim_core.runs.termination import termination_message
from optim_core.runs.trace import Trace
from optim_core.settings import Settings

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
class Findings:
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


@dataclass(frozen=True, eq=False)
class RunResult(Findings):
    trace: Trace = field(repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """Without what was cached, since `settings` holds the user's function."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def problem(self) -> BoundedProblem:
        return self.trace.settings.problem()

    @property
    def whole_message(self) -> str:
        """With what was left out of a data set, which a page shows elsewhere."""
        remark = self.problem.instance.remark if self.trace.settings.function_params else ""
        return f"{self.message} {remark}".strip()

    @cached_property
    def settings(self) -> SettingsDict:
        return SettingsDict(self.trace.settings.as_keywords(), tolerance=self.trace.tolerance)

    @cached_property
    def history(self) -> "pd.DataFrame":
        """One row for each island and generation; a very long run keeps a sample of them."""
        return self.trace.table(self.problem.front)

    @cached_property
    def migrations(self) -> "pd.DataFrame":
        import pandas as pd  # slow to import, and most runs never ask

        edges, used = self.trace.edges, self.trace.edges_used
        if len(edges) < used:
            caution(f"The run used {used:,} edges, and only {len(edges):,} were recorded.")
        return pd.DataFrame(edges, columns=["generation", "source", "target"], copy=True)

    @cached_property
    def accuracy(self) -> float | None:
        """For a network: the share of its training examples that `x` classifies rightly."""
        measure = self.problem.instance.accuracy
        return measure(self.x) if measure else None

    @cached_property
    def hypervolume(self) -> float | None:
        return None if self.front is None else fronts.hypervolume(self.front)

    @cached_property
    def igd(self) -> float | None:
        true_front = self.problem.front
        return (
            None if self.front is None or true_front is None else fronts.igd(self.front, true_front)
        )


def as_json(result: RunResult) -> dict[str, Any]:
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


def headline(result: RunResult) -> dict[str, str]:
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
            figures["Before local search"] = _value(result.fun_before_polish)
        if result.error is not None:
            figures["Error"] = number(result.error, 2)
    return figures | {
        "Evaluations": f"{result.nfev:,}",
        "Generations": f"{result.nit:,}",
        "Time": duration(result.seconds),
    }


def _value(value: float) -> str:
    """Without separators, so that it can be pasted as a number."""
    return number(value, 4 if abs(value) < 1e-3 else 7).replace(",", "")


def share_done(result: RunResult) -> float:
    """How far an unfinished run has come toward its limits. A stop rule may end it sooner."""
    settings = result.trace.settings
    spent = result.nfev / settings.budget if settings.budget else 0.0
    slowest = int(result.trace.log["generation"][:, -1].min())
    return max(spent, slowest / max(1, settings.last_generation))


def summarise(
    settings: Settings,
    problem: BoundedProblem,
    state: RunState,
    seconds: float,
    workers: int,
    before_polish: float | None,
    cautions: Sequence[str] = (),
) -> RunResult:
    archipelago, front = state.archipelago, None
    all_stats = archipelago.stats
    if settings.two_objectives:
        points, values = _archives(settings, state.archipelago)
        rows = fronts.non_dominated(values.reshape(-1, 2))
        x, fun, front = points[rows], math.nan, values.reshape(-1, 2)[rows]
    else:
        leader = all_stats["best"].argmin()
        x, fun = archipelago.bests[leader].copy(), float(all_stats["best"][leader])
    before = fun if before_polish is None else before_polish
    minimum, value_unit = problem.minimum, float(all_stats["value_unit"][0])
    if minimum is not None and disproves(fun, minimum, settings.target, value_unit):
        cautions, minimum = [*cautions, wrong_minimum(fun, minimum)], None
    error = None if minimum is None else max(0.0, fun - minimum)
    ending = termination_message(settings, state, minimum, before, fun, front, workers)
    return RunResult(
        x=x,
        fun=fun,
        fun_before_polish=before,
        error=error,
        solved=None if error is None else error <= settings.target,
        nfev=int(all_stats["nfev"].sum()),
        njev=int(all_stats["njev"].sum()),
        nit=int(archipelago.clock[0]["generation"]),
        message=" ".join([ending, *_reports(settings, archipelago), *cautions]),
        seconds=seconds,
        workers=workers,
        front=front,
        trace=Trace.of(settings, state, minimum),
    )


def _reports(settings: Settings, archipelago: Archipelago) -> list[str]:
    """What the algorithms say of their own work."""
    reports = []
    for algorithm in {each.name: each for each in settings.algorithms}.values():
        if algorithm.report:
            own = [i for i, each in enumerate(settings.island_algorithms) if each is algorithm]
            memories, layouts = archipelago.memories, archipelago.layouts
            reports.append(
                algorithm.report([view(algorithm.state, memories[i], layouts[i]) for i in own])
            )
    return list(filter(None, reports))


def _archives(settings: Settings, archipelago: Archipelago) -> tuple[Matrix, Vector]:
    """With two objectives: the points and values that the islands keep for the front."""
    kept = []
    for index, algorithm in enumerate(settings.island_algorithms):
        size = settings.island_sizes[index]
        if algorithm.archive:
            own = view(algorithm.state, archipelago.memories[index], archipelago.layouts[index])
            kept.append([getattr(own, name) for name in algorithm.archive])
        else:
            kept.append(
                [archipelago.populations[index, :size], archipelago.fitness[index, : 2 * size]]
            )
    points, values = map(np.concatenate, zip(*kept, strict=True))
    return points, values
