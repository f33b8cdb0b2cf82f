"""Try it: atoll --algorithms docs/examples/hill_climber.py"""

import numpy as np

import optim_core as oc


class HillClimber(oc.Algorithm):
    """Each individual tries a random step, and keeps it if it is better. The steps grow while
    more than a fifth of them succeed, and else shrink: Rechenberg's one-fifth rule."""

    stride: float = 0.1  # the first steps' length, as a share of the box
    growth: float = 1.2

    def ask(self, island):
        width = island.bounds[:, 1] - island.bounds[:, 0]
        return island.rng.normal(island.population, self.stride * width)

    def tell(self, island, points, values):
        successes = np.mean(values < island.fitness)
        self.stride *= self.growth if successes > 1 / 5 else 1 / self.growth
        super().tell(island, points, values)  # each better point replaces its individual
