"""Parameters that the genetic algorithms share."""

from typing import Annotated

from pydantic import Field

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
