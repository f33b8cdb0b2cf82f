"""A run in the engine's own terms. The settings are turned into this once."""

from dataclasses import dataclass
from typing import NamedTuple

from optim_core.basics.options import Options
from optim_core.engine.algorithm import Algorithm
from optim_core.engine.migration.topologies import Topology
from optim_core.engine.stop_rules import StopRule
from optim_core.problems.problem import BoundedProblem


class IslandDescription(NamedTuple):
    size: int
    algorithm: Algorithm
    params: Options


@dataclass(frozen=True)
class RunDescription:
    problem: BoundedProblem
    islands: list[IslandDescription]
    seed: int
    budget: int | None
    last_generation: int
    stop_rule: StopRule
    tolerance: float
    topology: Topology | None
    """None without migration, and for an algorithm with an exchange of its own."""
    interval: int
    migrants: int
    emigrants: int
    replacement: int
    asynchronous: bool
    local_search_rate: float
    busy_rounds: int
    """Extra computing in each evaluation."""
    cost_spread: float
    targets: tuple[float, ...] = ()
    """Falling values, to which the evaluations are counted one by one."""
    keeps_time: bool = False
    stepwise: bool = False
    """Python looks after every generation."""

    @property
    def largest_island(self) -> int:
        return max(each.size for each in self.islands)

    @property
    def objectives(self) -> int:
        return self.problem.function.objectives

    @property
    def uneven_generations(self) -> bool:
        uneven = (
            each.algorithm.uses_local_search or each.algorithm.source for each in self.islands
        )
        return self.local_search_rate > 0 or any(uneven)

    @property
    def exchanges(self) -> bool:
        return self.topology is not None or not self.islands[0].algorithm.mixable

    @property
    def most_edges(self) -> int:
        """In one exchange."""
        count = len(self.islands)
        return self.topology.most_edges(count) if self.topology else 2 * count * self.exchanges
