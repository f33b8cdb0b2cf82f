"""Input that once gave a wrong answer in silence."""

import copy
import pickle
import sqlite3

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import rosen

import optim_core as oc
from optim_core.basics.caution import AtollWarning
from optim_core.studies.anytime import quartiles
from optim_core.studies.plan import parse_plan
from optim_core.studies.results import Results
from optim_core.studies.runner import run_study

BOX = [(-5, 5)] * 2
SMALL = {"population": 24, "generations": 12}

pytestmark = pytest.mark.filterwarnings("error::optim_core.basics.caution.AtollWarning")


@pytest.mark.parametrize("vectorized", [False, True])
def test_masked_counts_as_nan(vectorized):
    result = oc.minimize(lambda x: np.ma.sqrt(x[0]) + 5, BOX, vectorized=vectorized)
    assert result.fun == pytest.approx(5, abs=1e-2)


@pytest.mark.parametrize("columns", [None, ["low", "high"]])
def test_a_table_of_bounds_has_a_variable_in_each_row(columns):
    bounds = pd.DataFrame([[2, 3], [2, 4], [2, 5]], columns=columns)
    assert oc.minimize(lambda x: -x.sum(), bounds, **SMALL).x.tolist() == [3, 4, 5]
    assert oc.study([np.sum], bounds=bounds, repeats=1, **SMALL).fun[0] == 6


@pytest.mark.parametrize(
    ("bounds", "cause"),
    [
        ((np.array([-5, -5]), np.array([5, 5])), r"write \[\(-5, 5\), \(-5, 5\)\]"),
        ([[0, 0], [1, 1]], "all lower bounds and then"),
        (((0, 0), (1, 1)), "all lower bounds and then"),
        (([-5, -3], [5, 3]), "all lower bounds and then"),
        ((np.zeros(7), np.ones(7)), "zip"),
        ({0: (2, 3), 1: (2, 4)}, "one low,high pair"),
        (np.ma.masked_equal([(0, 1), (2, 9)], 9), "finite"),
        (np.array([(0, 1 + 1j)]), "one low,high pair"),
    ],
)
def test_a_likely_mistake_in_the_bounds_is_named(bounds, cause):
    with pytest.raises(oc.SettingsError, match=cause):
        oc.minimize(rosen, bounds)


def test_bounds_that_can_be_read_both_ways_say_how_they_were_read():
    with pytest.warns(AtollWarning, match=r"read as \[\(0, 1\), \(5, 10\)\]"):
        oc.minimize(rosen, (np.array([0, 1]), np.array([5, 10])), **SMALL)
    assert oc.minimize(rosen, [(1, 1), (2, 2)], **SMALL).x.tolist() == [1, 2]


@pytest.mark.parametrize("args", [[1, 2], np.array([1, 2])])
def test_a_list_of_args_is_unpacked_only_where_it_must_be(args):
    assert oc.minimize(lambda x, a, b: a + 10 * b, BOX, args, **SMALL).fun == 21
    assert oc.minimize(lambda x, both: sum(both), BOX, args, **SMALL).fun == 3


def test_the_numbers_pickle_whatever_the_function_holds():
    connection = sqlite3.connect(":memory:")
    for args in (connection, np.zeros(2_000_000)):
        result = oc.minimize(lambda x, _: rosen(x), BOX, (args,), **SMALL)
        assert result.settings.args[0] is args
        stored = pickle.dumps(result)
        again = pickle.loads(stored)
        assert len(stored) < 50_000
        assert (again.fun, again.history.equals(result.history)) == (result.fun, True)
        assert again.plot().data
        with pytest.raises(ValueError, match="pickled without its function"):
            oc.run(**again.settings)
        assert copy.deepcopy(result).settings.args[0] is args
    connection.close()
    light = pickle.loads(pickle.dumps(oc.minimize(lambda x: rosen(x), BOX, **SMALL)))
    assert oc.run(**light.settings).fun == light.fun


@pytest.mark.parametrize("polish", [True, False])
@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: (x**2).sum(axis=1), "shape"),
        (lambda x: x[:, 0] ** 2 + x[:, 1] ** 2, "shape"),
        (lambda x: x[0] ** 2 + (x[1:] ** 2).sum(), "for that point alone"),
        (lambda x: np.sqrt(x[0] + 0j), "complex"),
    ],
)
def test_a_wrong_vectorized_function_is_refused_at_the_start(function, cause, polish):
    calls = []
    with pytest.raises(ValueError, match=cause):
        oc.minimize(
            lambda x: calls.append(x) or function(x),
            [(-5, 5)] * 10,
            vectorized=True,
            population=40,
            polish=polish,
        )
    assert len(calls) <= 3


def test_a_vectorized_function_may_be_noisy():
    noise = np.random.default_rng(1).normal
    assert oc.minimize(lambda x: noise(x[0]), BOX, vectorized=True, **SMALL).success


@pytest.mark.parametrize(
    ("name", "ours"), [("mutation", "F"), ("recombination", "CR"), ("c1", "c1")]
)
def test_a_parameter_given_as_a_setting_is_pointed_out(name, ours):
    with pytest.raises(oc.SettingsError, match=f'params={{"{ours}": 0.7}}'):
        oc.minimize(rosen, BOX, **{name: 0.7})


WRONG = {"formula": "x^2+y^2-3", "bounds": (-5, 5), "minimum": 0}


def test_a_wrong_minimum_is_named_and_gives_no_error():
    with pytest.warns(AtollWarning, match="stated minimum, 0, is wrong.* -3"):
        result = oc.run(**WRONG)
    assert (result.error, result.solved) == (None, None)
    assert "is wrong" in result.message
    assert "at the minimum" not in result.message
    assert min(result.plot().data[0].y) < 0


@pytest.mark.parametrize(("formula", "minimum"), [("x^2-1.03163", -1.0316), ("x^2-1e-15", 0)])
def test_a_rounded_minimum_is_not_wrong(formula, minimum):
    assert oc.run(formula=formula, bounds=(-5, 5), minimum=minimum).solved


def test_one_run_below_the_minimum_takes_the_errors_from_its_whole_problem():
    variants = {"short": {"generations": 0, "polish": False, "population": 4}, "long": {}}
    given = {"functions": [WRONG, "sphere"], "variants": variants, "repeats": 4}
    with pytest.warns(AtollWarning, match="stated minimum of x"):
        runs = oc.study(**given)
    wrong = runs.problem != "sphere"
    assert runs.fun[wrong].max() > 0
    assert runs.loc[wrong, ["error", "solved", "calls_to_target"]].isna().all(axis=None)
    assert runs.error[~wrong].notna().all()


def test_a_stored_run_with_an_error_of_0_is_corrected_too():
    plan = parse_plan({"functions": [WRONG | {"minimum": 2}], "repeats": 1})
    [[record]] = run_study(plan)
    curve = np.array([[200, 1.0], [400, 0.0]]).tobytes()
    results = Results(plan, [record._replace(error=0.0, solved=True, curve=curve)])
    assert results.table.solved.isna().all()
    assert "is wrong" in results.cautions[0]
    _, (_, median, _) = quartiles(results, WRONG["formula"], "default")
    assert (median[0], median[-1]) == (3, record.fun)
