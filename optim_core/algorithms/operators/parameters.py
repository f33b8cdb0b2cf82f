"""Parameters that several algorithms share."""

from typing import Annotated

from pydantic import Field

from optim_core.basics.options import Options
from optim_core.problems.discrete.moves import MoveName
from optim_core.spaces.bits import crossovers as of_bits
from optim_core.spaces.permutation import crossovers as of_permutations

CrossoverRate = Annotated[
    float,
    Field(
        ge=0,
        le=1,
        title="Crossover",
        description="The chance that a child is a blend of two parents, and not a copy of one.",
    ),
]
MutationRate = Annotated[
    float, Field(ge=0, le=1, title="Mutation", description="The chance that a gene is drawn anew.")
]

_MOVE = "Reverse a stretch (2opt), exchange two items (swap), or put one item elsewhere (insert)."
MoveKind = Annotated[MoveName, Field(title="Move", description=_MOVE)]
_DiscreteCrossoverRate = Annotated[
    CrossoverRate,
    Field(
        description="The chance that a child is made from two parents, and is not a copy of one."
    ),
]


class TourVariation(Options):
    crossover_type: of_permutations.CrossoverName = Field(
        "ox",
        title="Kind of crossover",
        description="Order (ox), partially mapped (pmx), cycle (cx) or edge recombination (erx).",
    )
    crossover: _DiscreteCrossoverRate = 0.9
    move: MoveKind = "2opt"
    mutation: float = Field(
        0.4, ge=0, le=1, title="Mutation", description="A child's chance of one random move."
    )


class PermutationVariation(TourVariation):
    move: MoveKind = "swap"


class BitVariation(Options):
    crossover_type: of_bits.CrossoverName = Field(
        "uniform",
        title="Kind of crossover",
        description="Each bit comes from either parent, or all bits between cuts from one.",
    )
    crossover: _DiscreteCrossoverRate = 0.9
    mutation: float | None = Field(
        None, ge=0, le=1, title="Mutation", description="Each bit's chance to flip. Empty: 1/n."
    )


class RealVariation(Options):
    crossover: CrossoverRate = 1.0
    mutation: MutationRate = 0.05
