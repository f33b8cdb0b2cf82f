"""A source as a file."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup
from plotly.offline import get_plotlyjs
from plotly.utils import PlotlyJSONEncoder

from optim_core.analysis import exporting
from optim_core.analysis.comparison import compare
from optim_core.analysis.summary import Summary, summarise
from optim_core.basics.options import SettingsError, unknown
from optim_core.basics.version import __version__
from optim_core.studies.iohprofiler import iohprofiler_zip
from optim_core.studies.results import Results
from optim_core.studies.study_file import plan_as_toml
from pages._compare import cards
from pages._compare.sources import AnalysisOptions, Source
from pages._ui.parts import ASSETS
from pages._ui.report import Report, help_text, tag

_MOST_PROBLEMS, _MOST_PAIRS = 60, 5000
"""For the report's sections on single problems, each of which tests all pairs."""


@dataclass(frozen=True)
class Format:
    label: str
    of_summary: Callable[[Summary], str | bytes] | None = None
    of_study: Callable[[Results], str | bytes] | None = None


FORMATS = {
    "report.html": Format("Report, one offline file (HTML)"),
    "table.csv": Format("Table (CSV)", of_summary=exporting.summary_csv),
    "table.xlsx": Format("Table (Excel)", of_summary=exporting.summary_xlsx),
    "table.tex": Format("Table (LaTeX)", of_summary=exporting.summary_latex),
    "runs.csv": Format("Runs (CSV)", of_study=lambda results: exporting.runs_csv(results.table)),
    "runs.tex": Format(
        "Runs (LaTeX)", of_study=lambda results: exporting.runs_latex(results.table)
    ),
    "study.toml": Format("Study (TOML)", of_study=lambda results: plan_as_toml(results.plan)),
    "iohprofiler.zip": Format("IOHprofiler data (ZIP)", of_study=iohprofiler_zip),
}


def formats_for(source: Source) -> list[str]:
    names = [name for name, each in FORMATS.items() if source.results or not each.of_study]
    return [name for name in names if not (name == "iohprofiler.zip" and "igd" in source.metrics)]


def export(name: str, source: Source, reading: AnalysisOptions) -> str | bytes:
    if name not in formats_for(source):
        raise SettingsError("format", unknown("format", name, formats_for(source)))
    chosen = FORMATS[name]
    if chosen.of_summary:
        return chosen.of_summary(summarise(source.scores, reading.floor))
    if chosen.of_study and source.results:
        return chosen.of_study(source.results)
    return _offline_page(source.name, _whole_report(source, reading))


def _whole_report(source: Source, reading: AnalysisOptions) -> Report:
    report, comparison = Report(), compare(source.scores, reading.alpha, reading.floor)
    cards.verdict_card(report, source, comparison.verdict, comparison.notes)
    if len(source.scores.runs):
        cards.across_problems(report, source, comparison, reading.floor)
    problems = source.scores.problems if cards.has_repeats(source) else source.scores.problems[:1]
    if len(problems) > (
        most := max(1, min(_MOST_PROBLEMS, _MOST_PAIRS // len(source.variants) ** 2))
    ):
        report.card(None, help_text(f"The first {most} problems follow one by one."), wide=True)
    for place, problem in enumerate(problems[:most]):
        own = Report(figures=report.figures)
        cards.within_one(own, source, reading, problem, f"-{place}")
        title = tag("summary", problem if cards.has_repeats(source) else "Over all problems")
        content = tag("div", own.parts, class_="report")
        report.parts.append(tag("details", title, content, class_="wide", open=place == 0))
    if source.results:
        report.card("The study", tag("pre", plan_as_toml(source.results.plan)), wide=True)
    return report


def _offline_page(title: str, report: Report) -> str:
    """The page's own styles and scripts, with their imports undone."""
    modules = "".join(_asset(f"js/{name}.js") for name in ("dom", "plots", "report"))
    code = re.sub(r"^import .*|^export ", "", modules, flags=re.MULTILINE)
    data = json.dumps(report.as_data(), cls=PlotlyJSONEncoder).replace("<", "\\u003c")
    head: list[Any] = [
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width">'),
        tag("title", title),
        tag("style", Markup(_asset("shell.css") + _asset("report.css"))),
    ]
    body = [
        tag("main", id="report", class_="report"),
        tag("p", f"Made with Atoll {__version__}.", class_="help"),
        tag("script", Markup(get_plotlyjs())),
        tag("script", Markup(f"{code}showReport(byId('report'), {data});"), type="module"),
    ]
    page = tag("html", tag("head", head), tag("body", body, class_="offline"), lang="en")
    return f"<!DOCTYPE html>{page}"


def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
