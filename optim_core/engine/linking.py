"""The machine code of a run. Asking for an address compiles a routine, or loads it from disk."""

from collections.abc import Sequence

import numpy as np

from optim_core.engine.algorithm import Companion
from optim_core.engine.description import RunDescription
from optim_core.engine.local_search.descent import improve_some
from optim_core.engine.loop import KernelAddresses
from optim_core.engine.migration.exchange import migrate
from optim_core.engine.time_limit import compute_in_time
from optim_core.numerics.compiling import Routine
from optim_core.numerics.wall_clock import clock_address
from optim_core.problems.objective import Objective


class Linked:
    """The addresses hold in this process, for as long as this object lives."""

    def __init__(
        self, run: RunDescription, companions: Sequence[Companion | None] | None = None
    ) -> None:
        self.run, box = run, run.problem.search_box
        self.companions = companions or [
            each.algorithm.companion(each.params, box, run.seed, index)
            for index, each in enumerate(run.islands)
        ]
        receives = run.topology is not None or run.local_search_rate > 0
        hooks = []
        for island, companion in zip(run.islands, self.companions, strict=True):
            step, start, receive, exchange, rank = island.algorithm.routines
            own = (step, start, receive if receives else None, rank, companion)
            hooks.append([_address(each) for each in own])
        self.addresses = KernelAddresses(
            objective=self.timed(run.problem.objective(run.busy_rounds, run.cost_spread)),
            hooks=np.array(hooks, np.int64),
            exchange=_address(migrate if run.topology else exchange),
            topology=_address(run.topology.edges if run.topology else None),
            local_search=_address(improve_some if run.local_search_rate > 0 else None),
            wall_clock=clock_address(),
        )

    def timed(self, objective: Objective) -> Objective:
        """One that keeps the run's time limit, if it has one."""
        if not self.run.keeps_time:
            return objective
        return objective._replace(timekeeper=compute_in_time.address, wall_clock=clock_address())


def _address(owner: Routine | Companion | None) -> int:
    return owner.address if owner else 0
