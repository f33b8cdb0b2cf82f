"""The cards of an experiment: before it has run, and after."""

from markupsafe import Markup

from optim_core.analysis.scores import scores_of_runs
from optim_core.figures.scores import box_plots
from optim_core.papers.design import Design
from optim_core.papers.evidence import FAILS, HOLDS, IN_PART
from optim_core.papers.published import published_runs
from optim_core.papers.replication import Replication
from optim_core.scaling.measurement import BUSY
from pages._papers.result_cards import study_cards, table_card, timing_cards
from pages._papers.setup_cards import settings_cards
from pages._ui.report import Report, help_text, tag

_LOOKS = {HOLDS: "good", IN_PART: "warn", FAILS: "bad"}
_DIFFERENCES = (
    "A claim that doesn't hold here may hold for the authors' own program: papers leave details "
    "unsaid, and we follow the description without tuning toward its numbers."
)


def introduction(design: Design) -> Report:
    report, experiment = Report(), design.experiment
    plan = next(iter(design.plans), None)
    runs = published_runs(experiment, plan) if plan else None
    claims = [
        {"text": claim.text, "rule": claim.rule.statement, "published": claim.published}
        for claim in experiment.claims
    ]
    _claims_card(report, design, claims)
    settings_cards(report, design)
    if runs is not None:
        scores = scores_of_runs(runs, experiment.metric)
        table_card(report, None, scores)
        boxes = box_plots(scores, None, scores.variants, 1e-12)
        report.figure_card(
            "boxes", "Published figures, as box plots", boxes, "A dot is one problem.", wide=True
        )
    return report


def outcome(replication: Replication, study: str | None) -> Report:
    report, design = Report(), replication.design
    _claims_card(report, design, replication.claims, replication.busy)
    if replication.studies:
        study_cards(report, replication, study)
    if replication.timings:
        timing_cards(report, replication)
    settings_cards(report, design)
    return report


def _claims_card(
    report: Report, design: Design, claims: list[dict[str, str]], busy: bool = False
) -> None:
    def block(claim: dict[str, str]) -> Markup:
        verdict = claim.get("verdict")
        badge = tag(
            "span", verdict or "not run yet", class_=f"badge {_LOOKS.get(verdict or '', '')}"
        )
        facts = [
            [tag("dt", title), tag("dd", claim[key])]
            for key, title in (("ours", "Ours"), ("published", "Published"), ("rule", "Rule"))
            if claim.get(key)
        ]
        return tag(
            "div",
            tag("div", tag("h3", claim["text"]), badge, class_="title-row"),
            tag("dl", facts),
            class_="claim",
        )

    experiment = design.experiment
    report.card(
        None,
        tag("h2", experiment.question, class_="question"),
        help_text(f"{experiment.paper.citation} · {experiment.id}"),
        tag("p", design.left_out, id="left-out", class_="help warning")
        if design.left_out
        else None,
        tag("p", BUSY, class_="error") if busy else None,
        list(map(block, claims)),
        help_text("“Clearly” means by a rank test, at α = 0.05.")
        if any("clearly" in each["rule"] for each in claims)
        else None,
        help_text(_DIFFERENCES)
        if any(each.get("verdict") in (FAILS, IN_PART) for each in claims)
        else None,
        wide=True,
        id="claims",
    )
