import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pandas as pd
import psutil
import pytest

from optim_core.storage import database as database_module
from optim_core.storage.database import StorageError, database, database_path
from optim_core.storage.items import add_item, delete_item, get_item, list_items, rename_item
from optim_core.studies.plan import parse_plan
from optim_core.studies.store import add_study, complete_study, load_study
from tests.dashboard import ROOT

STUDY = {"functions": ["rastrigin", "branin"], "vary": {"islands": [1, 4]}, "repeats": 10}
FILE = """
name = "Does migration help?"
functions = ["rastrigin:4", "shekel5"]
repeats = 25
[settings]
islands = 5
cost_us = {cost}
[vary]
migration = ["none", "NtoN"]
"""


def begun_study():
    study = add_study(parse_plan(STUDY))
    with closing(complete_study(get_item(study), workers=1)) as steps:
        while len(next(steps)[0].records) < 6:
            pass
    return study


def finish(study):
    *_, (results, _) = complete_study(get_item(study), workers=1)
    return results.table.drop(columns="seconds")


def test_a_cancelled_study_is_partial_and_resumes_to_the_same_table():
    study = begun_study()
    assert load_study(get_item(study)).partial
    pd.testing.assert_frame_equal(finish(study), finish(add_study(parse_plan(STUDY))))
    stored = load_study(get_item(study))
    assert not stored.partial
    pd.testing.assert_frame_equal(stored.table.drop(columns="seconds"), finish(study))


def test_another_version_resumes_only_if_it_gives_the_same_results():
    agreeing, differing = begun_study(), begun_study()
    with database() as connection:
        connection.execute("UPDATE runs SET version = '0.0.1'")
        connection.execute("UPDATE runs SET nfev = nfev + 1 WHERE study = ?", [differing])
    finish(agreeing)
    assert len(load_study(get_item(agreeing)).versions) == 2
    before = get_item(differing).finished_runs
    with pytest.raises(StorageError, match=r"Atoll 0\.0\.1 began this study.*won't be mixed"):
        finish(differing)
    assert get_item(differing).finished_runs == before


def test_the_command_goes_on_after_kill_9(atoll, tmp_path):
    slow, quick = tmp_path / "slow.toml", tmp_path / "quick.toml"
    slow.write_text(FILE.format(cost=3))
    quick.write_text(FILE.format(cost=0))
    command = [sys.executable, ROOT / "app.py", "study", slow, "--workers", "2"]
    with subprocess.Popen(command) as process:
        deadline = time.monotonic() + 200
        while not any(item.finished_runs for item in list_items()):
            assert time.monotonic() < deadline
            assert process.poll() is None
            time.sleep(0.02)
        workers = psutil.Process(process.pid).children()
        process.kill()
    alive = psutil.wait_procs(workers, timeout=3)[1]
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
    assert 0 < list_items()[0].finished_runs < 100

    code, out, _ = atoll(["study", slow, "--out", tmp_path / "resumed.csv"])
    assert (code, "of them from before" in out, len(list_items())) == (0, True, 1)
    assert atoll(["study", quick, "--out", tmp_path / "whole.csv"])[0] == 0
    tables = (
        pd.read_csv(tmp_path / name).drop(columns="seconds")
        for name in ("resumed.csv", "whole.csv")
    )
    pd.testing.assert_frame_equal(*tables)
    assert atoll(["stats", tmp_path / "whole.csv"])[0] == 0


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("functions = [“sphere”]", [], "straight quotes"),
        ("functions = ['sphere']", ["--out", "missing/runs.csv"], "Can't write"),
        ("functions = ['sphere']", ["--out", "runs.xlsx"], "--out writes CSV"),
        ("```toml\nfunctions = ['sphere']\n```", [], "Remove the lines with ```"),
        ("functions = ['sphere']", ["--workers", "0"], "workers must be"),
        ("functions = ['sphere']\n[settings]\nislands = 0", [], "islands must be"),
    ],
)
def test_the_command_refuses_bad_input_before_any_work(atoll, tmp_path, text, flags, words):
    (tmp_path / "study.toml").write_text(text, "utf-8")
    code, _, errors = atoll(["study", tmp_path / "study.toml", *flags])
    assert (code, words in errors, errors.count("\n"), list_items()) == (2, True, 1, [])


def test_only_its_owner_changes_an_item():
    item = add_item("run", "mine", {}, {}, owner="a")
    for change in (lambda: delete_item(item, "b"), lambda: rename_item(item, "x", "b")):
        with pytest.raises(StorageError, match="not among your saved work"):
            change()
    rename_item(item, " <b>x</b> ", "a")
    assert ([each.name for each in list_items("a")], list_items("b")) == (["<b>x</b>"], [])


def test_deleting_a_study_deletes_its_runs():
    delete_item(begun_study())
    with database() as connection:
        assert connection.execute("SELECT count(*) FROM runs").fetchone() == (0,)


def test_a_newer_or_damaged_database_is_left_untouched():
    begun_study()
    with closing(sqlite3.connect(database_path())) as connection:
        connection.execute("PRAGMA user_version = 99")
    for content, words in ((database_path().read_bytes(), "newer Atoll"), (b"x" * 4096, "damaged")):
        database_path().write_bytes(content)
        with pytest.raises(StorageError, match=words):
            add_item("run", "new", {}, {})
        assert database_path().read_bytes() == content


def test_a_full_disk_loses_nothing_that_was_saved(monkeypatch):
    study, prepare = begun_study(), database_module._prepare

    def cramped(connection, path):
        prepare(connection, path)
        connection.execute("PRAGMA max_page_count = 1")  # SQLite then fails as on a full disk

    with monkeypatch.context() as patch:
        patch.setattr(database_module, "_prepare", cramped)
        with pytest.raises(StorageError, match="disk is full"):
            finish(study)
    assert len(finish(study)) == 40


def test_a_data_folder_that_cannot_be_made_is_named(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ATOLL_HOME", str(tmp_path / "file" / "home"))
    with pytest.raises(StorageError, match="Set ATOLL_HOME"):
        list_items()


def test_an_edited_function_is_not_mixed_with_its_old_results(tmp_path):
    (tmp_path / "study.toml").write_text("functions = ['mine']\nrepeats = 1")
    command = [sys.executable, ROOT / "app.py", "--problems", "mine.py", "study", "study.toml"]
    outcomes = []
    for height in (0, 100):
        code = f"def mine(x): return x[0] ** 2 + {height}\nmine.bounds = [(-1, 1)]"
        (tmp_path / "mine.py").write_text(code)
        outcomes.append(subprocess.run(command, cwd=tmp_path, capture_output=True, text=True))
    assert [each.returncode for each in outcomes] == [0, 2]
    assert "The function or algorithm has changed" in outcomes[1].stderr


def test_a_flag_of_the_dashboard_is_not_ignored_before_a_command(atoll):
    code, _, errors = atoll("--scheduler somewhere run")
    assert (code, "--scheduler before a command" in errors) == (2, True)


def test_a_locked_database_is_named(monkeypatch):
    add_item("run", "half a letter: \ud800", {}, {})
    monkeypatch.setattr(database_module, "_PATIENCE_SECONDS", 0.05)
    with closing(sqlite3.connect(database_path())) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(StorageError, match="Another program keeps"):
            add_item("run", "new", {}, {})
    assert [each.name for each in list_items()] == ["half a letter: ?"]


def test_deleting_gives_the_room_back():
    item = add_item("run", "large", {}, {"text": "x" * 10**6})
    assert database_path().stat().st_size > 10**6
    delete_item(item)
    assert database_path().stat().st_size < 10**5
