"""A source as a file."""

from collections.abc import Callable
from dataclasses import dataclass

from optim_core.analysis import exporting
from optim_core.analysis.comparison import compare
from optim_core.analysis.summary import Summary, summarise
from optim_core.basics.options import SettingsError, unknown
from optim_core.studies.iohprofiler import iohprofiler_zip
from optim_core.studies.results import Results
from optim_core.studies.study_file import plan_as_toml
from pages._compare import cards
from pages._compare.for_paper import paper_section
from pages._compare.sources import AnalysisOptions, Source, open_source
from pages._ui.offline import offline_page
from pages._ui.report import Report, help_text, tag

_MOST_PROBLEMS, _MOST_PAIRS = 60, 5000
"""For the report's sections on single problems, each of which tests all pairs."""


@dataclass(frozen=True)
class Format:
    label: str
    of_summary: Callable[[Summary], str | bytes] | None = None
    of_study: Callable[[Results], str | bytes] | None = None
    of_source: Callable[[Source, AnalysisOptions], str] | None = None


FORMATS = {
    "report.html": Format("Report, one offline file (HTML)"),
    "table.csv": Format("Table (CSV)", of_summary=exporting.summary_csv),
    "table.xlsx": Format("Table (Excel)", of_summary=exporting.summary_xlsx),
    "table.tex": Format("Table (LaTeX)", of_summary=exporting.summary_latex),
    "paper.tex": Format("Table and method, for a paper (LaTeX)", of_source=paper_section),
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


def titled_export(name: str, reading: AnalysisOptions) -> tuple[str, str | bytes]:
    source = open_source(reading)
    return source.name, export(name, source, reading)


def export(name: str, source: Source, reading: AnalysisOptions) -> str | bytes:
    if name not in formats_for(source):
        raise SettingsError("format", unknown("format", name, formats_for(source)))
    chosen = FORMATS[name]
    if chosen.of_source:
        return chosen.of_source(source, reading)
    if chosen.of_summary:
        return chosen.of_summary(summarise(source.scores, reading.floor))
    if chosen.of_study and source.results:
        return chosen.of_study(source.results)
    body, data = tag("main", id="report", class_="report"), _whole_report(source, reading).as_data()
    return offline_page(source.name, body, ["shell.css", "report.css"], "report", data)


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
        own = Report(figures=report.figures, suffix=f"-{place}")
        cards.within_one(own, source, reading, problem)
        title = tag("summary", problem if cards.has_repeats(source) else "Over all problems")
        content = tag("div", own.parts, class_="report")
        report.parts.append(tag("details", title, content, class_="wide", open=place == 0))
    if source.results:
        report.card("The study", tag("pre", plan_as_toml(source.results.plan)), wide=True)
    return report
