"""The manual's examples run, and its links and tables are true."""

import doctest
import re
import shlex
import subprocess
import sys

import pandas as pd
import pytest

import optim_core as oc
from optim_core import api, cli
from optim_core.algorithms.python import base
from optim_core.basics.options import describe
from optim_core.papers import EXPERIMENTS
from optim_core.settings.limits import Limits
from tests.dashboard import ROOT
from tests.docs import reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture
def users_files(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    numbers = pd.DataFrame({"a": range(12), "b": [k * k % 7 for k in range(12)]})
    numbers.assign(status=numbers.a % 2).to_csv("parkinsons.data", index=False)
    numbers.rename(index=lambda k: f"set {k}").rename_axis("problem").to_excel("accuracy.xlsx")
    oc.study("branin", {"islands": [1, 2]}, 3).to_csv("runs.csv", index=False)
    return tmp_path


@pytest.mark.parametrize(
    "page", [p for p in PAGES if p.stem != "architecture"], ids=lambda p: p.name
)
def test_examples_run(page, atoll, users_files):
    namespace = {"oc": oc}
    for language, code in blocks(page):
        if language == "python":
            exec(code, namespace)
            (users_files / "my.py").write_text(code.partition("\nprint(")[0], encoding="utf-8")
        elif language == "toml" and (named := re.match(r"# (\S+\.toml)", code)):
            (users_files / named[1]).write_text(code, encoding="utf-8")
        for line in re.findall(r"^atoll\b(.*)", code, re.M) if language == "sh" else ():
            words = shlex.split(line, comments=True)
            first = 2 if words[:1] == ["--algorithms"] else 0
            if set(words[first:][:1]) & set(cli.atoll.commands) and "--scheduler" not in words:
                assert atoll(words)[::2] == (0, ""), line
            else:  # it would serve, or need a cluster: check its flags
                command = cli.atoll.commands.get(words[0], cli.atoll) if words else cli.atoll
                flags = {flag for each in command.params for flag in each.opts}
                assert {word for word in words if word.startswith("--")} <= flags, line


def test_the_guide_adds_a_function_and_an_algorithm():
    """Its code, listed where it says, in a process of its own."""
    code = "\n".join(
        code for language, code in blocks(ROOT / "docs/architecture.md") if language == "python"
    )
    check = """
from optim_core.algorithms import ALGORITHMS
from optim_core.problems import FAMILIES, FUNCTIONS
FAMILIES["Unimodal: one valley"] += (QUARTIC,)
FUNCTIONS[QUARTIC.name], ALGORITHMS[CLIMB.name] = QUARTIC, CLIMB

import optim_core as oc
from pages._ui.form_values import from_link, to_settings
link = {"function": "quartic", "algorithm": "climb,de", "params.stride": "0.02", "polish": "false"}
values, complaints = from_link(link)
assert complaints == [] and values["params-climb-stride"] == "0.02"
one, two = (oc.run(**to_settings(values).as_keywords() | {"workers": n}) for n in (1, 2))
assert one.solved and one.fun == two.fun
climbed = oc.run(function="quartic", algorithm="climb", dim=5, polish=False)
assert climbed.fun < climbed.history.best[:4].min() / 10
assert oc.problem("quartic").gradient([1, 2]).tolist() == [4, 32]
"""
    done = subprocess.run(
        [sys.executable, "-c", code + check], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_the_examples_in_docstrings():
    failed, tried = doctest.testmod(api)
    assert (failed, tried) == (0, 6)
    assert tuple(doctest.testmod(base)) == (0, 3)


def test_the_architecture_names_real_code():
    text, package = text_of("architecture.md"), ROOT / "optim_core"
    steps = re.findall(r"─ (\w+) +(\S+\.py)", text)
    assert len(steps) > 10
    for name, path in steps:
        assert re.search(rf"^(def|class) {name}\b", (package / path).read_text("utf-8"), re.M)
    for folder in package.glob("*/__init__.py"):
        assert f"`{folder.parent.name}`" in text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_named_files_exist(page):
    for path in re.findall(r"(?:`|pytest )(\w+/[\w/]+\.(?:py|csv|js|md))", page.read_text("utf-8")):
        assert (ROOT / path).exists() or (ROOT / "optim_core" / path).exists(), path


def test_the_settings_reference_is_current():
    assert text_of("settings.md") == reference.reference(), "Run python -m tests.docs.reference"


def test_every_limit_and_claim_is_documented():
    for name, option in describe(Limits).items():
        assert f"| `{name}` | {option.default:,} |" in text_of("classroom.md")
    for experiment in EXPERIMENTS.values():
        assert all(claim.text in text_of("papers.md") for claim in experiment.claims)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text(encoding="utf-8")
