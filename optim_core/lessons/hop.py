"""The algorithm that the lesson own-algorithm quotes and runs."""

from typing import Any

from optim_core.algorithms.python.base import Algorithm


class Hop(Algorithm):
    """Each individual tries a random step, and keeps it if it is better."""

    stride: float = 0.1

    def ask(self, island: Any) -> Any:
        width = island.bounds[:, 1] - island.bounds[:, 0]
        steps = island.rng.normal(size=island.population.shape)
        return island.population + self.stride * width * steps
