"""Choosing parents, and choosing who survives."""

from optim_core.engine.island import Island, put
from optim_core.numerics.arrays import Indices
from optim_core.numerics.compiling import kernel
from optim_core.numerics.ranking import ranks_before
from optim_core.numerics.streams import draw, pick


@kernel
def tournament_selection(island: Island, winners: Indices, tournament_size: int) -> None:
    """Hold all tournaments at once, one contender a round."""
    fitness = island.fitness
    for round_number in range(tournament_size):
        uniforms = draw(island.stream, len(winners))
        for k in range(len(winners)):
            contender = pick(uniforms[k], len(fitness))
            holder = winners[k] if round_number > 0 else contender
            winners[k] = contender if ranks_before(fitness, contender, holder) else holder


@kernel
def greedy_selection(island: Island) -> None:
    """Each candidate that beats the individual in its row replaces it."""
    # Listing the winners first needs no branch, which the CPU would often guess wrong.
    winners, count = island.indices, 0
    for i in range(len(island.population)):
        winners[count] = i
        count += island.candidate_fitness[i] < island.fitness[i]
    for i in winners[:count]:
        put(island.population, island.fitness, i, island.candidates[i], island.candidate_fitness[i])
