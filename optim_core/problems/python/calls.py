"""The Python end of a call from compiled code: it asks the user's function, and checks."""

import threading
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from optim_core.basics.wording import count_of, quote
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.problems.foreign import as_data
from optim_core.problems.python.journal import Journal

Jacobian = Callable[..., Any] | Literal[True] | None
EVALUATED = "_evaluated_by_atoll"
"""An exception's attribute: the points of the batch that it ended, and the values until then."""
_COLUMNS = "Each column is a point, so x[0] is the first variable, and sums need axis=0."


class Abandoned(Exception):
    """Ends a worker thread's batch when the run has already failed elsewhere."""


class PythonCalls:
    """Compiled code copies from the replies unchecked, so each must have just the right length."""

    def __init__(
        self,
        fun: Callable[..., Any],
        args: tuple[Any, ...],
        jac: Jacobian,
        vectorized: bool,
        dim: int,
        objectives: int,
        dtype: Any,
    ) -> None:
        self._objectives, self._dtype = objectives, dtype
        self._fun, self._args, self._jac, self._dim = fun, args, jac, dim
        self._abandoned = self._columns_checked = False
        self._latest = threading.local()
        self.journal: Journal | None = None
        self._targets = (self._values_at_once if vectorized else self._values, self._gradient)
        self.data = as_data(*map(id, self._targets))
        """Valid for as long as this object lives."""

    def abandon(self) -> None:
        self._abandoned = True

    def _values(self, question: bytes) -> bytes:
        points, values = np.frombuffer(question).reshape(-1, self._dim), list[Any]()
        journal = self.journal
        try:
            for k, x in enumerate(points.astype(self._dtype)):
                if self._abandoned:
                    raise Abandoned
                if journal and (known := journal.recall(points[k])):
                    values += known
                    continue
                value = self._value_of_pair(x) if self._jac is True else self._fun(x, *self._args)
                is_plain = isinstance(value, float) and self._objectives == 1
                values += [value] if is_plain else _values_of_one(value, self._objectives)
                if journal:  # the function may have written to its copy of the point
                    journal.note(points[k].astype(self._dtype), values[-self._objectives :])
        except BaseException as error:
            vars(error)[EVALUATED] = points, values
            raise
        return np.array(values, float).tobytes()

    def _values_at_once(self, question: bytes) -> bytes:
        if self._abandoned:
            raise Abandoned
        points, journal = np.frombuffer(question).reshape(-1, self._dim), self.journal
        if journal is None:
            return self._rows_of_values(points).tobytes()
        known: list[Any] = [journal.recall(x) for x in points]
        if new := [k for k, values in enumerate(known) if values is None]:
            for k, values in zip(new, self._rows_of_values(points[new]).tolist(), strict=True):
                journal.note(points[k].astype(self._dtype), values)
                known[k] = values
        return np.array(known, float).tobytes()

    def _rows_of_values(self, points: Matrix) -> Matrix:
        values = self._values_of_columns(points.T)
        if self._objectives == 1 and len(values) > 1 and not self._columns_checked:
            self._columns_checked = True
            self._check_columns(points.T, values)
        return values.reshape(self._objectives, -1).T

    def _values_of_columns(self, columns: Matrix) -> Vector:
        values = self._fun(columns.astype(self._dtype, order="C"), *self._args)
        whose = f"vectorized function, given a point in each column of shape {columns.shape},"
        if self._objectives == 2 and np.shape(values) != (wanted := (2, columns.shape[1])):
            raise ValueError(f"The {whose} must return shape {wanted}, not {np.shape(values)}.")
        return _numbers(values, self._objectives * columns.shape[1], whose)

    def _check_columns(self, columns: Matrix, values: Vector) -> None:
        """A sum along the wrong axis may have the right shape by chance. One point alone tells."""
        best = int(np.where(np.isfinite(values), values, np.inf).argmin())
        point = columns[:, best : best + 1]
        try:
            [alone] = self._values_of_columns(point)
        except Exception as error:
            if len(values) != self._dim:
                return  # the shape was no accident: it may take whole batches only
            raise ValueError(
                f"The vectorized function fails on one point, of shape {point.shape}. {_COLUMNS} "
                f"{type(error).__name__}: {error}"
            ) from error
        slack = 1e-5 * np.abs(np.nan_to_num(values, posinf=0, neginf=0)).mean()
        if np.isclose(alone, values[best], 1e-3, slack, equal_nan=True):
            return
        if self._values_of_columns(point)[0] == alone:  # so noise is not the cause
            raise ValueError(
                f"The vectorized function gives {values[best]:g} for a point in an array of shape "
                f"{columns.shape}, and {alone:g} for that point alone. {_COLUMNS}"
            )

    def _value_of_pair(self, x: Vector) -> Any:
        point, reply = x.tobytes(), self._fun(x, *self._args)
        if not (isinstance(reply, tuple | list) and len(reply) == 2):
            raise ValueError(
                f"With jac=True the function must return (value, gradient), not {quote(reply)}."
            )
        self._latest.point, self._latest.slope = point, _numbers(reply[1], self._dim, "gradient")
        return reply[0]

    def _gradient(self, point: bytes) -> bytes:
        x = np.frombuffer(point).copy()
        if callable(self._jac):
            return _numbers(self._jac(x, *self._args), self._dim, "gradient").tobytes()
        if getattr(self._latest, "point", None) != point:
            self._value_of_pair(x)
        return bytes(self._latest.slope.tobytes())


def _values_of_one(reply: Any, objectives: int) -> list[float]:
    try:
        return list(_numbers(reply, objectives, "function").tolist())
    except ValueError as error:
        count = len(reply) if isinstance(reply, tuple | list) else np.size(reply)
        hints = {2: " If these are two objectives, add objectives=2."} if objectives == 1 else {}
        hint = " There may be two objectives at most." * (count > 2 == objectives)
        raise ValueError(f"{error}{hints.get(count, hint)}") from None


def _numbers(reply: Any, count: int, whose: str) -> Vector:
    numbers = np.zeros(0)
    try:
        numbers = np.asarray(reply)
        if np.ma.is_masked(reply):
            numbers = np.where(np.ma.getmaskarray(reply), np.nan, numbers)
        if numbers.dtype == object:  # such as a Fraction, or a whole number beyond 64 bits
            numbers = np.array([float(each) for each in numbers.flat])
        if numbers.size == count and numbers.dtype.kind in "biuf":
            return numbers.astype(float).ravel()
    except (TypeError, ValueError):
        pass
    got = f"shape {reply.shape}" if np.size(getattr(reply, "shape", ())) else quote(reply)
    if np.iscomplexobj(numbers):
        got = "complex values. Return their real part or their absolute value"
    raise ValueError(f"The {whose} must return {count_of(count, 'real number')}, not {got}.")
