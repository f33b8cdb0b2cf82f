"""Migration schemes. Each gives the edges of one exchange, from two uniform random numbers."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from optim_core.engine.archipelago import best_island
from optim_core.engine.island import AllStats
from optim_core.engine.migration.edges import Edges, connect, connect_once, connect_to_all
from optim_core.numerics.arrays import Vector
from optim_core.numerics.compiling import Routine
from optim_core.numerics.grids import grid_neighbour, grid_shape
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
def biring(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    for source in range(len(islands)):
        for step in (-1, 1):
            connect_once(edges, source, (source + step) % len(islands))


@Routine
def torus(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    rows, columns = grid_shape(len(islands))
    for source in range(len(islands)):
        for down, right in ((-1, 0), (0, -1), (0, 1), (1, 0)):
            connect_once(edges, source, grid_neighbour(source, down, right, rows, columns))


@Routine
def hypercube(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    for source in range(len(islands)):
        bit = 1
        while bit < len(islands):
            if source ^ bit < len(islands):
                connect(edges, source, source ^ bit)
            bit *= 2


@Routine
def star(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    connect_to_all(edges, 0, len(islands))
    for source in range(1, len(islands)):
        connect(edges, source, 0)


@Routine
def broadcast(edges: Edges, islands: AllStats, uniforms: Vector) -> None:
    connect_to_all(edges, best_island(islands), len(islands))


class Topology(NamedTuple):
    title: str
    explanation: str
    edges: Routine | None
    most_edges: Callable[[int], int] = lambda islands: islands
    fixed: bool = False
    """Every exchange has the same edges."""


Scheme = Literal[
    "none",
    "1to1",
    "1toN",
    "Nto1",
    "NtoN",
    "ring",
    "broadcast",
    "biring",
    "torus",
    "hypercube",
    "star",
]
TOPOLOGIES: dict[str, Topology] = {
    "none": Topology("none", "There is no migration: the islands search alone.", None),
    "1to1": Topology("one to one", "One random island sends to another.", one_to_one),
    "1toN": Topology("one to all", "One random island sends to all others.", one_to_all),
    "Nto1": Topology("all to one", "All others send to one random island.", all_to_one),
    "NtoN": Topology(
        "all to all",
        "Every island sends to every other.",
        all_to_all,
        lambda islands: islands * (islands - 1),
        fixed=True,
    ),
    "ring": Topology("ring", "Every island sends to the next.", ring, fixed=True),
    "broadcast": Topology("broadcast", "The leading island sends to all others.", broadcast),
    "biring": Topology(
        "two-way ring",
        "Every island sends to both of its neighbours in a ring.",
        biring,
        lambda islands: 2 * islands,
        fixed=True,
    ),
    "torus": Topology(
        "torus",
        "Every island sends to its four neighbours on a grid whose edges wrap around.",
        torus,
        lambda islands: 4 * islands,
        fixed=True,
    ),
    "hypercube": Topology(
        "hypercube",
        "Every island sends to those whose number, counted from 0, differs in one bit.",
        hypercube,
        lambda islands: islands * islands.bit_length(),
        fixed=True,
    ),
    "star": Topology(
        "star",
        "All send to the first island, and that one sends to all.",
        star,
        lambda islands: 2 * islands,
        fixed=True,
    ),
}
