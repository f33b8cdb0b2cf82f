import time

import numpy as np
import pytest

import optim_core as oc
from optim_core.engine.migration.topologies import TOPOLOGIES
from optim_core.runs.runner import execute
from optim_core.settings import parse_settings
from optim_core.studies.record import Key, record_of
from tests.support import fingerprint

STEADY = {"stop": "none", "polish": False, "generations": 30, "interval": 4}
WORKERS = [{"workers": 1}, {"workers": 2}, {"workers": 2, "backend": "processes"}]


@pytest.mark.parametrize("workers", WORKERS, ids=str)
@pytest.mark.parametrize("migration", sorted(TOPOLOGIES.keys() - {"broadcast"}))
def test_exchange_k_uses_the_edges_of_the_synchronous_run(migration, workers):
    given = STEADY | {"migration": migration, "islands": 6}
    free, waiting = oc.run(asynchronous=True, **given, **workers), oc.run(**given)
    assert sorted(free.migrations.values.tolist()) == sorted(waiting.migrations.values.tolist())
    assert (free.nfev, free.nit, len(free.history)) == (waiting.nfev, 30, 6 * 31)
    assert free.fun == oc.problem("rastrigin")(free.x)
    assert ("timing" in free.message) == (workers["workers"] > 1)


def test_on_one_worker_it_repeats_however_often_python_looks():
    given = {
        "asynchronous": True,
        "algorithm": "ga,multistart,pso",
        "budget": 30_000,
        "interval": 2,
    }
    watched = execute(parse_settings(given | {"cost_us": 2}), True, lambda so_far: so_far(), 1)
    assert fingerprint(watched) == fingerprint(oc.run(workers=1, **given))


def test_migrants_arrive_and_under_broadcast_only_the_leader_sends():
    given = STEADY | {"algorithm": "de", "asynchronous": True, "workers": 1, "interval": 1}
    given["params"] = {"F": 0, "CR": 1}  # nothing new is found
    for migration, bests in (("none", 4), ("ring", 1), ("broadcast", 1)):
        result = oc.run(migration=migration, **given)
        assert result.history.query("generation == 30").best.nunique() == bests
    assert result.migrations.source[0] == result.history.query("generation == 0").best.idxmin()


@pytest.mark.parametrize("workers", WORKERS, ids=str)
def test_each_island_rests_by_itself(workers):
    ends = (
        oc.run(asynchronous=True, migration="none", **workers)
        .history.groupby("island")
        .generation.max()
    )
    assert ends.nunique() > 1
    first = oc.run(asynchronous=True, migration="none", quorum="any", **workers)
    assert first.message.startswith("Island") and first.nit <= ends.max()
    spent = oc.run(
        asynchronous=True, algorithm="de,multistart", islands=2, budget=9000, stop="none", **workers
    )
    assert spent.nfev == 9000 and "spent its budget" in spent.message
    de, multistart = spent.history.groupby("island").generation.max()
    assert de > 3 * multistart
    assert spent.plot("takeover").data and spent.plot("cloud").frames


def test_one_island_is_the_usual_run():
    assert fingerprint(oc.run(islands=1, asynchronous=True)) == fingerprint(oc.run(islands=1))


def test_an_island_that_is_stuck_does_not_hold_up_the_other(tmp_path):
    class Quick(oc.Algorithm):
        def ask(self, island):
            (tmp_path / str(island.generation)).touch()
            return island.population

    class Stuck(oc.Algorithm):
        def ask(self, island):
            deadline = time.monotonic() + 30
            while not (tmp_path / "30").exists():
                assert time.monotonic() < deadline
                time.sleep(0.01)
            return island.population

    for order in ([Quick, Stuck], [Stuck, Quick]):
        assert (
            oc.run(
                algorithm=order,
                islands=2,
                asynchronous=True,
                workers=2,
                backend="threads",
                migration="ring",
                **STEADY,
            ).nit
            == 30
        )
        (tmp_path / "30").unlink()


def test_a_studys_curve_counts_the_evaluations_of_all_islands():
    values = []

    def logged(x):
        values.append(float(x @ x + np.sin(9 * x).sum()))
        return values[-1]

    given = {
        "function": logged,
        "bounds": [(-3, 3)] * 4,
        "algorithm": "de,multistart",
        "islands": 2,
    }
    settings = parse_settings(
        given | STEADY | {"asynchronous": True, "population": 12, "budget": 1500, "interval": 1}
    )
    curve = np.frombuffer(record_of(Key(0, 0, 0), execute(settings, most_workers=1)).curve)
    for evaluations, best in curve.reshape(-1, 2):
        assert min(values[: int(evaluations)]) == pytest.approx(best)
