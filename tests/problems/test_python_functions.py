import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numba
import numpy as np
import psutil
import pytest
from scipy.optimize import Bounds, OptimizeResult, rosen, rosen_der

import optim_core as oc
from optim_core.parallel import policy, processes
from optim_core.problems.python.function import PythonFunction
from optim_core.settings import parse_settings
from tests.support import REAL_ALGORITHMS, fingerprint

BOX = [(-2, 2), (-1, 3), (0, 2)]
SMALL = {"population": 24, "generations": 12}
SINGLE = [name for name, each in REAL_ALGORITHMS.items() if each.objectives == 1]


class Logged:
    def __init__(self, function=rosen):
        self.function, self.points = function, []

    def __call__(self, x):
        self.points.append(x.copy())
        return self.function(x)


def workers():
    threads = {each for each in threading.enumerate() if each.name == "atoll-worker"}
    children = psutil.Process().children()
    return threads | {each for each in children if "LokyProcess" in str(each.cmdline())}


@pytest.fixture
def no_worker_is_left():
    before = workers()  # a study keeps its pool for the next one
    return lambda: workers() <= before


def test_it_answers_as_scipy_does():
    result = oc.minimize(lambda x, a, b: b + rosen(x - a), Bounds([-2] * 3, 2), (0.5, 7), minimum=7)
    assert isinstance(result, OptimizeResult)
    assert (result.success, result.status, result.solved, result.njev) == (True, 0, True, 0)
    assert result.x == pytest.approx([1.5] * 3, abs=1e-4)
    assert result["fun"] == pytest.approx(7)
    assert "nfev" in repr(result)
    assert pickle.loads(pickle.dumps(result)).history.equals(result.history)


@pytest.mark.parametrize(
    ("bounds", "dim", "expected"),
    [
        ([(0, 1)], None, 1),
        ((0, 1), 4, 4),
        (Bounds(0, 1), 3, 3),
        (zip("012", "345", strict=True), None, 3),
    ],
)
def test_the_bounds_tell_the_dim(bounds, dim, expected):
    assert oc.minimize(np.sum, bounds, dim=dim, generations=0).x.shape == (expected,)


@pytest.mark.parametrize("algorithm", SINGLE)
@pytest.mark.parametrize("extra", [{}, {"local_search_rate": 0.1, "budget": 777}], ids=str)
def test_every_call_is_counted_and_inside_the_box(algorithm, extra):
    function, box = Logged(), np.array([(-2, 0.5), (0.3, 0.3), (0, 2)])
    result = oc.minimize(function, box, algorithm=algorithm, **SMALL | extra)
    assert result.nfev == len(function.points) <= extra.get("budget", np.inf)
    assert (np.clip(function.points, *box.T) == function.points).all()
    assert result.fun == rosen(result.x)


def test_finite_differences_suit_a_tiny_box():
    result = oc.minimize(lambda x: (1e9 * x[0] - 0.3) ** 2, [(0, 1e-9)], generations=0)
    assert result.fun < 1e-12 < result.fun_before_polish


@pytest.mark.parametrize("workers", [1, 2])
def test_a_gradient_may_come_alone_or_with_the_value(workers):
    settings = SMALL | {"local_search_rate": 0.05, "workers": workers, "backend": "threads"}
    slopes, pairs = Logged(rosen_der), Logged(lambda x: (rosen(x), rosen_der(x)))
    apart = oc.minimize(rosen, BOX, jac=slopes, **settings)
    together = oc.minimize(pairs, BOX, jac=True, **settings)
    assert apart.njev == len(slopes.points) == together.njev > 0
    assert together.nfev == len(pairs.points) < apart.nfev + apart.njev / 2
    assert apart.fun == together.fun < 1e-15


def test_a_vectorized_function_gets_a_point_in_each_column():
    columns = Logged()
    at_once = oc.minimize(columns, BOX, vectorized=True, **SMALL)
    assert columns.points[0].shape == (3, 6)
    assert at_once.nfev + 1 == sum(each.shape[1] for each in columns.points)  # one checks the shape
    assert at_once.fun == oc.minimize(rosen, BOX, **SMALL).fun


def test_a_function_may_spoil_its_argument():
    def spoil(x):
        value = rosen(x)
        x[:] = np.nan
        return value

    assert oc.minimize(spoil, BOX, **SMALL).fun == oc.minimize(rosen, BOX, **SMALL).fun


