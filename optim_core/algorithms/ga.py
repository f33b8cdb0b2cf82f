"""A real-coded genetic algorithm, after Charilogis and Tsoulos."""

from typing import NamedTuple

from pydantic import Field

from optim_core.algorithms.operators.selection import tournament_selection
from optim_core.algorithms.operators.variation import (
    CrossoverRate,
    MutationRate,
    blend_crossover,
    uniform_mutation,
)
from optim_core.basics.options import Options
from optim_core.engine.algorithm import Algorithm
from optim_core.engine.evaluation import evaluate
from optim_core.engine.island import Island, put
from optim_core.engine.state import SIZE, zeros
from optim_core.numerics.arrays import Indices, copy, copy_row, equal
from optim_core.numerics.compiling import kernel
from optim_core.numerics.ranking import rank_best, ranks_before
from optim_core.numerics.streams import draw
from optim_core.problems.objective import Objective


class Params(Options):
    elite: float = Field(
        0.1, ge=0, lt=1, title="Elite", description="The share that survives; at least one does."
    )
    tournament: int = Field(
        4, ge=1, le=1000, title="Tournament", description="Individuals that compete to be a parent."
    )
    crossover: CrossoverRate = 1.0
    mutation: MutationRate = 0.05


class Breeding(NamedTuple):
    parents: Indices = zeros(SIZE)
    replace_indices: Indices = zeros(lambda sizes: sizes.individuals - 1)
    """Whom each candidate replaces: first the children, then the elite but for its best."""


def step(island: Island, breeding: Breeding, params: Params, objective: Objective) -> None:
    size, replaced = len(island.population), breeding.replace_indices
    elite = min(max(1, int(params.elite * size + 1e-9)), size - 1)
    children = size - elite
    parents = breeding.parents[: children + 1]

    choose_replaced(island, replaced, elite)
    tournament_selection(island, parents, params.tournament)
    blend_crossover(island, parents, children)
    if params.crossover < 1:
        leave_some_uncrossed(island, parents, children, params.crossover)
    for k in range(children, size - 1):  # the elite may mutate too
        copy_row(island.population[replaced[k]], island.candidates[k])
    uniform_mutation(island, size - 1, params.mutation)
    changed = drop_unchanged(island, replaced, children)
    for k in range(evaluate(island, objective, changed)):
        child, value = island.candidates[k], island.candidate_fitness[k]
        put(island.population, island.fitness, replaced[k], child, value)


@kernel
def choose_replaced(island: Island, replaced: Indices, elite_count: int) -> None:
    elite, filled = island.indices[:elite_count], 0
    rank_best(island.fitness, elite)
    for i in range(len(island.population)):
        if ranks_before(island.fitness, elite[-1], i):
            replaced[filled] = i
            filled += 1
    copy(elite[1:], replaced[filled:])


@kernel
def leave_some_uncrossed(island: Island, parents: Indices, children: int, rate: float) -> None:
    chances = draw(island.stream, (children + 1) // 2)
    for k in range(children):
        if chances[k // 2] >= rate:
            copy_row(island.population[parents[k]], island.candidates[k])


@kernel
def drop_unchanged(island: Island, replaced: Indices, children: int) -> int:
    """Leave out the elite that no mutation touched, and return how many candidates remain."""
    kept = children
    for k in range(children, len(replaced)):
        if not equal(island.candidates[k], island.population[replaced[k]]):
            copy_row(island.candidates[k], island.candidates[kept])
            replaced[kept] = replaced[k]
            kept += 1
    return kept


GA = Algorithm(
    name="ga",
    title="Genetic algorithm",
    explanation="The best individuals survive. The rest give way to children, each a blend of two "
    "parents (z, w) that won tournaments. Now and then a gene mutates to a random value.",
    rule=r"\text{child} = a z + (1 - a)\,w, \quad a \sim U(-0.5,\ 1.5) \text{ for each gene}",
    params=Params,
    state=Breeding,
    step=step,
    individuals_move=False,
    least_individuals=2,
)
