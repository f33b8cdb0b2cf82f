"""Only a plain layout is read without a question."""

import json

import pandas as pd
import pytest

import optim_core as oc
from optim_core.analysis.importing.reading import Question
from tests.analysis.samples import read_scores

MILESTONES = """{},F1,F2,F3,F4
{},90,800,70,12
{},9,85,31,11
{},0.5,7,30,2
{},0.1,6,4,1
"""
STATISTICS = "{},GA,PSO,DE\navg,3,2,1\nstd,0.3,0.5,0.2\nbest,2,1,0.5\nworst,4,3,2\n{},2.9,2,1\n"


@pytest.mark.parametrize(
    "labels",
    [
        ("", "1e3", "1e4", "1e5", "1e6"),
        ("FES", 1000, 10000, 100000, 1000000),
        ("", "FEs=1000", "FEs=5000", "FEs=10000", "FEs=50000"),
        ("budget", "10%", "20%", "50%", "100%"),
    ],
)
def test_milestones_get_a_question(labels):
    with pytest.raises(Question):
        read_scores(MILESTONES.format(*labels).encode(), "errors.csv")


def test_algorithms_in_order_of_merit_get_none():
    table = MILESTONES.format("algorithm", "GA", "PSO", "DE", "CMA-ES")
    assert read_scores(table.encode(), "errors.csv").scores.variants == [
        "GA",
        "PSO",
        "DE",
        "CMA-ES",
    ]


@pytest.mark.parametrize("labels", [("", "median"), ("", "time"), ("", "SR")])
def test_rows_of_statistics_get_a_question(labels):
    with pytest.raises(Question, match="statistics"):
        read_scores(STATISTICS.format(*labels).encode(), "errors.csv")


def test_a_frame_of_values_alone_is_told_how_to_name_its_rows():
    frame = pd.DataFrame({"GA": [3.0, 5, 2, 9], "PSO": [1.0, 4, 3, 7], "DE": [0.5, 2, 1, 8]})
    with pytest.raises(ValueError, match=r'rename_axis\("problem"\)') as caught:
        oc.compare(frame)
    assert "--" not in str(caught.value)
    ranks = oc.compare(frame.rename_axis("problem")).mean_ranks
    assert ranks == frame.rank(axis=1).mean().to_dict()
    assert oc.compare(frame.rename_axis("run")).friedman is None


def test_json_has_no_infinity(atoll, tmp_path):
    def refuse(word):
        raise AssertionError(word)

    (tmp_path / "errors.csv").write_text("problem,a,b\nf1,1,2\nf2,1,inf\nf3,1,2\n")
    never = ["run", "--formula", "sqrt(-1-x^2)", "--bounds", "0,1", "--json"]
    for words in (["stats", tmp_path / "errors.csv", "--json"], never):
        output = atoll(words)[1]
        assert "null" in output
        json.loads(output, parse_constant=refuse)
