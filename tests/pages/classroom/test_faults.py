import os
import shutil
import signal
import socket
import sqlite3
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

from optim_core.studies.plan import parse_plan
from tests.dash_client import Visitor
from tests.dashboard import serving

ENDLESS = {"stop": "none", "generations": 10**7}
LONG_STUDY = {"functions": ["rastrigin:10"], "vary": {"islands": [1, 2]}, "repeats": 40_000}
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")


def family(server):
    processes = []
    for each in psutil.Process(server.pid).children(recursive=True):
        with suppress(psutil.Error):
            processes += [each] * (each.status() != psutil.STATUS_ZOMBIE)
    return processes


def settled(ask, expected, seconds=15):
    deadline = time.monotonic() + seconds
    while ask() != expected and time.monotonic() < deadline:
        time.sleep(0.05)
    return ask()


def survivors(processes):
    alive = psutil.wait_procs(processes, timeout=5)[1]
    return [each for each in alive if each.status() != psutil.STATUS_ZOMBIE]


def idle_family(server, visitor):
    """The fork server, its tracker and the processes that wait for jobs."""
    assert visitor.explore().finish()["state"] == "done"
    time.sleep(0.5)
    return family(server)


def woken_after_now(process):
    before = process.num_ctx_switches()
    return lambda: process.num_ctx_switches() != before


def leftovers():
    temporary = Path(tempfile.gettempdir())
    return {*temporary.glob("atoll-shared-*"), *Path("/dev/shm").glob("*")}


def test_short_runs_pass_long_ones_even_those_that_never_pause(classroom):
    hogs = [Visitor(classroom.address).explore(cost_us=10**7) for _ in range(os.cpu_count())]
    study = Visitor(classroom.address).study(parse_plan(LONG_STUDY))
    study.until(lambda progress: progress.get("share"))
    assert Visitor(classroom.address).explore().finish()["state"] == "done"
    for job in (*hogs, study):
        job.poll()
        assert job.result is None
        job.cancel()


def test_a_hundred_rounds_of_cancel_or_kill_leave_nothing(classroom):
    visitor, before = Visitor(classroom.address), leftovers()
    idle = len(idle_family(classroom, visitor))
    kinds = [
        lambda: visitor.explore(**ENDLESS, workers=2),
        lambda: visitor.study(parse_plan(LONG_STUDY)),
        lambda: visitor.explore(**ENDLESS, workers=2, backend="processes"),
        lambda: visitor.explore(
            **ENDLESS, workers=2, backend="processes", parallel="master-worker"
        ),
        lambda: visitor.explore(**ENDLESS, workers=2, backend="processes", asynchronous=True),
    ]
    for round_number in range(100):
        assert settled(lambda: len(family(classroom)), idle) == idle
        waiting = [each for each in family(classroom) if each.ppid() != classroom.pid]
        spare = min(
            waiting, key=lambda each: (each.create_time(), each.pid)
        )  # it gets the next job
        has_woken = woken_after_now(spare)
        job = kinds[round_number % 5]()
        if round_number < 10:  # these get as far as their workers; the rest end at any moment
            job.until(lambda progress: progress.get("share"))
        assert settled(has_woken, True)
        time.sleep(round_number % 7 * 0.04)
        if round_number % 2:
            job.cancel()
        else:
            spare.kill()
            assert "ended unexpectedly" in job.finish(every=0.02)["message"]
        assert survivors([spare]) == []
    assert settled(lambda: len(family(classroom)), idle) == idle
    assert settled(lambda: leftovers() - before, set()) == set()
    measured = visitor.explore().body["state"]
    values = {each["id"]: each["value"] for each in measured} | {"repeats": 1, "measure": ["dim"]}
    # A timed run needs every core, so it would wait forever for one that was never given back.
    assert visitor.start("scaling", values | {"backend": "threads"}).finish()["state"] == "done"


SLEEPER = """
import subprocess

def sleeper(x):
    return subprocess.call(["sleep", "60"])

sleeper.bounds = [(0, 1)] * 2
"""


