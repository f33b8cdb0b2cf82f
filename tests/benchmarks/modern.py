"""The speed of cmaes and nsga2 beside pygmo's, nsga2's fronts beside pymoo's, and memory."""

import subprocess
import sys
from statistics import median

import pygmo as pg
import pymoo.optimize
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.indicators.igd import IGD
from pymoo.problems import get_problem

import optim_core as oc
from optim_core.algorithms.cmaes import usual_size
from tests.benchmarks.measuring import Figure, interleaved, ratio

SEEDS, FRONT_GENERATIONS = range(1, 6), 200
PEAK_MEMORY = """
import optim_core as oc
oc.run(function="elp", dim=1000, algorithm="cmaes")
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def times_as_fast(what, least, ours, problem, algorithm, size):
    jobs = {
        "ours": lambda: oc.run(**ours, population=size, polish=False, workers=1).nfev,
        "pygmo": lambda: (
            pg.algorithm(algorithm)
            .evolve(pg.population(problem, size, seed=1))
            .problem.get_fevals()
        ),
    }
    counts, seconds = {name: job() for name, job in jobs.items()}, interleaved(jobs, 9)
    costs = ", ".join(f"{name} {median(seconds[name]) / counts[name] * 1e9:,.0f}" for name in jobs)
    times = ratio(seconds, "pygmo", "ours") * counts["ours"] / counts["pygmo"]
    return Figure(f"{what}: times as fast as pygmo", times, least, detail=f"ns each: {costs}")


def igd_beside_pymoo(function):
    problem, budget = get_problem(function), 100 * FRONT_GENERATIONS
    igd = IGD(problem.pareto_front())
    ours = median(
        igd(oc.run(function=function, algorithm="nsga2", budget=budget, seed=seed).front)
        for seed in SEEDS
    )
    theirs = median(
        igd(pymoo.optimize.minimize(problem, NSGA2(100), ("n_eval", budget), seed=seed).F)
        for seed in SEEDS
    )
    detail = f"ours {ours:.4f}, pymoo {theirs:.4f}"
    return Figure(f"nsga2 on {function}: IGD over pymoo's", ours / theirs, most=1.2, detail=detail)


def measure():
    for dim, generations in ((10, 500), (30, 2000)):  # before either has converged
        size = usual_size(dim)
        ours = {"function": "rosenbrock", "dim": dim, "algorithm": "cmaes"}
        ours |= {"budget": size * (generations + 1)}
        rival = pg.cmaes(generations, ftol=0, xtol=0, force_bounds=True, seed=1)
        yield times_as_fast(f"cmaes at {dim}-D", 2, ours, pg.rosenbrock(dim), rival, size)
    ours = {"function": "zdt1", "algorithm": "nsga2", "generations": FRONT_GENERATIONS}
    rival = pg.nsga2(FRONT_GENERATIONS, cr=0.9, eta_c=20, m=1 / 30, eta_m=20, seed=1)
    yield times_as_fast("nsga2 on zdt1", 3, ours, pg.zdt(1, 30), rival, 100)
    yield from map(igd_beside_pymoo, ("zdt1", "zdt2", "zdt3"))
    kilobytes = int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY]))
    yield Figure("cmaes at 1,000-D: the process's peak MB", kilobytes / 1000, most=500)
