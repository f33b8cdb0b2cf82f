import io
import json
import os
import zipfile

import numpy as np
import pandas as pd
import psutil
import pytest

import optim_core as oc
from optim_core.parallel.errors import WorkerError
from optim_core.studies import runner
from optim_core.studies.anytime import ecdf, quartiles
from optim_core.studies.iohprofiler import iohprofiler_zip
from optim_core.studies.plan import parse_plan
from optim_core.studies.results import Results
from optim_core.studies.runner import run_study

COLUMNS = "problem variant repeat seed fun error solved nfev nit seconds"
STUDY = {"functions": ["rastrigin:3", "branin"], "vary": {"islands": [1, 4]}, "repeats": 4}


def results_of(given, **how):
    plan = parse_plan(given)
    return Results(plan, [record for batch in run_study(plan, **how) for record in batch])


def timeless(table):
    return table.drop(columns="seconds")


def test_each_row_is_the_run_that_its_seed_gives():
    runs = oc.study(**STUDY, migration="ring")
    assert list(runs.columns[:10]) == [
        "problem",
        "variant",
        "repeat",
        "seed",
        "fun",
        "error",
        "solved",
        "nfev",
        "nit",
        "seconds",
    ]
    assert len(runs) == 16
    row = runs.iloc[6]
    alone = oc.run(function="rastrigin", dim=3, islands=4, migration="ring", seed=row.seed)
    assert (row.problem, row.variant, row["repeat"]) == ("rastrigin:3", "islands=4", 2)
    assert (row.fun, row.nfev, row.nit, row.solved) == (alone.fun, alone.nfev, alone.nit, True)
    course = alone.history.groupby("generation").agg(best=("best", "min"), calls=("nfev", "sum"))
    assert row.calls_to_target == course.calls[course.best <= 1e-4].min()


@pytest.mark.parametrize("fork", [True, False])
def test_workers_change_nothing(monkeypatch, fork):
    if fork and not hasattr(os, "fork"):
        pytest.skip("no fork on this system")
    monkeypatch.setattr(runner, "can_fork", lambda: fork)
    pd.testing.assert_frame_equal(*(timeless(oc.study(**STUDY, workers=n)) for n in (1, 2)))


def test_python_functions_run_on_workers():
    centre = np.array([0.25, -0.5])
    functions = [lambda x: float(((x - centre) ** 2).sum()), {"function": "sphere"}]
    given = {
        "vary": {"algorithm": ["pso", "de"]},
        "repeats": 2,
        "bounds": [(-1, 1)] * 2,
        "population": 20,
    }
    serial, parallel = (timeless(oc.study(functions, **given, workers=n)) for n in (1, 2))
    pd.testing.assert_frame_equal(serial, parallel)
    assert serial.fun.max() < 1e-8
    assert serial.solved.isna().sum() == 4


def test_a_function_that_raises_ends_the_study_with_its_own_error():
    def broken(x):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        oc.study([broken], repeats=4, bounds=[(0, 1)], workers=2)


def test_a_killed_worker_is_reported():
    before = set(psutil.Process().children())
    batches = run_study(parse_plan(STUDY | {"repeats": 5000}), workers=3)
    next(batches)
    fresh = set(psutil.Process().children()) - before
    workers = [each for each in fresh if "resource_tracker" not in " ".join(each.cmdline())]
    workers[0].kill()
    with pytest.raises(WorkerError, match="ended unexpectedly"):
        list(batches)
    assert psutil.wait_procs(workers, timeout=10)[1] == []


def test_two_objectives_give_front_indicators():
    results = results_of({"functions": ["zdt1"], "repeats": 2, "settings": {"generations": 30}})
    row = results.table.iloc[1]
    alone = oc.run(function="zdt1", generations=30, seed=row.seed)
    assert (row.igd, row.hypervolume) == (alone.igd, alone.hypervolume)
    assert results.usual_metric == "igd"
    assert results.curves.heights[-1] == pytest.approx(alone.igd, rel=1e-4)


