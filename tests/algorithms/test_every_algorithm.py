"""What must hold for any algorithm. A new one is tested by being registered."""

import numpy as np
import pytest

import optim_core as oc
from optim_core.basics.options import describe
from tests.support import CALLS, GRADIENTS, LOWEST, REAL_ALGORITHMS, STRAYS, fingerprint

MIXED = "de,pso,multistart"
EVERY = [*REAL_ALGORITHMS, MIXED, "cmaes,lshade,sa"]


def objectives(name):
    return REAL_ALGORITHMS[name.split(",")[0]].objectives


SINGLE = [name for name in EVERY if objectives(name) == 1]


def small(name, **settings):
    function = "rastrigin" if objectives(name) == 1 else "zdt1"
    defaults = {"function": function, "dim": 5, "population": 31, "islands": 3, "interval": 2}
    return oc.run(**defaults | {"algorithm": name, "generations": 25, "workers": 1} | settings)


@pytest.mark.parametrize("extra", [{}, {"budget": 500, "local_search_rate": 0.05}])
@pytest.mark.parametrize("name", EVERY)
def test_a_seed_gives_the_same_bits_on_any_workers(name, extra):
    alone = fingerprint(small(name, **extra))
    for backend in ("threads", "processes"):
        for workers in (2, 3):
            result = small(name, workers=workers, backend=backend, **extra)
            assert result.workers == workers
            assert fingerprint(result) == alone
    assert fingerprint(small(name, seed=2, **extra)) != alone


@pytest.mark.parametrize(
    "extra",
    [{}, {"local_search_rate": 0.1}, {"budget": 333, "local_search_rate": 0.2, "stop": "none"}],
)
@pytest.mark.parametrize("name", EVERY)
def test_counts_are_exact_and_no_point_leaves_the_box(name, extra, spy):
    counters = spy(objectives=objectives(name))
    result = small(name, function="spy", **extra)
    assert (result.nfev, result.njev) == (counters[CALLS], counters[GRADIENTS])
    assert result.nfev == extra.get("budget", result.nfev)
    assert counters[STRAYS] == 0


@pytest.mark.parametrize("name", SINGLE)
def test_the_best_never_rises_and_is_the_lowest_value_seen(name, spy):
    counters = spy()
    result = small(name, function="spy", polish=False)
    bests = result.history.pivot(index="generation", columns="island", values="best")
    assert (np.diff(bests, axis=0) <= 0).all()
    assert result.fun == bests.iloc[-1].min() == pytest.approx(counters[LOWEST], abs=1e-12)
    assert oc.problem("spy", 5)(result.x) == result.fun


@pytest.mark.parametrize("name", REAL_ALGORITHMS)
def test_the_smallest_population_runs_and_one_less_is_refused(name):
    least = 3 * REAL_ALGORITHMS[name].least_individuals
    assert small(name, population=least, dim=2).nit > 0
    with pytest.raises(ValueError, match=f"population must be at least {least} "):
        small(name, population=least - 1)


@pytest.mark.parametrize("name", EVERY)
def test_zero_generations_give_the_best_of_the_first_population(name, spy):
    counters = spy(objectives=objectives(name))
    result = small(name, function="spy", generations=0, polish=False)
    assert (result.nit, result.nfev) == (0, 31)
    assert (result.fun if result.front is None else result.front[0, 0]) == counters[LOWEST]


@pytest.mark.parametrize("name", SINGLE)
def test_nan_on_half_the_box_is_avoided(name, spy):
    spy("half NaN")
    result = small(name, function="spy")
    assert np.isfinite(result.fun)
    assert result.x[0] <= 2


@pytest.mark.parametrize("kind", ["NaN", "infinite"])
@pytest.mark.parametrize("name", SINGLE)
def test_a_function_with_no_finite_value_ends_and_says_so(name, kind, spy):
    counters = spy(kind)
    result = small(name, function="spy", stop="mixed", local_search_rate=0.1)
    assert "no finite value was found" in result.message
    assert (result.fun, counters[STRAYS]) == (np.inf, 0)
    assert ((result.x >= 1) & (result.x <= 3)).all()


@pytest.mark.parametrize("name", SINGLE)
def test_ties_use_no_other_source_of_chance(name, spy):
    spy("constant")
    assert fingerprint(small(name, function="spy")) == fingerprint(small(name, function="spy"))


@pytest.mark.parametrize("name", SINGLE)
def test_a_variable_with_equal_bounds_stays_fixed(name):
    result = small(name, function="sphere", dim=2, bounds=[(0.3, 0.3), (-1, 1)])
    assert result.x[0] == 0.3
    assert result.fun == pytest.approx(0.09)


@pytest.mark.parametrize("name", REAL_ALGORITHMS)
def test_it_is_explained_and_refuses_bad_parameters(name):
    algorithm = REAL_ALGORITHMS[name]
    assert algorithm.presentation.explanation
    assert algorithm.presentation.rule
    for key, option in describe(algorithm.params).items():
        assert option.help
        with pytest.raises(ValueError, match=f"params.{key} must be"):
            small(name, params={key: -1})
