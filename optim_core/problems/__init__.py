"""The catalogue. A function listed here appears in the form, the command and the Python call."""

from optim_core.problems.catalogue.bbob import BBOB_GROUPS
from optim_core.problems.catalogue.constrained import CONSTRAINED
from optim_core.problems.catalogue.gkls import GKLS
from optim_core.problems.catalogue.hartman_shekel import HARTMAN_SHEKEL
from optim_core.problems.catalogue.low_dimensional import LOW_DIMENSIONAL
from optim_core.problems.catalogue.multimodal import MULTIMODAL
from optim_core.problems.catalogue.potential import POTENTIAL
from optim_core.problems.catalogue.unimodal import UNIMODAL
from optim_core.problems.catalogue.zdt import ZDT
from optim_core.problems.definition import Function
from optim_core.problems.discrete.bit_strings import LEADING_ONES, ONEMAX, TRAP
from optim_core.problems.discrete.knapsack import KNAPSACK
from optim_core.problems.discrete.qap import QAP
from optim_core.problems.discrete.tsp import TSP
from optim_core.problems.network.perceptron import NETWORK

FAMILIES: dict[str, tuple[Function, ...]] = {
    "Multimodal: rippled bowls": MULTIMODAL,
    "Unimodal: one valley": UNIMODAL,
    "Multimodal: separate basins": (*LOW_DIMENSIONAL, *HARTMAN_SHEKEL, GKLS, POTENTIAL),
    "With constraints": CONSTRAINED,
    "Learning from data": (NETWORK,),
    "Two objectives": ZDT,
    **BBOB_GROUPS,
}
RESERVED_NAMES = frozenset(function.name for family in FAMILIES.values() for function in family)
"""A user's file can't take these. It may take any later name, which it may have had first."""
FAMILIES |= {"Permutations": (TSP, QAP), "Bit strings": (KNAPSACK, ONEMAX, LEADING_ONES, TRAP)}
FUNCTIONS = {function.name: function for family in FAMILIES.values() for function in family}
