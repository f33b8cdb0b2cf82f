import json

import pytest

from optim_core.papers import EXPERIMENTS, store
from optim_core.papers.design import Design
from optim_core.papers.recorded import recorded
from optim_core.scaling.harness import TimingHarness
from optim_core.storage.database import StorageError
from optim_core.storage.items import delete_item, get_item, list_items
from optim_core.studies.store import complete_study
from tests.docs import papers


def complete(study):
    return list(complete_study(study, 1))[-1][0]


def test_a_cut_off_replication_keeps_its_runs_and_timings_and_goes_on():
    design = Design.of("pso-gkls", quick=True, repeats=1)

    def stop_after_two(share):
        if share > 2.5 / 6:
            raise KeyboardInterrupt

    begun = store.begun_or_new(design)
    with pytest.raises(KeyboardInterrupt):
        store.complete_replication(
            begun, complete, lambda: TimingHarness(1, progress=stop_after_two)
        )
    again = store.begun_or_new(design)
    assert (again.id, store.kept(again)) == (begun.id, "200 of 200 runs and 2 of 6 timings")

    first = again.content["timings"]["gkls:2"]
    done = store.complete_replication(again, complete, lambda: TimingHarness(1))
    assert done.trials[0].timings["gkls:2"] == first["points"]
    assert store.load_replication(get_item(begun.id)).as_json() == done.as_json()
    assert store.unfinished(design) is None

    assert [each.id for each in list_items()] == [begun.id]
    delete_item(begun.id)
    with pytest.raises(StorageError):
        get_item(begun.parts[0])


def test_the_recorded_verdicts_are_of_todays_claims_and_stand_in_the_docs():
    assert recorded().keys() == EXPERIMENTS.keys()
    for name, experiment in EXPERIMENTS.items():
        claims = [(each.text, each.rule.statement) for each in experiment.claims]
        assert [(each["text"], each["rule"]) for each in recorded()[name]["claims"]] == claims
    assert papers.PAGE.read_text(encoding="utf-8") == papers.page()


def test_a_recorded_verdict_comes_out_again(atoll):
    [ours] = json.loads(atoll("replicate pso-6 --json")[1])["claims"]
    [kept] = recorded()["pso-6"]["claims"]
    assert ours["verdict"] == kept["verdict"]
    # Another processor may round otherwise, which changes single runs.
    assert ours["effects"][0]["value"] == pytest.approx(kept["effects"][0]["value"], abs=0.02)
