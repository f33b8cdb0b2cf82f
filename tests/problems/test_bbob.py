"""The BBOB suite, and the exact count of evaluations to its targets."""

import ioh
import numpy as np
import pytest

import optim_core as oc
from optim_core.engine.targets import EVALUATION
from optim_core.problems import FUNCTIONS
from optim_core.problems.catalogue.bbob import TARGETS
from optim_core.runs.runner import execute
from optim_core.settings import parse_settings
from optim_core.studies.anytime import ecdf
from optim_core.studies.grid import settings_grid
from optim_core.studies.plan import parse_plan
from optim_core.studies.record import Key, record_of
from optim_core.studies.results import Results
from optim_core.studies.suites import SUITES
from tests.support import fingerprint


@pytest.mark.parametrize("number", range(1, 25))
def test_each_is_iohs(number):
    ours = oc.problem(f"bbob{number}", 7, instance=3)
    theirs, points = ioh.get_problem(number, 3, 7), np.random.default_rng(1).uniform(-5, 5, (9, 7))
    np.testing.assert_array_equal(ours(points), theirs(points.tolist()))
    assert ours.minimum == theirs.optimum.y == pytest.approx(ours(ours.minimizer), abs=1e-9)
    assert ours.bounds.tolist() == [[-5, 5]] * 7


def test_the_five_groups_make_up_the_suite():
    whole, *groups = (names for title, names in SUITES.items() if title.startswith("BBOB"))
    assert list(map(len, groups)) == [5, 4, 5, 5, 5]
    assert whole == sum(groups, ()) == tuple(f"bbob{number}" for number in range(1, 25))
    assert FUNCTIONS["bbob15"].title == "Rastrigin, rotated"


@pytest.mark.parametrize(("given", "message"), [({"dim": 1}, "dim"), ({"instance": 0}, "instance")])
def test_bad_settings_are_named(given, message):
    with pytest.raises(ValueError, match=message):
        oc.problem("bbob1", **given)


@pytest.mark.parametrize("backend", ["threads", "processes"])
@pytest.mark.parametrize("parallel", ["islands", "master-worker"])
def test_workers_change_nothing(backend, parallel):
    settings = {"function": "bbob21", "dim": 5, "algorithm": "cmaes", "islands": 2, "budget": 2000}
    alone = execute(parse_settings(settings | {"workers": 1}))
    settings |= {"workers": 2, "backend": backend, "parallel": parallel}
    shared = execute(parse_settings(settings))
    assert fingerprint(shared) == fingerprint(alone)
    np.testing.assert_array_equal(shared.trace.hits, alone.trace.hits)


@pytest.mark.parametrize(
    "given",
    [
        {"algorithm": "cmaes"},
        {"algorithm": "auto"},
        {"algorithm": "lshade", "islands": 3, "interval": 1},
        {"algorithm": "pso", "interval": 1, "generations": 20},
        {"algorithm": "de", "asynchronous": True, "population": 40, "budget": 9000},
    ],
    ids=str,
)
def test_evaluations_to_each_target_are_those_that_a_log_shows(given):
    problem, errors = ioh.get_problem(8, 1, 3), []

    def logged(x):
        errors.append(problem(x) - problem.optimum.y)
        return problem(x)

    given |= {"workers": 1, "tolerance": 1e-6}
    oc.minimize(logged, [(-5, 5)] * 3, **given)
    result = execute(parse_settings({"function": "bbob8", "dim": 3} | given))
    record = record_of(Key(0, 0, 0), result)
    curve, errors = np.frombuffer(record.curve).reshape(-1, 2), np.array(errors[-result.nfev :])
    reached = [target for target in TARGETS if target >= result.error]
    assert len(reached) > 30
    for target in reached:
        assert curve[curve[:, 1] <= target, 0][0] == 1 + np.argmax(errors <= target)
    assert record.calls_to_target == 1 + np.argmax(errors <= 1e-4)


def test_the_runtime_distribution_counts_evaluations_for_each_variable():
    plan = parse_plan({"functions": ["bbob1:2", "bbob1:8"], "settings": {"algorithm": "cmaes"}})
    runs = [execute(each) for each in settings_grid(plan).values()]
    curve = ecdf(Results(plan, [record_of(Key(p, 0, 0), run) for p, run in enumerate(runs)]))
    times = np.sort(np.ravel([run.trace.hits[0, :51, EVALUATION] / len(run.x) for run in runs]))
    assert curve.by_dim
    assert curve.evaluations[-1] == 2000
    expected = np.searchsorted(times, curve.evaluations, "right") / 102
    np.testing.assert_allclose(curve.shares["default"], expected)
