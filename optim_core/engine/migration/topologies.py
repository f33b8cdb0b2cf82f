"""Migration schemes. Each gives the edges of one exchange, from two uniform random numbers."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from optim_core.engine.archipelago import best_island
from optim_core.engine.island import AllStats
from optim_core.engine.migration.edges import Edges, connect, connect_to_all
from optim_core.numerics.arrays import Vector
from optim_core.numerics.compiling import Routine
from optim_core.numerics.streams import pick


@Routine
def one_to_one(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    source = pick(uniforms[0], len(islands))
    connect(edges, source, (source + 1 + pick(uniforms[1], len(islands) - 1)) % len(islands))


@Routine
def one_to_all(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    connect_to_all(edges, pick(uniforms[0], len(islands)), len(islands))


@Routine
def all_to_one(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    target = pick(uniforms[0], len(islands))
    for source in range(len(islands)):
        if source != target:
            connect(edges, source, target)


@Routine
def all_to_all(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    for source in range(len(islands)):
        connect_to_all(edges, source, len(islands))


@Routine
def ring(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    for source in range(len(islands)):
        connect(edges, source, (source + 1) % len(islands))


@Routine
def broadcast(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    connect_to_all(edges, best_island(islands), len(islands))


class Topology(NamedTuple):
    title: str
    explanation: str
    edges: Routine | None
    most_edges: Callable[[int], int] = lambda islands: islands


Scheme = Literal["none", "1to1", "1toN", "Nto1", "NtoN", "ring", "broadcast"]
TOPOLOGIES: dict[str, Topology] = {
    "none": Topology("none", "There is no migration: the islands search alone.", None),
    "1to1": Topology(
        "one to one", "One random island sends its best individuals to another.", one_to_one
    ),
    "1toN": Topology(
        "one to all", "One random island sends its best individuals to all others.", one_to_all
    ),
    "Nto1": Topology(
        "all to one", "All others send their best individuals to one random island.", all_to_one
    ),
    "NtoN": Topology(
        "all to all",
        "Every island sends its best individuals to every other.",
        all_to_all,
        lambda islands: islands * (islands - 1),
    ),
    "ring": Topology("ring", "Every island sends its best individuals to the next.", ring),
    "broadcast": Topology(
        "broadcast", "The leading island sends its best individuals to all others.", broadcast
    ),
}