def test_curves_agree_with_the_histories_of_the_runs():
    settings = {"stop": "none", "generations": 900, "polish": False, "algorithm": "de"}
    results = results_of({"functions": ["sphere:6"], "repeats": 3, "settings": settings})
    histories = [
        oc.run(function="sphere", dim=6, seed=seed, **settings)
        .history.groupby("generation")
        .best.min()
        for seed in results.table.seed
    ]
    assert len(results.curves.evaluations) < sum(
        each.nunique() for each in histories
    )  # it was thinned

    def errors_at(calls):
        return np.array([each[calls // 200 - 1] for each in histories])

    curves = ecdf(results)
    expected = [
        (errors_at(int(calls))[:, None] <= curves.targets).mean() for calls in curves.evaluations
    ]
    np.testing.assert_allclose(curves.shares["default"], expected)
    calls, (_, median, _) = quartiles(results, "sphere:6", "default")
    exact = np.array([np.median(errors_at(int(each))) for each in calls])
    assert (exact <= median).all()
    assert (median <= exact.clip(1e-16) * 10**0.2).all()


def test_iohinspector_finds_every_run(tmp_path):
    iohinspector = pytest.importorskip("iohinspector")
    results = results_of(
        STUDY
        | {
            "functions": ["sphere:3", "branin"],
            "settings": {"polish": False, "tolerance": 0, "generations": 150},
        }
    )
    zipfile.ZipFile(io.BytesIO(iohprofiler_zip(results))).extractall(tmp_path)
    manager = iohinspector.DataManager()
    manager.add_folder(str(tmp_path))
    rows = pd.DataFrame(
        manager.load(monotonic=False, include_meta_data=True).to_dict(as_series=False)
    )
    runs = rows.groupby(["function_id", "algorithm_name", "run_id"])
    assert runs.evaluations.min().tolist() == [1] * 16
    assert runs.evaluations.max().tolist() == results.table.nfev.tolist()
    assert runs.raw_y.min().tolist() == results.table.error.tolist()
    assert 0 < results.table.error[0] < 1e-12
    first = oc.run(
        function="sphere",
        dim=3,
        seed=results.table.seed[0],
        population=1,
        islands=1,
        generations=0,
        polish=False,
    )
    assert rows.sort_values(["function_id", "run_id", "evaluations"]).raw_y.iloc[0] == first.fun


def test_the_first_call_of_a_run_depends_on_problem_and_seed_alone():
    """The IOHprofiler export relies on it."""
    firsts = set()
    for settings in ({"population": 1, "islands": 1}, {"algorithm": "de"}, {"islands": 7}):
        seen = []
        oc.minimize(
            lambda x, seen=seen: seen.append(tuple(x)) or 0.0,
            [(0, 1)] * 3,
            generations=0,
            **settings,
        )
        firsts.add(seen[0])
    assert len(firsts) == 1


def test_a_cluster_gives_the_same_runs_though_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    given = STUDY | {"repeats": 30, "settings": {"cost_us": 3}}
    plan, records = parse_plan(given), []
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **local) as cluster:
        victim = psutil.Process(cluster.workers[0].pid)
        for batch in run_study(plan, scheduler=cluster.scheduler_address):
            records += batch
            if victim and len(records) > 20:
                victim.kill()
                victim, killed_at = None, len(records)
    assert killed_at < plan.size
    expected = results_of(STUDY | {"repeats": 30}).table
    pd.testing.assert_frame_equal(timeless(Results(plan, records).table), timeless(expected))


def test_iohinspector_sees_bbobs_own_numbers_dimensions_and_instances(tmp_path):
    iohinspector = pytest.importorskip("iohinspector")
    functions = ["bbob8:2", "bbob8:5", "bbob8:2:instance=7", "bbob3:2", "branin"]
    results = results_of({"functions": functions, "repeats": 2, "settings": {"generations": 3}})
    zipfile.ZipFile(io.BytesIO(iohprofiler_zip(results))).extractall(tmp_path)
    manager = iohinspector.DataManager()
    manager.add_folder(str(tmp_path))
    runs = manager.overview.select("function_id", "dimension", "instance", "best_y").rows()
    places = [(8, 2, 1), (8, 5, 1), (8, 2, 7), (3, 2, 1), (29, 2, 1)]
    expected = [(*places[k // 2], error) for k, error in enumerate(results.table.error)]
    assert sorted(runs) == sorted(expected)


PEAK = {"name": "peak", "formula": "5 - x^2 - y^2", "bounds": [-1, 1], "maximize": True}


@pytest.mark.parametrize(
    ("functions", "column"),
    [
        (["bbob8:2:instance=70000", "branin"], "error"),
        ([PEAK, PEAK | {"name": "known", "minimum": 5}], "fun"),
    ],
)
def test_iohprofiler_data_of_a_large_instance_or_of_maximised_problems(tmp_path, functions, column):
    iohinspector = pytest.importorskip("iohinspector")
    results = results_of({"functions": functions, "repeats": 2, "settings": {"generations": 3}})
    zipfile.ZipFile(io.BytesIO(iohprofiler_zip(results))).extractall(tmp_path)
    manager = iohinspector.DataManager()
    manager.add_folder(str(tmp_path))
    assert sorted(manager.overview["best_y"]) == pytest.approx(sorted(results.table[column]))
    assert set(manager.overview["function_name"]) == set(results.table.problem)
    directions = {
        json.loads(path.read_bytes())["maximization"] for path in tmp_path.rglob("*.json")
    }
    assert len(directions) == 1
