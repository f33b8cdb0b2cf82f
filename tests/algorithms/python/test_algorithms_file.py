"""atoll --algorithms FILE, and the examples that the docs offer."""

import json
import runpy
from pathlib import Path

import pytest

import optim_core as oc
from optim_core.algorithms.python.code_digest import code_digest
from optim_core.settings.users_files import UsersFiles, use_files
from optim_core.storage.database import database
from tests.support import fingerprint

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
CLIMBER = (EXAMPLES / "hill_climber.py").read_text(encoding="utf-8")
STUDY = """
functions = ["sphere"]
repeats = 4
vary = { algorithm = ["hillclimber", "de"] }
settings = { generations = 10, polish = false }
"""


@pytest.fixture
def command(atoll, tmp_path):
    """Run the command as a new process would, with a file that holds this source."""

    def run(source, *words):
        use_files(UsersFiles())
        (tmp_path / "my.py").write_text(source, encoding="utf-8")
        return atoll(["--algorithms", tmp_path / "my.py", *words])

    return run


@pytest.mark.parametrize(
    ("file", "name"),
    [("hill_climber", "HillClimber"), ("firefly", "Firefly"), ("pycma_wrapper", "Pycma")],
)
def test_an_example_finds_the_minimum_alike_on_any_workers(file, name):
    algorithm = runpy.run_path(str(EXAMPLES / f"{file}.py"))[name]
    settings = {"function": "sphere", "dim": 5, "shift": True, "population": 40, "stop": "none"}
    settings |= {"algorithm": algorithm, "polish": False}
    alone = oc.run(**settings, workers=1)
    assert alone.error < 1e-7
    assert fingerprint(oc.run(**settings, workers=2)) == fingerprint(alone)


def test_the_command_runs_it_by_name(command):
    words = ["run", "--algorithm", "hillclimber,de", "--param", "stride=0.3", "--json"]
    code, output, _ = command(CLIMBER, *words)
    climber = runpy.run_path(str(EXAMPLES / "hill_climber.py"))["HillClimber"]
    expected = oc.run(algorithm=[climber, "de"], params={"stride": 0.3})
    assert (code, json.loads(output)["x"]) == (0, expected.x.tolist())


def test_scaling_measures_it(command):
    words = ["scaling", "--algorithm", "hillclimber", "--generations", 5, "--repeats", 1]
    code, output, _ = command(CLIMBER, *words)
    assert code == 0 and "gave identical results" in output


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("x = 1", "oc.Algorithm"),
        ("x = 1\n1 / 0", "my.py, line 2: ZeroDivisionError"),
        (CLIMBER.replace("class HillClimber", "class De"), "named de already"),
    ],
)
def test_a_faulty_file_is_named(command, source, cause):
    code, _, errors = command(source, "run")
    assert code == 2 and cause in errors


def test_a_saved_study_notices_changed_code(command, tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    assert command(CLIMBER, "study", tmp_path / "study.toml")[0] == 0
    with database() as connection:  # as if it had been interrupted
        connection.execute("DELETE FROM runs WHERE repeat = 3")
    code, _, errors = command(CLIMBER.replace("1 / 5", "0"), "study", tmp_path / "study.toml")
    assert code == 2 and "code of hillclimber has changed" in errors
    assert command(CLIMBER, "study", tmp_path / "study.toml")[0] == 0


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("RATE = 1", "RATE = 2", True),
        ("return RATE", "return -RATE", True),
        ("x = 3", "x = 4", True),
        ("y = 5", "y = 6", False),
        ("'Words.'", "'Other words.'  # a remark", False),
    ],
)
def test_which_edits_count(old, new, counts):
    source = """
RATE = 1
def helper(): return RATE
class Base: x = 3
class Other: y = 5
class Mine(Base):
    'Words.'
    def ask(self): return helper()
"""
    digests = {code_digest(each.encode(), "Mine") for each in (source, source.replace(old, new))}
    assert len(digests) == 1 + counts
