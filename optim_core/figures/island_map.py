"""Where a topology's islands lie on the map."""

from typing import Any

import numpy as np

from optim_core.engine.migration.graph import graph_of
from optim_core.engine.recording import SHOWN_ISLANDS
from optim_core.numerics.grids import grid_shape
from optim_core.settings import Settings

_BIT_STEPS = np.array([[1, 0], [0, 1], [0.45, 0.42], [2.0, 0.12], [0, 2.0]])
"""How far each bit moves an island: a square, a cube, and then cubes side by side."""


def topology_shape(settings: Settings) -> dict[str, Any] | None:
    """None unless the edges are fixed. Without `places`, the islands lie on a ring."""
    graph = graph_of(settings.migration, settings.islands)
    if graph is None or not settings.algorithms[0].mixable:
        return None
    shown = min(settings.islands, SHOWN_ISLANDS)
    pairs = [[a, b] for a in range(shown) for b in graph.neighbours[a] if b < shown]
    shape = {"degree": graph.degree, "diameter": graph.diameter, "edges": pairs}
    rows, columns = grid_shape(settings.islands)
    numbers = np.arange(shown)
    if settings.migration == "torus" and rows > 1:
        return shape | {
            "places": _fitted(np.c_[numbers % columns, numbers // columns]),
            "wraps": True,
        }
    if settings.migration == "hypercube":
        bits = numbers[:, None] >> np.arange(len(_BIT_STEPS)) & 1
        return shape | {"places": _fitted(bits @ _BIT_STEPS)}
    return shape | {"hub": settings.migration == "star" and shown > 2}


def _fitted(places: np.ndarray) -> list[list[float]]:
    """From -1 to 1 along each axis."""
    centred = places - (places.min(axis=0) + places.max(axis=0)) / 2
    return list((centred / np.abs(centred).max(axis=0).clip(1e-9)).round(3).tolist())
