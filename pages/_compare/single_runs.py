"""Opening one run of a study in Explore."""

from typing import Any

from optim_core.settings.writing import as_query
from optim_core.storage.database import StorageError
from optim_core.studies.grid import settings_of_run
from optim_core.studies.results import Results
from pages._compare.sources import AnalysisOptions, computed, open_source
from pages._ui.report import Report, help_text, tag


def run_picker_card(report: Report, results: Results, source: str, problem: str) -> None:
    runs = results.table[results.table["problem"] == problem]
    options = [tag("option", name, value=name) for name in runs["variant"].unique()]
    last = results.plan.options.repeats - 1
    fields = [
        tag("input", type="hidden", name="source", value=source),
        tag("input", type="hidden", name="problem", value=problem),
        tag("label", "Variant ", tag("select", options, name="variant")),
        tag(
            "label",
            "Repeat ",
            tag("input", type="number", name="repeat", value=0, min=0, max=last, required=True),
        ),
        tag("button", "Open in Explore", class_="button", id="open-run"),
    ]
    form = tag("form", fields, action="/compare/run", target="_blank", class_="toolbar")
    report.card("Watch one run", form, help_text("Or click its dot in the box plots."), wide=True)


def link_to_run(query: dict[str, str]) -> str:
    """The Explore page for a run, named by its row in the table or by its place."""
    return computed(query["source"], _link_to_run, query)


def _link_to_run(query: dict[str, str]) -> str:
    results = open_source(AnalysisOptions.parse({"source": query["source"]})).results
    if results is None:
        raise StorageError("An imported table has no runs to play.")
    plan = results.plan
    place: Any = results.table.loc[int(query["row"])] if "row" in query else query
    problem = [each.name for each in plan.problems].index(place["problem"])
    variant = [each.name for each in plan.variants].index(place["variant"])
    return "/?" + as_query(settings_of_run(plan, (problem, variant), int(place["repeat"])))
