"""The moves that all particle swarms share. They differ in what guides each particle."""

from math import sqrt

from pydantic import Field

from optim_core.numerics.arrays import clamp, flat
from optim_core.numerics.compiling import Routine, kernel
from optim_core.numerics.streams import draw
from optim_core.options import Options, SettingsError
from optim_core.problems.objective import Objective
from optim_core.search.island import Island

MEMORY_HELP = "The pull toward the particle's own best point."
COMPANY_HELP = "The pull toward the best point that the particle has heard of."


class ConstrictionParams(Options):
    c1: float = Field(2.05, ge=0, le=100, title="Memory c₁", description=MEMORY_HELP)
    c2: float = Field(2.05, ge=0, le=100, title="Company c₂", description=COMPANY_HELP)

    def check(self, prefix: str) -> None:
        if self.c1 + self.c2 < 4:
            raise SettingsError(
                prefix + ("c1" if "c1" in self.model_fields_set else "c2"),
                f"{prefix}c1 and {prefix}c2 must add up to at least 4 for the constriction "
                f"factor to exist, not {self.c1 + self.c2:g}.",
            )


@kernel
def launch(island: Island) -> None:
    """Start each velocity uniform within half the width of the box, each way."""
    v, low, high = flat(island.velocities), flat(island.low), flat(island.high)
    uniforms = draw(island.stream, len(v))
    for k in range(len(v)):
        v[k] = (uniforms[k] - 0.5) * (high[k] - low[k])


@Routine
def start_swarm(island: Island, objective: Objective) -> None:
    launch(island)


@kernel
def accelerate(island: Island, inertia: float, c1: float, c2: float) -> None:
    x, v = flat(island.trials), flat(island.velocities)
    p, g = flat(island.members), flat(island.guides)
    uniforms = draw(island.stream, 2 * len(x))
    r1, r2 = uniforms[: len(x)], uniforms[len(x) :]
    for k in range(len(x)):
        v[k] = inertia * v[k] + c1 * r1[k] * (p[k] - x[k]) + c2 * r2[k] * (g[k] - x[k])


@kernel
def accelerate_constricted(island: Island, c1: float, c2: float) -> None:
    """Clerc and Kennedy (2002): the factor χ damps the whole velocity."""
    phi = c1 + c2
    chi = 2 / abs(2 - phi - sqrt(phi * (phi - 4)))
    accelerate(island, chi, chi * c1, chi * c2)


@kernel
def move_within_box(island: Island) -> None:
    """A coordinate that would leave stops at the wall, so no velocity exceeds the box's width."""
    x, v = flat(island.trials), flat(island.velocities)
    low, high = flat(island.low), flat(island.high)
    for k in range(len(x)):
        velocity = v[k]
        free = x[k] + velocity
        position = clamp(free, low[k], high[k])
        x[k], v[k] = position, velocity if position == free else 0.0
