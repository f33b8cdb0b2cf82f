"""The kinds of solution, each in a folder. `engine/space.py` says what a space has."""

from optim_core.engine.space import Space
from optim_core.problems.discrete.solutions import ASSIGNMENT
from optim_core.spaces.bits import BIT_STRINGS
from optim_core.spaces.permutation import PERMUTATIONS
from optim_core.spaces.real import REAL
from optim_core.spaces.tour import TOURS

SPACES: dict[str, Space] = {space.name: space for space in (REAL, PERMUTATIONS, TOURS, BIT_STRINGS)}
SPACES[ASSIGNMENT] = PERMUTATIONS
