"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983). Each individual is a chain."""

from math import exp
from typing import NamedTuple

import numpy as np
from pydantic import Field

from optim_core.basics.options import Options
from optim_core.engine.algorithm import Algorithm
from optim_core.engine.evaluation import evaluate
from optim_core.engine.island import Island, put
from optim_core.engine.presentation import Presentation
from optim_core.engine.space import Operators
from optim_core.engine.state import SIZE, part, zeros
from optim_core.numerics.arrays import Vector, clamp, fill
from optim_core.numerics.compiling import kernel
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.streams import draw
from optim_core.problems.objective import Objective

FIRST_STEP, LEAST_STEP, LONGEST_STEP = 0.2, 1e-15, 0.5
"""As shares of each variable's range."""
ACCEPTANCE_RATE, ADAPTATION = 0.3, 0.5
PENALTY = 1e100
"""A value above this only marks a forbidden place, and says nothing of the function's scale."""


class Params(Options):
    cooling: float = Field(
        1e-7,
        gt=0,
        le=1,
        title="Cooling",
        description="The last temperature, as a share of the first.",
    )


class Temperature(NamedTuple):
    first: Vector = zeros(1)
    """0 until two different values have been seen."""
    now: Vector = zeros(1)


class Chains(NamedTuple):
    temperature: Temperature = part(Temperature)
    steps: Vector = zeros(SIZE)


def start(island: Island, chains: Chains, params: Params) -> None:
    fill(chains.steps, FIRST_STEP)
    chains.temperature.first[0] = chains.temperature.now[0] = spread(island)


def step(
    island: Island, chains: Chains, params: Params, objective: Objective, space: Operators
) -> None:
    temperature = chains.temperature
    space.propose_moves(island, chains.steps)
    count = evaluate(island, objective)
    if temperature.first[0] == 0:
        temperature.first[0] = spread(island)
    temperature.now[0] = temperature.first[0] * params.cooling**island.stats.progress
    for i, uniform in enumerate(draw(island.stream, count)):
        old, new = island.fitness[i], island.candidate_fitness[i]
        accepted = new <= old or uniform < exp((old - new) / temperature.now[0])  # Metropolis
        if accepted:
            put(island.population, island.fitness, i, island.candidates[i], new)
        change = exp(ADAPTATION * (accepted - ACCEPTANCE_RATE))
        chains.steps[i] = clamp(chains.steps[i] * change, LEAST_STEP, LONGEST_STEP)


@kernel
def spread(island: Island) -> float:
    """From the best value to the candidates' lower quartile, as bad points may dwarf the rest."""
    values = island.candidate_fitness
    order, rise = island.indices[: len(values)], 0.0
    rank_best(values, order)
    for place, i in enumerate(order):
        if not -np.inf < island.stats.best <= values[i] < PENALTY:
            break
        if rise == 0 or place <= len(values) // 4:
            rise = values[i] - island.stats.best
    return rise


SA = Algorithm(
    name="sa",
    params=Params,
    state=Chains,
    start=start,
    step=step,
    usual_size=lambda dim: 20,
    presentation=Presentation(
        title="Simulated annealing",
        explanation="Each individual walks on its own. It takes every step downhill, and a step "
        "uphill with a chance that falls with the temperature (T). While hot it crosses ridges, "
        "and as it cools it settles in one basin.",
        rule=r"\text{accept } x' \text{ with chance } \min\bigl(1,\ e^{-(f(x') - f(x))/T}\bigr)",
        watched=Temperature,
    ),
)
