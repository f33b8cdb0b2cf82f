"""Whole islands on a real Dask cluster."""

import json
import os
import time
from functools import partial

import numpy as np
import pandas as pd
import pytest

import optim_core as oc
from optim_core.parallel.cluster.tasks import ClusterRun
from optim_core.runs.runner import execute
from optim_core.settings import parse_settings
from pages._scaling.cards import scaling_report
from tests.cluster import running_cluster
from tests.support import REAL_ALGORITHMS, fingerprint

pytest.importorskip("distributed")

BOX = [(-5, 5)] * 2
SHORT = {"islands": 3, "population": 18, "generations": 12, "interval": 5, "parallel": "islands"}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    from distributed import Client

    with (
        running_cluster(tmp_path_factory.mktemp("cluster"), workers=2) as (address, *_),
        Client(address, set_as_default=False) as client,
    ):
        client.wait_for_workers(2)
        yield client


@pytest.mark.parametrize(
    "given",
    [
        {"algorithm": name, "function": ["sphere", "zdt1"][each.objectives - 1], "dim": 3}
        for name, each in REAL_ALGORITHMS.items()
    ]
    + [
        {"algorithm": "de,ga", "topology": "0-1>2", "emigrants": "random", "replacement": "random"},
        {"function": "spring", "budget": 333, "local_search_rate": 0.1, "time_limit": 600},
        {"function": "bbob8", "stop": "mixed", "patience": 3, "params": {"c1": [1, 2]}},
    ],
    ids=lambda given: " ".join(map(str, given.values())),
)
def test_the_result_and_its_recording_are_those_of_one_machine(client, given):
    settings = parse_settings(SHORT | given)
    there, here = execute(settings, True, scheduler=client), execute(settings, True)
    assert (fingerprint(there), there.message, there.workers) == (
        fingerprint(here),
        here.message,
        2,
    )
    for name in (
        "snapshots",
        "homes",
        "infeasible",
        "leaders",
        "cells",
        "watched",
        "hits",
        "edges",
    ):
        np.testing.assert_array_equal(getattr(there.trace, name), getattr(here.trace, name), name)


@pytest.mark.parametrize("parallel", ["islands", "master-worker"])
@pytest.mark.parametrize(
    "given",
    [
        {"function": "tsp", "algorithm": "ga,aco,sa,ils,tabu,auto", "islands": 6},
        {"function": "qap", "algorithm": "tabu,auto,sa"},
        {"function": "knapsack", "algorithm": "cga,tabu,ils"},
    ],
    ids=lambda given: given["function"],
)
def test_a_discrete_problem_from_a_users_data(client, given, parallel):
    numbers = np.random.default_rng(1).random((2, 12, 12))
    data = {"tsp": numbers[0], "qap": tuple(numbers), "knapsack": tuple(numbers[:, 0])}
    params = {"data": data[given["function"]]}
    params |= {"capacity": 2} if given["function"] == "knapsack" else {}
    given = given | {
        "function_params": params,
        "generations": 6,
        "interval": 2,
        "parallel": parallel,
    }
    assert fingerprint(oc.run(scheduler=client, **given)) == fingerprint(oc.run(workers=1, **given))


def test_equal_time_refuses_a_cluster_whose_runs_would_share_a_core(client, monkeypatch):
    study = partial(oc.study, "onemax", repeats=2, equal_time=0.01, scheduler=client)
    if os.cpu_count() >= 2:
        assert len(study()) == 2
    monkeypatch.setattr(client, "nthreads", lambda **_: dict.fromkeys(client.run(int), 999))
    with pytest.raises(oc.SettingsError, match="runs 1998 tasks at once"):
        study()


def test_there_is_a_task_for_each_island_and_epoch(client, monkeypatch):
    tasks, submit = [], ClusterRun.submit
    monkeypatch.setattr(ClusterRun, "submit", lambda *given: tasks.append(1) or submit(*given))
    oc.run(scheduler=client, **SHORT | {"generations": 20, "stop": "none"})
    assert len(tasks) == 3 * (1 + 4)  # the first population, and four intervals


def test_a_users_function_and_algorithm_with_a_killed_worker(tmp_path):
    class Mine(oc.Algorithm):
        def ask(self, island):
            self.steps = getattr(self, "steps", 0) + 1
            if island.generation == 7 and os.getpid() == victim:
                os.kill(victim, 9)
            time.sleep(0.01)
            return island.rng.normal(island.population, 1 / self.steps)

    def bowl(x):
        return float(x @ x)

    given = SHORT | {"algorithm": [Mine, Mine, "de"], "islands": 6, "population": 30}
    with running_cluster(tmp_path, workers=2) as (address, _, doomed, survivor):
        from distributed import Client

        victim = doomed.pid
        with Client(address, set_as_default=False) as own:
            own.wait_for_workers(2)
        there = oc.run(function=bowl, bounds=BOX, scheduler=address, **given)
        assert (doomed.poll(), survivor.poll()) == (-9, None)
    assert fingerprint(there) == fingerprint(oc.run(function=bowl, bounds=BOX, workers=1, **given))


@pytest.mark.parametrize("parallel", ["islands", "master-worker"])
def test_an_exception_keeps_the_best_and_the_journal(client, tmp_path, parallel):
    def cliff(x, edge):
        if x @ x < edge:
            raise OSError("too close")
        return float(x @ x)

    given = SHORT | {"parallel": parallel, "polish": False, "journal": tmp_path / "calls.csv"}
    with pytest.raises(OSError, match="too close") as caught:
        oc.minimize(cliff, BOX, (0.05,), scheduler=client, **given)
    assert 0.05 <= caught.value.result.fun == cliff(caught.value.result.x, 0)
    stored = len(pd.read_csv(given["journal"]))
    resumed = oc.minimize(cliff, BOX, (0,), scheduler=client, **given)
    assert resumed.fun == oc.minimize(cliff, BOX, (0,), **given | {"journal": None}).fun
    assert f"{stored} of its {len(pd.read_csv(given['journal']))} evaluations" in resumed.message


def test_a_state_that_cannot_travel_is_named(client):
    class Lazy(oc.Algorithm):
        def ask(self, island):
            self.numbers = (each for each in range(3))
            return island.population

    with pytest.raises(ValueError, match=r"can't be pickled.*master-worker"):
        oc.run(algorithm=Lazy, scheduler=client, **SHORT)


def test_a_time_limit_holds(client):
    result = oc.run(scheduler=client, time_limit=0.3, stop="none", **SHORT | {"generations": 10**7})
    assert "time limit" in result.message
    assert result.fun == oc.problem()(result.x)


def test_scaling_measures_it(client, atoll):
    words = (
        f"scaling --scheduler {client.scheduler.address} --generations 4 --repeats 1 --cost-us 20"
    )
    data = json.loads(atoll(f"{words} --json")[1])
    assert [each["workers"] for each in data["points"] if each["measured"]] == [1, 2]
    assert data["experiments"]["workers"]["identical"]
    assert scaling_report(data).figures["speedup"]["data"][0]["name"].startswith("Dask workers")
    assert "leave out asynchronous" in atoll(f"{words} --asynchronous")[2]
