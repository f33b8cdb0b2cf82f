"""A result holds a value that the function gave, and counts the calls that it took."""

import os
import random

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

import optim_core as oc
from optim_core.basics.caution import AtollWarning
from tests.combinations.drawing import Counted

BOX = [(-5, 5)] * 2


@pytest.mark.parametrize("asynchronous", [True, False])
@pytest.mark.parametrize("workers", [1, 2])
def test_islands_with_fewer_individuals_than_migrants(asynchronous, workers):
    result = oc.run(
        function="rosenbrock", dim=10, population=10, islands=4, migration="ring", interval=1,
        asynchronous=asynchronous, workers=workers, polish=False,
    )  # fmt: skip
    assert result.fun == pytest.approx(oc.problem("rosenbrock", 10)(result.x), rel=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_an_empty_row_does_not_tie_with_an_infinite_one(seed):
    result = oc.run(
        formula="1+sum(sqrt(x-8))", bounds=(1, 10), dim=5, asynchronous=True, workers=1, seed=seed
    )
    assert ((result.x >= 1) & (result.x <= 10)).all()
    if result.success:
        assert result.fun == pytest.approx(1 + np.sqrt(result.x - 8).sum())
    else:
        assert result.fun == np.inf


@pytest.mark.parametrize("value", [1e250, -1e250, 1.7e308, 3e201])
@pytest.mark.parametrize("maximize", [False, True])
def test_a_huge_value_under_constraints(value, maximize):
    result = oc.minimize(lambda x: value + x[0], [(0, 1)], constraints="x>=0.5", maximize=maximize)
    assert result.fun == pytest.approx(value, rel=1e-11)
    assert result.success
    assert result.x[0] >= 0.5


def test_huge_values_keep_their_order_under_constraints():
    result = oc.minimize(lambda x: 1e250 * (1 + x[0]), [(0, 1)], constraints="x>=0.5")
    assert result.fun == pytest.approx(1.5e250, rel=1e-3)


def test_auto_reports_the_evaluations_that_nfev_counts():
    result = oc.run(function="sphere", algorithm="auto", constraints="x1>=4", budget=300)
    report = result.message.partition("auto gave")[2].partition(".")[0]
    counts = [int(word) for word in report.split() if word.isdigit()]
    assert 0 < sum(counts) <= result.nfev < 300


@pytest.mark.filterwarnings("ignore", category=AtollWarning)
@pytest.mark.parametrize("islands", [1, 2])
def test_a_function_that_fails_at_random_gets_one_budget(tmp_path, islands):
    log = tmp_path / "calls"

    def unreliable(x):
        with log.open("a") as file:
            file.write(".")
        return np.nan if random.SystemRandom().random() < 0.1 else float(x @ x)

    for seed in range(4):
        log.write_text("")
        generations = []
        result = oc.minimize(
            unreliable, BOX, budget=200, algorithm="cmaes", islands=islands, workers=2, seed=seed,
            callback=lambda so_far, seen=generations: seen.append(so_far.nit),
        )  # fmt: skip
        checks = len(log.read_text()) - result.nfev
        assert result.nfev <= 200
        assert 0 <= checks <= 12  # that the workers give the values that the caller does
        assert generations == sorted(set(generations))


def test_a_run_that_starts_again_has_only_the_rest_of_its_budget(tmp_path):
    log, caller = tmp_path / "calls", os.getpid()

    def drifting(x):
        with log.open("a") as file:
            file.write(".")
        return float(x @ x) - (os.getpid() != caller and log.stat().st_size > 60)

    with pytest.warns(AtollWarning, match="again with one worker"):
        result = oc.minimize(drifting, BOX, budget=2000, population=20, workers=2, polish=False)
    assert result.nfev <= 2000
    assert 0 <= len(log.read_text()) - result.nfev <= 12
    assert result.fun == result.x @ result.x


@pytest.mark.parametrize(
    "constraint",
    [
        LinearConstraint([[1, 1]], 1, np.inf, keep_feasible=True),
        NonlinearConstraint(np.sum, 1, np.inf, keep_feasible=True),
    ],
)
def test_keep_feasible_keeps_every_call_inside(constraint):
    sums = []

    def bowl(x):
        sums.append(x.sum())
        return float(x @ x)

    result = oc.minimize(bowl, BOX, constraints=constraint, workers=1)
    assert min(sums) >= 1
    assert result.fun == pytest.approx(0.5, abs=1e-3)


def test_a_stop_rule_is_named_though_local_search_spends_the_islands_budgets():
    for seed in range(12):
        result = oc.run(
            function=Counted("flat"), bounds=BOX, algorithm="ga", population=8, islands=4,
            budget=77, patience=2, seed=seed, workers=1,
        )  # fmt: skip
        assert "had no improvement" in result.message
