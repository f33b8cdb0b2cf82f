"""Where a topology's islands lie on the map."""

from functools import lru_cache
from typing import Any

import numpy as np

from optim_core.engine.migration.edge_log import SHOWN_ISLANDS
from optim_core.engine.migration.topologies import Topology
from optim_core.numerics.grids import grid_shape
from optim_core.settings import Settings

_BIT_STEPS = np.array([[1, 0], [0, 1], [0.45, 0.42], [2.0, 0.12], [0, 2.0]])
"""How far each bit moves an island: a square, a cube, and then cubes side by side."""


def topology_shape(settings: Settings) -> dict[str, Any] | None:
    """None unless the edges are fixed. Without `places`, the islands lie on a ring."""
    topology = settings.migration_topology
    if topology is None or not topology.fixed:
        return None
    shape, shown = _graph(topology, settings.islands), min(settings.islands, SHOWN_ISLANDS)
    rows, columns = grid_shape(settings.islands)
    numbers = np.arange(shown)
    if settings.topology:
        return shape
    if settings.migration == "torus" and rows > 1:
        return shape | {
            "places": _fitted(np.c_[numbers % columns, numbers // columns]),
            "wraps": True,
        }
    if settings.migration == "hypercube":
        bits = numbers[:, None] >> np.arange(len(_BIT_STEPS)) & 1
        return shape | {"places": _fitted(bits @ _BIT_STEPS)}
    return shape | {"hub": settings.migration == "star" and shown > 2}


@lru_cache(maxsize=64)
def _graph(topology: Topology, islands: int) -> dict[str, Any]:
    """The degree is the most islands that one sends to. The diameter is the most exchanges that a
    migrant needs from one island to another, or None if it can't get everywhere."""
    neighbours = topology.neighbours(islands)
    shown = enumerate(neighbours[:SHOWN_ISLANDS])
    distances = [_farthest(neighbours, island) for island in range(islands)]
    return {
        "degree": max(map(len, neighbours)),
        "diameter": max(distances) if all(distances) else None,
        "edges": [[source, each] for source, own in shown for each in own if each < SHOWN_ISLANDS],
    }


def _farthest(neighbours: list[list[int]], start: int) -> int:
    """0 if some island is out of reach."""
    reached, latest, steps = {start}, {start}, 0
    while latest and len(reached) < len(neighbours):
        latest = {other for island in latest for other in neighbours[island]} - reached
        reached |= latest
        steps += 1
    return steps if latest else 0


def _fitted(places: np.ndarray) -> list[list[float]]:
    """From -1 to 1 along each axis."""
    centred = places - (places.min(axis=0) + places.max(axis=0)) / 2
    return list((centred / np.abs(centred).max(axis=0).clip(1e-9)).round(3).tolist())
