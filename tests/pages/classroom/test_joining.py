"""The class's address, as text and as a QR code that an independent reader decodes."""

import click
import numpy as np
import pytest
import requests
import zxingcpp

from pages._server import class_address
from pages._server.guards import Access
from pages._server.listening import announce


@pytest.fixture
def networks(monkeypatch):
    addresses = ["127.0.0.1", "169.254.3.3", "192.0.2.7", "::1", "2001:db8::7"]
    monkeypatch.setattr(class_address, "own_addresses", lambda: addresses)


def test_the_address_to_share_is_one_that_others_can_reach(networks):
    assert class_address.addresses_to_share("0.0.0.0", 80) == ["http://192.0.2.7:80/"]
    assert class_address.addresses_to_share("::", 80) == ["http://[2001:db8::7]:80/"]
    assert class_address.addresses_to_share("127.0.0.1", 80) == []


def test_the_start_up_message_has_the_code(networks, capsys, server_context):
    server_context(url_prefix="/atoll/")
    announce(Access(True, bound_to=("0.0.0.0", 8050)))
    lines = [line for line in click.unstyle(capsys.readouterr().out).splitlines() if "█" in line]
    light = [[each in half for each in line] for line in lines for half in ("█▀", "█▄")]
    image = np.kron(np.array(light, np.uint8) * 255, np.ones((6, 6), np.uint8))
    [code] = zxingcpp.read_barcodes(image)
    assert code.text == "http://192.0.2.7:8050/atoll/"


def test_a_server_for_one_prints_one_line(networks, capsys):
    announce(Access(bound_to=("127.0.0.1", 8050)))
    assert capsys.readouterr().out == "Atoll is at http://127.0.0.1:8050/  (Ctrl-C stops it)\n"


@pytest.mark.parametrize(
    ("headers", "shown"),
    [
        ({}, "Other computers can&#39;t reach"),
        ({"Host": "atoll.example:81"}, "<figcaption>http://atoll.example:81/<"),
        ({"Referer": "https://atoll.example/learn"}, "<figcaption>https://atoll.example/<"),
        ({"Referer": "https://other.example/"}, "Other computers can&#39;t reach"),
    ],
)
def test_the_page_shows_the_address_that_works_for_others(classroom, headers, shown):
    with requests.Session() as session:
        session.trust_env = False
        assert shown in session.get(classroom.address + "join", headers=headers, timeout=60).text
