"""Any number of workers gives the answer of one, or says why it can't."""

import importlib
import itertools
import os
import sqlite3
import subprocess
import sys
import textwrap
import time

import numpy as np
import pytest

import optim_core as oc
from optim_core.basics.caution import AtollWarning
from optim_core.parallel import policy
from optim_core.studies import runner

BOX = [(-5, 5)] * 2
SMALL = {"population": 16, "generations": 6}
STUDY = SMALL | {"bounds": BOX, "repeats": 6}
COST = "GOAL = 0\ndef cost(x):\n    return float(((x - GOAL) ** 2).sum())\n"
_names = (f"users_model_{number}" for number in itertools.count())

pytestmark = pytest.mark.filterwarnings("error::optim_core.basics.caution.AtollWarning")


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write a module of the user's, and import it."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    name = next(_names)

    def write(source):
        (tmp_path / f"{name}.py").write_text(textwrap.dedent(source))
        importlib.invalidate_caches()
        known = sys.modules.get(name)
        return importlib.reload(known) if known else importlib.import_module(name)

    yield write
    sys.modules.pop(name, None)


@pytest.fixture
def eager_auto(monkeypatch):
    """auto wants two workers as soon as it has timed anything."""
    for owner in (policy, runner):
        monkeypatch.setattr(owner, "usable_cores", lambda: 2)
    monkeypatch.setitem(policy._PAYING_RUN_SECONDS, "processes", 0)
    monkeypatch.setattr(policy, "_PAYING_PYTHON_CALL_SECONDS", 0)
    monkeypatch.setattr(policy, "_LOSING_LOOKS", float("inf"))
    monkeypatch.setitem(runner._PAYING_SECONDS, False, 0)


def same_as_one(function, workers=2, started_again=False, **settings):
    several = oc.minimize(function, BOX, workers=workers, **SMALL | settings)
    one = oc.minimize(function, BOX, workers=1, **SMALL | settings)
    assert (several.fun, *several.x) == (one.fun, *one.x)
    if started_again:  # the calls of the first try count too
        assert one.nfev <= several.nfev <= 2 * one.nfev
    else:
        assert several.nfev == one.nfev
    return several


def same_study_as_one(function, workers=2):
    several, one = (oc.study([function], workers=each, **STUDY) for each in (workers, 1))
    assert several.drop(columns="seconds").equals(one.drop(columns="seconds"))


@pytest.mark.parametrize("workers", [2, "auto"])
def test_what_was_set_on_a_module_reaches_the_workers(module, eager_auto, workers):
    model = module(COST)
    for model.GOAL in (2, -1):
        for function in (model.cost, lambda x: model.cost(x)):
            result = same_as_one(function, workers)
            assert (result.workers, *result.x.round(4)) == (2, model.GOAL, model.GOAL)
        same_study_as_one(model.cost, workers)


@pytest.mark.parametrize("unpicklable", ["", "import threading\nLOCK = threading.Lock()\n"])
def test_a_reloaded_module_gives_the_new_answer(module, unpicklable):
    for goal in (1, 3):
        source = COST.replace("GOAL = 0", f"GOAL = {goal}")
        if unpicklable:  # so that the workers import it themselves
            source = unpicklable + source.replace("    return", "    LOCK.locked()\n    return")
        model = module(source)
        assert same_as_one(model.cost).workers == 2
        same_study_as_one(model.cost)


def test_the_environment_and_the_folder_reach_the_workers(tmp_path, monkeypatch):
    def cost(x):
        with open("goal.txt") as file:  # noqa: PTH123
            return float(((x - float(file.read()) - float(os.environ["GOAL"])) ** 2).sum())

    for goal in "12":
        (tmp_path / goal).mkdir()
        (tmp_path / goal / "goal.txt").write_text(goal)
        monkeypatch.chdir(tmp_path / goal)
        monkeypatch.setenv("GOAL", goal)
        assert same_as_one(cost).workers == 2
        same_study_as_one(cost)


def test_state_that_cannot_be_sent_keeps_the_work_here(module):
    model = module(COST)
    model.GOAL, name = 2, model.__name__

    def cost(x):
        return importlib.import_module(name).cost(x)

    with pytest.warns(AtollWarning, match="one worker, since a worker got"):
        result = same_as_one(cost)
    assert (result.workers, "one worker" in result.message) == (1, True)
    with pytest.warns(AtollWarning, match="one worker, since a worker got"):
        same_study_as_one(cost)


def test_a_difference_that_shows_only_near_the_minimum_is_caught_afterwards():
    caller = os.getpid()

    def cost(x):
        value = float((x**2).sum())
        return value - (os.getpid() != caller and value < 1)

    with pytest.warns(AtollWarning, match="done again with one worker"):
        same_as_one(cost, started_again=True)
    with pytest.warns(AtollWarning, match="goes on with one worker"):
        same_study_as_one(cost)


def noisy():
    generator = np.random.default_rng(7)
    return lambda x: float((x**2).sum() + generator.normal())