def test_nan_on_half_the_box_gives_the_best_finite_value():
    result = oc.minimize(lambda x: np.nan if x[0] > 0 else (x[0] - 1) ** 2 + x[1] ** 2, BOX[:2])
    assert result.fun == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_no_finite_value_is_no_success(value):
    result = oc.minimize(lambda x: value, BOX, **SMALL)
    assert not result.success
    assert "no finite value" in result.message


@pytest.mark.parametrize(
    ("fun", "keywords", "cause"),
    [
        (lambda x: None, {}, "1 real number, not None"),
        (lambda x: x, {}, r"1 real number, not shape \(3,\)"),
        (lambda x: 1j, {}, "real number"),
        (lambda x: x.sum(axis=1), {"vectorized": True}, "each column"),
        (rosen, {"jac": True}, r"\(value, gradient\)"),
        (rosen, {"jac": lambda x: x[:2]}, "gradient must return 3"),
        (rosen, {"jac": "cs"}, "jac must be"),
        (rosen, {"maxiter": 5}, "generations"),
        (rosen, {"bounds": None}, "bounds are needed"),
        (rosen, {"bounds": [(0, 1), (None, 1)]}, "x2.*finite"),
        (rosen, {"algorithm": "mopsod"}, "1 objective"),
        ("sphere", {}, "must be a function"),
    ],
)
def test_a_mistake_is_named(fun, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        oc.minimize(fun, **{"bounds": BOX} | SMALL | keywords)


def test_a_closure_gives_the_same_bits_on_any_workers():
    centre = np.array([0.1, 0.2, 0.3])
    first = oc.run(function=lambda x: rosen(x - centre), bounds=BOX, workers=1, **SMALL)
    for backend in ("threads", "auto"):
        again = oc.run(**first.settings | {"workers": 2, "backend": backend})
        assert (again.workers, fingerprint(again)) == (2, fingerprint(first))


def test_a_problem_is_a_function_that_knows_its_box():
    result = oc.run(function=oc.problem("branin"), workers=2, **SMALL)
    assert result.solved
    assert result._run.trace.settings.function == "branin"


@pytest.mark.parametrize("backend", ["threads", "processes"])
def test_the_users_exception_comes_out_of_a_worker(backend, no_worker_is_left):
    class Broken(Exception):
        def __init__(self, part, reason):
            super().__init__(f"{part} is {reason}")

    leader = os.getpid(), threading.get_ident()

    def fails_in_a_worker(x):
        if (os.getpid(), threading.get_ident()) != leader:
            raise Broken("the pump", "dry")
        return 0.0

    processes.end_idle_helpers(keep=backend == "processes")
    with pytest.raises(Broken, match="the pump is dry"):
        oc.minimize(fails_in_a_worker, BOX, workers=2, backend=backend)
    assert no_worker_is_left()


def test_an_interrupt_does_not_wait_for_the_other_threads_batch(no_worker_is_left):
    calls = []

    def slow(x):
        calls.append(x)
        if threading.current_thread() is threading.main_thread():
            signal.raise_signal(signal.SIGINT)
        time.sleep(0.01)
        return 0.0

    processes.end_idle_helpers()
    with pytest.raises(KeyboardInterrupt):
        oc.minimize(slow, BOX, workers=2, backend="threads", population=4000)
    assert len(calls) < 1000
    assert no_worker_is_left()


def test_a_function_that_cannot_be_pickled_runs_on_threads():
    lock = threading.Lock()

    def locked(x):
        with lock:
            return rosen(x)

    assert oc.minimize(locked, BOX, workers=2, **SMALL).workers == 2
    with pytest.raises(oc.SettingsError, match="Use backend threads"):
        oc.minimize(locked, BOX, workers=2, backend="processes")


def test_auto_uses_processes_unless_the_function_keeps_state(monkeypatch):
    monkeypatch.setattr(policy, "usable_cores", lambda: 2)
    monkeypatch.setitem(policy._PAYING_RUN_SECONDS, "processes", 0)
    monkeypatch.setattr(policy, "_LOSING_LOOKS", np.inf)
    settings = {"population": 8, "generations": 2, "polish": False}

    def costly(x):
        time.sleep(0.001)
        return x[0]

    assert oc.minimize(costly, BOX, **settings).workers == 2
    logged = Logged(costly)
    assert oc.minimize(logged, BOX, **settings).nfev == len(logged.points) == 24


def test_a_lambda_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import optim_core as oc\n"
        "centre = 0.25\n"
        "result = oc.minimize(lambda x: (x[0] - centre) ** 2, [(-1, 1)], workers=2)\n"
        "print(result.workers, result.x.round(5))\n"
    )
    environment = os.environ | {"PYTHONPATH": str(Path(oc.__file__).parent.parent)}
    assert subprocess.check_output([sys.executable, script], env=environment) == b"2 [0.25]\n"


