"""Wrapped grids, of islands or of individuals. Their places are numbered row by row."""

import math

from optim_core.numerics.compiling import kernel


@kernel
def grid_shape(count: int) -> tuple[int, int]:
    """Rows and columns, as near square as the count allows. A prime count makes a ring."""
    rows = int(math.sqrt(count))
    while count % rows:
        rows -= 1
    return rows, count // rows


@kernel
def grid_neighbour(place: int, down: int, right: int, rows: int, columns: int) -> int:
    return (place // columns + down) % rows * columns + (place + right) % columns
