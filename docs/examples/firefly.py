"""Try it: atoll --algorithms docs/examples/firefly.py"""

import numpy as np

import optim_core as oc


class Firefly(oc.Algorithm):
    """Each firefly moves toward the brighter ones, and most toward those nearby, since light fades
    with distance. A random step, which shrinks over time, keeps them searching (Yang, 2008)."""

    attraction: float = 1.0  # β₀
    absorption: float = 1.0  # γ, with distances as shares of the box
    randomness: float = 0.2  # α
    cooling: float = 0.95

    def ask(self, island):
        width = island.bounds[:, 1] - island.bounds[:, 0]
        x = island.population.copy()
        for j in np.argsort(-island.fitness):  # the brightest pulls last
            gaps = island.population[j] - x
            squared_distances = np.mean((gaps / width) ** 2, axis=1)
            beta = self.attraction * np.exp(-self.absorption * squared_distances)
            dimmer = island.fitness > island.fitness[j]
            x += (beta * dimmer)[:, None] * gaps
        alpha = self.randomness * self.cooling**island.generation
        return x + alpha * width * island.rng.uniform(-0.5, 0.5, x.shape)

    def tell(self, island, points, values):
        island.population[:], island.fitness[:] = points, values  # they move even if it is worse
