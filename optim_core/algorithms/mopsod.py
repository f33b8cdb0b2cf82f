"""MOPSO/D with a virtual global best (Sato, Ueno and Hirotsu): a swarm for two objectives.

Each particle minimises its own weighting of the objectives. Its virtual best is its row of
`island.guides`, and `island.news` holds z, the lowest value seen of each objective.
"""

from pydantic import Field

from optim_core.algorithms.definition import Algorithm
from optim_core.algorithms.swarm import (
    ConstrictionParams,
    fly_constricted,
    launch,
)
from optim_core.algorithms.vgb_pso import take_turn
from optim_core.numerics.arrays import Matrix, Vector, copy, fill, flat
from optim_core.numerics.compiling import Routine, kernel
from optim_core.problems.objective import Objective
from optim_core.search.archipelago import Archipelago, island_at
from optim_core.search.island import SHARED_BEST, Island, evaluate

LEAST_WEIGHT = 1e-6


class Params(ConstrictionParams):
    neighbours: int = Field(
        5,
        ge=0,
        le=10_000,
        title="Neighbours",
        description="Particles on each side, by weight, that share their points.",
    )


def start(island: Island, objective: Objective) -> None:
    launch(island)
    fill(island.news, float("inf"))
    copy(flat(island.members), flat(island.guides))
    copy(island.values, island.guide_values)
    update_bests(island, len(island.trials))


def step(island: Island, objective: Objective) -> None:
    c1, c2 = island.params[:2]
    fly_constricted(island, island.guides, c1, c2)
    update_bests(island, evaluate(island, objective, len(island.trials)))


@kernel
def update_bests(island: Island, count: int) -> None:
    size, reach, z = len(island.trials), int(island.params[2]), island.news
    for k in range(2 * count):
        z[k % 2] = min(z[k % 2], island.trial_values[k])
    trials, values = island.trials, island.trial_values
    for i in range(size):
        w = i / (size - 1)
        offer(trials, values, i, island.members, island.values, i, w, z)
        best = i
        for neighbour in range(max(0, i - reach), min(count, i + reach + 1)):
            if distance(values, neighbour, w, z) < distance(values, best, w, z):
                best = neighbour
        offer(trials, values, best, island.guides, island.guide_values, i, w, z)


@kernel
def distance(values: Vector, row: int, w: float, z: Vector) -> float:
    """Tchebycheff's distance from z, under the weights (w, 1 − w)."""
    first = max(w, LEAST_WEIGHT) * abs(values[2 * row] - z[0])
    second = max(1 - w, LEAST_WEIGHT) * abs(values[2 * row + 1] - z[1])
    return float(max(first, second))


@kernel
def offer(
    points: Matrix, values: Vector, row: int, held: Matrix, held_values: Vector, seat: int,
    w: float, z: Vector,
) -> bool:  # fmt: skip
    """Let points[row] replace held[seat] if it is better under the weights."""
    better = distance(values, row, w, z) < distance(held_values, seat, w, z)
    if better:
        copy(points[row], held[seat])
        copy(values[2 * row : 2 * row + 2], held_values[2 * seat :])
    return better


def exchange(archipelago: Archipelago) -> None:
    visitors = take_turn(archipelago)
    ideal = archipelago.exchange.ideal
    for index in visitors:
        for j in range(2):
            ideal[j] = min(ideal[j], archipelago.news[index, j])
    for giving in (True, False):
        for index in visitors:
            trade(archipelago, island_at(archipelago, index), giving)


@kernel
def trade(archipelago: Archipelago, island: Island, giving: bool) -> None:
    shared, guides, values = archipelago.exchange, island.guides, island.guide_values
    copy(shared.ideal, island.news)
    for i in range(len(guides)):
        w = i / (len(guides) - 1)
        seat = round(w * (len(shared.points) - 1))  # the nearest weights, if sizes differ by one
        if giving:
            if offer(guides, values, i, shared.points, shared.values, seat, w, shared.ideal):
                island.tally.destination = SHARED_BEST
        elif offer(shared.points, shared.values, seat, guides, values, i, w, shared.ideal):
            island.tally.accepted += 1


MOPSOD = Algorithm(
    name="mopsod",
    title="MOPSO/D (two objectives)",
    explanation="Each particle weighs the two objectives differently (w), and so aims at its own "
    "part of the front. It moves as in standard PSO, toward its own best and the best that its "
    "neighbours have found for its weights.",
    rule=r"\text{minimise } \max\bigl(w\,\lvert f_1 - z_1\rvert,"
    r"\ (1 - w)\,\lvert f_2 - z_2\rvert\bigr)",
    params=Params,
    start=Routine(start),
    step=Routine(step),
    exchange=Routine(exchange),
    exchange_explanation="The islands take turns, one each interval, to compare their best point "
    "for each weight with a shared one. The better replaces the worse.",
    staggered=True,
    least_members=2,
    flies=True,
    objectives=2,
)
