"""A broken copy of the database is named as such, and never read as other results."""

import sqlite3
from contextlib import closing

import pytest

from optim_core.storage.database import StorageError, database_path
from optim_core.storage.items import get_item
from optim_core.studies.plan import parse_plan
from optim_core.studies.store import add_study, complete_study, load_study
from tests.dash_client import Visitor
from tests.dashboard import serving

STUDY = {"functions": ["rastrigin", "branin"], "vary": {"islands": [1, 4]}, "repeats": 10}
DAMAGED = "is damaged, and was left untouched"


def broken_copy(folder, damage):
    """Returns the study, and the copy's bytes."""
    study = add_study(parse_plan(STUDY))
    list(complete_study(get_item(study), workers=1))
    folder.mkdir()
    with closing(sqlite3.connect(database_path())) as connection:
        connection.execute("VACUUM INTO ?", [str(folder / "atoll.db")])
    (folder / "atoll.db").write_bytes(content := damage((folder / "atoll.db").read_bytes()))
    return study, content


@pytest.mark.parametrize("lost", [1, 3000, 4096, 10_000])
def test_a_file_that_is_cut_short(tmp_path, monkeypatch, lost):
    study, content = broken_copy(tmp_path / "copy", lambda whole: whole[:-lost])
    monkeypatch.setenv("ATOLL_HOME", str(tmp_path / "copy"))
    with pytest.raises(StorageError, match=DAMAGED):
        load_study(get_item(study))
    assert database_path().read_bytes() == content


def test_the_pages_and_exports_say_so(tmp_path):
    study, content = broken_copy(tmp_path / "copy", lambda whole: whole[:-3000])
    with serving(tmp_path / "copy") as server:
        visitor = Visitor(server.address)
        for name in ("runs.csv", "report.html", "study.toml"):
            answer = visitor.get(f"compare/export/{name}?source={study}")
            assert answer.status_code != 500
            assert DAMAGED in answer.text
        assert visitor.slide(islands=2)
    assert "Traceback" not in "".join(server.lines)
    assert (tmp_path / "copy" / "atoll.db").read_bytes() == content
