"""cmaes, lshade, sa, nsga2 and auto: their defaults, their rules, and where others went wrong."""

import numpy as np
import pytest

import optim_core as oc
from optim_core.algorithms.cma.strategy import FULL_UP_TO
from optim_core.numerics.fronts import front_numbers
from optim_core.runs.runner import execute
from optim_core.settings import parse_settings
from optim_core.settings.writing import as_query, from_query
from tests.support import Stepper, fingerprint


@pytest.mark.parametrize(
    ("given", "islands", "population", "stop", "budget"),
    [
        ({"algorithm": "cmaes"}, 1, 10, "none", 20_000),
        ({"algorithm": "lshade"}, 1, 180, "none", 20_000),
        ({"algorithm": "sa", "islands": 3}, 3, 60, "none", 20_000),
        ({"algorithm": "auto", "budget": 50, "stop": "best"}, 1, 10, "best", 50),
        ({"algorithm": "cmaes", "islands": 4, "population": 200}, 4, 200, "none", 20_000),
        ({"algorithm": "cmaes,lshade"}, 2, 190, "none", 20_000),
        ({"algorithm": "cmaes,pso"}, 4, 200, "best", None),
        ({"algorithm": "nsga2", "function": "zdt1"}, 1, 100, "best", None),
    ],
    ids=str,
)
def test_own_defaults_fill_what_is_left_out_and_survive_a_link(
    given, islands, population, stop, budget
):
    settings = parse_settings({"dim": 10} | given)
    assert (settings.islands, settings.population) == (islands, population)
    assert (settings.stop, settings.budget) == (stop, budget)
    assert parse_settings(from_query(as_query(settings))) == settings


def test_each_island_of_a_mix_has_its_usual_size():
    result = oc.run(algorithm="cmaes,lshade,sa", dim=10, generations=0, polish=False)
    assert result.history.nfev.tolist() == [10, 180, 20]
    assert fingerprint(oc.run(**result.settings)) == fingerprint(result)


@pytest.mark.parametrize("algorithm", ["cmaes", "auto"])
@pytest.mark.parametrize("formula", ["(x1 + x2)^2 + 0*x3", "0*x1 + 0*x3 + 7"])
def test_a_degenerate_function_brings_restarts_and_no_nan(algorithm, formula):
    given = {"formula": formula, "bounds": (-5, 5), "algorithm": algorithm, "budget": 200_000}
    result = execute(parse_settings(given))
    assert result.nfev == 200_000
    assert result.trace.log["restarts"][0, -1] >= 3
    assert result.fun == result.history.best.min() == pytest.approx(7 * ("7" in formula), abs=1e-15)
    assert np.isfinite(result.x).all()


def test_cmaes_learns_the_inverse_of_the_hessian():
    stepper = Stepper(formula="(x + y)^2 + 400*(x - y)^2", bounds=(-5, 5), algorithm="cmaes")
    values, vectors = np.linalg.eigh(stepper.until(60)[0].state.gaussian.covariance)
    assert 100 < values[1] / values[0] < 1600
    assert abs(vectors[:, 1] @ [1, 1]) / np.sqrt(2) > 0.999


def test_cmaes_has_the_tutorials_weights():
    cma = pytest.importorskip("cma")
    theirs = cma.CMAEvolutionStrategy([0] * 10, 1, {"verbose": -9}).sp.weights
    ours = Stepper(algorithm="cmaes", dim=10).until(0)[0].state
    np.testing.assert_allclose(ours.weights[:10], theirs, rtol=1e-6)


def test_a_restart_doubles_lambda_over_several_generations():
    stepper = Stepper(algorithm="cmaes", dim=5, budget=100_000)
    states = [stepper.until(generation)[0] for generation in range(0, 2000, 25)]
    sizes = {each.stats["restarts"]: each.state.samples.size[0] for each in states}
    assert list(sizes.items())[:3] == [(0, 8), (1, 16), (2, 32)]
    assert states[-1].stats["nfev"] == 8 * (1 + states[-1].stats["generation"])


def test_cmaes_learns_a_diagonal_for_many_variables():
    settings = {"function": "elp", "dim": FULL_UP_TO + 1, "algorithm": "cmaes"}
    assert Stepper(**settings).until(0)[0].state.factor.shape == (1, FULL_UP_TO + 1)
    assert oc.run(**settings, polish=False, budget=60_000).error < 1e-8


def test_cmaes_follows_an_immigrant_with_a_clipped_step():
    settings = {"function": "sphere", "dim": 20, "algorithm": "cmaes,multistart", "islands": 2}
    settings |= {"population": 24, "interval": 1, "migrants": 1, "params.sigma": 0.001}

    def distances(migration):
        stepper = Stepper(**settings, migration=migration)
        return [np.linalg.norm(stepper.until(g)[0].state.gaussian.mean) for g in (1, 2, 15)]

    alone, led = distances("none"), distances("NtoN")
    assert led[1] > 0.99 * led[0]
    assert led[2] < 0.8 * alone[2]


@pytest.mark.parametrize("algorithm", ["cmaes", "auto", "lshade"])
def test_a_minimum_in_a_corner_is_reached(algorithm):
    assert oc.run(function="bbob5", dim=10, algorithm=algorithm, polish=False).error < 1e-8


