import numpy as np
import pytest
from scipy.optimize import minimize

import optim_core as oc


def ours_and_scipys(seed, **problem_settings):
    """Both descents from one random point."""
    problem = oc.problem(**problem_settings)
    single = {"population": 1, "islands": 1, "generations": 0, "seed": seed} | problem_settings
    start = oc.run(polish=False, **single).x
    theirs = minimize(
        problem, start, jac=problem.gradient, bounds=problem.bounds, method="L-BFGS-B",
        options={"ftol": 1e-15, "gtol": 1e-10},
    )  # fmt: skip
    return oc.run(**single), theirs


PROBLEMS = [
    {"function": "sphere", "dim": 1},
    {"function": "rosenbrock", "dim": 2},
    {"function": "rosenbrock", "dim": 3},
    {"function": "branin"},
    {"function": "discus", "dim": 10},
    {"function": "cigar", "dim": 50},
    {"function": "elp", "dim": 20},
    {"function": "exp", "dim": 40},
    {"function": "rosenbrock", "dim": 8, "bounds": (1.5, 6)},
    {"function": "rosenbrock", "dim": 60, "bounds": (0, 0.8)},
]
CORNER = {"function": "elp", "dim": 6, "bounds": [(1, 9), (-4, 4), (-9, -2)] * 2}


@pytest.mark.parametrize("problem", [*PROBLEMS, CORNER], ids=str)
def test_it_descends_as_far_as_l_bfgs_b(problem):
    for seed in range(15):
        ours, theirs = ours_and_scipys(seed, **problem)
        assert ours.fun <= theirs.fun + 1e-9 * max(1, abs(theirs.fun))


@pytest.mark.parametrize("problem", [*PROBLEMS, CORNER], ids=str)
def test_it_costs_about_what_l_bfgs_b_does(problem):
    pairs = [ours_and_scipys(seed, **problem) for seed in range(15)]
    ours, theirs = np.sum([(ours.nfev, theirs.nfev) for ours, theirs in pairs], axis=0)
    assert ours <= 2.5 * theirs


@pytest.mark.parametrize("function", ["rastrigin", "hansen", "potential", "shekel10", "gkls"])
def test_it_ends_at_a_local_minimum_that_is_no_worse(function):
    problem = oc.problem(function)
    for seed in range(30):
        result = oc.run(function=function, population=1, islands=1, generations=0, seed=seed)
        assert result.fun == problem(result.x) <= result.fun_before_polish
        projected = (result.x - problem.gradient(result.x)).clip(*problem.bounds.T) - result.x
        assert np.abs(projected).max() < 1e-4


def test_periodic_local_search_comes_at_its_rate():
    settings = {"function": "sphere", "algorithm": "gwo", "stop": "none", "generations": 1}
    descents = [
        oc.run(local_search_rate=rate, population=4000, polish=False, **settings).njev
        for rate in (0, 0.1, 1)
    ]
    assert descents[0] == 0
    assert descents[1] / descents[2] == pytest.approx(0.1, rel=0.15)
