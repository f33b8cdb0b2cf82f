"""The moves that all particle swarms share. They differ in what guides each particle."""

from math import sqrt

from pydantic import Field

from optim_core.numerics.arrays import Matrix, clamp, flat, repeat_row, rows_in_block
from optim_core.numerics.compiling import Routine, kernel, viewing_kernel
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
def fly(island: Island, guides: Matrix, inertia: float, c1: float, c2: float) -> None:
    """Accelerate and move every particle. `guides` has a row for each, or is from `follow_best`."""
    size, rows = len(island.trials), rows_in_block(island.trials)
    uniforms = draw(island.stream, 2 * island.trials.size)
    low, high = flat(island.low), flat(island.high)
    for first in range(0, size, rows):  # block by block, which keeps the box and guides in cache
        x, v = flat(island.trials[first : first + rows]), flat(island.velocities[first:])
        p, g = flat(island.members[first:]), flat(guides[first % len(guides) :])
        r1 = uniforms[first * guides.shape[1] :]
        r2 = r1[island.trials.size :]
        for k in range(len(x)):
            velocity = accelerated(x[k], v[k], p[k], g[k], inertia, c1 * r1[k], c2 * r2[k])
            x[k], v[k] = moved(x[k], velocity, low[k], high[k])


@kernel
def accelerated(
    x: float, v: float, p: float, g: float, inertia: float, memory: float, company: float
) -> float:
    return inertia * v + memory * (p - x) + company * (g - x)


@kernel
def moved(x: float, v: float, low: float, high: float) -> tuple[float, float]:
    """A coordinate that would leave stops at the wall, so no velocity exceeds the box's width."""
    position = clamp(x + v, low, high)
    return position, v if position == x + v else 0.0


@kernel
def fly_constricted(island: Island, guides: Matrix, c1: float, c2: float) -> None:
    """Clerc and Kennedy (2002): the factor χ damps the whole velocity."""
    phi = c1 + c2
    chi = 2 / abs(2 - phi - sqrt(phi * (phi - 4)))
    fly(island, guides, chi, chi * c1, chi * c2)


@viewing_kernel
def follow_best(island: Island) -> Matrix:
    """The island's best as every particle's guide: one block of rows serves them all."""
    guides = island.guides[: rows_in_block(island.guides)]
    repeat_row(island.best, guides)
    return guides
