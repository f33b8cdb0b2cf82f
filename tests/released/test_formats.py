"""What a release stored opens, whole, in every later one. Never change the files of a format."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest

import optim_core as oc
from optim_core.lessons.experiment import search
from optim_core.lessons.lesson_file import read_lesson
from optim_core.scaling.measurement import measurement_csv
from optim_core.settings import parse_settings
from optim_core.settings.writing import from_query
from optim_core.storage.database import database_path
from optim_core.storage.items import list_items
from optim_core.studies.store import complete_study, load_study
from pages import history
from pages._compare import work
from pages._compare.links import plan_of_link
from pages._scaling.cards import scaling_report
from pages._ui.form_values import from_link, to_settings

FORMAT_1 = Path(__file__).parent / "format_1"
LINKS = json.loads((FORMAT_1 / "links.json").read_text(encoding="utf-8"))
OUTCOME = ["problem", "variant", "repeat", "seed", "fun", "error", "solved", "nfev", "nit"]


@pytest.fixture
def stored():
    database_path().parent.mkdir(parents=True)
    shutil.copy(FORMAT_1 / "atoll.db", database_path())
    return list_items()


def assert_are_the_stored_runs(table):
    runs = pd.read_csv(FORMAT_1 / "runs.csv")
    pd.testing.assert_frame_equal(table[OUTCOME], runs[OUTCOME], check_dtype=False, rtol=1e-9)


def test_history_lists_all_and_keeps_its_links(stored):
    assert [item.kind for item in stored] == ["scaling", "run", "run", "run", "study"]
    listed = history.listing()["html"].replace("&amp;", "&")
    assert [link for link in LINKS["history"] if link not in listed] == []


def test_a_stored_study_has_every_run(stored):
    assert_are_the_stored_runs(load_study(stored[-1]).table)
    assert "Does migration help? ω" in work.read({"source": stored[-1].id})["head"]["html"]


def test_a_stored_study_can_be_resumed(stored):
    with closing(sqlite3.connect(database_path())) as connection, connection:
        connection.execute("DELETE FROM runs WHERE repeat = 2")
    *_, (results, _) = complete_study(stored[-1], workers=1)
    assert_are_the_stored_runs(results.table)


def test_a_stored_run_repeats(stored):
    for item in stored[1:4]:
        assert oc.run(**item.definition).fun == pytest.approx(item.content["fun"], rel=1e-9)


def test_a_partial_study_and_a_measurement_open():
    database_path().parent.mkdir(parents=True)
    with closing(sqlite3.connect(database_path())) as connection:
        connection.executescript((FORMAT_1 / "partial.sql").read_text(encoding="utf-8"))
    items = {item.kind: item for item in list_items()}
    assert history.listing()["html"].count("data-item") == 3

    view = work.read({"source": items["study"].id})
    assert "Partial: 8 of 12 runs" in view["head"]["html"]
    assert view["problems"] == ["branin", "bowl"]
    assert view["within"]["figures"].keys() == {"boxes", "median"}
    assert parse_settings(items["run"].definition).function == "camel"
    figures = scaling_report(items["scaling"].content).figures
    assert {"speedup", "timeline", "factors"} <= figures.keys()
    assert "projected" in measurement_csv(items["scaling"].content)


def test_a_study_file_gives_its_runs(atoll, tmp_path):
    assert atoll(["study", FORMAT_1 / "study.toml", "--out", tmp_path / "runs.csv"])[0] == 0
    assert_are_the_stored_runs(pd.read_csv(tmp_path / "runs.csv"))


@pytest.mark.parametrize("name", ["runs.csv", "summary.csv"])
def test_an_export_is_imported(atoll, name):
    means = pd.read_csv(FORMAT_1 / "runs.csv").groupby(["problem", "variant"])["error"].mean()
    ranks = means.groupby("problem").rank().groupby("variant").mean()
    _, output, _ = atoll(["stats", FORMAT_1 / name, "--metric", "error", "--json"])
    assert json.loads(output)["mean_ranks"] == pytest.approx(ranks.to_dict())


@pytest.mark.parametrize("path", sorted((FORMAT_1 / "lessons").iterdir()), ids=lambda p: p.stem)
def test_a_lesson_file_opens_and_runs(path):
    lesson = read_lesson(path)
    assert f'title = "{lesson.title}"' in path.read_text(encoding="utf-8")
    plan = lesson.plan(lesson.start, seed=1)
    if not lesson.workers:
        assert lesson.choice_that_holds(search(plan, lambda share: None, 1).figures).usual


@pytest.mark.parametrize("case", LINKS["explore"], ids=lambda case: case["link"][:24])
def test_a_link_to_explore_gives_its_run(case):
    values, complaints = from_link(from_query(urlsplit(case["link"]).query))
    result = oc.run(**to_settings(values).as_keywords())
    assert complaints == []
    assert (result.nfev, result.fun) == (case["nfev"], pytest.approx(case["fun"], rel=1e-9))


@pytest.mark.parametrize("case", LINKS["compare"], ids=lambda case: case["link"][:16])
def test_a_link_to_compare_gives_its_plan(case):
    query = parse_qs(urlsplit(case["link"]).query)
    given = {key: each[0] if len(each) == 1 else each for key, each in query.items()}
    assert plan_of_link(given).as_dict() == case["plan"]
