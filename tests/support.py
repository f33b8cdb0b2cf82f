"""What tests use to look inside a run."""

import copy

import numpy as np

from optim_core.islands.building import build_code, build_state
from optim_core.islands.crews import Crew
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.numerics.compiling import Routine
from optim_core.numerics.streams import LANES
from optim_core.settings import parse_settings

PSO_PAPER_PROBLEMS = (
    "bf1:2 bf2:2 branin:2 cigar:10 cm:4 discus:10 easom:2 elp:10 exp:4 exp:16 exp:64 griewank200:2 "
    "potential:9 potential:15 hansen:2 hartman3:3 hartman6:6 rastrigin18:2 rosenbrock:4 "
    "rosenbrock:8 shekel5:4 shekel7:4 shekel10:4 sinu:4 sinu:8 test2n:4 test2n:5 test2n:6 "
    "test2n:7 test30n:3 test30n:4"
)


def fingerprint(result):
    """Every bit of a result that must not depend on the hardware."""
    numbers = np.array([result.fun, result.fun_before_polish, result.nfev, result.njev, result.nit])
    return numbers.tobytes(), result.x.tobytes(), result.history.to_csv()


class Stepper:
    """A run that a test advances by hand."""

    def __init__(self, **given):
        self.settings = parse_settings({"stop": "none"} | given)
        self.problem = self.settings.problem()
        state = build_state(self.settings, self.problem, filming=False)
        self.crew = Crew(state, build_code(self.settings, self.problem, 0))
        self.archipelago = state.archipelago

    def until(self, generation):
        """Advance, and return a snapshot of each island."""
        self.crew.run_until(generation)
        return [IslandSnapshot(self.archipelago, i) for i in range(self.settings.islands)]


class IslandSnapshot:
    def __init__(self, archipelago, index):
        self.tally = copy.copy(archipelago.tallies[index])
        size = self.tally["size"]
        for name in ("members", "trials", "velocities", "guides"):
            setattr(self, name, getattr(archipelago, name)[index, :size].copy())
        for name in ("values", "trial_values", "guide_values"):
            rows = size * archipelago.objectives
            setattr(self, name, getattr(archipelago, name)[index, :rows].copy())
        self.best, self.news = archipelago.bests[index].copy(), archipelago.news[index].copy()
        self.random = PlainXoshiro(archipelago.stream_states[index])


class PlainXoshiro:
    """xoshiro128++ from its published definition: it foretells what an island will draw."""

    def __init__(self, state):
        self.s = state.reshape(4, LANES).copy()

    def __call__(self, *shape):
        count = int(np.prod(shape))
        bits = np.concatenate([self._next() for _ in range(0, count, LANES)])[:count]
        return ((bits ^ np.uint32(2**31)) + 0.5).reshape(shape) / 2**32

    def _next(self):
        s = self.s
        total = s[0] + s[3]
        result = ((total << 7) | (total >> 25)) + s[0]
        t = s[1] << 9
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= t
        s[3] = (s[3] << 11) | (s[3] >> 21)
        return result


CALLS, GRADIENTS, STRAYS, KIND, OBJECTIVES, LOWEST = range(6)
KINDS = ("bumpy", "constant", "half NaN", "NaN", "infinite")


@Routine
def spy_values(points: Matrix, values: Vector, data: Vector, _: Vector) -> None:
    """A function on [1, 3]ⁿ that counts its calls, and the coordinates that lie outside."""
    for i in range(len(points)):
        data[CALLS] += 1
        value = 0.0
        for x in points[i]:
            data[STRAYS] += not 1 <= x <= 3
            value += (x - 2.9) ** 2 + np.sin(9 * x) / 3
        if data[KIND] == 1:
            value = 7.0
        elif data[KIND] == 3 or (data[KIND] == 2 and points[i, 0] > 2):
            value = np.nan
        elif data[KIND] == 4:
            value = np.inf
        if value < data[LOWEST]:
            data[LOWEST] = value
        if data[OBJECTIVES] == 1:
            values[i] = value
        else:
            values[2 * i], values[2 * i + 1] = value, points[i, 0]


@Routine
def spy_gradient(x: Vector, slope: Vector, data: Vector) -> None:
    data[GRADIENTS] += 1
    for j in range(len(x)):
        data[STRAYS] += not 1 <= x[j] <= 3
        slope[j] = 0.0 if data[KIND] == 1 else 2 * (x[j] - 2.9) + 3 * np.cos(9 * x[j])
