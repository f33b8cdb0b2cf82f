"""Where the constraints don't hold: a shade over the landscape, and a line for each equality."""

import numpy as np

from optim_core.figures.landscape import Plane, on_whole_numbers
from optim_core.figures.style import Series, packed
from optim_core.numerics.arrays import Mask, Matrix, Vector
from optim_core.problems.problem import BoundedProblem

_SHADE, _CLEAR, _LINE = "rgba(214,69,65,0.3)", "rgba(214,69,65,0)", "rgb(214,69,65)"
_FINEST, _FINEST_IN_PYTHON, _MOST_NUMBERS, _MOST_LINES = 201, 41, 1_000_000, 4
KEY: Series = {"x": [None], "mode": "markers", "name": "infeasible"}
KEY |= {"marker": {"symbol": "x-thin", "size": 8, "line": {"width": 2, "color": _LINE}}}


def over_plane(problem: BoundedProblem, plane: Plane, window: Matrix) -> list[Series]:
    if (constraints := problem.constraints) is None:
        return []
    finest = _FINEST_IN_PYTHON if problem.conditions.python else _FINEST
    side = min(finest, int((_MOST_NUMBERS / problem.dim) ** 0.5))
    x, y = (np.linspace(low, high, side) for low, high in window)
    points = plane.origin + np.stack(np.meshgrid(x, y), -1).reshape(-1, 2) @ plane.directions
    values, breaks = _examined(problem, points)
    grid = {"x": packed(x, "f8"), "y": packed(y, "f8"), "showscale": False, "hoverinfo": "skip"}
    shade: Series = {
        "type": "heatmap",
        "z": packed(breaks.reshape(side, side), "u1"),
        "zsmooth": "best",
    }
    shade |= {"zmin": 0, "zmax": 1, "name": "infeasible ground"}
    shade["colorscale"] = [[0, _CLEAR], [0.5, _CLEAR], [0.5, _SHADE], [1, _SHADE]]
    line = {"type": "contour", "line": {"color": _LINE, "width": 2}, "showlegend": False}
    line["contours"] = {"coloring": "none", "start": 0, "end": 0, "size": 1}
    gaps = (values - constraints.lower)[:, constraints.lower == constraints.upper]
    lines = [grid | line | {"z": packed(each.reshape(side, side))} for each in gaps.T[:_MOST_LINES]]
    return [grid | shade, *lines, KEY]


def along_line(problem: BoundedProblem, x: Vector, heights: Vector) -> list[Series]:
    """For one variable: the infeasible parts of its curve."""
    if problem.constraints is None:
        return []
    y = np.where(_examined(problem, x[:, None])[1], heights, np.nan)
    band = {"x": packed(x, "f8"), "y": packed(y, "f8"), "mode": "lines", "showlegend": False}
    return [band | {"line": {"color": _SHADE, "width": 12}, "hoverinfo": "skip"}, KEY]


def _examined(problem: BoundedProblem, points: Matrix) -> tuple[Matrix, Mask]:
    """The values of the constraints, NaN outside the box; and where an inequality fails."""
    constraints, inside = problem.constraints, problem.in_bounds(points)
    assert constraints is not None
    values = np.full((len(points), len(constraints.lower)), np.nan)
    if inside.any():
        values[inside] = constraints(on_whole_numbers(problem, points[inside]))
    return values, inside & ~constraints.inequalities_hold(values)
