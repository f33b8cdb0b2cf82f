"""The pictures that stand in place of the cloud, for permutations and bit strings."""

from optim_core.figures.discrete.grids import bit_raster, position_counts
from optim_core.figures.discrete.picture import Picture
from optim_core.figures.discrete.tours import tour_map
from optim_core.numerics.arrays import Indices
from optim_core.problems.discrete.solutions import BITS
from optim_core.runs.result import RunResult


def picture_of(result: RunResult, frames: Indices) -> Picture:
    function = result.problem.function
    draw = (
        tour_map if function.is_tour else bit_raster if function.space == BITS else position_counts
    )
    return draw(result, frames)
