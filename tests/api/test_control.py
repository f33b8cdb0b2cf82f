"""Callbacks, limits, seeds, Ctrl-C, progress, and the keywords of differential_evolution."""

import inspect
import re
import time

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, differential_evolution

import optim_core as oc
from optim_core.api import watching
from tests.support import fingerprint

BOX = [(-5, 5)] * 3


def bowl(x):
    return float(x @ x)


@pytest.mark.parametrize(
    "extra",
    [{}, {"workers": 2, "backend": "processes"}, {"algorithm": "auto", "budget": 400}],
    ids=str,
)
def test_a_callback_sees_each_generation_and_changes_nothing(extra):
    seen, settings = [], {"generations": 20, "polish": False} | extra
    result = oc.minimize(bowl, BOX, callback=seen.append, **settings)
    assert [each.nit for each in seen] == list(range(1, result.nit + 1))
    assert all(each.fun == bowl(each.x) for each in seen)
    assert (seen[-1].fun, seen[-1].nfev) == (result.fun, result.nfev)
    assert fingerprint(result) == fingerprint(oc.minimize(bowl, BOX, **settings))


def by_raising(*, intermediate_result):
    if intermediate_result.nit == 4:
        raise StopIteration


@pytest.mark.parametrize("asynchronous", [False, True])
@pytest.mark.parametrize("callback", [lambda r: np.bool_(r.nit == 4), by_raising], ids=range(2))
def test_a_callback_ends_the_run(callback, asynchronous):
    result = oc.minimize(bowl, BOX, callback=callback, asynchronous=asynchronous, workers=1)
    assert (result.nit, result.fun) == (4, result.fun_before_polish)
    assert result.message.startswith("The callback stopped the run at generation 4")


def test_scipys_older_callback_gets_the_point_and_the_convergence():
    seen = []
    result = oc.minimize(bowl, BOX, callback=lambda xk, convergence: seen.append(convergence))
    assert (len(seen), seen[0] < 1, seen[-1]) == (result.nit, True, 1)


@pytest.mark.parametrize(
    "extra", [{}, {"workers": 2}, {"asynchronous": True, "workers": 1}], ids=str
)
def test_stop_at_ends_with_the_first_generation_that_is_good_enough(extra):
    settings = {"function": "sphere", "dim": 5, "stop": "none"} | extra
    result, whole = oc.run(**settings, stop_at=1e-3), oc.run(**settings)
    assert result.nit == whole.history.query("best <= 1e-3").generation.min()
    assert result.fun == result.fun_before_polish <= 1e-3
    assert "reached stop_at = 0.001" in result.message


@pytest.mark.parametrize(
    "extra",
    [
        {},
        {"algorithm": "auto"},
        {"asynchronous": True},
        {"constraints": "x <= 0"},
        {"objectives": 2},
    ],
    ids=str,
)
def test_a_time_limit_holds_within_a_generation(extra):
    starts = []

    def slow(x):
        starts.append(time.perf_counter())
        time.sleep(0.02)
        return (bowl(x), x[0]) if "objectives" in extra else bowl(x)

    result = oc.minimize(slow, BOX, time_limit=0.2, workers=1, **extra)
    assert 1 <= result.nfev == len(starts) <= 11  # however slow the machine is
    assert result.success
    assert "time limit of 0.2 s" in result.message


@pytest.mark.parametrize("parallel", ["islands", "master-worker"])
def test_worker_processes_keep_the_time_limit(parallel):
    settings = {"time_limit": 0.3, "workers": 2, "backend": "processes", "parallel": parallel}
    result = oc.minimize(lambda x: time.sleep(0.02) or bowl(x), BOX, **settings)
    assert 1 <= result.nfev <= 34
    assert result.fun == bowl(result.x)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"time_limit": 60, "budget": 600}, "budget of 600"),
        ({"time_limit": 60, "budget": 10**9}, "no improvement"),
        ({"time_limit": 0.05, "budget": 10**12, "stop": "none"}, "time limit"),
    ],
    ids=str,
)
def test_the_first_limit_is_named_and_an_idle_one_changes_nothing(given, named):
    result = oc.run(**given)
    assert named in result.message
    if named != "time limit":
        assert fingerprint(result) == fingerprint(oc.run(**given | {"time_limit": None}))


def test_a_fresh_seed_is_recorded_and_a_generator_gives_one():
    fresh = [oc.run(seed=None) for _ in range(3)]
    assert len({each.settings.seed for each in fresh}) > 1
    assert fingerprint(oc.run(**fresh[0].settings)) == fingerprint(fresh[0])
    random = np.random.default_rng(5)
    first, second = (oc.minimize(bowl, BOX, rng=random).settings.seed for _ in range(2))
    assert second != first == oc.run(seed=np.random.default_rng(5)).settings.seed


@pytest.mark.parametrize("calls", [0, 7, 333, 610])
@pytest.mark.parametrize("extra", [{}, {"maximize": True}, {"asynchronous": True}], ids=str)
def test_ctrl_c_keeps_the_best_so_far(calls, extra):
    values, sign = [], -1 if "maximize" in extra else 1

    def interrupted(x):
        if len(values) == calls:
            raise KeyboardInterrupt
        values.append(bowl(x))
        return sign * values[-1]

    with pytest.raises(KeyboardInterrupt) as caught:
        oc.minimize(interrupted, BOX, generations=2, workers=1, **extra)
    result = caught.value.result
    assert (result.nfev, result.success) == (calls, calls > 0)
    assert "interrupted" in result.message
    if calls < 600:  # later, the lowest may be a probe for a slope
        assert sign * result.fun == min(values, default=np.inf)
    assert not calls or sign * result.fun == bowl(result.x)
    assert len(result.history) > 0


def test_progress_shows_on_a_terminal_only(monkeypatch, capsys):
    monkeypatch.setattr(watching, "_QUIET_SECONDS", 0)
    oc.minimize(bowl, BOX)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    oc.minimize(bowl, BOX)
    assert re.match(r"\r\d+%, generation 0, best value .* 200 evaluations", capsys.readouterr().err)
    oc.minimize(bowl, BOX, disp=False)
    assert capsys.readouterr().err == ""


WORKING = {
    "bounds": BOX, "args": (), "rng": 3, "seed": 3, "callback": lambda r: None, "disp": True,
    "polish": False, "workers": 1, "constraints": LinearConstraint([1, 1, 1], 1), "x0": [1, 1, 1],
    "integrality": [True, False, False], "vectorized": True,
}  # fmt: skip
POINTING = {
    "func": "fun", "strategy": "algorithm", "maxiter": "generations", "popsize": "population",
    "tol": "tolerance", "atol": "tolerance", "mutation": '"F"', "recombination": '"CR"',
    "init": "x0", "updating": "asynchronous",
}  # fmt: skip


@pytest.mark.parametrize("keyword", inspect.signature(differential_evolution).parameters)
def test_each_keyword_of_differential_evolution_works_or_names_our_way(keyword):
    given = {"fun": lambda x: (x * x).sum(axis=0), "bounds": BOX}
    if keyword in WORKING:
        assert oc.minimize(**given | {keyword: WORKING[keyword]}).fun < 0.34
    else:
        with pytest.raises(ValueError, match=f"{keyword}.*{POINTING[keyword]}"):
            oc.minimize(**given | {keyword: 0.5})
