"""What the settings form offers: the functions and the algorithms of real numbers."""

from optim_core.algorithms import ALGORITHMS
from optim_core.engine.algorithm import Algorithm
from optim_core.problems import FUNCTIONS
from optim_core.problems.definition import Function
from optim_core.problems.discrete.solutions import REAL


def offered_functions() -> dict[str, Function]:
    return {name: each for name, each in FUNCTIONS.items() if each.space == REAL}


def offered_algorithms() -> dict[str, Algorithm]:
    return {name: each for name, each in ALGORITHMS.items() if each.space == REAL}
