"""What tests use to look inside a run."""

import base64
import copy

import numpy as np

from optim_core.algorithms import ALGORITHMS
from optim_core.engine.allocation import allocate
from optim_core.engine.linking import LinkedCode
from optim_core.engine.state import view
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.numerics.compiling import Routine
from optim_core.numerics.streams import LANES
from optim_core.parallel.pools import WorkerPool
from optim_core.problems import FUNCTIONS
from optim_core.settings import parse_settings
from optim_core.settings.describing import describe_run

PSO_PAPER_PROBLEMS = (
    "bf1:2 bf2:2 branin:2 cigar:10 cm:4 discus:10 easom:2 elp:10 exp:4 exp:16 exp:64 griewank200:2 "
    "potential:9 potential:15 hansen:2 hartman3:3 hartman6:6 rastrigin18:2 rosenbrock:4 "
    "rosenbrock:8 shekel5:4 shekel7:4 shekel10:4 sinu:4 sinu:8 test2n:4 test2n:5 test2n:6 "
    "test2n:7 test30n:3 test30n:4"
)


REAL_ALGORITHMS = {name: each for name, each in ALGORITHMS.items() if each.space == "real"}
REAL_FUNCTIONS = {name: each for name, each in FUNCTIONS.items() if each.space == "real"}
"""tests/discrete goes through the others."""


def fingerprint(result):
    """Every bit of a result that must not depend on the hardware."""
    numbers = np.array([result.fun, result.fun_before_polish, result.nfev, result.njev, result.nit])
    return numbers.tobytes(), result.x.tobytes(), result.history.to_csv()


def unpacked(form):
    numbers = np.frombuffer(base64.b64decode(form["bdata"]), form["dtype"])
    return numbers.reshape([int(length) for length in form.get("shape", "-1").split(",")])


class Stepper:
    """A run that a test advances by hand."""

    def __init__(self, **given):
        self.settings = parse_settings({"stop": "none"} | given)
        run = describe_run(self.settings)
        self.problem, state = run.problem, allocate(run)
        self.pool = WorkerPool(state, LinkedCode(run))
        self.archipelago = state.archipelago

    def until(self, generation):
        """Advance, and return a snapshot of each island."""
        self.pool.take_steps(generation - self.archipelago.clock[0]["generation"])
        return [
            IslandSnapshot(self.archipelago, *each)
            for each in enumerate(self.settings.island_algorithms)
        ]


class IslandSnapshot:
    def __init__(self, archipelago, index, algorithm):
        self.stats = copy.copy(archipelago.stats[index])
        size, values = self.stats["size"], self.stats["size"] * archipelago.objectives
        self.population = archipelago.populations[index, :size].copy()
        self.candidates = archipelago.candidates[index, :size].copy()
        self.fitness = archipelago.fitness[index, :values].copy()
        self.candidate_fitness = archipelago.candidate_fitness[index, :values].copy()
        self.best = archipelago.bests[index].copy()
        self.state = view(
            algorithm.state, archipelago.memories[index].copy(), archipelago.layouts[index]
        )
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
