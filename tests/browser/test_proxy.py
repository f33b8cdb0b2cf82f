"""--url-prefix, behind a real nginx."""

import os
import shutil
import socket
import subprocess
import time
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.dashboard import download, press_run, serving

CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{
  access_log off; client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;
  uwsgi_temp_path .; scgi_temp_path .;
  server {{
    listen 127.0.0.1:{keeping};
    location /lab/atoll/ {{ proxy_pass {atoll}; proxy_set_header Host $http_host; }}
    location / {{ return 404; }}
  }}
  server {{
    listen 127.0.0.1:{stripping};
    location /lab/atoll/ {{ proxy_pass {atoll}/; }}
    location / {{ return 404; }}
  }}
}}
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def proxies(browser, tmp_path_factory):
    nginx = shutil.which("nginx", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
    if nginx is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs nginx")
    folder, ports = (
        tmp_path_factory.mktemp("proxy"),
        {"keeping": free_port(), "stripping": free_port()},
    )
    with serving(folder, flags=["--url-prefix", "lab/atoll", "--classroom"]) as server:
        atoll = f"http://{urlsplit(server.address).netloc}"
        (folder / "nginx.conf").write_text(CONFIGURATION.format(atoll=atoll, **ports))
        process = subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
        while not (folder / "nginx.pid").exists():
            assert process.poll() is None
            time.sleep(0.05)
        yield {way: f"http://127.0.0.1:{port}/lab/atoll/" for way, port in ports.items()}
        process.terminate()
        process.wait()


def strays(page, address):
    links = page.eval_on_selector_all("a[href], form", "all => all.map(a => a.href ?? a.action)")
    return [
        link for link in links if link.startswith("http://127") and not link.startswith(address)
    ]


@pytest.mark.parametrize("way", ["keeping", "stripping"])
def test_a_run_a_study_and_its_links_stay_under_the_prefix(visit, proxies, way):
    address = proxies[way]
    page = visit("?islands=2", address=address)
    press_run(page)
    assert page.url == f"{address}?islands=2"
    page = visit("compare?functions=branin&vary.islands=1,2&repeats=3", "#verdict", address)
    press_run(page)
    assert strays(page, address) == []
    page.click("#export")
    assert download(page, page.locator("#export-runs-csv").click).startswith(b"problem,variant")
    with page.context.expect_page() as opened:
        page.click("#open-run")
    opened.value.wait_for_selector("#best-value")
    assert opened.value.url.startswith(f"{address}?function=branin")
    page.click("nav >> text=History")
    page.click("text=Open >> nth=0")
    expect(page.locator("#verdict")).to_contain_text("On branin")


@pytest.mark.parametrize(
    ("path", "ready"),
    [
        ("history", ".report .card"),
        ("scaling", ".js-plotly-plot"),
        ("papers", ".report .card"),
        ("learn", ".prose"),
    ],
)
def test_every_page_stays_under_the_prefix(visit, proxies, path, ready):
    page = visit(path, ready, proxies["keeping"])
    assert strays(page, proxies["keeping"]) == []
