"""The built package works in a clean environment, far from the checkout."""

import os
import shutil
import subprocess
import sys
import venv

import pytest
from playwright.sync_api import expect

from tests.dashboard import ROOT, press_run, serving

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="written for a POSIX layout")
CLEAN = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "-q", *arguments], check=True, env=CLEAN)


@pytest.fixture(scope="module")
def workshop(browser, tmp_path_factory):
    """An empty environment, and a repository with the sources as they are now."""
    folder = tmp_path_factory.mktemp("installed")
    venv.create(folder / "env", symlinks=True)
    skipped = shutil.ignore_patterns(".*", "__pycache__", "node_modules", "tests")
    shutil.copytree(ROOT, folder / "source", ignore=skipped)
    git = [
        "git",
        "-C",
        folder / "source",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
    ]
    for step in (["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "Sources"]):
        subprocess.run([*git, *step], check=True)
    return folder


def files_of(package):
    return {
        path
        for path in package.rglob("*")
        if "__pycache__" not in path.parts or path.suffix == ".nbi"
    }


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_it_does_the_main_job_from_another_folder(visit, workshop, tmp_path, origin):
    target = f"git+{(workshop / 'source').as_uri()}"
    if origin == "wheel":
        pip("wheel", "--no-deps", "-w", tmp_path, workshop / "source")
        [target] = tmp_path.glob("*.whl")
    into = ["--python", workshop / "env/bin/python"]
    pip(*into, "install", "--no-compile", target)
    [packages] = (workshop / "env/lib").glob("*/site-packages")
    assert not {"app.py", "pages", "assets"} & {path.name for path in packages.iterdir()}
    installed = files_of(packages / "optim_core")
    (tmp_path / "pages.py").write_text("raise SystemExit('a stray file of the user was imported')")

    with serving(tmp_path, [workshop / "env/bin/atoll"], tmp_path, CLEAN) as server:
        page = visit(ready="body", address=server.address)
        page.wait_for_selector("#best-value", timeout=300_000)  # another numba compiles anew
        press_run(page)
        assert "stopped at generation" in page.inner_text("#message")
        page.click("#help")
        expect(page.locator("h1")).to_have_text("Watch a run")
        page.wait_for_function("document.querySelector('main img').naturalWidth > 0")
        page.click(".contents >> text=Algorithms")
        page.get_by_text("Read the code").first.click()
        expect(page.locator("pre")).to_contain_text("def next_inertia")
        if origin == "wheel":  # these pages need the data files
            for path, words in (
                ("papers?id=pso-4", "573,982"),
                ("learn", "swarm"),
                ("?function=network", "Wine"),
            ):
                page.goto(server.address + path)
                page.get_by_text(words).first.wait_for(state="attached", timeout=300_000)
    assert "stray file" not in "".join(server.lines)
    assert files_of(packages / "optim_core") == installed  # so the install may be read-only
    pip(*into, "uninstall", "--yes", "atoll")
