"""What a release stored opens, whole, in every later one."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from optim_core.saved.database import database_path
from optim_core.saved.items import list_items
from optim_core.scaling.measurement import measurement_csv
from optim_core.settings import parse_settings
from pages import history
from pages._compare import work
from pages._scaling.cards import scaling_report


@pytest.mark.parametrize(
    "dump", sorted(Path(__file__).parent.glob("format_*.sql")), ids=lambda p: p.stem
)
def test_a_stored_database_opens(dump):
    database_path().parent.mkdir(parents=True)
    with closing(sqlite3.connect(database_path())) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
    items = {item.kind: item for item in list_items()}
    assert history.listing()["html"].count("data-item") == 3

    view = work.read({"source": items["study"].id})
    assert "Partial: 8 of 12 runs" in view["head"]["html"]
    assert view["problems"] == ["branin", "bowl"]
    assert view["within"]["figures"].keys() == {"boxes", "median"}
    assert parse_settings(items["run"].definition).function == "camel"
    assert {"speedup", "timeline", "factors"} <= scaling_report(
        items["scaling"].content
    ).figures.keys()
    assert "projected" in measurement_csv(items["scaling"].content)
