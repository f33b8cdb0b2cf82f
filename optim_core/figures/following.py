"""The windows through which a view follows the population. It stays put until the population
leaves it or has shrunk well inside, since a view that always moved would hide the shrinking."""

import numpy as np
from numpy.typing import NDArray

from optim_core.numerics.arrays import Matrix

MOST_WINDOWS = 30
_STRAGGLERS = 0.1
"""The share on each side that may be out of view."""
_FRAMES_AHEAD = 8
_ROOM, _LEAST_ZOOM = 2.0, 2.2


def following_windows(
    points: NDArray[np.floating], whole: Matrix, finest: float
) -> dict[int, Matrix]:
    """By the frame at which each starts. `points` is by frame, individual and axis; a window has
    a (low, high) row for each axis, the shape of the `whole`, and a width of `finest` or more."""
    origin, widths = whole[:, 0], np.ptp(whole, axis=1)
    shares = np.nan_to_num((points - origin) / widths).clip(0, 1)
    low, high = np.quantile(shares, [_STRAGGLERS, 1 - _STRAGGLERS], axis=1)
    ahead = _FRAMES_AHEAD
    while len(found := _windows(low, high, ahead, finest / widths.min())) > MOST_WINDOWS:
        ahead *= 2
    return {
        frame: np.c_[origin + corner * widths, origin + (corner + side) * widths]
        for frame, (corner, side) in found.items()
    }


def _windows(
    low: Matrix, high: Matrix, ahead: int, finest: float
) -> dict[int, tuple[Matrix, float]]:
    """Squares in the unit square, each as its lower corner and its side."""
    corner, side = np.zeros(2), 1.0
    found = {0: (corner, side)}
    for frame in range(1, len(low)):
        least, most = (
            low[frame : frame + ahead].min(axis=0),
            high[frame : frame + ahead].max(axis=0),
        )
        wanted = min(1.0, max(_ROOM * float((most - least).max()), finest))
        left = (low[frame] < corner).any() or (high[frame] > corner + side).any()
        if left or wanted * _LEAST_ZOOM < side:
            corner, side = ((least + most - wanted) / 2).clip(0, 1 - wanted), wanted
            found[frame] = corner, side
    return found
