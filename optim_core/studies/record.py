"""What a study keeps of one run."""

from typing import Any, NamedTuple

import numpy as np

from optim_core.basics.version import engine_version
from optim_core.numerics.arrays import Matrix
from optim_core.problems.discrete.solutions import REAL
from optim_core.problems.stated_minimum import error_of
from optim_core.runs.front_result import FrontResult
from optim_core.runs.hitting_times import hitting_times
from optim_core.runs.result import RunResult
from optim_core.studies.own_fronts import packed_fronts

LEVELS_A_DECADE = 5
"""The curve keeps the first point below each power of 10^(1/5): the ECDF's targets."""
_LOWEST_LEVEL = 1e-16
_SPARE_POINTS, _FRONTS = 60, 12


class Key(NamedTuple):
    problem: int
    variant: int
    repeat: int


class Record(NamedTuple):
    """The columns of the stored table, in its order."""

    problem: int
    variant: int
    repeat: int
    seed: int
    fun: float | None
    fun_before_polish: float | None
    error: float | None
    solved: bool | None
    nfev: int
    njev: int
    nit: int
    seconds: float
    calls_to_target: int | None
    hypervolume: float | None
    igd: float | None
    version: str
    curve: bytes
    """Pairs of little-endian doubles: evaluations, and the error then. Where no minimum is known it
    is the value, negated if it is maximised, and with two objectives the IGD."""
    constr_violation: float | None = None
    """None without constraints."""
    fronts: bytes | None = None
    """Where the true front is unknown, for the curve and the measures: see `own_fronts.py`."""

    @property
    def key(self) -> Key:
        return Key(*self[:3])

    def same_outcome(self, other: "Record") -> bool:
        return self._replace(seconds=other.seconds, version=other.version) == other


def record_of(key: Key, result: RunResult) -> Record:
    settings, (curve, own) = result.trace.settings, _of_its_kind(result)
    curve[:, 0] = curve[:, 0].clip(1)  # until a point is feasible, there is no evaluation
    reached = curve[curve[:, 1] <= settings.target, 0] if result.solved else curve[:0, 0]
    absent: dict[str, Any] = dict.fromkeys(("fun", "fun_before_polish", "hypervolume", "igd"))
    return Record(
        *key,
        **absent | own,
        seed=settings.seed,
        error=result.error,
        solved=result.solved,
        nfev=result.nfev,
        njev=result.njev,
        nit=result.nit,
        seconds=result.seconds,
        calls_to_target=int(reached[0]) if len(reached) else None,
        version=engine_version(),
        curve=_thinned(curve).astype("<f8").tobytes(),
        constr_violation=result.constr_violation if settings.constrained else None,
    )


def _of_its_kind(result: RunResult) -> tuple[Matrix, dict[str, Any]]:
    """The curve, and the columns that only a point or only a front fills."""
    if not isinstance(result, FrontResult):
        return _descent(result), {"fun": result.fun, "fun_before_polish": result.fun_before_polish}
    trace = result.trace
    frames = np.unique(np.geomspace(1, len(trace.frame_rows), _FRONTS).round().astype(int) - 1)
    if result.igd is None:
        return np.zeros((0, 2)), {"fronts": packed_fronts(result, frames)}
    _, igd = result.measures(result.reference, frames)
    curve = np.column_stack([trace.evaluations[trace.frame_rows[frames]], igd])
    return curve, {"hypervolume": result.hypervolume, "igd": result.igd}


def _descent(result: RunResult) -> Matrix:
    """A row for each improvement. Its evaluations are those at the end of its generation, unless
    it reached one of the function's targets."""
    trace = result.trace
    evaluations, bests = trace.descent()
    curve = np.empty((len(evaluations) + 1, 2))
    curve[:-1, 0], curve[:-1, 1] = evaluations, bests
    curve[-1] = result.nfev, result.losses
    if len(hits := hitting_times(trace)):
        curve = np.r_[curve, hits]
        curve = curve[np.lexsort((curve[:, 1], curve[:, 0]))]
        # A probe for a slope may be lower than any point that the run kept.
        curve[:, 1] = np.minimum.accumulate(curve[:, 1]).clip(result.losses)
    if trace.minimum is not None:
        curve[:, 1] = error_of(curve[:, 1], trace.minimum, trace.settings.space != REAL)
    improved = np.ones(len(curve), bool)
    improved[1:] = curve[1:, 1] < curve[:-1, 1]
    return curve[improved]


def _thinned(curve: Matrix) -> Matrix:
    if len(curve) <= 2 * _SPARE_POINTS:
        return curve
    levels = np.ceil(LEVELS_A_DECADE * np.log10(curve[:, 1].clip(_LOWEST_LEVEL, 1 / _LOWEST_LEVEL)))
    crossings = np.flatnonzero(np.diff(levels)) + 1
    spread = np.linspace(0, len(curve) - 1, _SPARE_POINTS).round().astype(int)
    return curve[np.union1d(crossings, spread)]
