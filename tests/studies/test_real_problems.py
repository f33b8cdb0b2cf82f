"""Studies with constraints, a maximum, or two objectives of the user's own."""

import io
import json
import zipfile

import moocore
import numpy as np
import pandas as pd
import pytest

import optim_core as oc
from optim_core.analysis.comparison import compare, within_problem
from optim_core.analysis.exporting import runs_csv, summary_csv
from optim_core.analysis.scores import scores_of_runs
from optim_core.analysis.summary import summarise
from optim_core.figures.anytime import median_convergence
from optim_core.storage.items import get_item
from optim_core.studies.anytime import ecdf
from optim_core.studies.iohprofiler import iohprofiler_zip
from optim_core.studies.plan import parse_plan
from optim_core.studies.store import add_study, complete_study, load_study
from tests.analysis.samples import read_scores

EFFORTS = {"brief": {"generations": 0, "population": 20}, "long": {"generations": 60}}


def stored(**plan):
    name = add_study(parse_plan({"variants": EFFORTS, "repeats": 8} | plan))
    list(complete_study(get_item(name), workers=1))
    return load_study(get_item(name))


@pytest.mark.parametrize("metric", ["error", "fun", "nfev", "seconds"])
def test_a_run_with_no_feasible_point_is_the_worst_by_any_measure(metric):
    results = stored(functions=["spring"], settings={"polish": False})
    shares = results.table.groupby("variant").feasible.mean()
    assert shares["brief"] < 0.5 < shares["long"]
    scores = scores_of_runs(results.table, metric)
    assert within_problem(scores, "spring")[0].effect <= shares["brief"]
    brief, long = summarise(scores).rows["spring"]
    assert (brief.feasible, brief.best, long.best) == (shares["brief"], False, True)
    assert "100% feasible" in long.text
    assert "Runs with no feasible point count as the worst" in compare(scores).verdict
    again = read_scores(runs_csv(results.table).encode(), "runs.csv", metric).scores
    assert compare(again).verdict == compare(scores).verdict
    assert max(ecdf(results).shares["brief"]) <= shares["brief"]
    heights = np.concatenate(
        [each["y"] for each in median_convergence(results, "spring", 0)["data"]]
    )
    assert np.nanmax(heights) < 10


def test_more_feasible_runs_beat_better_values_across_problems():
    runs = pd.DataFrame(
        [
            {"problem": p, "variant": name, "fun": value, "feasible": repeat < feasible}
            for p in range(8)
            for name, value, feasible in (("lucky", 1, 1), ("steady", 9, 3), ("sure", 20, 4))
            for repeat in range(4)
        ]
    )
    comparison = compare(scores_of_runs(runs, "fun"))
    assert comparison.mean_ranks == {"lucky": 3, "steady": 2, "sure": 1}
    summary = summary_csv(summarise(scores_of_runs(runs, "fun")))
    assert compare(read_scores(summary.encode(), "table.csv").scores).pairs == comparison.pairs
    assert [pair.winner for pair in comparison.pairs] == ["steady", "sure", "sure"]


def test_maximising_reads_rightly_everywhere():
    hill = {"name": "hill", "formula": "9 - sum(x^2)", "bounds": [-5, 5], "dim": 4}
    results = stored(functions=[hill], settings={"maximize": "true", "polish": False})
    scores = scores_of_runs(results.table, results.usual_metric)
    assert "long has significantly higher final values" in compare(scores).verdict
    assert read_scores(runs_csv(results.table).encode(), "runs.csv", "fun").scores.maximize
    median = median_convergence(results, "hill", 0)["data"][-1]["y"]
    assert median[0] < median[-1] == pytest.approx(9, abs=0.01)
    shares = ecdf(results).shares
    assert shares["long"][-1] > shares["brief"][-1]
    archive = zipfile.ZipFile(io.BytesIO(iohprofiler_zip(results)))
    index = json.loads(archive.read("variant_2/IOHprofiler_f1.json"))
    assert index["maximization"]
    assert index["scenarios"][0]["runs"][0]["best"]["y"] == results.table.fun[8]
    with pytest.raises(ValueError, match="either minimises or maximises"):
        oc.study([hill], vary={"maximize": [False, True]})


def test_all_runs_share_one_reference_point():
    problem = {"formula": "x^2 + y^2; (x - 2)^2 + y^2", "bounds": [-5, 5]}
    results = stored(functions=[{"name": "bowls"} | problem], repeats=3)
    table = results.table
    fronts = [
        oc.run(**problem, **EFFORTS[run.variant], seed=run.seed).front for run in table.itertuples()
    ]
    together = np.concatenate(fronts)
    reference = together.max(axis=0) + 0.1 * np.ptp(together, axis=0)
    expected = [moocore.hypervolume(front, ref=reference) for front in fronts]
    assert table.hypervolume.tolist() == pytest.approx(expected)
    assert (
        f"({reference[0]:.6g}, {reference[1]:.6g}), taken from all runs"
        in results.reference_notes[0]
    )
    assert results.usual_metric == "hypervolume"
    assert table.igd[:3].min() > table.igd[3:].max()
    assert ecdf(results).shares["long"][-1] > ecdf(results).shares["brief"][-1]


def test_python_constraints_go_to_the_workers():
    def runs(workers):
        limit = {"type": "ineq", "fun": lambda x: x[0] - 1}
        table = oc.study(["sphere"], repeats=4, constraints=limit, generations=5, workers=workers)
        return table.drop(columns="seconds")

    pd.testing.assert_frame_equal(runs(2), runs(1))
    assert runs(1).fun.tolist() == pytest.approx([1] * 4)


def test_shares_of_feasible_runs_are_found_in_any_order_and_case():
    table = "problem,b (Feasible),a,b,A (feasible)\np1,1,1.5,2.5,0.5\np2,0.25,3.5,1.5,1\np3,1,1,2,1"
    scores = read_scores(table.encode(), "table.csv", maximize=False).scores
    assert compare(scores).mean_ranks == pytest.approx({"a": 4 / 3, "b": 5 / 3})
