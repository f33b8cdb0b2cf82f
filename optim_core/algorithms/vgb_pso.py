"""PSO with a time-delayed virtual global best (Sato, Ueno and Hirotsu).

An island's virtual best is `island.best`: it follows the island's own improvements, and the
exchange may replace it. No particle ever moves between islands.
"""

from optim_core.algorithms.definition import Algorithm
from optim_core.algorithms.swarm import (
    ConstrictionParams,
    fly_constricted,
    follow_best,
    start_swarm,
)
from optim_core.numerics.compiling import Routine, kernel
from optim_core.problems.objective import Objective
from optim_core.search.archipelago import Archipelago, open_exchange
from optim_core.search.island import SHARED_BEST, Island, adopt, evaluate, keep_better, note_best


def step(island: Island, objective: Objective) -> None:
    c1, c2 = island.params[:2]
    fly_constricted(island, follow_best(island), c1, c2)
    evaluate(island, objective, len(island.trials))
    keep_better(island)


def exchange(archipelago: Archipelago) -> None:
    shared = archipelago.exchange
    visitors = take_turn(archipelago)
    for index in visitors:
        tally = archipelago.tallies[index]
        if tally["best"] < shared.values[0]:
            adopt(shared.points, shared.values, 0, archipelago.bests[index], tally["best"])
            tally["destination"] = SHARED_BEST
    for index in visitors:
        tally = archipelago.tallies[index]
        tally["accepted"] = shared.values[0] < tally["best"]
        note_best(archipelago.bests[index], tally, shared.points[0], shared.values[0])


@kernel
def take_turn(archipelago: Archipelago) -> range:
    """The islands that visit the shared best now: all at the start, then one each interval.

    With B islands and interval T, island s visits in the generations k with k mod BT = sT.
    """
    clock, interval = archipelago.clock[0], archipelago.exchange.interval
    generation, count = clock["generation"], len(archipelago.tallies)
    clock["next_exchange"] = generation + interval
    open_exchange(archipelago.tallies, generation)
    turn = generation // interval % count
    return range(count) if generation == 0 else range(turn, turn + 1)


VGB_PSO = Algorithm(
    name="vgb-pso",
    title="Virtual-best PSO",
    explanation="Each island follows its own copy of the global best (ĝ), which may be out of "
    "date. The delay saves communication, and keeps the islands from rushing to one place.",
    rule=r"v \leftarrow \chi\bigl(v + c_1 r_1 (p - x) + c_2 r_2 (\hat g - x)\bigr),"
    r"\quad x \leftarrow x + v",
    params=ConstrictionParams,
    start=start_swarm,
    step=Routine(step),
    exchange=Routine(exchange),
    exchange_explanation="The islands take turns, one each interval, to compare their best with a "
    "shared one. The better replaces the worse; no particle moves.",
    staggered=True,
    least_members=3,
    flies=True,
)
