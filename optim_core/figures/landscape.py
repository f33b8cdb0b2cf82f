"""The function over a line or a plane, for the cloud to fly over."""

import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optim_core.basics.wording import number
from optim_core.figures.style import Figure, Series, axis, packed, variable_name
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.problems.conditions import whole_box
from optim_core.problems.problem import BoundedProblem

_FINEST, _COARSEST, _CURVE_POINTS = 161, 11, 1201
_NUMBERS_AT_ONCE = 50_000
SECONDS_ALLOWED, _SKETCH_SIDE = 0.25, 81

Samples = tuple[Vector, Vector, Matrix]
"""The two axes, and the values by row."""


@dataclass(frozen=True)
class Plane:
    """The points `origin + coordinates @ directions`, with one direction or two."""

    origin: Vector
    directions: Matrix
    names: tuple[str, ...]
    extent: Matrix
    """A (low, high) row for each direction."""

    def project(self, points: NDArray[np.floating]) -> NDArray[np.floating]:
        """`points` may hold only the first variables, as a recording does."""
        count = points.shape[-1]
        return (points - self.origin[:count]) @ self.directions[:, :count].T


def variables_plane(problem: BoundedProblem, through: Vector, variables: tuple[int, ...]) -> Plane:
    origin, directions = through.copy(), np.zeros((len(variables), problem.dim))
    origin[list(variables)] = 0
    directions[range(len(variables)), variables] = 1
    names = tuple(map(variable_name, variables))
    return Plane(origin, directions, names, _widened(problem.bounds[list(variables)]))


def principal_plane(problem: BoundedProblem, through: Vector, cloud: NDArray[np.floating]) -> Plane:
    """The two directions in which the recorded points, of all frames, vary most."""
    points = np.nan_to_num(cloud.reshape(-1, cloud.shape[-1])).astype(float)
    centred = points - points.mean(axis=0)
    variances, vectors = np.linalg.eigh(centred.T @ centred)
    directions = np.zeros((2, problem.dim))
    directions[:, : points.shape[1]] = vectors[:, [-1, -2]].T
    shares = variances[[-1, -2]] / (variances.sum() or 1)
    names = tuple(
        f"Principal component {rank} ({share:.0%} of variance)"
        for rank, share in enumerate(shares, 1)
    )
    coordinates = Plane(through, directions, names, np.zeros(0)).project(points)
    extent = np.column_stack([coordinates.min(axis=0), coordinates.max(axis=0)])
    return Plane(through, directions, names, _widened(extent))


def _widened(extent: Matrix) -> Matrix:
    """A fixed variable still needs an axis."""
    return np.where(extent[:, :1] == extent[:, 1:], extent + np.array([-0.5, 0.5]), extent)


def heights(problem: BoundedProblem, points: Matrix) -> Vector:
    """NaN outside the box, where the function is never evaluated."""
    inside = problem.in_bounds(points)
    values = np.full(len(points), np.nan)
    points = on_whole_numbers(problem, points)
    if problem.constraints and problem.function.source and inside.any():  # it may fail elsewhere
        inside[inside] = problem.constraints.inequalities_hold(problem.constraints(points[inside]))
    values[inside] = problem(points[inside])
    return np.where(np.isfinite(values), values, np.nan)


def on_whole_numbers(problem: BoundedProblem, points: Matrix) -> Matrix:
    if not problem.integers.any():
        return points
    whole = np.floor(points + 0.5).clip(*whole_box(problem.bounds, problem.integers).T)
    return np.where(problem.integers, whole, points)


def sample_curve(problem: BoundedProblem, window: Matrix) -> tuple[Vector, Vector]:
    x = np.linspace(window[0, 0], window[0, 1], _CURVE_POINTS)
    return x, heights(problem, x[:, None])


def sample_plane(
    problem: BoundedProblem,
    plane: Plane,
    window: Matrix,
    finest: int = _FINEST,
    seconds: float = SECONDS_ALLOWED,
) -> Samples:
    """As fine a grid as the function's cost allows."""

    def rows(across: Vector, up: Vector) -> Matrix:
        line = plane.origin + across[:, None] * plane.directions[0]
        points = line + up[:, None, None] * plane.directions[1]
        return heights(problem, points.reshape(-1, problem.dim)).reshape(len(up), -1)

    side, probe = finest, np.linspace(window[0, 0], window[0, 1], _COARSEST)
    seconds_a_point = np.inf
    for _ in range(3):
        start = time.perf_counter()
        rows(probe, window[1].mean(keepdims=True))
        seconds_a_point = min(seconds_a_point, (time.perf_counter() - start) / _COARSEST)
    while side > _COARSEST and side * side * seconds_a_point > seconds:
        side = side // 2 + 1
    x, y = (np.linspace(low, high, side) for low, high in window)
    step = max(1, _NUMBERS_AT_ONCE // (side * problem.dim))
    return x, y, np.concatenate([rows(x, y[k : k + step]) for k in range(0, side, step)])


def levels(values: Matrix) -> tuple[Matrix, dict[str, object]]:
    """Map values to [0, 1] for colouring, and give the colour bar that tells the true values.

    Mostly by rank, so that a valley shows even where the walls are a million times higher.
    """
    known = values[~np.isnan(values)]
    if len(known) == 0 or known.min() == known.max():
        return np.where(np.isnan(values), np.nan, 0.5), {"tickvals": []}
    low, span = known.min(), np.ptp(known)
    steps = np.unique(np.round((np.quantile(known, np.linspace(0, 1, 129)) - low) / span, 9))
    stops = 0.7 * np.linspace(0, 1, len(steps)) + 0.3 * steps
    ticks = np.linspace(0, 1, 5)
    labels = _told_apart(low + span * np.interp(ticks, stops, steps))
    bar = {"tickvals": ticks.tolist(), "ticktext": labels, "title": {"text": "f"}}
    return np.interp((values - low) / span, steps, stops), bar


def _told_apart(values: Vector) -> list[str]:
    """Close to a minimum, values differ only in their later digits."""
    for digits in range(2, 10):
        if len(set(labels := [number(value, digits) for value in values])) == len(labels):
            break
    return labels


def relief_map(x: Vector, y: Vector, values: Matrix) -> Series:
    shades, bar = levels(values)
    return {
        "type": "heatmap",
        "x": packed(x, "f8"),
        "y": packed(y, "f8"),
        "z": packed(shades),
        "customdata": packed(values),
        "zsmooth": "best",
        "zmin": 0,
        "zmax": 1,
        "colorbar": bar,
        "hoverongaps": False,
        "hovertemplate": "f(%{x:.3g}, %{y:.3g}) = %{customdata:.4g}<extra></extra>",
    }


def sketch(problem: BoundedProblem) -> Figure:
    """The landscape alone: over the first two variables, with the others at the box's centre."""
    plane = variables_plane(problem, problem.bounds.mean(axis=1), (0, 1)[: problem.dim])
    if problem.dim == 1:
        x, y = sample_curve(problem, plane.extent)
        series = {"x": packed(x, "f8"), "y": packed(y, "f8"), "mode": "lines"}
    else:
        series = relief_map(*sample_plane(problem, plane, plane.extent, _SKETCH_SIDE))
    across, up = (*plane.names, "f")[:2]
    return {"data": [series], "layout": {"xaxis": axis(across), "yaxis": axis(up)}}
