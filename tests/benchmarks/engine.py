"""Whole `oc.run` calls against pygmo, per function call, on one core."""

from statistics import median

import pygmo as pg

import optim_core as oc
from tests.benchmarks.measuring import Figure, interleaved, ratio

MEMBERS, DIM, GENERATIONS = 200, 30, 500
RIVALS = {
    "pso": (lambda: pg.pso(GENERATIONS), 5),
    "de": (lambda: pg.de(GENERATIONS, variant=7, ftol=0, xtol=0), 3),
    "ga": (lambda: pg.sga(GENERATIONS), 3),
}


def ours(function, algorithm):
    return oc.run(
        function=function, dim=DIM, algorithm=algorithm, population=MEMBERS, islands=1,
        generations=GENERATIONS, stop="none", polish=False, workers=1,
    ).nfev  # fmt: skip


def pygmo(function, algorithm):
    population = pg.population(getattr(pg, function)(DIM), MEMBERS, seed=1)
    return pg.algorithm(RIVALS[algorithm][0]()).evolve(population).problem.get_fevals()


def against_pygmo(function, algorithm):
    jobs = {"ours": lambda: ours(function, algorithm), "pygmo": lambda: pygmo(function, algorithm)}
    calls, seconds = {name: job() for name, job in jobs.items()}, interleaved(jobs, 11)
    costs = ", ".join(f"{name} {median(seconds[name]) / calls[name] * 1e9:.0f} ns" for name in jobs)
    times = ratio(seconds, "pygmo", "ours") * calls["ours"] / calls["pygmo"]
    return Figure(
        f"{algorithm} on {function}: times as fast as pygmo",
        times,
        RIVALS[algorithm][1],
        detail=costs,
    )


def measure():
    for function in ("rastrigin", "rosenbrock"):
        for algorithm in RIVALS:
            yield against_pygmo(function, algorithm)
    for function in ("zdt1", "zdt2", "zdt3"):
        settings = {"function": function, "population": 1024, "interval": 1, "generations": 250}
        seconds = interleaved({"run": lambda settings=settings: oc.run(**settings)}, 5)
        yield Figure(
            f"mopsod on {function}, 1,024 members: seconds", median(seconds["run"]), most=1
        )
