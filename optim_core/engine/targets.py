"""The very evaluation at which an island first reaches each of some falling target values."""

from collections.abc import Sequence

import numpy as np

from optim_core.engine.island import IslandStats
from optim_core.numerics.arrays import Matrices, Matrix, Vector
from optim_core.numerics.compiling import kernel

TARGET, VALUE, GENERATION, EVALUATION = range(4)
"""The columns of an island's `hits`. It counts its own evaluations, from 1."""


def new_hits(islands: int, targets: Sequence[float]) -> Matrices:
    """The last row is out of reach."""
    hits = np.zeros((islands, len(targets) + 1, 4))
    hits[:, :, TARGET] = [*targets, np.nan]
    return hits


@kernel
def note_hits(hits: Matrix, stats: IslandStats, values: Vector) -> None:
    """`values` are the island's next evaluations."""
    for k in range(len(values)):
        row = 0
        while values[k] <= stats.next_target:
            if hits[row, EVALUATION] == 0:
                hits[row, VALUE], hits[row, GENERATION] = values[k], stats.generation
                hits[row, EVALUATION] = stats.nfev + k + 1
                stats.next_target = hits[row + 1, TARGET]
            row += 1
