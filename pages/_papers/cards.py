"""The cards of an experiment: before it has run, and after."""

from typing import Any
from urllib.parse import urlencode

import pandas as pd
from markupsafe import Markup

from optim_core.analysis.comparison import compare
from optim_core.analysis.scores import METRICS, Scores, scores_of_runs
from optim_core.analysis.summary import Cell, summarise
from optim_core.figures import replication as figures
from optim_core.figures.scores import box_plots
from optim_core.figures.speedup import time_by_islands
from optim_core.figures.style import axis
from optim_core.islands.runner import execute
from optim_core.papers.design import Design
from optim_core.papers.evidence import FAILS, HOLDS, IN_PART, Evidence
from optim_core.papers.published import published_runs
from optim_core.papers.replication import Replication
from optim_core.scaling.measurement import BUSY
from optim_core.settings.writing import as_query, as_text
from optim_core.studies.grid import settings_of_run
from optim_core.studies.plan import Plan, label, parse_plan, short_key
from optim_core.wording import count_of, duration
from pages._compare.cards import ranks_card
from pages._compare.links import link_to_plan
from pages._ui.report import Report, help_text, link_button, swatch, table, tag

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
    _settings_cards(report, design)
    if runs is not None:
        scores = scores_of_runs(runs, experiment.metric)
        _table_card(report, None, scores)
        boxes = box_plots(scores, None, scores.variants, 1e-12)
        report.figure_card(
            "boxes", "Published figures, as box plots", boxes, "A dot is one problem.", wide=True
        )
    return report


def outcome(replication: Replication, study: str | None) -> Report:
    report, design = Report(), replication.design
    _claims_card(report, design, replication.claims, replication.busy)
    if replication.studies:
        _study_cards(report, replication, study)
    if replication.timings:
        _timing_cards(report, replication)
    _settings_cards(report, design)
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
        help_text(f"{experiment.id} · {experiment.paper.citation}"),
        tag("p", design.left_out, id="left-out", class_="help warning")
        if design.left_out
        else None,
        tag("p", BUSY, class_="error") if busy else None,
        list(map(block, claims)),
        help_text("“Clearly” means by a rank test, at α = 0.05."),
        help_text(_DIFFERENCES)
        if any(each.get("verdict") in (FAILS, IN_PART) for each in claims)
        else None,
        wide=True,
        id="claims",
    )


def _settings_cards(report: Report, design: Design) -> None:
    experiment, plans = design.experiment, design.plans
    shared = ", ".join(
        f"{short_key(key)} {as_text(value)}" for key, value in design.settings.items()
    )
    facts = [f"Settings: {shared}. The rest are the defaults."]
    for plan in plans:
        variants = "; ".join(
            each.name if plan.vary else f"{each.name} ({label(each.settings)})"
            for each in plan.variants
        )
        size = (
            f"{count_of(len(plan.problems), 'problem')}, {count_of(plan.extent.repeats, 'repeat')}"
        )
        facts.append(f"{count_of(plan.size, 'run')}: {size}, of {variants}.")
    if timed := experiment.timed:
        counts = ", ".join(map(str, timed.islands))
        facts.append(f"Timed on {', '.join(design.timed_settings)}, with {counts} islands.")
    report.card(
        "The experiment",
        tag("ul", [tag("li", each) for each in facts]),
        tag("h3", "Our own choices"),
        tag("ul", [tag("li", each) for each in experiment.ours]),
    )
    links = [
        tag("li", link_button(text, href), help_text(why))
        for text, href, why in _follow_ups(design)
    ]
    report.card("Change it", tag("ul", links, class_="follow-ups"), id="change-it")


def _follow_ups(design: Design) -> list[tuple[str, str, str]]:
    links = []
    for plan in design.plans[:1]:
        links.append(("Open in Compare", link_to_plan(plan), "Every setting can be changed there."))
        first = settings_of_run(plan, (0, 0), 0)
        if first.stop != "none" and not first.two_objectives:
            if any(settings_of_run(plan, (0, v), 0).islands > 1 for v in range(len(plan.variants))):
                why = "The papers stop at the first stalled island. Is that the saving?"
                links.append(("Wait for all islands", _revised(plan, {"quorum": "all"}), why))
            if "stop" not in plan.vary:
                budget = _revised(plan, {}, equal_budget=100 * first.population)
                links.append(
                    ("Give an equal budget", budget, "Who gets furthest on the same calls?")
                )
        if not first.two_objectives:
            why = "Many minima lie at the centre of their box. Does a method just drift there?"
            links.append(("Shift the minimum", _revised(plan, {"shift": True}), why))
    for settings in list(design.timed_settings.values())[-1:]:
        link = f"/scaling?{as_query(settings)}&{urlencode({'measure': 'workers,islands'})}"
        links.append(("Open in Scaling", link, "Where does the time go?"))
    return links


def _revised(plan: Plan, settings: dict[str, Any], **extent: int) -> str:
    given = plan.as_dict() | extent | {"settings": plan.settings | settings, "name": ""}
    return link_to_plan(parse_plan(given))


