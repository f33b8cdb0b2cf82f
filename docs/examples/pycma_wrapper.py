"""Another library on Atoll's islands. Try it, after pip install cma:
atoll --algorithms docs/examples/pycma_wrapper.py"""

import cma
import numpy as np

import optim_core as oc


class Pycma(oc.Algorithm):
    """CMA-ES from the package cma. It draws points from a normal distribution, and learns that
    distribution's centre and shape from the best of them."""

    sigma: float = 0.3  # the first step size, as a share of the box

    def __init__(self):
        self.strategy = None

    def ask(self, island):
        low, width = island.bounds[:, 0], np.ptp(island.bounds, axis=1)
        best = (island.best - low) / width  # the strategy works in the unit box
        if self.strategy is None or self.strategy.stop():
            self.strategy = self.restart(island, best)
        elif island.fitness.min() < self.best_told:  # an immigrant has brought a better point
            self.strategy.inject([best])
        self.asked = self.strategy.ask()
        return low + width * np.array(self.asked)

    def tell(self, island, points, values):
        self.strategy.tell(self.asked, values.tolist())
        super().tell(island, points, values)
        self.best_told = island.fitness.min()

    def restart(self, island, centre):
        rng = island.rng
        options = {
            "bounds": [0, 1],
            "popsize": max(4, len(island.population)),
            "randn": lambda *shape: rng.standard_normal(shape),  # so that a seed repeats the run
            "seed": np.nan,  # leave NumPy's global generator alone
            "verbose": -9,
        }
        return cma.CMAEvolutionStrategy(centre, self.sigma, options)
