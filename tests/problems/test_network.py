import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import optim_core as oc
from optim_core.parallel.processes import end_idle_helpers
from optim_core.problems.network import data_sets
from optim_core.problems.network.training_data import training_data_of
from optim_core.settings import parse_settings
from optim_core.settings.local_data import data_id

WINE = pd.read_csv(Path(data_sets.__file__).parent / "data" / "wine.csv")
PARKINSONS = Path(__file__).parents[3] / "shared" / "data" / "parkinsons.data"
FLOWERS = """id,note,width,kind,height,flat
1,first,1.5,rose,10,7
2,second,2.5,iris,30,7
3,third,NA,iris,20,7
4,fourth,3.5,rose,50,7
5,fifth,0.5,,20,7
"""


def outputs(x):
    features = WINE.iloc[:, :-1]
    z = ((features - features.mean()) / features.std(ddof=0)).to_numpy()
    return sum(node[0] * expit(z @ node[1:-1] + node[-1]) for node in x.reshape(-1, 15))


def stored(tmp_path, text, encoding="utf-8"):
    (tmp_path / "table.csv").write_text(text, encoding=encoding)
    return data_id("table.csv", tmp_path)


@pytest.mark.parametrize("scale", [0.3, 10])
def test_value_and_gradient_agree_with_numpy(scale):
    def error(x):
        return np.mean((outputs(x) - WINE["class"]) ** 2)

    problem, x = (
        oc.problem("network", hidden=3),
        np.random.default_rng(1).uniform(-1, 1, 45) * scale,
    )
    assert problem(x) == pytest.approx(error(x), rel=1e-12)
    differences = [(error(x + step) - error(x - step)) / 2e-6 for step in 1e-6 * np.eye(45)]
    assert problem.gradient(x) == pytest.approx(differences, rel=1e-5, abs=1e-6)


def test_wine_is_learnt_with_the_default_settings():
    result = oc.run(function="network")
    nearest = np.abs(outputs(result.x)[:, None] - [0, 1, 2]).argmin(axis=1)
    assert result.accuracy == np.mean(nearest == WINE["class"]) >= 0.95
    assert (result.settings.dim, result.solved) == (150, None)
    assert WINE["class"].value_counts().sort_index().tolist() == [59, 71, 48]


@pytest.mark.skipif(not PARKINSONS.exists(), reason=f"{PARKINSONS} is absent")
def test_parkinsons_works_as_it_is(atoll):
    flags = ["--function", "network", "--function-param", f"data={PARKINSONS}", "--json"]
    result = json.loads(atoll(["run", *flags, "--generations", "20"])[1])
    assert len(result["x"]) == 10 * (22 + 2)
    assert result["accuracy"] > 147 / 195
    assert "column 'name' (text)" in result["message"]
    examples = training_data_of(result["settings"]["function_params"]["data"], None)
    assert (examples.label, np.bincount(examples.classes).tolist()) == ("status", [48, 147])


def test_text_ids_and_incomplete_rows_are_left_out_by_name(tmp_path):
    examples = training_data_of(stored(tmp_path, FLOWERS), None)
    assert (examples.label, examples.classes.tolist()) == ("kind", [1, 0, 1])
    assert examples.features == pytest.approx(np.sqrt(1.5) * np.outer([-1, 0, 1], [1, 1, 0]))
    assert examples.omissions == (
        "Left out: column 'id' (an id), column 'note' (text) and 2 rows with a missing value."
    )


def test_a_slip_in_a_column_of_numbers_is_named(tmp_path):
    examples = training_data_of(stored(tmp_path, FLOWERS.replace(",30,", ",3O,")), "KIND")
    assert "column 'height' (cell E3 holds '3O')" in examples.omissions


def test_the_same_table_has_the_same_id_in_any_form(tmp_path):
    european = FLOWERS.replace(",", ";").replace(".", ",")
    first = stored(tmp_path, FLOWERS)
    assert first == data_id(pd.read_csv(tmp_path / "table.csv")) == data_id(first)
    assert first == stored(tmp_path, european, "utf-16")


def test_arrays_run_on_worker_processes_too():
    params = {"data": (WINE.to_numpy()[:, :4], WINE["class"] > 0), "hidden": 2}
    result = oc.run(function="network", function_params=params, generations=5)
    assert result.settings.dim == 2 * (4 + 2)
    end_idle_helpers()  # they know the data folder of an earlier test
    assert oc.run(**result.settings | {"workers": 2, "backend": "processes"}).fun == result.fun


@pytest.mark.parametrize(
    ("text", "label", "cause"),
    [
        (FLOWERS, "knd", "Did you mean kind"),
        (FLOWERS, "flat", "'flat' has 1 different value"),
        ("name,kind\na,x\nb,y\nc,x\n", "kind", "No column of numbers"),
        ("a,b\n" + "".join(f"{k}.5,{k}.25\n" for k in range(101)), None, "2 to 100 classes"),
        ("a,b\n1,2\n", None, "at least 2 rows"),
        ("", None, "empty"),
    ],
    ids=range(6),
)
def test_a_table_that_cannot_be_learnt_is_refused(tmp_path, text, label, cause):
    with pytest.raises(oc.SettingsError, match=cause):
        oc.problem("network", data=stored(tmp_path, text), label=label)


def test_a_missing_file_is_named():
    with pytest.raises(oc.SettingsError, match=r"Can't read nowhere\.csv"):
        oc.problem("network", data="nowhere.csv")


def test_settings_from_a_browser_never_open_a_path(tmp_path):
    name = stored(tmp_path, FLOWERS)
    for path in (str(tmp_path / "table.csv"), f"../data-sets/{name}"):
        with pytest.raises(oc.SettingsError, match="id of a data set"):
            parse_settings({"function": "network", "function_params.data": path})
