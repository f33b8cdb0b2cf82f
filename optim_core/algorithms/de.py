"""Differential evolution, rand/1/bin (Storn and Price, 1997)."""

from typing import Literal

from pydantic import Field

from optim_core.algorithms.definition import Algorithm, choice_code
from optim_core.numerics.arrays import Indices, copy, flat
from optim_core.numerics.compiling import Routine, kernel
from optim_core.numerics.ranking import ranks_before
from optim_core.numerics.streams import draw, pick
from optim_core.options import Options
from optim_core.problems.objective import Objective
from optim_core.search.island import Island, adopt, evaluate


class Params(Options):
    F: float = Field(
        0.8, ge=0, le=2, title="Weight F", description="Scales the difference between two donors."
    )
    CR: float = Field(
        0.9, ge=0, le=1, title="Crossover CR", description="The chance that a coordinate changes."
    )
    donors: Literal["random", "tournament"] = Field(
        "random", title="Donors", description="Pick donors at random, or each as the best of 8."
    )
    outside: Literal["repair", "reject"] = Field(
        "repair",
        title="Outside the box",
        description="Repair a stray coordinate with the old one, or reject the whole trial.",
    )


TOURNAMENT = choice_code(Params, "donors", "tournament")
REJECT = choice_code(Params, "outside", "reject")
TOURNAMENT_SIZE = 8


def step(island: Island, objective: Objective) -> None:
    weight, crossover_rate, donors, outside = island.params[:4]
    choose_donors(island, TOURNAMENT_SIZE if donors == TOURNAMENT else 1)
    mutate(island, weight)
    cross(island, crossover_rate)
    targets = island.indices  # trial t competes with member targets[t]
    count = reject_strays(island, targets) if outside == REJECT else repair_strays(island, targets)
    for t in range(evaluate(island, objective, count)):
        value = island.trial_values[t]
        if value <= island.values[targets[t]]:
            adopt(island.members, island.values, targets[t], island.trials[t], value)


@kernel
def choose_donors(island: Island, tournament: int) -> None:
    """Three for each member, distinct from it and from each other, into `island.indices`."""
    size, donors = len(island.members), island.indices
    for place in range(3):
        for round_number in range(tournament):
            uniforms = draw(island.stream, size)
            for i in range(size):
                a = donors[i] if place > 0 else size
                b = donors[size + i] if place > 1 else size
                contender = skip(pick(uniforms[i], size - 1 - place), i, a, b)
                seat = place * size + i
                if round_number == 0 or ranks_before(island.values, contender, donors[seat]):
                    donors[seat] = contender


@kernel
def skip(index: int, a: int, b: int, c: int) -> int:
    """The index-th number from 0 that is none of a, b and c."""
    lowest, highest = min(a, b, c), max(a, b, c)
    index += index >= lowest
    index += index >= a + b + c - lowest - highest
    return index + (index >= highest)


@kernel
def mutate(island: Island, weight: float) -> None:
    members, donors, size = island.members, island.indices, len(island.members)
    for i in range(size):
        a, b, c = members[donors[i]], members[donors[size + i]], members[donors[2 * size + i]]
        mutant = island.trials[i]
        for j in range(len(mutant)):
            mutant[j] = a[j] + weight * (b[j] - c[j])


@kernel
def cross(island: Island, rate: float) -> None:
    size, dim = island.trials.shape
    trial, target = flat(island.trials), flat(island.members)
    chances = draw(island.stream, size * dim + size)
    for i in range(size):
        chances[i * dim + pick(chances[size * dim + i], dim)] = -1.0  # one always changes
    for k in range(len(trial)):
        mutant, old = trial[k], target[k]
        trial[k] = mutant if chances[k] < rate else old


@kernel
def repair_strays(island: Island, targets: Indices) -> int:
    trial, target = flat(island.trials), flat(island.members)
    low, high = flat(island.low), flat(island.high)
    for k in range(len(trial)):
        new, old = trial[k], target[k]
        trial[k] = new if (low[k] <= new) & (new <= high[k]) else old
    for i in range(len(island.trials)):
        targets[i] = i
    return len(island.trials)


@kernel
def reject_strays(island: Island, targets: Indices) -> int:
    low, high, kept = island.low[0], island.high[0], 0
    for i in range(len(island.trials)):
        trial, inside = island.trials[i], 0
        for j in range(len(trial)):
            inside += (low[j] <= trial[j]) & (trial[j] <= high[j])
        if inside == len(trial):
            copy(trial, island.trials[kept])
            targets[kept] = i
            kept += 1
    return kept


DE = Algorithm(
    name="de",
    title="Differential evolution",
    explanation="Each member meets a trial built from three others (a, b, c), and the better one "
    "stays. As the members draw together their differences shrink, and so do the steps.",
    rule=r"u_j = a_j + F\,(b_j - c_j) \text{ with chance } CR, \text{ else } x_j",
    params=Params,
    step=Routine(step),
    least_members=4,
)
