"""Generated cities, in a square whose side is 1,000."""

import math
from typing import Literal

import numpy as np

from optim_core.numerics.arrays import Matrix
from optim_core.problems.discrete.instances import uniforms_for

Layout = Literal["uniform", "clusters", "circle", "grid"]
_SIDE, _DECIMALS = 1000.0, 6


def generated_cities(layout: Layout, n: int, instance: int) -> tuple[Matrix, float | None]:
    """Their coordinates, and the shortest tour's length if it is known."""
    uniforms = uniforms_for(f"tsp {layout} {n} {instance}", 10 * n).reshape(10, n)
    if layout == "uniform":
        return _SIDE * uniforms[:2].T, None
    if layout == "clusters":
        return _clusters(uniforms), None
    points, optimum = _circle(n) if layout == "circle" else _grid(n)
    return points[np.argsort(uniforms[0], kind="stable")], optimum  # or 0, 1, 2, … would be best


def _clusters(uniforms: Matrix) -> Matrix:
    n = uniforms.shape[1]
    count = max(1, round(math.sqrt(n) / 1.3))
    centres = 0.1 + 0.8 * uniforms[:2, :count].T
    offsets = uniforms[2:].reshape(2, 4, n).sum(axis=1).T / 2 - 1  # bell-shaped, within ±1
    return np.asarray(_SIDE * (centres[np.arange(n) % count] + offsets * 0.3 / (count + 3) ** 0.5))


def _circle(n: int) -> tuple[Matrix, float]:
    angles = 2 * np.pi * np.arange(n) / n
    # Rounded, since systems differ in the last digit of a sine.
    points = (_SIDE / 2 * (1 + np.c_[np.cos(angles), np.sin(angles)])).round(_DECIMALS)
    return points, math.fsum(np.sqrt(((points - np.roll(points, 1, axis=0)) ** 2).sum(axis=1)))


def _grid(n: int) -> tuple[Matrix, float | None]:
    """With an even count of rows and of cities, a tour in the shape of a comb takes only steps to
    the next city, even if the last column is not full."""
    rows = max(2, math.isqrt(n) // 2 * 2)
    spacing = _SIDE // math.ceil(n / rows)
    points = spacing * np.column_stack(np.divmod(np.arange(n), rows))
    return points, None if n % 2 else n * spacing
