"""Against a real Dask scheduler and workers on loopback, which share no folder with the caller."""

import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import optim_core as oc
from optim_core.basics.caution import AtollWarning
from optim_core.parallel.cluster import pool as cluster_module
from optim_core.parallel.errors import WorkerError
from optim_core.storage.items import get_item
from optim_core.studies.plan import parse_plan
from optim_core.studies.store import add_study, complete_study
from tests.cluster import running_cluster
from tests.dash_client import Visitor
from tests.dashboard import serving
from tests.support import fingerprint

pytest.importorskip("distributed")

PROBLEMS = "import neighbour\ndef mine(x): return neighbour.cost(x)\nmine.bounds = [(-5, 5)] * 2"
STUDY = """functions = ["mine", {function = "network", function_params.data = "data.csv"}]
repeats = 3
[settings]
population = 12
generations = 4
polish = false
"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster"), workers=2) as (address, *_):
        yield address


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "mine.py").write_text(PROBLEMS)
    (tmp_path / "neighbour.py").write_text("def cost(x): return float(((x - 1) ** 2).sum())")
    (tmp_path / "data.csv").write_text("a,b,class\n" + "1,2,0\n3,5,1\n2,1,0\n" * 3)
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path


def test_the_command_sends_functions_and_data_sets(address, folder):
    command = [sys.executable, "-c", "from optim_core.cli import main; main()"]
    command += ["--problems", "mine.py", "study", "study.toml", "--restart", "--out", "runs.csv"]
    tables = []
    for flags in (["--scheduler", address], ["--workers", "1"]):
        subprocess.run(command + flags, cwd=folder, check=True)
        tables.append(pd.read_csv(folder / "runs.csv").drop(columns="seconds"))
    pd.testing.assert_frame_equal(*tables)
    assert len(tables[0]) == 6


def test_the_dashboard_sends_them_too(address, folder):
    from distributed import Client

    settings = {"population": 12, "generations": 4, "polish": False}
    data = oc.run(function="network", function_params={"data": folder / "data.csv"}, **settings)
    settings["function_params.data"] = data.settings.function_params["data"]
    plan = parse_plan({"functions": ["mine", "network"], "repeats": 3, "settings": settings})
    flags = ["--scheduler", address, "--problems", folder / "mine.py"]
    with serving(os.environ["ATOLL_HOME"], flags=flags) as server, Client(address) as client:

        def tasks_done():
            return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

        before, result = tasks_done(), Visitor(server.address).study(plan).finish()
        assert result["state"] == "done", result
        assert result["view"]["problems"] == ["mine", "network"]
        assert tasks_done() > before


def test_a_users_algorithm_travels_too(address):
    class Hop(oc.Algorithm):
        def ask(self, island):
            return island.rng.normal(island.population)

    study = {"vary": {"algorithm": [Hop, [Hop, "de"]]}, "repeats": 2, "generations": 5}
    there, here = oc.study(["sphere"], **study, scheduler=address), oc.study(["sphere"], **study)
    pd.testing.assert_frame_equal(there.drop(columns="seconds"), here.drop(columns="seconds"))


def test_noise_is_independent_and_errors_are_the_users(address):
    generator, small = np.random.default_rng(1), {"generations": 1, "polish": False}
    given = small | {"bounds": [(0, 1)], "scheduler": address}
    with pytest.warns(AtollWarning, match="random"):
        assert oc.study([lambda x: generator.normal()], repeats=40, **given).fun.nunique() == 40
    with pytest.raises(OSError, match="No such file"):
        oc.study([lambda x: os.stat("absent")], repeats=2, **given)  # noqa: PTH116


@pytest.mark.filterwarnings("ignore:The cluster has no workers")
@pytest.mark.parametrize(("victim", "cause"), [(0, "lost its scheduler"), (1, "no workers left")])
def test_a_lost_cluster_is_named_and_the_study_resumes(tmp_path, monkeypatch, victim, cause):
    plan = parse_plan({"functions": ["sphere"], "repeats": 150, "settings": {"cost_us": 1}})
    item = get_item(add_study(plan))
    with running_cluster(tmp_path, workers=1) as (address, *processes):
        with pytest.raises(WorkerError, match=f"{cause}.*resumed"):
            for results, _ in complete_study(item, scheduler=address):
                if results.records:
                    monkeypatch.setattr(cluster_module, "WORKERLESS_SECONDS", 2)
                    processes[victim].kill()
        assert 0 < get_item(item.id).finished_runs < plan.size
    *_, (results, _) = complete_study(item)
    assert not results.partial


def test_one_run_is_spread_over_the_cluster(address, atoll):
    from distributed import Client

    given = {"islands": 1, "population": 12, "generations": 3, "function": "sphere", "shift": True}
    with Client(address, set_as_default=False) as client:
        spread = oc.run(scheduler=client, **given)
        assert client.status == "running"
    assert (fingerprint(spread), spread.workers) == (fingerprint(oc.run(**given)), 2)
    flags = "run --function zdt1 --generations 2 --islands 1"
    assert atoll(f"{flags} --scheduler {address}")[1][:100] == atoll(flags)[1][:100]
    with pytest.raises(ZeroDivisionError):
        oc.minimize(lambda x: 1 / 0, [(0, 1)], scheduler=address)
    with pytest.raises(ValueError, match="leave out asynchronous"):
        oc.run(asynchronous=True, scheduler=address)


def test_a_run_that_loses_a_worker_equals_the_run_on_one(tmp_path):
    given = {
        "bounds": [(-1, 1)] * 2,
        "islands": 1,
        "population": 12,
        "generations": 6,
        "polish": False,
    }
    with running_cluster(tmp_path, workers=2) as (address, _, doomed, survivor):
        victim, calls = doomed.pid, []

        def fatal(x):
            time.sleep(0.02)
            calls.append(1)
            if os.getpid() == victim and len(calls) > 10:
                os.kill(victim, 9)
            return float(x @ x)

        spread = oc.minimize(fatal, scheduler=address, **given)
        assert (doomed.poll(), survivor.poll()) == (-9, None)
    alone = oc.minimize(lambda x: float(x @ x), workers=1, **given)
    assert (spread.x.tolist(), spread.nfev) == (alone.x.tolist(), alone.nfev)
    assert spread.history.equals(alone.history)


def test_a_worker_without_atoll_is_named_and_spared(tmp_path):
    import distributed

    def hide_atoll():
        import sys

        sys.modules["optim_core.basics"] = None

    with running_cluster(tmp_path, workers=1) as (address, _, worker):
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
            client.run(hide_atoll)
        with pytest.raises(oc.SettingsError, match="has no Atoll"):
            oc.study("sphere", repeats=2, scheduler=address)
        assert worker.poll() is None


def test_a_cluster_that_scales_from_zero_gets_a_worker():
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "processes": False, "protocol": "tcp"}
    with LocalCluster(n_workers=0, **local) as cluster, Client(cluster) as client:
        cluster.adapt(minimum=0, maximum=1, interval="50ms")
        runs = oc.study(["branin"], repeats=3, scheduler=client)
    assert runs.fun.tolist() == oc.study(["branin"], repeats=3).fun.tolist()


def test_workers_on_another_python_are_sent_no_code(address, monkeypatch):
    from distributed import Client

    monkeypatch.setattr(cluster_module.platform, "python_version_tuple", lambda: ("3", "99", "0"))
    monkeypatch.setattr(Client, "run", lambda *_, **__: pytest.fail("code was sent"))
    with pytest.raises(ValueError, match=r"has Python 3\.\d+, and this is Python 3\.99"):
        oc.study(["branin"], repeats=2, scheduler=address)
