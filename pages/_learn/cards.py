"""What a lesson shows once its experiment has run."""

import math
import re
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from optim_core.analysis.ranks import FLOOR
from optim_core.basics.wording import count_of
from optim_core.figures.anytime import median_convergence
from optim_core.figures.scores import box_plots
from optim_core.figures.speedup import speedup_figure
from optim_core.figures.style import Figure, axis, colour, plain
from optim_core.figures.worker_timeline import worker_timeline
from optim_core.lessons.experiment import BACKEND, Searches, Timings
from optim_core.lessons.lesson import LETTERS, Lesson, Positions
from optim_core.lessons.measures import MEASURES, written
from optim_core.scaling.points import amdahl
from optim_core.settings.writing import as_query
from optim_core.studies.plan import Plan
from pages._compare.cards import across_problems
from pages._compare.links import link_to_plan
from pages._compare.sources import Source
from pages._learn.snapshots import variant_runs
from pages._ui.report import Report, help_text, link_button, swatch, table, tag

Figures = dict[str, float]

_BUSY = (
    "Other programs were using the cores. So one worker was timed, without the interruptions, and "
    "all others are projected, as if signals between them took no time."
)
_LOWEST_DRAWN = 1e-16
_LOGGED = 2
_SERIAL_SHARES = (0, 0.02, 0.1, 0.5)


def outcome(
    lesson: Lesson,
    positions: Positions,
    plan: Plan,
    found: Searches | Timings,
    predicted: int | None,
    repeat: int,
) -> Report:
    report, figures = Report(), found.figures
    words = {name: written(name, value) for name, value in figures.items()} | dict(positions)
    report.card(
        None,
        _verdict(lesson, positions, figures, predicted),
        _figures_table(lesson, plan, figures),
        help_text(_conditions(positions, plan)),
        help_text(_BUSY) if isinstance(found, Timings) and found.busy else None,
        id="outcome",
        wide=True,
    )
    explanation = tag("div", lesson.explanation.html(words, figures), class_="prose")
    report.card("What happened, and why", explanation, id="explanation")
    if isinstance(found, Searches):
        _search_pictures(report, lesson, found)
    else:
        _timelines(report, found)
    answer = tag("summary", "Show the answer"), lesson.answer.html(words, figures)
    report.card(
        "Exercise",
        tag("div", lesson.exercise.html(words, figures), class_="prose"),
        tag("details", answer, id="answer", class_="prose"),
        id="exercise",
        wide=True,
    )
    report.card("Your runs", _log(lesson), _links(lesson, plan, repeat), id="runs", wide=True)
    return report


def _verdict(
    lesson: Lesson, positions: Positions, figures: Figures, predicted: int | None
) -> list[Any]:
    choice = lesson.choice_that_holds(figures)
    if choice is None:
        return [tag("p", "None of the choices describes this run.", class_="verdict", id="verdict")]
    badge = remark = None
    if predicted is not None:
        right = lesson.choices.index(choice) == predicted
        text, look = ("✓ As you predicted", "good") if right else ("Not what you predicted", "warn")
        badge = tag("span", text, class_=f"badge {look}", id="judgement")
    if positions == lesson.start and not choice.usual:
        usual = next(each for each in lesson.choices if each.usual)
        remark = help_text(f"That is unusual, so run it again. Most often: {usual.text}")
    sentence = tag("p", "This time: ", tag("strong", choice.text), class_="verdict", id="verdict")
    return [tag("div", sentence, badge, class_="title-row"), remark]


def _figures_table(lesson: Lesson, plan: Plan, figures: Figures) -> Markup:
    rows = [
        [swatch(place, variant.name), *(_cell(figures, place, name) for name in lesson.columns)]
        for place, variant in enumerate(plan.variants)
    ]
    head = ["Variant", *(MEASURES[name].heading for name in lesson.columns)]
    return table(head, rows, label="The figures of this run")


def _cell(figures: Figures, place: int, measure: str) -> str:
    name = f"{LETTERS[place]}.{measure}"
    return written(name, figures[name])


def _conditions(positions: Positions, plan: Plan) -> str:
    chosen = f" ({_described(positions)})" * bool(positions)
    each = f" on each of {len(plan.problems)} problems" * (len(plan.problems) > 1)
    runs = f"{count_of(plan.extent.repeats, 'run')} of each variant{each}"
    return f"{runs}{chosen}, from seed {plan.extent.seed}. Run again for new seeds."


def _described(positions: Positions) -> str:
    return "; ".join(f"{name}: {label}" for name, label in positions.items())