def test_a_numba_function_runs_without_the_gil():
    @numba.njit
    def bowl(x, centre):
        if x[0] > 5:
            raise KeyError("too far")
        return ((x - centre) ** 2).sum()

    slope = numba.njit(lambda x, centre: 2 * (x - centre))
    given = {"function": bowl, "bounds": BOX, "args": (np.full(3, 0.5),), "jac": slope}
    result = oc.run(workers=2, **given | SMALL)
    assert not result._run.trace.settings.definition.holds_gil
    assert result.x == pytest.approx([0.5] * 3)
    with pytest.raises(KeyError, match="too far"):
        oc.run(**given | {"bounds": [(0, 9)] * 3, "jac": None})


def test_a_numba_function_may_count_in_its_arguments():
    @numba.njit
    def counting(x, counter):
        counter[0] += 1
        return x[0]

    counter = np.zeros(1)
    assert oc.minimize(counting, BOX, (counter,), **SMALL).nfev == counter[0]


def test_a_name_of_the_catalogue_does_not_hide_the_users_function():
    def sphere(x):
        return 5.0

    settings = pickle.loads(pickle.dumps(parse_settings({"function": sphere, "bounds": BOX})))
    assert (settings.function, settings.problem()([0, 0, 0])) == ("sphere", 5)


@pytest.mark.parametrize("number", range(1, 25))
def test_bbob_counts_the_calls_that_we_count(number):
    problem = pytest.importorskip("ioh").get_problem(number, instance=1, dimension=5)
    result = oc.minimize(problem, problem.bounds, budget=5000, generations=15)
    assert result.nfev == problem.state.evaluations
    assert result.fun == pytest.approx(problem.state.current_best.y, rel=1e-4, abs=1e-4)


def test_a_numba_function_whose_helper_starts_threads_is_called_through_python():
    @numba.njit(parallel=True)
    def squares(x):
        total = 0.0
        for i in numba.prange(len(x)):
            total += x[i] ** 2
        return total

    for function, through_python in ((lambda x: squares(x), True), (lambda x: x[0], False)):
        definition = PythonFunction.of(numba.njit(function)).definition
        assert definition.holds_gil == through_python


def test_a_function_with_a_seeded_generator_repeats_however_slow_it_is():
    def best(pause):
        rng = np.random.default_rng(1)

        def noisy(x):
            time.sleep(pause)
            return x @ x + rng.normal()

        return oc.minimize(noisy, [(-1, 1)] * 2, population=16, generations=14, workers=1).fun

    assert best(0) == best(0.002)


def test_a_functions_minimum_holds_in_its_own_box_only():
    def bowl(x):
        return x @ x

    bowl.bounds, bowl.minimum = [(-1, 1)] * 2, 0
    assert oc.minimize(bowl, np.array(bowl.bounds), generations=3).solved
    assert oc.minimize(bowl, [(1, 2)] * 2, generations=3).solved is None


def test_a_parallel_function_from_numbas_cache(tmp_path):
    (tmp_path / "script.py").write_text("""
import numba, optim_core as oc

@numba.njit(parallel=True, cache=True)
def bowl(x):
    total = 0.0
    for j in numba.prange(len(x)):
        total += x[j] ** 2
    return total

print(oc.minimize(bowl, [(-5, 5)] * 4, workers=2).fun)
""")
    environment = os.environ | {"NUMBA_THREADING_LAYER": "workqueue"}
    for _ in ("compiled", "loaded"):
        output = subprocess.check_output(
            [sys.executable, "script.py"], cwd=tmp_path, env=environment
        )
        assert float(output) < 1e-8
