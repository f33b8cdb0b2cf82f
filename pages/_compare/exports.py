"""A source as a file."""

from collections.abc import Callable
from dataclasses import dataclass

from optim_core.analysis import exporting
from optim_core.analysis.summary import Summary, summarise
from optim_core.basics.options import SettingsError, unknown
from optim_core.studies.iohprofiler import iohprofiler_zip
from optim_core.studies.results import Results
from optim_core.studies.study_file import plan_as_toml
from pages._compare.for_paper import paper_section
from pages._compare.offline_report import report_page
from pages._compare.sources import AnalysisOptions, Source, open_source


@dataclass(frozen=True)
class Format:
    label: str
    of_summary: Callable[[Summary], str | bytes] | None = None
    of_study: Callable[[Results], str | bytes] | None = None
    of_source: Callable[[Source, AnalysisOptions], str] | None = None


FORMATS = {
    "report.html": Format("Report, one offline file (HTML)", of_source=report_page),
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


def titled_export(name: str, options: AnalysisOptions) -> tuple[str, str | bytes]:
    source = open_source(options)
    return source.name, export(name, source, options)


def export(name: str, source: Source, options: AnalysisOptions) -> str | bytes:
    if name not in formats_for(source):
        raise SettingsError("format", unknown("format", name, formats_for(source)))
    chosen = FORMATS[name]
    if chosen.of_source:
        return chosen.of_source(source, options)
    if chosen.of_summary:
        return chosen.of_summary(summarise(source.scores, options.floor))
    assert chosen.of_study and source.results
    return chosen.of_study(source.results)