def _search_pictures(report: Report, lesson: Lesson, found: Searches) -> None:
    plan, scores = found.results.plan, found.scores
    names, problem = [each.name for each in plan.variants], plan.problems[0].name
    source = Source(plan.name, scores, {}, names)
    where = f" On {problem}." * (len(plan.problems) > 1)
    for picture in dict.fromkeys(lesson.show):
        if picture == "convergence":
            figure = median_convergence(found.results, problem, _LOWEST_DRAWN)
            caption = f"The median run. The band holds the middle half of the runs.{where}"
            report.figure_card("median", "Convergence", figure, caption, height=260)
        elif picture == "takeover":
            caption = (
                f"The share of individuals that have the best value: the mean of the runs.{where}"
            )
            report.figure_card("takeover", "Takeover", _takeover_figure(found), caption, height=260)
        elif picture == "boxes":
            figure = box_plots(scores, problem, names, FLOOR)
            report.figure_card(
                "boxes", "Every run", figure, f"A dot is one run.{where}", height=260
            )
        else:
            across_problems(report, source, found.comparison, FLOOR)


def _takeover_figure(found: Searches) -> Figure:
    variants = zip(found.results.plan.variants, found.takeovers, strict=True)
    curves = [
        {"name": plain(variant.name), "x": own.generations.tolist(), "y": own.shares.tolist()}
        | {"mode": "lines", "line": {"color": colour(place), "width": 2.5}}
        for place, (variant, own) in enumerate(variants)
    ]
    layout = {"xaxis": axis("Generation"), "yaxis": axis("Share with the best", tickformat=".0%")}
    return {"data": curves, "layout": layout}


def _timelines(report: Report, found: Timings) -> None:
    pictures = [
        [tag("h3", v.name), report.plot(f"timeline-{place}", figure, f"Timeline: {v.name}", 150)]
        for place, v in enumerate(found.plan.variants)
        for figure in [worker_timeline(found.measurements[place]["timeline"])]
    ]
    caption = help_text("One measured run, or its start.")
    report.card("What each worker did", pictures, caption)


def speedups(found: Timings) -> Report:
    """On the same axes, up to the lesson's workers."""
    report = Report()
    curves = [
        [
            {name: value for name, value in point.items() if name != "ceiling"}
            for point in each["series"][BACKEND]
            if point["workers"] <= found.workers
        ]
        for each in found.measurements
    ]
    lowest = min(point["speedup"] for points in curves for point in points)
    span = [math.log10(0.7 * lowest), math.log10(1.3 * found.workers)]
    for place, (variant, points) in enumerate(zip(found.plan.variants, curves, strict=True)):
        figure = speedup_figure({BACKEND: points})
        figure["layout"]["yaxis"]["range"] = span
        report.figure_card(f"speedup-{place}", variant.name, figure, height=330)
    return report


def amdahls_law(workers: int) -> Report:
    """For a timed lesson, before anything has been measured."""
    counts, report = list(range(1, max(2, workers) + 1)), Report()
    curves = [
        {
            "name": f"{share:.0%} serial",
            "x": counts,
            "y": [amdahl(share, count) for count in counts],
            "mode": "lines",
            "line": {"color": colour(place), "width": 2.5},
        }
        for place, share in enumerate(_SERIAL_SHARES)
    ]
    figure: Figure = {
        "data": curves,
        "layout": {"xaxis": axis("Workers"), "yaxis": axis("Speedup")},
    }
    caption = (
        "What workers can gain at best, if a share of the work can't be divided. "
        "Make your prediction, then press Run to time this machine."
    )
    report.figure_card("amdahl", "Amdahl's law", figure, caption, height=400, wide=True)
    return report


def _log(lesson: Lesson) -> list[Markup]:
    """The browser keeps the rows, as only it knows the earlier runs."""
    # A name may hold a control's position, which differs from row to row.
    names = [re.sub(r"\{\w+\}", "N", each.name) for each in lesson.study.variants]
    head = ["Controls", *(swatch(place, name) for place, name in enumerate(names))]
    what = " · ".join(MEASURES[name].heading for name in lesson.columns[:_LOGGED])
    return [help_text(f"{what}. The latest run comes first."), table(head, [], label="Your runs")]


def log_row(lesson: Lesson, positions: Positions, figures: Figures) -> list[str]:
    places = range(len(lesson.study.variants))
    cells = [
        " · ".join(_cell(figures, p, name) for name in lesson.columns[:_LOGGED]) for p in places
    ]
    return [_described(positions) or "–", *cells]


def _links(lesson: Lesson, plan: Plan, repeat: int) -> list[Markup]:
    runs = list(zip(plan.variants, variant_runs(plan, repeat), strict=True))
    if any(run.given_code for _, run in runs):  # no link can hold a class
        return []
    if lesson.workers:
        query = urlencode({"measure": "workers,cost", "repeats": plan.extent.repeats}, safe=",")
        links = {f"Scaling: {v.name}": f"/scaling?{as_query(run)}&{query}" for v, run in runs}
    else:
        links = {f"Explore: {v.name}": f"/?{as_query(run)}" for v, run in runs}
        links["Compare them all"] = link_to_plan(plan)
    buttons = [link_button(text, href, target="_blank") for text, href in links.items()]
    return [tag("h3", "Take it further, in a new tab"), tag("div", buttons, class_="toolbar")]
