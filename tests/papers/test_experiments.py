import json
from dataclasses import replace

import pytest

import optim_core as oc
from optim_core.papers import EXPERIMENTS
from optim_core.papers.design import Design
from optim_core.papers.published import published_runs
from optim_core.papers.replication import gather, measure
from optim_core.scaling.harness import TimingHarness
from optim_core.studies.grid import settings_grid
from optim_core.studies.results import Results
from optim_core.studies.runner import run_study
from optim_core.studies.suites import SUITES
from pages._compare.plan_values import to_plan, values_of
from pages._papers import cards
from pages._server.jobs.studies import checked_grid
from pages._server.limits import within_limits


def effect_of(settings):
    return settings.model_dump(exclude={"params"}), settings.island_params


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_an_experiment_fits_the_limits_its_published_table_and_the_compare_form(name):
    design = Design.of(name)
    assert design.left_out == ""
    assert design.plans or design.timed_settings
    assert all(within_limits(each).quorum == "any" for each in design.timed_settings.values())
    for plan in design.plans:
        through_form = settings_grid(to_plan(values_of(plan)))
        assert list(map(effect_of, through_form.values())) == list(
            map(effect_of, checked_grid(plan).values())
        )
    if design.experiment.table:
        [plan, *_] = design.plans
        cells = published_runs(design.experiment, plan).groupby("variant").problem.agg(list)
        for variant in plan.variants:
            assert sorted(cells[variant.name]) == sorted(each.name for each in plan.problems)


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_an_experiment_runs_and_is_drawn_in_miniature(name):
    tiny = {"generations": 2, "polish": False, "local_search_rate": 0}
    experiment = EXPERIMENTS[name]
    if "multistart" in experiment.settings.get("algorithm", "") or "virtual" in name:
        tiny |= {"generations": 1, "population": 80}
    kept = experiment.study["functions"][4:] if experiment.study else ()
    slow = tuple(kept) if experiment.metric == "nfev" else experiment.slow
    design = Design(replace(experiment, quick_settings=tiny, slow=slow), quick=True, repeats=1)

    def complete(plan):
        return Results(plan, [record for batch in run_study(plan, workers=1) for record in batch])

    replication = gather(design, complete, lambda each: measure(each, TimingHarness(cores=1)))
    page = cards.outcome(replication, {}).as_data()["html"]
    assert len(replication.claims) == len(experiment.claims)
    assert all(claim["ours"] and claim["rule"] for claim in replication.claims)
    assert ("Ours beside the published" in page) == bool(
        experiment.table or experiment.published_means
    )
    assert "not the paper&#39;s size" in page
    assert "recorded: " in cards.introduction(design).as_data()["html"]


def test_the_command_reports_our_totals_beside_the_published_ones(atoll):
    code, out, _ = atoll("replicate PSO-4 --repeats 2 --json")
    outcome = json.loads(out)
    runs = oc.study(
        SUITES["Charilogis, Tsoulos and Tzallas (2023)"], {"islands": [10]}, 2, quorum="any"
    )
    last = outcome["columns"][-1]
    assert (code, last["name"], last["published_calls"]) == (0, "islands=10", 251_350)
    assert (last["calls"], last["success"]) == pytest.approx(
        (runs.nfev.sum() / 2, runs.solved.mean())
    )
    assert outcome["claims"][2]["published"].startswith("χ² = 94.38, df 4")
    assert "94.38" not in outcome["claims"][2]["ours"]


def test_the_command_lists_and_refuses(atoll):
    assert len(atoll("replicate")[1].splitlines()) == len(EXPERIMENTS) == 25
    code, _, errors = atoll("replicate pso-9")
    assert (code, "Unknown experiment 'pso-9'" in errors) == (2, True)


def test_a_design_parses_its_timed_problems_once_and_a_copy_has_its_own():
    full = Design.of("pso-network")
    assert full.timed_settings is full.timed_settings
    quick = replace(full, quick=True)
    assert [each.timed_settings["network"].generations for each in (full, quick)] == [200, 30]
