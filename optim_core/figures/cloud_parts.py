"""What the pictures of a point and of a front have in common."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optim_core.figures.style import Figure, packed
from optim_core.numerics.arrays import Indices

Points = NDArray[np.floating]


@dataclass(frozen=True)
class ShownPoints:
    """The recorded points that are sent, by frame, individual and variable."""

    individuals: Points
    islands: Indices
    bests: Points
    frames: Indices


def view_of(
    figure: Figure | None, individuals: Points, bests: Points, caption: str
) -> dict[str, Any]:
    if figure:
        figure["layout"]["showlegend"] = True
    return {
        "figure": figure,
        "individuals": packed(individuals),
        "bests": packed(bests),
        "caption": caption,
    }
