"""What a solution is, such as a vector of real numbers.

The engine sees only rows of float64, which it copies, ranks and records. A space gives them their
meaning: how to sample, cross, mutate and descend, and how far apart they are.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Indices, Matrices, Matrix, Vector
from optim_core.numerics.compiling import Routine
from optim_core.problems.problem import BoundedProblem


class Operators(Protocol):
    """A module of kernels, all of which write to the island's candidates. A step that has an
    argument `space` gets that module, and is compiled once for each space."""

    def cross_pairs(self, island: Island, parents: Indices, children: int, rate: float) -> None:
        """Each two parents in a row have two children. With chance 1 − rate, those are copies."""

    def cross_with_mates(self, island: Island, mates: Indices, rate: float) -> None:
        """Each individual has one child with its mate."""

    def mutate(self, island: Island, count: int, rate: float) -> None:
        """Change the first `count` candidates at random."""

    def propose_moves(self, island: Island, step_sizes: Vector) -> None:
        """A random neighbour of each individual."""


@dataclass(frozen=True, eq=False)
class Space:
    name: str
    operators: Operators
    sample: Routine
    """`sample(island)` makes every candidate a random solution."""
    descend: Routine
    """`descend(island, objective, x, value)` improves `x` in place, and returns its new value."""
    workspace: Callable[[BoundedProblem], Matrix]
    """What each island's `workspace` holds at the start."""
    diversity: Callable[[BoundedProblem, Matrices], Vector]
    """For each frame of solutions, how far apart they are, from 0 to 1."""
