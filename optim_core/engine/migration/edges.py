"""The edges along which one exchange sends."""

from typing import NamedTuple

import numpy as np

from optim_core.numerics.arrays import IndexRows, Indices
from optim_core.numerics.compiling import kernel

SHARED = -1
"""Stands for an algorithm's shared state, as a source or a target."""


class Edges(NamedTuple):
    pairs: IndexRows
    """Source and target. The edges of one source follow each other."""
    used: Indices
    """One number: how many rows."""


def new_edges(most: int) -> Edges:
    return Edges(np.zeros((most, 2), np.int64), np.zeros(1, np.int64))


@kernel
def connect(edges: Edges, source: int, target: int) -> None:
    row = edges.used[0]
    if row == len(edges.pairs):
        raise IndexError("The exchange has more edges than it declared.")
    edges.pairs[row, 0], edges.pairs[row, 1] = source, target
    edges.used[0] += 1


@kernel
def connect_to_all(edges: Edges, source: int, islands: int) -> None:
    for target in range(islands):
        if target != source:
            connect(edges, source, target)


@kernel
def connect_once(edges: Edges, source: int, target: int) -> None:
    """Unless it is the source itself, or the source has that edge already."""
    row = edges.used[0] - 1
    while row >= 0 and edges.pairs[row, 0] == source:
        if edges.pairs[row, 1] == target:
            return
        row -= 1
    if target != source:
        connect(edges, source, target)
