"""The kinds of solution, each in a folder. `engine/space.py` says what a space has."""

from optim_core.engine.space import Space
from optim_core.spaces.real import REAL

SPACES: dict[str, Space] = {space.name: space for space in (REAL,)}
