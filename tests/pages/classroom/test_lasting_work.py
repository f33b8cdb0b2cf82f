"""Studies belong to the server."""

import io

import pandas as pd
import psutil

import optim_core as oc
from optim_core.storage.items import get_item
from optim_core.studies.plan import parse_plan
from optim_core.studies.store import add_study, complete_study
from pages._compare import work
from pages._compare.exports import titled_export
from pages._compare.sources import AnalysisOptions
from tests.dash_client import Visitor
from tests.dashboard import serving
from tests.pages.server.test_jobs import eventually

SLOW = {"functions": ["rastrigin"], "vary": {"islands": [1, 4]}, "settings": {"cost_us": 10}}


def work_of(visitor):
    return visitor.get("jobs/lasting").json()


def tell(visitor, action, job):
    visitor.session.post(f"{visitor.address}jobs/{action}", data=job).raise_for_status()


def begin_and_leave(visitor, repeats):
    job = visitor.study(parse_plan(SLOW | {"repeats": repeats}))
    tell(visitor, "leave", job.until(lambda progress: "job" in progress).progress["job"])


def test_a_visitors_studies_are_their_own_and_leave_room_for_a_run(classroom):
    owner, other = Visitor(classroom.address), Visitor(classroom.address)
    for _ in range(3):
        begin_and_leave(owner, 2000)
    eventually(lambda: sum(each["share"] > 0 for each in work_of(owner)) == 2, 60)
    assert owner.explore().finish()["state"] == other.explore().finish()["state"] == "done"
    under_way = work_of(owner)
    assert [each["state"] for each in under_way] == ["running", "running", "queued"]

    tell(other, "cancel", under_way[0]["job"])
    refusal = other.call(
        "history-list.data", {"history-change": {"id": under_way[0]["item"], "resume": True}}
    )
    assert "Only the browser that began" in refusal["html"]
    assert (work_of(other), len(work_of(owner))) == ([], 3)
    for each in reversed(under_way):
        tell(owner, "cancel", each["job"])
    assert work_of(owner) == []


def test_the_page_that_began_a_study_hears_that_another_cancelled_it(classroom):
    owner = Visitor(classroom.address)
    job = owner.study(parse_plan(SLOW | {"repeats": 2000})).until(lambda now: "news" in now)
    tell(owner, "cancel", work_of(owner)[0]["job"])
    assert job.finish()["state"] == "cancelled"


def test_a_killed_server_loses_no_finished_run_and_one_click_resumes(tmp_path, monkeypatch):
    monkeypatch.setenv("ATOLL_HOME", str(tmp_path))
    with serving(tmp_path) as server:
        begin_and_leave(visitor := Visitor(server.address), 20)
        news = eventually(lambda: next((x for x in work_of(visitor) if x["share"]), None), 60)
        helpers = psutil.Process(server.pid).children(recursive=True)
        server.kill()
        psutil.wait_procs(helpers, 20)
    assert round(40 * news["share"]) <= (kept := get_item(news["item"]).finished_runs) < 40

    with serving(tmp_path) as server:
        visitor, request = Visitor(server.address), {"id": news["item"], "resume": True}
        for _ in range(2):  # a double click
            listing = visitor.call("history-list.data", {"history-change": request})
        assert (f"{kept} of 40 runs" in listing["html"], len(work_of(visitor))) == (True, 1)
        eventually(lambda: not work_of(visitor), 90)
        exported = visitor.get(f"compare/export/runs.csv?source={news['item']}")
    unbroken = oc.study(["rastrigin"], {"islands": [1, 4]}, 20)
    assert pd.read_csv(io.BytesIO(exported.content)).nfev.equals(unbroken.nfev)


def test_work_that_fails_with_no_page_says_why_in_history(tmp_path, monkeypatch):
    monkeypatch.setenv("ATOLL_HOME", str(tmp_path))
    study = add_study(parse_plan(SLOW | {"repeats": 6}))
    with serving(tmp_path, flags=["--limit", "runs=10"]) as server:
        visitor = Visitor(server.address)
        visitor.call("history-list.data", {"history-change": {"id": study, "resume": True}})
        assert eventually(
            lambda: (
                "limit is 10" in visitor.call("history-list.data", {"history-change": {}})["html"]
            ),
            60,
        )


def test_a_large_study_is_read_and_exported_by_a_job_as_by_the_server(tmp_path, monkeypatch):
    monkeypatch.setenv("ATOLL_HOME", str(tmp_path))
    plan = {"functions": ["branin", "camel"], "vary": {"interval": list(range(1, 41))}}
    study = add_study(parse_plan(plan | {"repeats": 4, "settings": {"generations": 3}}))
    list(complete_study(get_item(study), 1))
    _, expected = titled_export("report.html", AnalysisOptions.parse({"source": study}))
    with serving(tmp_path) as server:
        visitor = Visitor(server.address)
        view = visitor.call("reading-view.data", {"reading-request": {"source": study}})
        assert view["head"] == work.read({"source": study})["head"]
        assert "sweep" in view["across"]["figures"]
        report = visitor.get(f"compare/export/report.html?source={study}")
        assert report.content == expected.encode()
        wrong = visitor.get(f"compare/export/nothing?source={study}")
        assert (wrong.status_code, "Unknown format" in wrong.text) == (400, True)
