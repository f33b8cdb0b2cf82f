import json

import pytest

from optim_core.analysis.exporting import runs_csv
from tests.analysis.samples import study


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "table.csv"
    rows = (f"f{n},{n},{2 * n},{4 * n}" for n in range(1, 9))
    path.write_text("\n".join(["problem,A,B,C", *rows]))
    return path


def test_json(atoll, table):
    code, output, errors = atoll(["stats", table, "--json"])
    result = json.loads(output)
    assert (code, errors) == (0, "")
    assert result["friedman"]["statistic"] == 16
    assert result["mean_ranks"] == {"A": 1, "B": 2, "C": 3}
    assert result["critical_difference"] == pytest.approx(2.3437 / 2, abs=1e-4)
    first = {"a": "A", "b": "B", "pvalue": 2 / 256, "adjusted": 6 / 256, "winner": "A"}
    assert result["pairs"][0].items() >= first.items()


@pytest.mark.parametrize(
    ("flags", "winner"), [("--maximize", "B"), ("--alpha 0.01", None), ("--floor 100", None)]
)
def test_flags(atoll, table, flags, winner):
    _, output, _ = atoll(["stats", table, "--json", *flags.split()])
    assert json.loads(output)["pairs"][0]["winner"] == winner


def test_the_text_starts_with_the_verdict(atoll, table):
    _, output, _ = atoll(["stats", table])
    assert output.startswith("Over 8 problems, A has significantly lower values than B and C")
    assert "Chi-square 16.00 with 2 degrees of freedom" in output
    assert ["f3", "3", "*", "6", "12"] in [line.split() for line in output.splitlines()]


def test_the_runs_of_one_problem(atoll, table):
    table.write_text(runs_csv(study(problems=1, repeats=10)))
    _, output, _ = atoll(["stats", table, "--metric", "ert"])
    assert "Expected running time" in output
    assert "Rank-sum tests" in output
    assert json.loads(atoll(["stats", table, "--json"])[1])["friedman"] is None


@pytest.mark.parametrize(
    ("ending", "flags", "cause"),
    [("\nf9,1,x,3", "", "Cell C10"), ("", "--alpha 5", "alpha"), ("", "--floor nan", "floor")],
)
def test_bad_input_exits_with_one_line(atoll, table, ending, flags, cause):
    table.write_text(table.read_text() + ending)
    code, output, errors = atoll(["stats", table, *flags.split()])
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors


def test_a_missing_file(atoll, tmp_path):
    code, _, errors = atoll(["stats", tmp_path / "absent.csv"])
    assert code == 2
    assert "absent.csv" in errors
