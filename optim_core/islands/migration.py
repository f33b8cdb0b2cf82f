"""Migration in three parts: who sends to whom, who emigrates, and whom an arrival replaces."""

import numpy as np

from optim_core.numerics.arrays import Vector, copy, fill
from optim_core.numerics.compiling import Routine, kernel
from optim_core.numerics.ranking import rank_best, worst_of
from optim_core.numerics.streams import draw, pick
from optim_core.search.archipelago import Archipelago, best_island, open_exchange
from optim_core.search.island import EVERYONE, NOBODY, Tallies, adopt, note_best
from optim_core.settings.model import SCHEMES

ONE_TO_ONE, ONE_TO_ALL, ALL_TO_ONE, ALL_TO_ALL, RING, BROADCAST = (
    SCHEMES.index(name) for name in ("1to1", "1toN", "Nto1", "NtoN", "ring", "broadcast")
)


@Routine
def migrate(archipelago: Archipelago) -> None:
    clock, exchange, tallies = archipelago.clock[0], archipelago.exchange, archipelago.tallies
    clock["next_exchange"] = clock["generation"] + exchange.interval
    if clock["generation"] == 0:
        return
    open_exchange(tallies, clock["generation"])
    choose_destinations(tallies, exchange.scheme, draw(exchange.stream, 2))
    count = pick_emigrants(archipelago)
    rank_best(exchange.values, exchange.order[:count])
    for receiver in range(len(tallies)):
        receive(archipelago, receiver, count)


@kernel
def choose_destinations(tallies: Tallies, scheme: int, uniforms: Vector) -> None:
    count = len(tallies)
    chosen = best_island(tallies) if scheme == BROADCAST else pick(uniforms[0], count)
    for sender in range(count):
        destination = NOBODY
        if scheme == ONE_TO_ONE and sender == chosen:
            destination = (sender + 1 + pick(uniforms[1], count - 1)) % count
        elif scheme == ALL_TO_ONE and sender != chosen:
            destination = chosen
        elif scheme == RING:
            destination = (sender + 1) % count
        elif scheme == ALL_TO_ALL or (scheme in (ONE_TO_ALL, BROADCAST) and sender == chosen):
            destination = EVERYONE
        tallies[sender]["destination"] = destination


@kernel
def pick_emigrants(archipelago: Archipelago) -> int:
    """Copy each sender's best members to its own `migrants` rows, and return how many there are."""
    exchange, count = archipelago.exchange, 0
    fill(exchange.values, np.inf)
    for sender, tally in enumerate(archipelago.tallies):
        if tally["destination"] != NOBODY:
            members, values = archipelago.members[sender], archipelago.values[sender]
            emigrants = archipelago.indices[sender][: min(exchange.migrants, tally["size"])]
            rank_best(values[: tally["size"]], emigrants)
            for rank, i in enumerate(emigrants):
                row = sender * exchange.migrants + rank
                adopt(exchange.points, exchange.values, row, members[i], values[i])
            count += len(emigrants)
    return count


@kernel
def receive(archipelago: Archipelago, receiver: int, count: int) -> None:
    """Best first, each arrival replaces the worst member if it is better."""
    exchange, tally = archipelago.exchange, archipelago.tallies[receiver]
    values = archipelago.values[receiver][: tally["size"]]
    for row in exchange.order[:count]:
        sender = row // exchange.migrants
        destination = archipelago.tallies[sender]["destination"]
        if destination == receiver or (destination == EVERYONE and sender != receiver):
            point, value, worst = exchange.points[row], exchange.values[row], worst_of(values)
            if not value < values[worst]:
                return
            adopt(archipelago.members[receiver], values, worst, point, value)
            copy(point, archipelago.trials[receiver, worst])  # a particle also moves there
            note_best(archipelago.bests[receiver], tally, point, value)
            tally["accepted"] += 1
