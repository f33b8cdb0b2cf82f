"""Whole `oc.run` calls against other libraries, per evaluation, on one core."""

import contextlib
import tempfile
from statistics import median

import numpy as np
import pygmo as pg
import pymoo.optimize
from pymoo.algorithms.soo.nonconvex import de, ga, pso
from pymoo.problems import get_problem
from scipy.optimize import differential_evolution

import optim_core as oc
from optim_core.numerics.compiling import entry
from optim_core.problems.objective import compute_values
from tests.benchmarks.measuring import Figure, interleaved, ratio

POPULATION, DIM, GENERATIONS, FEW_GENERATIONS = 200, 30, 500, 25
PYGMO = {
    "pso": (lambda: pg.pso(GENERATIONS), 10),
    "de": (lambda: pg.de(GENERATIONS, variant=7, ftol=0, xtol=0), 7),
    "ga": (lambda: pg.sga(GENERATIONS), 7),
    "gwo": (lambda: pg.gwo(GENERATIONS), 7),
}
# For the libraries that take a Python function: their fastest form, a whole population at once.
NUMPY = {
    "rastrigin": lambda x: (10 + x * x - 10 * np.cos(2 * np.pi * x)).sum(axis=1),
    "rosenbrock": lambda x: (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (x[:, :-1] - 1) ** 2).sum(1),
}


def ours(function, algorithm, **changes):
    settings = {"dim": DIM, "population": POPULATION, "islands": 1, "generations": GENERATIONS}
    settings |= {"stop": "none", "polish": False, "workers": 1} | changes
    return oc.run(function=function, algorithm=algorithm, **settings).nfev


def with_pygmo(function, algorithm):
    population = pg.population(getattr(pg, function)(DIM), POPULATION, seed=1)
    return pg.algorithm(PYGMO[algorithm][0]()).evolve(population).problem.get_fevals()


def with_pymoo(function, algorithm):
    method = {"pso": pso.PSO, "de": de.DE, "ga": ga.GA}[algorithm](pop_size=POPULATION)
    problem = get_problem(function, n_var=DIM)
    result = pymoo.optimize.minimize(problem, method, ("n_gen", FEW_GENERATIONS), seed=1)
    return result.algorithm.evaluator.n_eval


def with_pyswarms(function, algorithm):
    with contextlib.chdir(tempfile.gettempdir()):  # it writes a log into the current folder
        from pyswarms.single import GlobalBestPSO

        box = tuple(oc.problem(function, DIM).bounds.T)
        swarm = GlobalBestPSO(POPULATION, DIM, {"c1": 1, "c2": 1, "w": 0.75}, box)
    swarm.optimize(NUMPY[function], GENERATIONS, verbose=False)
    return POPULATION * GENERATIONS


def with_scipy(function, algorithm):
    box = oc.problem(function, DIM).bounds
    first = np.random.default_rng(1).uniform(*box.T, (POPULATION, DIM))
    result = differential_evolution(
        lambda x: NUMPY[function](x.T), box, strategy="rand1bin", maxiter=FEW_GENERATIONS, tol=0,
        init=first, polish=False, updating="deferred", vectorized=True, rng=1,
    )  # fmt: skip
    return POPULATION * (result.nit + 1)


@entry
def evaluate_repeatedly(objective, points, values, scratch):
    for _ in range(GENERATIONS):
        compute_values(objective, points, values, scratch)


def objective_alone(function, algorithm):
    problem = oc.problem(function, DIM)
    points = np.random.default_rng(1).uniform(*problem.bounds.T, (POPULATION, DIM))
    room = np.empty(POPULATION), np.empty((2 * POPULATION, DIM))
    evaluate_repeatedly(problem._inner.objective(), points, *room)
    return POPULATION * GENERATIONS


RIVALS = {
    "pso": {"pymoo": with_pymoo, "pyswarms": with_pyswarms, "objective alone": objective_alone},
    "de": {"pymoo": with_pymoo, "scipy": with_scipy},
    "ga": {"pymoo": with_pymoo},
    "gwo": {},
}


def against_others(function, algorithm):
    runners = {"ours": ours, "pygmo": with_pygmo} | RIVALS[algorithm]
    jobs = {name: lambda run=run: run(function, algorithm) for name, run in runners.items()}
    counts, seconds = {name: job() for name, job in jobs.items()}, interleaved(jobs, 9)
    costs = ", ".join(f"{name} {median(seconds[name]) / counts[name] * 1e9:,.0f}" for name in jobs)
    times = ratio(seconds, "pygmo", "ours") * counts["ours"] / counts["pygmo"]
    what = f"{algorithm} on {function}: times as fast as pygmo"
    return Figure(what, times, PYGMO[algorithm][1], detail=f"ns each: {costs}")


def ten_islands(function, migration):
    jobs = {
        "one": lambda: ours(function, "pso"),
        "ten": lambda: ours(function, "pso", islands=10, interval=1, migration=migration),
    }
    what = f"10 islands, {migration} each generation, {function}: speed of one"
    return Figure(what, ratio(interleaved(jobs, 21), "one", "ten"), 0.6)


class Idle(oc.Algorithm):
    """It costs nothing itself, so a run's time is Atoll's, with the default `tell`."""

    def ask(self, island):
        return island.population


def python_algorithm():
    def run():
        return ours("sphere", Idle, population=200, islands=4)

    each = median(interleaved({"run": run}, 5)["run"]) / run() * 1e6
    return Figure("a Python algorithm, 50 on an island: Atoll's µs an evaluation", each, most=5)


def measure():
    yield python_algorithm()
    for function in NUMPY:
        for algorithm in PYGMO:
            yield against_others(function, algorithm)
        yield ten_islands(function, "1to1")
    for function in ("zdt1", "zdt2", "zdt3"):
        settings = {"function": function, "population": 1024, "interval": 1, "generations": 250}
        seconds = interleaved({"run": lambda settings=settings: oc.run(**settings)}, 5)
        yield Figure(
            f"mopsod on {function}, 1,024 individuals: seconds", median(seconds["run"]), most=1
        )
