"""Constrained problems: three of our own, and CEC 2006 beside scipy's differential_evolution."""

import warnings
from contextlib import suppress
from itertools import product

import loky
import numpy as np
import pygmo
from scipy.optimize import NonlinearConstraint, differential_evolution

import optim_core as oc
from tests.benchmarks.measuring import Figure

BUDGET, SEEDS, CEC_SEEDS, NEAR = 40_000, range(30), range(5), 1e-3
CEC = (1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 18, 24)


class Cec:
    """pygmo computes the value and the constraints at once, and the equalities come first."""

    def __init__(self, number):
        self.problem = pygmo.problem(pygmo.cec2006(number))
        self.bounds, self.equalities = (
            np.transpose(self.problem.get_bounds()),
            self.problem.get_nec(),
        )
        self.best = self.value(pygmo.cec2006(number).best_known())
        self.lower = np.where(np.arange(self.problem.get_nc()) < self.equalities, 0, -np.inf)

    def value(self, x):
        return self.problem.fitness(x)[0]

    def limits(self, x):
        return self.problem.fitness(x)[1:]

    def solved_by(self, x):
        limits = self.limits(x)
        limits[: self.equalities] = np.abs(limits[: self.equalities]) - 1e-4
        return bool((limits <= 0).all() and self.value(x) - self.best <= NEAR * abs(self.best))


def with_auto(cec, seed):
    constraint = NonlinearConstraint(cec.limits, cec.lower, 0)
    settings = {"algorithm": "auto", "budget": BUDGET, "seed": seed, "workers": 1}
    return [oc.minimize(cec.value, cec.bounds, constraints=constraint, **settings).x]


def with_scipy(cec, seed):
    """It gets the equalities' tolerance, and its final local search beyond the budget. A run counts
    if the point before or after that search solves the problem."""
    slack = 1e-4 * (cec.lower == 0)
    constraint, seen = NonlinearConstraint(cec.limits, cec.lower - slack, slack), []
    generations = BUDGET // (15 * len(cec.bounds)) - 1
    with suppress(ValueError):  # its final local search fails on a NaN
        result = differential_evolution(
            cec.value, cec.bounds, constraints=constraint, maxiter=generations, tol=0, rng=seed,
            callback=lambda intermediate_result: seen.append(intermediate_result.x),
        )  # fmt: skip
        return [result.x, *seen[-1:]]
    return seen[-1:]


def solves(search, number, seed):
    cec = Cec(number)
    with warnings.catch_warnings(action="ignore"):
        return any(map(cec.solved_by, search(cec, seed)))


def runs_solved(search):
    runs = zip(*product([search], CEC, CEC_SEEDS), strict=True)
    pool = loky.get_reusable_executor(env={"OPENBLAS_NUM_THREADS": "1"})
    return np.reshape(list(pool.map(solves, *runs)), (len(CEC), -1)).sum(axis=1)


def measure():
    for name in ("g24", "spring", "vessel"):
        runs = [oc.run(function=name, algorithm="auto", budget=BUDGET, seed=s) for s in SEEDS]
        near = sum(each.error <= NEAR * abs(oc.problem(name).minimum) for each in runs)
        yield Figure(f"auto on {name}: runs of 30 within 0.1% of the best", near, 27)
    ours, theirs = runs_solved(with_auto), runs_solved(with_scipy)
    detail = ", ".join(f"g{n:02} {a}:{b}" for n, a, b in zip(CEC, ours, theirs, strict=True))
    what = f"CEC 2006: runs of {len(CEC) * len(CEC_SEEDS)} that auto solves; target: scipy's"
    yield Figure(what, ours.sum(), theirs.sum(), detail=detail)