def _study_cards(report: Report, replication: Replication, study: str | None) -> None:
    experiment, ours, published = (
        replication.design.experiment,
        replication.evidence,
        replication.published,
    )
    metric = experiment.metric
    scores, noun = scores_of_runs(ours.runs, metric), f"mean {METRICS[metric].noun}"
    _table_card(
        report, scores, scores_of_runs(published.runs, metric) if published else None, study
    )
    if published:
        figure = figures.ours_against_published(ours.means(metric), published.means(metric), noun)
        report.figure_card(
            "agreement",
            "Ours against published",
            figure,
            "A dot is one cell. On the line, the two agree.",
            height=340,
        )
    if experiment.figure == "lines":
        for name, title, y_axis in (
            ("nfev", "Calls", axis("Mean calls", rangemode="tozero")),
            ("solved", "Success", axis("Share solved", tickformat=".0%", range=[0, 1.03])),
        ):
            report.figure_card(f"lines-{name}", title, figures.by_islands(ours.means(name), y_axis))
    elif experiment.figure == "fronts":
        _fronts_cards(report, replication.studies[0].plan)
    else:
        _box_cards(report, scores, ours)
    comparison = compare(scores)
    if len(comparison.problems) > 1:
        ranks_card(report, comparison, ours.variants)
    report.card(
        "Our tests, in words",
        tag("p", comparison.verdict),
        list(map(help_text, comparison.notes)),
        wide=True,
    )


def _box_cards(report: Report, scores: Scores, ours: Evidence) -> None:
    means = ours.means(scores.metric).melt(ignore_index=False, value_name=scores.metric)
    cells = scores_of_runs(pd.DataFrame(means).reset_index(), scores.metric)
    boxes = box_plots(cells, None, ours.variants, 1e-12)
    height = max(300, 30 * len(ours.variants))
    report.figure_card(
        "boxes", "Our box plots", boxes, "A dot is the mean of one problem.", height=height
    )


def _fronts_cards(report: Report, plan: Plan) -> None:
    for place, problem in enumerate(plan.problems[:3]):
        runs = {
            plan.variants[v].name: execute(settings_of_run(plan, (place, v), 0), most_workers=1)
            for v in (0, -1)
        }
        fronts = {name: run.front for name, run in runs.items() if run.front is not None}
        if (true_front := next(iter(runs.values()))._problem.front) is not None:
            figure = figures.fronts_figure(fronts, true_front)
            report.figure_card(
                f"fronts-{place}", f"Fronts on {problem.name}", figure, "The first repeat."
            )


def _table_card(
    report: Report, ours: Scores | None, published: Scores | None, study: str | None = None
) -> None:
    own, theirs = (summarise(each, floor=0) if each else None for each in (ours, published))
    leading = own or theirs
    assert leading is not None
    columns: list[tuple[Markup, dict[str, Cell], bool]] = []
    for place, name in enumerate((theirs or leading).variants):
        for summary in (own, theirs):
            if summary and name in summary.variants:
                at, is_published = summary.variants.index(name), summary is theirs
                rows = summary.rows | ({"Total": summary.total} if summary.total else {})
                first = not (is_published and own and name in own.variants)
                head = tag("div", swatch(place, name) if first else None) + tag(
                    "small", "published" if is_published else "ours"
                )
                columns.append(
                    (head, {problem: row[at] for problem, row in rows.items()}, is_published)
                )

    def row(name: str) -> list[Any]:
        return [name] + [
            tag(
                "td",
                cells[name].text.removesuffix(" (100%)"),
                class_="faint" if faint and own else "best" if cells[name].best else None,
            )
            for _, cells, faint in columns
        ]

    report.card(
        "Ours beside the published table"
        if own and theirs
        else "Our table"
        if own
        else "The published table",
        table(
            ["Problem", *(head for head, _, _ in columns)],
            map(row, leading.rows),
            row("Total") if leading.total else (),
            label="Results",
        ),
        help_text(leading.caption, " As in the papers, a share of 100% is not printed."),
        tag("div", link_button("Read these runs in Compare", f"/compare?study={study}"))
        if study
        else None,
        wide=True,
        id="table",
    )


def _timing_cards(report: Report, replication: Replication) -> None:
    timings = replication.timings
    report.figure_card(
        "times",
        "Time",
        time_by_islands(timings),
        "Hollow points are projected: this machine lacks the cores. No verdict uses them.",
        height=340,
    )

    def cell(point: dict[str, Any]) -> Markup:
        text = f"{duration(point['seconds'])} ({point['speedup']:.2f}×)"
        return tag("td", text, class_=None if point["measured"] else "faint")

    head = [
        tag("div", count_of(each["workers"], "island"))
        + tag("small", "measured" if each["measured"] else "projected")
        for each in next(iter(timings.values()))
    ]
    rows = [[problem, *map(cell, points)] for problem, points in timings.items()]
    report.card(
        "Mean time, and speedup",
        table(["Problem", *head], rows, label="Times"),
        id="timings",
        wide=True,
    )
