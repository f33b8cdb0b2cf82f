"""Parallel swarms oriented PSO, after the description of Gonsalves and Egashira (2013)."""

import numpy as np
from pydantic import Field

from optim_core.algorithms import pso
from optim_core.algorithms.definition import Algorithm
from optim_core.algorithms.swarm import (
    accelerated,
    fly,
    follow_best,
    moved,
    start_swarm,
)
from optim_core.numerics.arrays import copy, flat
from optim_core.numerics.compiling import Routine, kernel
from optim_core.numerics.streams import draw
from optim_core.problems.objective import Objective
from optim_core.search.archipelago import Archipelago, best_island, open_exchange
from optim_core.search.island import EVERYONE, Island, evaluate, keep_better


class Params(pso.Params):
    c3: float = Field(
        1.0, ge=0, title="Union c₃", description="The pull toward the best point of all islands."
    )


def step(island: Island, objective: Objective) -> None:
    inertia, c1, c2, c3 = island.params[:4]
    inertia = pso.next_inertia(island, inertia)
    if np.isnan(island.news[0]):
        fly(island, follow_best(island), inertia, c1, c2)
    else:
        fly_together(island, inertia, c1, c2, c3)
    evaluate(island, objective, len(island.trials))
    keep_better(island)


@kernel
def fly_together(island: Island, inertia: float, c1: float, c2: float, c3: float) -> None:
    """As `fly`, with a third pull: toward the best point of all islands."""
    x, v, p = flat(island.trials), flat(island.velocities), flat(island.members)
    low, high, dim = flat(island.low), flat(island.high), len(island.best)
    r = draw(island.stream, 2 * len(x))
    for k in range(len(x)):
        g = island.best[k % dim]
        v[k] = accelerated(x[k], v[k], p[k], g, inertia, c1 * r[k], c2 * r[len(x) + k])
    r3 = draw(island.stream, len(x))
    for k in range(len(x)):
        velocity = v[k] + c3 * r3[k] * (island.news[k % dim] - x[k])
        x[k], v[k] = moved(x[k], velocity, low[k], high[k])


def exchange(archipelago: Archipelago) -> None:
    """Before each generation together, tell every island the best point; otherwise, NaN."""
    clock, interval = archipelago.clock[0], archipelago.exchange.interval
    generation, tallies = clock["generation"], archipelago.tallies
    together_next = generation // interval % 2 == 1
    clock["next_exchange"] = generation + (1 if together_next else interval)
    leader = best_island(tallies)
    for index in range(len(tallies)):
        copy(archipelago.bests[leader], archipelago.news[index])
        if not together_next:
            archipelago.news[index, 0] = np.nan
    if together_next:
        open_exchange(tallies, generation)
        tallies[leader]["destination"] = EVERYONE


PSO_PSO = Algorithm(
    name="pso-pso",
    title="Two-phase PSO",
    explanation="The swarms search apart for one interval, then together for the next, when every "
    "particle is also pulled toward the best point of all islands (G).",
    rule=r"v \leftarrow \omega v + c_1 r_1 (p - x) + c_2 r_2 (g - x)"
    r" + \underbrace{c_3 r_3 (G - x)}_{\text{when together}}",
    params=Params,
    start=start_swarm,
    step=Routine(step),
    exchange=Routine(exchange),
    exchange_explanation="While together, the leading island tells all others its best point in "
    "every generation. While apart, nothing is sent.",
    phases=("apart", "together"),
    flies=True,
)