def test_noise_from_a_generator_is_that_of_one_worker():
    with pytest.warns(AtollWarning, match="random"):
        runs = oc.study([noisy()], workers=2, **STUDY)
    assert runs.fun.equals(oc.study([noisy()], workers=1, **STUDY).fun)
    with pytest.warns(AtollWarning, match="random"):
        result = oc.minimize(noisy(), BOX, workers=2, **SMALL)
    assert result.fun == oc.minimize(noisy(), BOX, workers=1, **SMALL).fun


def test_on_request_every_run_gets_noise_of_its_own():
    generator = np.random.default_rng(7)
    given = STUDY | {"repeats": 60, "workers": 2, "backend": "processes", "polish": False}
    with pytest.warns(AtollWarning, match="differs from that of one worker"):
        runs = oc.study([lambda x: generator.normal()], **given)
    assert runs.fun.nunique() == 60


def test_auto_keeps_a_noisy_study_here(eager_auto):
    assert oc.study([noisy()], **STUDY).fun.equals(oc.study([noisy()], workers=1, **STUDY).fun)


SCRATCH = """
    import time
    import numpy as np

    def cost(x):
        if (x ** 2).sum() > BELOW:
            return float((x ** 2).sum())
        np.save("scratch.npy", x)
        time.sleep(0.001)
        return float((np.load("scratch.npy") ** 2).sum())
"""


def test_a_scratch_file_keeps_the_work_here(module, eager_auto):
    model = module(SCRATCH)
    model.BELOW = np.inf
    assert same_as_one(model.cost, "auto").workers == 1
    same_study_as_one(model.cost, "auto")
    with pytest.warns(AtollWarning, match="scratch.npy"):
        assert same_as_one(model.cost, 2).workers == 1


def test_auto_goes_back_if_a_file_is_written_only_later(module, eager_auto):
    model = module(SCRATCH)
    model.BELOW = 1
    with pytest.warns(AtollWarning, match="writes to a file"):
        same_as_one(model.cost, "auto", started_again=True, generations=20)


def test_a_log_does_not_keep_asked_for_workers_away(tmp_path):
    def cost(x):
        with (tmp_path / "log").open("a") as log:
            log.write("call\n")
        return float((x**2).sum())

    result = oc.minimize(cost, BOX, workers=2, **SMALL)
    assert result.workers == 2
    assert (tmp_path / "log").read_text().count("call") - result.nfev == 7


def test_a_connection_that_threads_cannot_share_keeps_the_work_here():
    connection = sqlite3.connect(":memory:")
    with pytest.warns(AtollWarning, match="failed on threads"):
        same_as_one(
            lambda x: connection.execute("SELECT ? * ?", (x[0], x[0])).fetchone()[0],
            started_again=True,
        )
    connection.close()


def test_a_buffer_that_threads_spoil_is_noticed():
    buffer, unpicklable = np.zeros(2), (each for each in ())

    def cost(x):
        buffer[:] = x
        time.sleep(0.0005)
        return float((buffer**2).sum()) if unpicklable else 0.0

    with pytest.warns(AtollWarning, match="done again"):
        same_as_one(cost, started_again=True)


def test_a_function_may_open_a_pool(module):
    model = module("""
        import multiprocessing

        def square(value):
            return value * value

        def cost(x):
            with multiprocessing.get_context("fork").Pool(1) as pool:
                return sum(pool.map(square, x.tolist()))
    """)
    tiny = {"population": 4, "generations": 1, "polish": False}
    assert same_as_one(model.cost, **tiny).workers == 2


def test_a_pools_worker_may_minimise_and_study(tmp_path):
    (tmp_path / "script.py").write_text(
        textwrap.dedent("""
        import multiprocessing
        import optim_core as oc

        def work(goal):
            cost = lambda x: (x[0] - goal) ** 2
            result = oc.minimize(cost, [(-5, 5)], workers=2, generations=3)
            runs = oc.study([cost], bounds=[(-5, 5)], repeats=2, workers=2, generations=3)
            more = oc.study(["sphere"], repeats=2, workers=2)
            return result.workers, round(result.x.item(), 3), len(runs) + len(more)

        if __name__ == "__main__":
            with multiprocessing.Pool(1) as pool:
                print(pool.map(work, [2]))
        """)
    )
    output = subprocess.check_output([sys.executable, tmp_path / "script.py"], timeout=200)
    assert output.strip() == b"[(2, 2.0, 4)]"


def test_an_odd_exception_comes_out_of_a_study_with_its_line():
    class Broken(Exception):
        def __init__(self, part, reason):
            super().__init__(f"{part} is {reason}")

    def fails_near_the_minimum(x):
        if (x**2).sum() < 0.01:
            raise Broken("the pump", "dry")
        return (x**2).sum()

    with pytest.raises(Broken, match="the pump is dry") as caught:
        oc.study([fails_near_the_minimum], workers=2, **STUDY)
    assert "in fails_near_the_minimum" in str(caught.value.__cause__)
