"""Particle swarm optimisation, as in Charilogis, Tsoulos and Tzallas (2023)."""

from typing import Annotated, Literal

from pydantic import Field

from optim_core.algorithms.definition import Algorithm, choice_code
from optim_core.algorithms.swarm import (
    COMPANY_HELP,
    MEMORY_HELP,
    fly,
    follow_best,
    start_swarm,
)
from optim_core.numerics.compiling import Routine, kernel
from optim_core.numerics.streams import draw
from optim_core.options import Options
from optim_core.problems.objective import Objective
from optim_core.search.island import Island, evaluate, keep_better


class Params(Options):
    inertia: Literal["random", "linear", "adaptive"] | Annotated[float, Field(ge=0)] = Field(
        "random",
        title="Inertia ω",
        description="How much velocity a particle keeps: random (0.5 to 1), linear (0.9 down to "
        "0.4), adaptive (lower as progress stalls), or a number.",
    )
    c1: float = Field(1.0, ge=0, title="Memory c₁", description=MEMORY_HELP)
    c2: float = Field(1.0, ge=0, title="Company c₂", description=COMPANY_HELP)


RANDOM = choice_code(Params, "inertia", "random")
LINEAR = choice_code(Params, "inertia", "linear")
ADAPTIVE = choice_code(Params, "inertia", "adaptive")


def step(island: Island, objective: Objective) -> None:
    inertia, c1, c2 = island.params[:3]
    fly(island, follow_best(island), next_inertia(island, inertia), c1, c2)
    evaluate(island, objective, len(island.trials))
    keep_better(island)


@kernel
def next_inertia(island: Island, inertia: float) -> float:
    tally = island.tally
    if inertia == RANDOM:
        return float(0.5 + draw(island.stream, 1)[0] / 2)
    if inertia == LINEAR:
        return float(0.9 - 0.5 * tally.progress)
    if inertia == ADAPTIVE:
        return float(0.9 - 0.5 * tally.barren / max(1, tally.generation - 1))
    return inertia


PSO = Algorithm(
    name="pso",
    title="Particle swarm",
    explanation="Each particle keeps part of its velocity, and is pulled toward the best point "
    "that it has visited (p) and the best that its island has found (g). Chance (r₁, r₂) varies "
    "both pulls in every coordinate.",
    rule=r"v \leftarrow \omega v + c_1 r_1 (p - x) + c_2 r_2 (g - x), \quad x \leftarrow x + v",
    params=Params,
    start=start_swarm,
    step=Routine(step),
    flies=True,
)