@pytest.mark.parametrize("extra", [{}, {"asynchronous": True}, {"replacement": "random"}], ids=str)
def test_lshade_shrinks_to_four_whatever_arrives(extra):
    given = {"algorithm": "lshade", "islands": 4, "migrants": 30, "interval": 2, "dim": 5}
    result = execute(parse_settings(given | extra))
    sizes, spent = result.trace.log["size"], result.trace.log["nfev"]
    assert sizes[:, -1].tolist() == [4] * 4
    np.testing.assert_allclose(sizes[:, 1:], 90 - 86 * spent[:, 1:] / 2500, atol=0.51)
    assert result.nfev == 10_000


@pytest.mark.parametrize("wall", [np.inf, 1e308])
def test_sa_keeps_a_finite_temperature_beside_a_wall(wall):
    def walled(x):
        return wall if x[0] > 0 else (x[0] + 2) ** 2 + x[1] ** 2

    settings = {"function": walled, "bounds": [(-5, 5)] * 2, "algorithm": "sa", "polish": False}
    assert 0 < Stepper(**settings).until(5)[0].state.temperature.now[0] < 50
    assert oc.run(**settings).fun < 1e-5


def test_sa_takes_the_same_path_at_any_scale_and_cools_geometrically():
    def path(scale):
        stepper = Stepper(formula=f"{scale}*(x^2 + sin(9y))", bounds=(-5, 5), algorithm="sa")
        return [stepper.until(generation)[0] for generation in (10, 20, 30)]

    small, large = path(1), path(2**40)
    np.testing.assert_array_equal(small[-1].population, large[-1].population)
    first, second, third = (each.state.temperature.now[0] for each in small)
    assert second / first == pytest.approx(third / second)
    assert second < first
    assert (small[1].fitness > small[0].fitness).any()  # some chain went uphill


def test_nsga2_keeps_the_best_fronts_of_parents_and_children():
    stepper = Stepper(function="zdt3", algorithm="nsga2", population=31)
    for generation in range(12):
        before, after = stepper.until(generation)[0], stepper.until(generation + 1)[0]
        contest = np.r_[before.fitness, after.candidate_fitness].reshape(-1, 2)
        fronts = front_numbers(contest)
        np.testing.assert_array_equal(after.state.front, fronts)
        kept = front_numbers(after.fitness.reshape(-1, 2))
        np.testing.assert_array_equal(np.sort(kept), np.sort(fronts)[:31])


def test_nsga2s_crowding_distance_is_pymoos():
    from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

    state = Stepper(function="zdt1", algorithm="nsga2", population=200).until(0)[0].state
    members = np.flatnonzero(state.front[:200] == 3)
    theirs = calc_crowding_distance(np.c_[state.first, state.second][members])
    np.testing.assert_allclose(-state.crowding[members], 2 * theirs)  # it takes the mean of two


@pytest.mark.parametrize("kind", ["constant", "half NaN", "infinite"])
@pytest.mark.parametrize("islands", [1, 3])
def test_nsga2_has_no_nan_in_its_crowding_distance(kind, islands, spy):
    spy(kind, objectives=2)
    settings = {"function": "spy", "dim": 3, "algorithm": "nsga2", "islands": islands}
    stepper = Stepper(**settings, interval=2)
    for generation in range(10):
        assert not any(np.isnan(each.state.crowding).any() for each in stepper.until(generation))
    assert not np.isnan(oc.run(**settings, generations=10).front).any()


@pytest.mark.parametrize("asynchronous", [False, True])
def test_nsga2_sends_the_ends_of_its_first_front_and_gains_from_migration(asynchronous):
    settings = {"function": "zdt1", "algorithm": "nsga2", "islands": 4, "population": 80}
    settings |= {"interval": 3, "generations": 60, "asynchronous": asynchronous}
    assert oc.run(**settings, migration="NtoN").igd < oc.run(**settings, migration="none").igd / 2
    if not asynchronous:
        stepper = Stepper(**settings, migration="ring", migrants=2)
        stepper.until(3)
        outboxes = stepper.archipelago.migration.outboxes
        assert outboxes.ranks.tolist() == [[0, 1]] * 4
        for one, other in outboxes.rows[:, :2, -2:]:
            assert (one[0] < other[0]) != (one[1] < other[1])


@pytest.mark.parametrize(
    ("function", "method", "most"),
    [
        ("bbob9", "local search", 2000),
        ("bbob4", "along each variable", 4000),
        ("bbob7", "CMA-ES", 20_000),
    ],
)
def test_auto_solves_each_kind_cheaply_and_says_how(function, method, most):
    [run] = oc.study([f"{function}:10"], algorithm="auto", repeats=1).itertuples()
    assert run.calls_to_target < most
    message = oc.run(function=function, dim=10, algorithm="auto").message
    assert method in message
    assert ("along each variable" in message) == (function == "bbob4")


def test_auto_knows_nothing_but_the_values():
    named = oc.run(function="bbob15", dim=4, algorithm="auto")
    problem = oc.problem("bbob15", 4)
    anonymous = oc.minimize(lambda x: problem(x), problem.bounds, algorithm="auto", workers=1)
    assert (anonymous.fun, anonymous.nfev) == (named.fun, named.nfev)
