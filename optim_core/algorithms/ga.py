"""A real-coded genetic algorithm, after Charilogis and Tsoulos."""

from pydantic import Field

from optim_core.algorithms.definition import Algorithm
from optim_core.numerics.arrays import Indices, clamp, copy, copy_row, equal, flat
from optim_core.numerics.compiling import Routine, kernel
from optim_core.numerics.ranking import rank_best, ranks_before
from optim_core.numerics.streams import draw, pick
from optim_core.options import Options
from optim_core.problems.objective import Objective
from optim_core.search.island import Island, adopt, evaluate


class Params(Options):
    elite: float = Field(
        0.1, ge=0, lt=1, title="Elite", description="The share that survives; at least one does."
    )
    tournament: int = Field(
        4, ge=1, le=1000, title="Tournament", description="Members that compete to be a parent."
    )
    mutation: float = Field(
        0.05, ge=0, le=1, title="Mutation", description="The chance that a gene is drawn anew."
    )


def step(island: Island, objective: Objective) -> None:
    elite_share, tournament, mutation = island.params[:3]
    size = len(island.members)
    elite_count = min(max(1, int(elite_share * size + 1e-9)), size - 1)
    children = size - elite_count
    # Trial t will replace member seats[t]: first the children, then the elite but for its best.
    seats, parents = island.indices[: size - 1], island.indices[size : size + children + 1]

    assign_seats(island, seats, elite_count)
    select_parents(island, parents, int(tournament))
    cross(island, parents, children)
    for t in range(children, size - 1):
        copy_row(island.members[seats[t]], island.trials[t])
    mutate(island, size - 1, mutation)
    changed = drop_unchanged(island, seats, children)
    for t in range(evaluate(island, objective, changed)):
        adopt(island.members, island.values, seats[t], island.trials[t], island.trial_values[t])


@kernel
def assign_seats(island: Island, seats: Indices, elite_count: int) -> None:
    size, elite = len(island.members), island.indices[-elite_count:]
    rank_best(island.values, elite)
    filled = 0
    for i in range(size):
        if ranks_before(island.values, elite[-1], i):
            seats[filled] = i
            filled += 1
    copy(elite[1:], seats[filled:])


@kernel
def select_parents(island: Island, parents: Indices, tournament: int) -> None:
    """Hold all tournaments at once, one contender a round."""
    values = island.values
    for round_number in range(tournament):
        uniforms = draw(island.stream, len(parents))
        for k in range(len(parents)):
            contender = pick(uniforms[k], len(values))
            holder = parents[k] if round_number > 0 else contender
            parents[k] = contender if ranks_before(values, contender, holder) else holder


@kernel
def cross(island: Island, parents: Indices, children: int) -> None:
    """Parents z and w give az + (1 − a)w and aw + (1 − a)z, with a in [−0.5, 1.5] for each gene."""
    pairs = (children + 1) // 2
    # With the parents side by side in two tables, one flat loop crosses all their genes.
    firsts, seconds = island.scratch[:pairs], island.scratch[pairs : 2 * pairs]
    for pair in range(pairs):
        copy_row(island.members[parents[2 * pair]], firsts[pair])
        copy_row(island.members[parents[2 * pair + 1]], seconds[pair])
    z, w, low, high = flat(firsts), flat(seconds), flat(island.low), flat(island.high)
    blend = draw(island.stream, len(z))
    for k in range(len(z)):
        z_k, w_k = z[k], w[k]
        reach = (2 * blend[k] - 0.5) * (z_k - w_k)
        one, other = w_k + reach, z_k - reach
        z[k] = one if (low[k] <= one) & (one <= high[k]) else z_k
        w[k] = other if (low[k] <= other) & (other <= high[k]) else w_k
    for pair in range(pairs):
        copy_row(firsts[pair], island.trials[2 * pair])
        copy_row(seconds[pair], island.trials[2 * pair + 1])


@kernel
def mutate(island: Island, count: int, rate: float) -> None:
    genes, low, high = flat(island.trials[:count]), flat(island.low), flat(island.high)
    chances = draw(island.stream, len(genes))
    stretch = 1 / rate
    for k in range(len(genes)):
        # A chance below the rate is itself uniform below it, so it also gives the new gene.
        fresh = clamp(low[k] + chances[k] * stretch * (high[k] - low[k]), low[k], high[k])
        gene = genes[k]
        genes[k] = fresh if chances[k] < rate else gene


@kernel
def drop_unchanged(island: Island, seats: Indices, children: int) -> int:
    """Leave out the elite that no mutation touched, and return how many trials remain."""
    kept = children
    for t in range(children, len(seats)):
        if not equal(island.trials[t], island.members[seats[t]]):
            copy_row(island.trials[t], island.trials[kept])
            seats[kept] = seats[t]
            kept += 1
    return kept


GA = Algorithm(
    name="ga",
    title="Genetic algorithm",
    explanation="The best members survive. The rest give way to children, each a blend of two "
    "parents (z, w) that won tournaments. Now and then a gene mutates to a random value.",
    rule=r"\text{child} = a z + (1 - a)\,w, \quad a \sim U(-0.5,\ 1.5) \text{ for each gene}",
    params=Params,
    step=Routine(step),
    least_members=2,
)