@posix_only
def test_a_job_that_the_system_kills_takes_its_children_along(tmp_path):
    (tmp_path / "mine.py").write_text(SLEEPER)
    with serving(tmp_path, flags=["--problems", tmp_path / "mine.py"]) as server:
        plan = parse_plan({"functions": ["sleeper"], "repeats": 1, "settings": {"workers": 1}})
        job = Visitor(server.address).study(plan)

        def sleeping():
            return [each for each in family(server) if each.name() == "sleep"]

        assert settled(lambda: len(sleeping()), 1) == 1
        [child] = sleeping()
        child.parent().kill()
        assert survivors([child]) == []
        assert job.finish()["state"] == "failed"


def test_a_killed_worker_fails_the_study_and_keeps_its_runs(classroom):
    visitor = Visitor(classroom.address)
    idle = idle_family(classroom, visitor)
    job = visitor.study(parse_plan(LONG_STUDY)).until(lambda progress: progress.get("share"))
    workers = [
        worker
        for each in idle
        for worker in each.children()
        if worker.parent().parent().pid != classroom.pid
    ]
    if not workers:
        job.cancel()
        pytest.skip("with one core, a study has no workers")
    workers[0].kill()
    assert "worker process ended unexpectedly" in job.finish()["message"]
    view = visitor.call(
        "reading-view.data", {"reading-request": {"source": job.progress["source"]}}
    )
    assert view["resumable"]
    assert view["problems"] == ["rastrigin:10"]


@pytest.mark.parametrize("damage", ["overwritten", "removed"])
def test_a_damaged_cache_is_replaced(classroom, damage):
    visitor = Visitor(classroom.address)
    token = visitor.explore(generations=50000).finish()["scene"]["token"]
    assert "scene" in visitor.live("scene", query="generations=50000", token=token)
    [folder] = Path(tempfile.gettempdir()).glob(f"atoll-jobs-{classroom.pid}-*")
    if damage == "removed":
        shutil.rmtree(folder)
    else:
        for name in ("cache.db", "cache.db-wal"):
            with (folder / name).open("r+b") as file:
                file.write(b"x" * (folder / name).stat().st_size)
    assert visitor.explore().finish()["state"] == "done"
    assert visitor.live("scene", query="generations=50000", token=token) == {"waits": "costly"}


def test_a_busy_port_is_named(atoll):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, errors = atoll(f"--no-browser --port {port}")
    assert (code, f"port {port}" in errors, "another --port" in errors) == (2, True, True)


def test_a_bad_limit_is_named(atoll):
    code, _, errors = atoll("--no-browser --limit dims=3")
    assert (code, "Did you mean limit dim?" in errors) == (2, True)


@posix_only
def test_two_servers_share_a_folder_and_end_cleanly(tmp_path):
    """One ends by Ctrl-C in the middle of a study, and the other resumes it."""
    plan = parse_plan(LONG_STUDY | {"repeats": 400})
    with serving(tmp_path) as first, serving(tmp_path, flags=["--limit", "seconds=1"]) as second:
        job = Visitor(first.address).study(plan).until(lambda progress: progress.get("share"))
        study, processes = {"source": job.progress["source"]}, family(first)
        for each in (psutil.Process(first.pid), *processes):  # as a terminal does
            each.send_signal(signal.SIGINT)
        assert first.wait(20) == 0
        assert survivors(processes) == []
        assert list(Path(tempfile.gettempdir()).glob(f"atoll-jobs-{first.pid}-*")) == []

        visitor = Visitor(second.address)
        assert visitor.call("reading-view.data", {"reading-request": study})["resumable"]
        assert "--limit seconds=N" in visitor.explore(**ENDLESS).finish()["message"]
        for _ in range(60):
            if visitor.start("resume", {"resume": 1, "reading": study}).finish()["state"] == "done":
                break
        with closing(sqlite3.connect(tmp_path / "atoll.db")) as connection:
            assert connection.execute("SELECT count(*) FROM runs").fetchone() == (plan.size,)
            connection.execute("PRAGMA user_version = 99")
        assert "newer Atoll" in visitor.study(plan).finish()["message"]
        assert visitor.explore(generations=3).finish()["state"] == "done"

        visitor.explore(**ENDLESS).until(lambda progress: "scene" in progress)
        processes = family(second)
        second.kill()
        assert survivors(processes) == []
    assert "Traceback" not in "".join(first.lines + second.lines)
