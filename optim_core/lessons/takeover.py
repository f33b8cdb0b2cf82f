"""How fast the best individual takes over, in a variant's runs on the first problem."""

from typing import NamedTuple

import numpy as np

from optim_core.numerics.arrays import Indices, Vector
from optim_core.parallel.core_leases import lease_cores
from optim_core.runs.runner import execute
from optim_core.studies.grid import settings_of_run
from optim_core.studies.plan import Plan


class Takeover(NamedTuple):
    generations: Indices
    shares: Vector
    """The mean over the runs."""
    time: float
    """The median of the first generation in which all have the best value; infinite for never."""


def takeover_of(plan: Plan, variant: int) -> Takeover:
    """A study keeps no snapshots, so its runs are done again."""
    curves = []
    for repeat in range(plan.options.repeats):
        with lease_cores():
            result = execute(settings_of_run(plan, (0, variant), repeat), True, most_workers=1)
        curves.append((result.trace.generations[result.trace.frame_rows], result.takeover()[0]))
    generations = max((own for own, _ in curves), key=lambda own: own[-1])
    shares = np.mean([np.interp(generations, *curve) for curve in curves], axis=0)
    times = sorted(min(own[share == 1].tolist(), default=np.inf) for own, share in curves)
    return Takeover(generations, shares, float(times[(len(times) - 1) // 2]))
