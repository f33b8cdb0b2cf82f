"""What a cloud shows of its algorithm's own state. assets/js/playback/overlays.js draws it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optim_core.algorithms.cma.strategy import Gaussian
from optim_core.algorithms.sa import Temperature
from optim_core.engine.state import Sizes, lay_out, view
from optim_core.figures.landscape import Plane
from optim_core.figures.style import packed
from optim_core.numerics.arrays import Indices, Matrix
from optim_core.numerics.fronts import front_numbers
from optim_core.runs.trace import Trace

Overlay = dict[str, Any]
DEVIATIONS = 2
"""The radius of an ellipse. It holds 86% of the samples."""


def ellipses(trace: Trace, frames: Indices, plane: Plane, bounds: Matrix) -> list[Overlay]:
    """By frame: the centre, and a matrix that turns the unit circle into the ellipse."""
    overlays = []
    axes = plane.directions * np.ptp(bounds, axis=1)
    for island, gaussian in watched_states(trace, frames, Gaussian):
        covariance, radius = gaussian.covariance, DEVIATIONS * gaussian.sigma
        is_diagonal = covariance.shape[1] == 1
        with np.errstate(all="ignore"):
            shadow = (axes * covariance if is_diagonal else axes @ covariance) @ axes.T
            across = np.sqrt(shadow[:, 0, 0])
            slant = np.nan_to_num(shadow[:, 0, 1] / across)
            up = np.sqrt((shadow[:, 1, 1] - slant**2).clip(0))
            shapes = np.c_[plane.project(gaussian.mean), radius * np.c_[across, slant, up]]
        overlays.append({"kind": "ellipse", "island": island, "numbers": packed(shapes, "f8")})
    return overlays


def thermometer(trace: Trace, frames: Indices) -> list[Overlay]:
    """Of the first annealing island: its temperature, and its height on a log scale."""
    for island, temperature in watched_states(trace, frames, Temperature):
        now = temperature.now[:, 0]
        cooling = dict(trace.settings.island_params[island])["cooling"]
        with np.errstate(all="ignore"):
            fallen = np.nan_to_num(np.log(now / temperature.first[:, 0]) / np.log(cooling))
        numbers = packed(np.c_[now, 1 - fallen.clip(0, 1)], "f8")
        return [{"kind": "thermometer", "island": island, "numbers": numbers}]
    return []


def fronts(trace: Trace, individuals: NDArray[np.floating], islands: Indices) -> list[Overlay]:
    """By frame: the front of each of an island's parents, and then of each of its children."""
    overlays = []
    for island in np.unique(islands).tolist():
        if trace.settings.island_algorithms[island].rank:
            own = individuals[:, islands == island].astype(float)
            contests = np.concatenate([own[..., 2:], own[..., :2]], axis=1)
            numbers = packed([front_numbers(each) for each in contests], "i2")
            overlays.append({"kind": "fronts", "island": island, "numbers": numbers})
    return overlays


def watched_states(trace: Trace, frames: Indices, kind: type) -> Iterator[tuple[int, Any]]:
    """The islands that keep such a state, each with its arrays by frame."""
    settings = trace.settings
    for island, memory in enumerate(trace.watched):
        algorithm = settings.island_algorithms[island]
        if algorithm.presentation.watched is kind:
            sizes = Sizes(
                settings.island_sizes[island], settings.dim or 1, settings.island_params[island]
            )
            yield island, view(kind, memory[frames], lay_out(kind, sizes)[0])
