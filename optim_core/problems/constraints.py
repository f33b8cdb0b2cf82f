"""All constraints of a problem, as rows: lower ≤ c(x) ≤ upper."""

import ctypes
from typing import Any, NamedTuple

import numpy as np

from optim_core.numerics.arrays import Mask, Matrix, Vector
from optim_core.numerics.compiling import kernel
from optim_core.problems import foreign
from optim_core.problems.discrete.solutions import REAL, examples_of
from optim_core.problems.formula.comparisons import parse_comparisons
from optim_core.problems.formula.machine_code import compile_program
from optim_core.problems.python.constraints import PythonConstraints, values_of

EQUALITY_TOLERANCE = 1e-4
_CHECKS_OF_LINEARITY = 3
_Native = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 3, *[ctypes.c_int64] * 2)


@kernel
def violation(value: float, lower: float, upper: float) -> float:
    """0 if the constraint holds. NaN is the worst."""
    if lower <= value <= upper:
        return 0.0
    excess = lower - value if value < lower else value - upper
    if lower == upper and excess <= EQUALITY_TOLERANCE:
        return 0.0
    return np.inf if np.isnan(excess) else excess


class TrialCalls(NamedTuple):
    """What trial calls show of the constraints."""

    counts: list[int]
    """How many values each Python part gives."""
    planes: Matrix
    """The equalities that are linear: a · x = b, as rows (a, b)."""
    points: int


class Constraints:
    """Call it with rows of points for a row of values each."""

    def __init__(
        self,
        texts: list[str],
        python: PythonConstraints | None,
        box: Matrix,
        integers: Mask,
        space: str,
    ) -> None:
        """`box` holds whole numbers for the `integers`."""
        self._dim = dim = len(box)
        self._space = space
        comparisons = [each for text in texts for each in parse_comparisons(text)]
        self._codes = [compile_program(each.difference, dim) for each in comparisons]
        self._natives = [_Native(each.values_address) for each in self._codes]
        self._parts = python.parts(dim) if python else []
        self._limits = [(each.lower, each.upper) for each in comparisons]
        surveys, key = (
            python.surveys if python else {},
            box.tobytes() + integers.tobytes() + space.encode(),
        )
        if key not in surveys:
            surveys[key] = self._survey(box, integers)
        self._counts, self.planes, points = surveys[key]
        self.trial_points = points if python else 0
        """At which the user's code was called, to learn its shape and find the planes."""
        self.lower, self.upper = self._rows()
        kept = [np.broadcast_to(p.kept, n) for p, n in zip(self._parts, self._counts, strict=True)]
        self._kept = np.concatenate([np.zeros(len(comparisons), bool), *kept])
        self._reply = lambda points: self(np.frombuffer(points).reshape(-1, dim)).tobytes()
        addresses = [id(self._reply)] if python else [code.values_address for code in self._codes]
        self.routine = foreign.python_values if python else foreign.native_columns
        self.data = foreign.as_data(*addresses)

    @property
    def equalities(self) -> int:
        return int((self.lower == self.upper).sum())

    def __call__(self, points: Matrix) -> Matrix:
        return np.hstack(self._columns(points, self._counts))

    def largest_violation(self, values: Vector) -> float:
        """Of one point's values."""
        return float(max(map(violation, values.tolist(), self.lower, self.upper), default=0.0))

    def allows_a_call(self, values: Vector) -> bool:
        """Whether one point keeps the constraints that have scipy's `keep_feasible`."""
        rows = values[self._kept], self.lower[self._kept], self.upper[self._kept]
        return not any(map(violation, *rows))

    def inequalities_hold(self, values: Matrix) -> Mask:
        """For each row of values."""
        holds = ((self.lower <= values) & (values <= self.upper)) | (self.lower == self.upper)
        return np.asarray(holds.all(axis=1))

    def _columns(self, points: Matrix, counts: list[int]) -> list[Matrix]:
        points, typed = (
            np.ascontiguousarray(points, float),
            np.empty((len(self._codes), len(points))),
        )
        for native, row in zip(self._natives, typed, strict=True):
            native(points.ctypes.data, row.ctypes.data, None, *points.shape)
        given: Any = points if self._space == REAL else points.astype(np.int64)
        return [typed.T] + [
            values_of(k + 1, part, given, counts[k] if counts else None)
            for k, part in enumerate(self._parts)
        ]

    def _rows(self) -> tuple[Vector, Vector]:
        limits = [np.reshape(self._limits, (-1, 2)).T]
        for part, count in zip(self._parts, self._counts, strict=True):
            limits.append(np.broadcast_to([part.lower, part.upper], (2, count)))
        lower, upper = np.ascontiguousarray(np.hstack(limits))
        return lower, upper

    def _survey(self, box: Matrix, integers: Mask) -> TrialCalls:
        low, high = box.T
        drawn = np.random.default_rng(0).uniform(low, high, (1 + _CHECKS_OF_LINEARITY, self._dim))
        base, *checks = np.where(integers, drawn.round(), drawn).clip(low, high)
        if self._space != REAL:
            [base] = examples_of(self._space, self._dim, 1)
        first = self._columns(base[None], [])
        self._counts = [each.shape[1] for each in first[1:]]
        lower, upper = self._rows()
        if not (equal := lower == upper).any() or self._space != REAL:
            return TrialCalls(self._counts, np.zeros((0, self._dim + 1)), 1)
        ends, at_base = np.where(base - low > high - base, low, high), np.hstack(first)[0]
        with np.errstate(all="ignore"):
            slopes = np.array(
                [
                    (self(np.r_[base[:j], end, base[j + 1 :]][None])[0] - at_base)
                    / (end - base[j] or np.inf)
                    for j, end in enumerate(ends)
                ]
            )
            missed = self(np.array(checks)) - at_base - (checks - base) @ slopes
            linear = (np.abs(missed) < 1e-10 * ((high - low) @ np.abs(slopes))).all(axis=0)
            planes = np.c_[slopes.T, lower - at_base + base @ slopes][equal & linear]
        return TrialCalls(self._counts, np.ascontiguousarray(planes), 1 + self._dim + len(checks))
