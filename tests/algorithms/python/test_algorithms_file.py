"""atoll --algorithms FILE, and the examples that the docs offer."""

import json
import runpy
from pathlib import Path

import pandas as pd
import pytest

import optim_core as oc
from optim_core.algorithms.python.code_digest import code_digest
from optim_core.settings.users_files import UsersFiles, use_files
from optim_core.storage.database import database
from optim_core.storage.items import list_items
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


def test_only_the_runs_of_an_edited_algorithm_are_made_again(command, tmp_path):
    def runs_with(source, *flags):
        words = ["study", tmp_path / "study.toml", "--out", tmp_path / "runs.csv", *flags]
        assert command(source, *words)[0] == 0
        return pd.read_csv(tmp_path / "runs.csv").set_index(["variant", "repeat"])

    (tmp_path / "study.toml").write_text(STUDY)
    before, edited = runs_with(CLIMBER), CLIMBER.replace("1 / 5", "0")
    with database() as connection:  # as if it had been interrupted
        connection.execute("DELETE FROM runs WHERE repeat = 3")
    after, anew = runs_with(edited), runs_with(edited, "--restart")
    assert after.fun.tolist() == anew.fun.tolist() != before.fun.tolist()
    kept = after.index[after.seconds == before.seconds]
    assert kept.tolist() == [("de", repeat) for repeat in range(3)]
    assert [item.finished_runs for item in list_items()] == [8, 8, 6]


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


def test_several_files_all_count_and_a_name_is_given_once(atoll, tmp_path):
    for name, source in {"a": CLIMBER, "b": CLIMBER.replace("HillClimber", "Other")}.items():
        (tmp_path / f"{name}.py").write_text(source, encoding="utf-8")
    flags = ["--algorithms", tmp_path / "a.py", "--algorithms", tmp_path / "b.py"]
    words = ["run", "--algorithm", "hillclimber,other", "--generations", 3]
    assert atoll([*flags, *words])[0] == 0
    use_files(UsersFiles())
    (tmp_path / "b.py").write_text(CLIMBER, encoding="utf-8")
    code, _, errors = atoll([*flags, *words])
    assert code != 0
    assert "hillclimber" in errors.lower()
    assert "b.py" in errors
