"""The built package works far from the checkout."""

import os
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tests.dashboard import ROOT, press_run, serving


@pytest.mark.skipif(sys.platform == "win32", reason="written for a POSIX environment's layout")
def test_the_wheel_serves_the_dashboard_from_another_folder(visit, tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    venv.create(tmp_path / "env", symlinks=True)
    python = tmp_path / "env/bin/python"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "-q", source]
    subprocess.run(pip, check=True, env=environment)
    shutil.rmtree(source)
    packages = next((tmp_path / "env/lib").glob("*/site-packages"))
    assert {path.name.partition("-")[0] for path in packages.iterdir()} == {"optim_core", "atoll"}
    # Borrow the dependencies. Paths in a .pth file don't bring their own .pth files along.
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    (tmp_path / "pages.py").write_text("raise SystemExit('a stray file of the user was imported')")

    with serving(tmp_path, [Path(python).with_name("atoll")], tmp_path, environment) as server:
        page = visit(address=server.address)
        press_run(page)
        assert "stopped at generation" in page.inner_text("#message")
    assert "stray file" not in "".join(server.lines)
