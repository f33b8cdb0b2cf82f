"""Try it:

atoll --algorithms docs/examples/one_plus_one.py run --function onemax --algorithm oneplusone
      --islands 1 --population 1 --budget 10000 --stop-at 100
"""

import optim_core as oc


class OnePlusOne(oc.Algorithm):
    """The (1+1) evolutionary algorithm. It flips each bit with the chance 1/n, and keeps the child
    unless that is worse. With n = 100, onemax takes 1,069.5 steps on average."""

    space = "bits"
    flips: float = 1.0  # on average, in one step

    def ask(self, island):
        parents = island.population
        return parents ^ (island.rng.random(parents.shape) < self.flips / parents.shape[1])

    def tell(self, island, points, values):
        kept = values <= island.fitness  # lower is better here, also for a maximised function
        island.population[kept], island.fitness[kept] = points[kept], values[kept]
