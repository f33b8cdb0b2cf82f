"""A user's exception reaches the caller as it is, with the work that was done."""

import itertools
import json

import numpy as np
import pytest

import optim_core as oc

BOX = [(-5, 5)] * 2
SMALL = {"population": 20, "generations": 5, "polish": False}


def failing_at(call, error):
    values = []

    def bowl(x):
        if len(values) == call - 1:
            raise error
        values.append(float(x @ x))
        return values[-1]

    return bowl, values


@pytest.mark.parametrize("kind", [OSError, StopIteration, KeyboardInterrupt, SystemExit])
@pytest.mark.parametrize("call", [2, 900])
def test_the_exception_has_the_best_point(kind, call):
    bowl, values = failing_at(call, error := kind("the disk is full"))
    with pytest.raises(kind) as caught:
        oc.minimize(bowl, BOX, workers=1)
    result = caught.value.result
    assert caught.value is error
    assert (result.fun, result.nfev) == (min(values), call - 1)
    assert result.x @ result.x == result.fun


def test_an_exception_in_the_final_search_has_it_too():
    bowl, values = failing_at(123, OSError())
    with pytest.raises(OSError, match="attribute `result`") as caught:
        oc.minimize(bowl, BOX, workers=1, **SMALL | {"polish": True})
    assert caught.value.result.fun <= min(values[:120])
    assert caught.value.result.nfev >= 120


@pytest.mark.parametrize("backend", ["threads", "processes"])
def test_an_exception_of_a_worker_has_it_too(backend):
    def cliff(x):
        if x @ x < 1e-5:
            raise OSError("too close")
        return float(x @ x)

    with pytest.raises(OSError, match="too close") as caught:
        oc.minimize(cliff, BOX, workers=2, backend=backend)
    result = caught.value.result
    assert 1e-5 <= result.fun == result.x @ result.x < 1


def test_an_exceptions_own_attribute_stays():
    error = OSError()
    error.result = "mine"
    with pytest.raises(OSError) as caught:
        oc.minimize(failing_at(50, error)[0], BOX, workers=1)
    assert caught.value.result == "mine"


def test_stop_iteration_from_an_algorithm():
    class Exhausted(oc.Algorithm):
        def ask(self, island):
            return next(iter([]))

    with pytest.raises(StopIteration):
        oc.run(algorithm=Exhausted, workers=1)


def test_stop_iteration_from_a_function_under_an_own_algorithm():
    class Idle(oc.Algorithm):
        def ask(self, island):
            return island.population

    with pytest.raises(StopIteration):
        oc.minimize(failing_at(50, StopIteration())[0], BOX, algorithm=Idle, workers=1, **SMALL)


@pytest.mark.parametrize("kind", [OSError, StopIteration, KeyboardInterrupt])
def test_a_studys_exception_has_the_finished_runs(kind):
    bowl, _ = failing_at(4 * 120 + 7, kind())
    study = {"functions": [{"function": bowl, "bounds": BOX}], "vary": {"islands": [1, 2]}}
    with pytest.raises(kind) as caught:
        oc.study(**study, repeats=3, workers=1, **SMALL)
    runs = caught.value.runs
    assert runs.nfev.tolist() == [120] * 4
    assert np.isfinite(runs.fun).all()
    if kind is not KeyboardInterrupt:
        planned = itertools.product(runs.variant.unique(), range(10**6, 10**6 + 3))
        unfinished = set(planned) - set(zip(runs.variant, runs.seed, strict=True))
        named = "the problem bowl, the variant {} and the seed {}"
        assert any(named.format(*each) in " ".join(caught.value.__notes__) for each in unfinished)


def test_a_study_on_workers_names_the_variant_that_fails():
    class Broken(oc.Algorithm):
        def ask(self, island):
            return island.population[99]

    with pytest.raises(IndexError, match=r"problem sphere.*variant broken") as caught:
        oc.study(["sphere"], {"algorithm": ["pso", Broken]}, repeats=4, workers=2, **SMALL)
    assert set(caught.value.runs.variant) <= {"pso"}


def test_the_command_prints_the_result_so_far(atoll, tmp_path, capsys):
    source = (
        "def cliff(x):\n    assert x @ x > 1e-5\n    return x @ x\ncliff.bounds = [(-5, 5)] * 2"
    )
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(AssertionError):
        atoll(["--problems", tmp_path / "mine.py", "run", "--function", "cliff", "--json"])
    assert 1e-5 < json.loads(capsys.readouterr().out)["fun"] < 1
