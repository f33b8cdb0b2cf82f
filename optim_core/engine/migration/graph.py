"""A fixed topology as a graph."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optim_core.engine.migration.edges import new_edges
from optim_core.engine.migration.topologies import TOPOLOGIES


class Graph(NamedTuple):
    neighbours: list[list[int]]
    degree: int
    """The most islands that one sends to."""
    diameter: int
    """The most exchanges that a migrant needs from one island to another."""


@lru_cache(maxsize=64)
def graph_of(migration: str, islands: int) -> Graph | None:
    """None if its edges change from one exchange to the next."""
    topology = TOPOLOGIES[migration]
    if not (topology.fixed and topology.edges and islands > 1):
        return None
    edges = new_edges(topology.most_edges(islands))
    topology.edges.function(edges, np.zeros(islands), np.zeros(2))  # as plain Python
    neighbours: list[list[int]] = [[] for _ in range(islands)]
    for source, target in edges.pairs[: edges.used[0]].tolist():
        neighbours[source].append(target)
    diameter = max(_farthest(neighbours, island) for island in range(islands))
    return Graph(neighbours, max(map(len, neighbours)), diameter)


def _farthest(neighbours: list[list[int]], start: int) -> int:
    reached, latest, steps = {start}, {start}, 0
    while latest and len(reached) < len(neighbours):
        latest = {other for island in latest for other in neighbours[island]} - reached
        reached |= latest
        steps += 1
    return steps
