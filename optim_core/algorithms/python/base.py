"""The class from which a user's algorithm derives, and the island that it sees."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


@dataclass(slots=True)
class IslandView:
    """The `island` that `ask` and `tell` get."""

    population: Array
    """Size × dim. The cloud shows it. Migration writes to it and to `fitness`, and so may you."""
    fitness: Array
    """A value for each row; lower is better."""
    best: Array
    """The best point that the island knows."""
    bounds: Array
    """Dim × 2: the low and the high bound of each variable."""
    generation: int
    """1 at the first `ask`."""
    rng: np.random.Generator
    """A NumPy Generator. Draw from it alone, and a seed repeats the run on any workers."""


class Algorithm:
    """Derive from this, and define `ask`. Annotated attributes are the parameters.

    Each island has its own instance, whose other attributes are its state.

    >>> import optim_core as oc
    >>> class Hop(oc.Algorithm):
    ...     stride: float = 0.1
    ...     def ask(self, island):
    ...         return island.rng.normal(island.population, self.stride)
    >>> oc.run(function="sphere", algorithm=Hop, params={"stride": 0.5}).solved
    True
    """

    def ask(self, island: IslandView) -> ArrayLike:
        """Return any number of points, one a row. They are clipped to the box and evaluated."""
        raise NotImplementedError

    def tell(self, island: IslandView, points: Array, values: Array) -> None:
        """Take the points' values. By default each replaces the individual in its row if it is
        better. A batch that the budget cuts short is not told."""
        rows = min(len(points), len(island.population))
        better = np.flatnonzero(values[:rows] < island.fitness[:rows])
        island.population[better], island.fitness[better] = points[better], values[better]
