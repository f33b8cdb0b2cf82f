"""A user's own problem: formulas against the built-in functions, and a costly Python function."""

import itertools
import time
from statistics import median

import numpy as np

import optim_core as oc
from tests.benchmarks.measuring import Figure, interleaved, ratio, share_of_ceiling

RASTRIGIN = "10n + sum(x^2 - 10cos(2pi x))"
FORMULAS = [
    ("sphere", 30, "sum(x^2)"),
    ("rosenbrock", 30, "sum(100(x[i+1] - x[i]^2)^2 + (x[i] - 1)^2)"),
    ("rastrigin", 30, RASTRIGIN),
    ("rastrigin", 2, RASTRIGIN),
    ("griewank", 30, "1 + sum(x^2)/4000 - prod(cos(x/sqrt(i)))"),
    ("ackley", 30, "20 + e - 20exp(-0.2sqrt(mean(x^2))) - exp(mean(cos(2pi x)))"),
    ("camel", 2, "4x^2 - 2.1x^4 + x^6/3 + x*y - 4y^2 + 4y^4"),
]
SLOWEST_TO_COMPILE = "x^y " * 248


def against_built_in(name, dim, formula):
    built_in = oc.problem(name, dim)
    typed = oc.problem(formula=formula, dim=dim, bounds=built_in.bounds)
    points = np.random.default_rng(1).uniform(*built_in.bounds.T, (12_000 // dim, dim))
    np.testing.assert_allclose(typed(points), built_in(points), rtol=1e-9)
    settings = {"dim": dim, "generations": 1000, "stop": "none", "polish": False, "workers": 1}
    jobs = {
        "typed run": lambda: oc.run(formula=formula, bounds=built_in.bounds, **settings),
        "built-in run": lambda: oc.run(function=name, **settings),
        "typed": lambda: [typed(points) for _ in range(100)],
        "built-in": lambda: [built_in(points) for _ in range(100)],
    }
    seconds = interleaved(jobs, 11)
    return Figure(
        f"{name}, dim {dim}, as a formula: times the built-in's time",
        ratio(seconds, "typed run", "built-in run"),
        most=3,
        detail=f"the values alone {ratio(seconds, 'typed', 'built-in'):.2f}",
    )


def time_to_be_ready(what, formula):
    fresh = itertools.count()  # a new text each time, which no cache holds
    jobs = {"ready": lambda: oc.problem(formula=f"{formula}+{next(fresh)}", bounds=(0, 1))([1, 1])}
    return Figure(f"{what}: seconds until ready", median(interleaved(jobs, 5)["ready"]), most=2)


def costly_function(seconds):
    """Plain Python that computes for about this long, and holds the GIL meanwhile."""

    def function(x, rounds):
        total = 0
        for k in range(rounds):
            total += k * k
        return float(x @ x)

    def trial():
        start = time.perf_counter()
        function(np.zeros(1), 100_000)
        return time.perf_counter() - start

    rounds = round(100_000 * seconds / min(trial() for _ in range(9)))
    return lambda x: function(x, rounds)


def measure():
    for name, dim, formula in FORMULAS:
        yield against_built_in(name, dim, formula)
    yield time_to_be_ready("rastrigin as a formula", RASTRIGIN)
    yield time_to_be_ready("a formula of 1,000 characters", SLOWEST_TO_COMPILE)
    function = costly_function(0.001)

    def on(workers):
        settings = {"generations": 7, "stop": "none", "polish": False, "workers": workers}
        return lambda: oc.minimize(function, [(-1, 1)] * 5, **settings)

    yield share_of_ceiling("a Python function of 1 ms, two workers", on(1), on(2), 0.85, repeats=7)
