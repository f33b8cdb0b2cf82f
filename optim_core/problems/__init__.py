"""The catalogue. A function listed here appears in the form, the command and the Python call."""

from optim_core.problems.basins import BASINS
from optim_core.problems.bowls import BOWLS
from optim_core.problems.definition import Function
from optim_core.problems.gkls import GKLS
from optim_core.problems.network import NETWORK
from optim_core.problems.potential import POTENTIAL
from optim_core.problems.ripples import RIPPLES
from optim_core.problems.wells import WELLS
from optim_core.problems.zdt import ZDT

FAMILIES: dict[str, tuple[Function, ...]] = {
    "Rippled bowls": RIPPLES,
    "One valley": BOWLS,
    "Separate basins": (*BASINS, *WELLS, GKLS, POTENTIAL),
    "Learning from data": (NETWORK,),
    "Two objectives": ZDT,
}
FUNCTIONS = {function.name: function for family in FAMILIES.values() for function in family}
