"""What a run returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from optim_core.basics.caution import caution
from optim_core.basics.json_text import plain
from optim_core.basics.wording import duration, number
from optim_core.engine.archipelago import Archipelago
from optim_core.engine.island import AllStats
from optim_core.engine.loop import INTERRUPTED, RUNNING, RunState
from optim_core.engine.state import view
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.numerics.fronts import Yardstick
from optim_core.problems.problem import BoundedProblem
from optim_core.problems.stated_minimum import disproves, wrong_minimum
from optim_core.runs.advice import advice
from optim_core.runs.findings import Found, found_in, value_of
from optim_core.runs.termination import Outcome, termination_message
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
    """The best point."""
    fun: float
    """Its value."""
    fun_before_polish: float
    """The best value before the final local search."""
    error: float | None
    """The distance above the known minimum. None if there is none, or the run got below it."""
    solved: bool | None
    """Whether the error is within `target`."""
    nfev: int
    """Evaluations of the objective."""
    nfailed: int
    """Those of them that gave NaN."""
    njev: int
    """Evaluations of an analytic gradient."""
    nit: int
    """Generations after generation 0."""
    message: str
    """Why the run stopped, in a sentence."""
    seconds: float
    """The run's time, without compiling."""
    workers: int
    """How many it ended on."""
    front: Matrix | None = field(repr=False)
    """With two objectives: a row of values for each point that no other beats in both."""
    constr_violation: float
    """The largest violation of a constraint at `x`; 0 if it is feasible."""
    success: bool
    """Whether a feasible point with a usable value was found."""


@dataclass(frozen=True, eq=False)
class RunResult(Findings):
    trace: Trace = field(repr=False)
    examined: int = field(repr=False)
    """Points, feasible or not. The budget counts these."""
    yardstick: Yardstick | None = field(repr=False)
    """With two objectives."""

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
        return self.trace.table(self.yardstick)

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
        return self.yardstick and self.yardstick.hypervolume(self.losses)

    @cached_property
    def igd(self) -> float | None:
        known = self.yardstick and self.yardstick.true_front is not None
        return self.yardstick.igd(self.losses) if self.yardstick and known else None

    @property
    def losses(self) -> Any:
        """`fun` or `front`, with the sign at which lower is better."""
        return self.trace.settings.sign * (self.fun if self.front is None else self.front)


def as_json(result: RunResult) -> dict[str, Any]:
    names = ["fun", "fun_before_polish", "error", "solved", "nfev", "nfailed", "njev", "nit"]
    names += ["message", "seconds", "workers", "settings", "x"]
    if result.front is not None:
        names += ["hypervolume", "igd", "front"]
    if result.trace.settings.constrained:
        names += ["success", "constr_violation"]
    if result.accuracy is not None:
        names.append("accuracy")
    return {name: plain(getattr(result, name)) for name in names}


def headline(result: RunResult) -> dict[str, str]:
    """The main figures by their labels, the most important first."""
    if result.front is not None:
        figures = {} if result.igd is None else {"IGD": number(result.igd, 3)}
        figures |= {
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
    if result.constr_violation > 0:
        figures = {"Best value": "none feasible", "Violation": number(result.constr_violation, 3)}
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
    spent = result.examined / settings.budget if settings.budget else 0.0
    spent = max(spent, result.seconds / (settings.time_limit or math.inf))
    slowest = int(result.trace.log["generation"][:, -1].min())
    return min(1.0, max(spent, slowest / max(1, settings.last_generation)))


def summarise(
    settings: Settings,
    problem: BoundedProblem,
    state: RunState,
    seconds: float,
    workers: int,
    before_polish: float | None,
    cautions: Sequence[str] = (),
) -> RunResult:
    """`before_polish` is a fitness."""
    archipelago = state.archipelago
    stats, found = archipelago.stats, found_in(settings, problem, archipelago)
    before = found.fun if before_polish is None else value_of(before_polish, problem)
    loss, known = problem.sign * found.fun, problem.minimum
    minimum = None if known is None else problem.sign * known
    if known is not None and _disproves(found.fun, known, problem, settings, stats):
        cautions, minimum = [*cautions, wrong_minimum(found.fun, known)], None
    error = None if minimum is None else max(0.0, loss - minimum)
    yardstick, violation = _yardstick(problem, found), _violation(problem, found, state)
    outcome = Outcome(found, minimum, problem.sign * before, violation, yardstick)
    ending = termination_message(settings, state, outcome, workers)
    remarks = [*_reports(settings, archipelago), *advice(settings, problem, archipelago), *cautions]
    return RunResult(
        x=found.x,
        fun=found.fun,
        fun_before_polish=before,
        error=error,
        solved=None if error is None else error <= settings.target,
        nfev=found.nfev,
        nfailed=int(stats["failed"].sum()),
        njev=int(stats["njev"].sum()),
        nit=found.nit,
        message=" ".join([ending, *remarks]),
        seconds=seconds,
        workers=workers,
        front=found.front,
        constr_violation=violation,
        success=bool(loss < math.inf if found.front is None else len(found.front)),
        trace=Trace.of(settings, state, minimum),
        examined=int(stats["nfev"].sum()),
        yardstick=yardstick,
    )


def _disproves(
    value: float, known: float, problem: BoundedProblem, settings: Settings, stats: AllStats
) -> bool:
    """An equality holds only within its tolerance, and that allows a slightly better value."""
    loose = problem.constraints and problem.constraints.equalities
    loss = problem.sign * value + (1e-2 * max(1.0, abs(known)) if loose else 0)
    return disproves(loss, problem.sign * known, settings.target, float(stats["value_unit"][0]))


def _yardstick(problem: BoundedProblem, found: Found) -> Yardstick | None:
    if found.front is None:
        return None
    if problem.front is None:
        return Yardstick.around(problem.sign * found.front)
    return Yardstick(true_front=problem.front)


def _violation(problem: BoundedProblem, found: Found, state: RunState) -> float:
    """A run keeps only the total, which stands in until it ends, to spare the user's code."""
    if found.violation == 0 or problem.constraints is None:
        return 0.0
    if state.archipelago.clock[0]["ending"] in (RUNNING, INTERRUPTED):
        return found.violation
    return problem.constraints.largest_violation(problem.constraints(found.nearest[None])[0])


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
