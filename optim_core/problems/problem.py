"""A function of the catalogue with its dim, box and parameters chosen."""

import hashlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optim_core.basics.options import Options
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.problems.definition import Function
from optim_core.problems.objective import Objective, gradient_from_python, values_from_python


class BoundedProblem:
    """Call it with one point for its value, or with rows of points for all their values."""

    def __init__(
        self,
        function: Function,
        dim: int,
        params: Options,
        shift: bool,
        bounds: ArrayLike | None,
        minimum: float | None,
        remake: Callable[[], "BoundedProblem"],
    ) -> None:
        instance = function.instance(dim, params)
        own_box = np.full((dim, 2), function.box or bounds, float)
        minimizers = np.array(instance.minimizers, float).reshape(-1, dim)
        self.function, self.instance, self._remake = function, instance, remake
        self._data = np.ascontiguousarray(instance.data, float)
        self.offset = np.zeros(0)
        if shift and len(minimizers) and np.array_equal(minimizers[0], own_box.mean(axis=1)):
            self.offset = _off_centre(function.name, own_box)
            minimizers = minimizers + self.offset

        self.name = function.name
        self.dim = dim
        self.bounds: Matrix = own_box if bounds is None else np.full((dim, 2), bounds, float)
        if bounds is not None:
            low, high = self.bounds.T
            minimizers = minimizers[((low <= minimizers) & (minimizers <= high)).all(axis=1)]
        self.minimizers = minimizers
        self.minimizer: Vector | None = self.minimizers[0] if len(self.minimizers) else None
        own_minimum = instance.minimum if len(self.minimizers) or bounds is None else None
        self.minimum = own_minimum if minimum is None else minimum
        self.front = instance.front

    def __reduce__(self) -> tuple[Any, ...]:
        """It holds addresses, which mean nothing to another process."""
        return self._remake, ()

    def __call__(self, x: ArrayLike) -> Any:
        points = self._points(x, most_axes=2)
        rows, objectives = np.atleast_2d(points), self.function.objectives
        values = np.empty(len(rows) * objectives)
        if len(rows):
            scratch = np.empty((2 * len(rows), self.dim))
            values_from_python(self.objective(), rows, values, scratch)
        shaped = values.reshape(-1, objectives) if objectives > 1 else values
        return shaped if points.ndim == 2 else shaped[0]

    def gradient(self, x: ArrayLike) -> Vector:
        if self.function.gradient is None:
            raise ValueError(f"{self.name} has no gradient.")
        slope, point = np.empty(self.dim), self._points(x, most_axes=1)
        gradient_from_python(self.objective(), point, slope, np.empty((1, self.dim)))
        return slope

    def objective(self, busy_rounds: int = 0, cost_spread: float = 0.0) -> Objective:
        function = self.function
        return Objective(
            values_address=function.values.address,
            gradient_address=function.gradient.address if function.gradient else 0,
            gradient_comes_with_value=function.gradient_comes_with_value,
            data=self._data,
            offset=self.offset,
            busy_rounds=busy_rounds,
            objectives=function.objectives,
            cost_spread=float(cost_spread),
        )

    def _points(self, x: ArrayLike, most_axes: int) -> Matrix:
        points = np.array(x, float, order="C", ndmin=1)
        if points.shape[-1] != self.dim or points.ndim > most_axes:
            raise ValueError(
                f"{self.name} takes points of {self.dim} variables, not shape {points.shape}."
            )
        return points


def _off_centre(name: str, box: Matrix) -> Vector:
    """Between 20% and 70% of the way to a bound in each variable, the same on every machine."""
    digest = hashlib.shake_128(f"{name}:{len(box)}".encode()).digest(2 * len(box))
    signed = np.frombuffer(digest, "<i2") / 2**15
    return (np.copysign(0.2, signed) + 0.5 * signed) * (box[:, 1] - box[:, 0]) / 2
