"""The defaults that some algorithms bring, in place of those of the settings model."""

from collections.abc import Sequence
from typing import Any

from optim_core.engine.algorithm import Algorithm

EVALUATIONS_A_VARIABLE = 2000


def bring_defaults(algorithms: Sequence[Algorithm]) -> bool:
    """A mix does only if all in it do."""
    return all(each.usual_size for each in algorithms)


def usual_sizes(algorithms: Sequence[Algorithm], islands: int, dim: int) -> list[int]:
    """Of each island; empty unless they `bring_defaults`."""
    sizes = [each.usual_size(dim) for each in algorithms if each.usual_size]
    return [sizes[i % len(sizes)] for i in range(islands)] if bring_defaults(algorithms) else []


def own_defaults(algorithms: Sequence[Algorithm], dim: int, islands: int | None) -> dict[str, Any]:
    """A mix has an island for each algorithm. `islands` is the number that the user gave."""
    if not bring_defaults(algorithms):
        return {}
    population = sum(usual_sizes(algorithms, islands or len(algorithms), dim))
    defaults: dict[str, Any] = {"islands": len(algorithms), "population": population}
    if algorithms[0].objectives == 1:
        defaults |= {"stop": "none", "budget": EVALUATIONS_A_VARIABLE * dim}
    return defaults
