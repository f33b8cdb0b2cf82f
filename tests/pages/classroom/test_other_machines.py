"""The paths that Windows, macOS and schools' networks take, as far as Linux can show them."""

import os
import socket
import sqlite3
import sys
import threading
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.parse import urlsplit

import click
import flask
import pytest

import optim_core as oc
from optim_core.storage import database, drives
from optim_core.storage.items import add_item, list_items
from optim_core.studies.plan import parse_plan
from pages._server import listening
from tests.dash_client import Visitor
from tests.dashboard import ROOT, serving

COUNTING = """
calls = [0]

def counting(x):
    calls[0] += 1
    return 1 / calls[0]

counting.bounds = [(0, 1)] * 2
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sets a POSIX limit")
def test_a_mac_behind_a_proxy(tmp_path):
    """Spawned processes, 256 open files, and an allowed name on loopback."""
    (tmp_path / "mine.py").write_text(COUNTING)
    command = ["sh", "-c", 'ulimit -Sn 256; exec "$@"', "sh", sys.executable, ROOT / "app.py"]
    flags = ["--allow-host", "atoll.example", "--problems", tmp_path / "mine.py"]
    environment = os.environ | {"ATOLL_START_METHOD": "spawn"}
    with (
        serving(tmp_path, command, environment=environment, flags=flags) as server,
        ExitStack() as held,
    ):
        for _ in range(38 * 6):
            held.enter_context(
                socket.create_connection(("127.0.0.1", urlsplit(server.address).port))
            )
        owner, other = Visitor(server.address), Visitor(server.address)
        study = owner.study(parse_plan({"functions": ["branin"], "repeats": 2})).finish(seconds=120)
        deleting = {"history-change": {"id": study["view"]["reading"]["source"]}}
        assert "not among your saved work" in other.call("history-list.data", deleting)["html"]

        form = {each["id"]: each["value"] for each in owner.explore().body["state"]}
        form |= {"function": "counting", "generations": 1, "polish": False}
        said = {other.start("job", form).finish()["scene"]["message"] for _ in range(5)}
        assert said == {"The run reached its limit of 1 generation, at the value 0.0025."}
    assert "Traceback" not in "".join(server.lines)


def test_a_wrong_start_method_or_prefix_is_named(atoll, monkeypatch):
    code, _, errors = atoll(["--no-browser", "--url-prefix", "https://school.example/atoll"])
    assert (code, "a path such as /atoll/" in errors) == (2, True)
    monkeypatch.setenv("ATOLL_START_METHOD", "spwan")
    code, _, errors = atoll("run")
    assert (code, "spawn or forkserver" in errors) == (2, True)


def test_a_busy_port_on_windows_is_named(monkeypatch):
    def refuse(*_, **__):
        raise OSError(10048, "Only one usage of each socket address is normally permitted")

    monkeypatch.setattr(socket, "create_server", refuse)
    with pytest.raises(click.ClickException, match="already in use"):
        listening.listen("127.0.0.1", 8050)


@pytest.mark.parametrize("saved_before", [False, True])
def test_a_network_drive_gets_a_journal_that_works_there(monkeypatch, tmp_path, saved_before):
    def journal():
        with closing(sqlite3.connect(database.database_path())) as connection:
            return connection.execute("PRAGMA journal_mode").fetchone()[0]

    if saved_before:
        add_item("run", "old", {}, {})
        assert journal() == "wal"
    mounts = [("/", "ext4"), (str(tmp_path), "nfs4"), (f"{tmp_path}/home2", "ext4")]
    listed = [SimpleNamespace(mountpoint=place, fstype=kind) for place, kind in mounts]
    monkeypatch.setattr(drives.psutil, "disk_partitions", lambda all: listed)
    drives.is_on_network.cache_clear()
    add_item("run", "new", {}, {})
    assert (journal(), len(list_items())) == ("delete", 1 + saved_before)
    assert not drives.is_on_network(tmp_path / "home2" / "atoll")


def test_an_unusable_home_is_named_with_a_data_set(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ATOLL_HOME", str(tmp_path / "file" / "home"))
    with pytest.raises(oc.SettingsError, match=r"Not a directory.*ATOLL_HOME"):
        oc.run(function="network", function_params={"data": ([[1], [2], [3]], [0, 1, 0])})


def test_all_addresses_are_refused_beside_a_server_on_the_loopback(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        # As Windows and macOS do, it would bind.
        monkeypatch.setattr(socket, "create_server", lambda *_, **__: "bound")
        with pytest.raises(click.ClickException, match="in use"):
            listening.listen("0.0.0.0", other.getsockname()[1])


def test_with_few_connections_the_idle_ones_make_room(monkeypatch):
    monkeypatch.setattr(listening, "_room_for_connections", lambda: 12)
    app = flask.Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 1000
    app.route("/")(lambda: "here")
    listener = listening.listen("127.0.0.1", 0)
    server = listening.make_server(SimpleNamespace(server=app), listener)
    threading.Thread(target=server.run, daemon=True).start()
    with ExitStack() as stack:
        for _ in range(15):  # each stays open, as a browser's does
            client = stack.enter_context(closing(HTTPConnection(*listener.getsockname(), 20)))
            client.request("GET", "/")
            assert client.getresponse().read() == b"here"
    server.close()
