import pytest

from optim_core.storage.database import database
from optim_core.storage.items import get_item, list_items
from optim_core.studies.plan import parse_plan
from optim_core.studies.store import add_study, complete_study, extend_study

FIRST = {"functions": ["branin", "sphere:3"], "vary": {"islands": [2, 4]}, "repeats": 3}


def finished(study):
    return list(complete_study(get_item(study), 1))[-1][0].table


@pytest.mark.parametrize(
    ("change", "reused"),
    [
        ({"repeats": 5}, 12),
        ({"vary": {"islands": [1, 4, 2]}}, 12),
        ({"vary": {"algorithm": ["de", "pso"], "islands": [2, 4]}}, 12),
        ({"functions": ["camel", "sphere:3"]}, 6),
        ({"repeats": 5, "seed": 2}, 0),
        ({"repeats": 5, "settings": {"population": 40}}, 0),
    ],
)
def test_only_what_is_new_runs_and_the_whole_is_as_if_run_at_once(change, reused):
    finished(earlier := add_study(parse_plan(FIRST)))
    plan = parse_plan(FIRST | change)
    study = extend_study(plan, get_item(earlier))
    assert (get_item(study).finished_runs, get_item(earlier).finished_runs) == (reused, 12)
    whole, at_once = (finished(each).drop(columns="seconds") for each in (study, add_study(plan)))
    assert whole.equals(at_once)


def test_the_command_extends_a_study_of_the_same_name(atoll, tmp_path):
    file = tmp_path / "study.toml"
    for repeats, flag, words in (
        (2, "", "2 runs."),
        (5, "", "5 runs, 2 of them from before."),
        (6, "--restart", "6 runs."),
    ):
        file.write_text(f'name = "Mine"\nfunctions = ["branin"]\nrepeats = {repeats}')
        assert atoll(f"study {file} --workers 1 {flag}")[1].startswith(words)
    assert [each.finished_runs for each in list_items()] == [6, 5, 2]


@pytest.mark.parametrize(("drift", "reused"), [(0, 12), (1, 0)])
def test_another_versions_runs_are_taken_over_only_if_they_come_out_again(drift, reused):
    finished(earlier := add_study(parse_plan(FIRST)))
    with database() as connection:
        connection.execute("UPDATE runs SET version = '0.0.1', nfev = nfev + ?", [drift])
    study = extend_study(parse_plan(FIRST | {"repeats": 4}), get_item(earlier))
    assert get_item(study).finished_runs == reused
