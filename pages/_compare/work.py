"""What the Compare page's callbacks do."""

from dataclasses import replace
from typing import Any

from optim_core.analysis.comparison import compare
from optim_core.analysis.importing.reading import Question, Unread
from optim_core.basics.options import SettingsError
from optim_core.basics.wording import count_of
from optim_core.parallel.core_leases import lease_cores
from optim_core.settings.writing import as_query
from optim_core.storage.database import StorageError
from optim_core.storage.items import Item, get_item
from optim_core.studies.grid import settings_of_run
from optim_core.studies.plan import Plan
from optim_core.studies.results import Results
from optim_core.tables import Table, TableError
from pages._compare import cards, preview, tables
from pages._compare.exports import FORMATS, formats_for
from pages._compare.for_paper import paper_card
from pages._compare.plan_values import to_plan
from pages._compare.sources import (
    EXAMPLE,
    AnalysisOptions,
    Source,
    computed,
    of_results,
    of_table,
    open_source,
)
from pages._server.jobs import Message
from pages._server.jobs.lasting import Reporter, lasting, reporter_for, resumable
from pages._server.jobs.process import failure
from pages._server.jobs.studies import follow_study, start_study
from pages._server.visitors import may_change
from pages._ui.form_values import Values
from pages._ui.report import Report, help_text, tag
from pages._ui.transfers import uploaded_bytes

_ENOUGH_PROBLEMS = 6
_EXTEND = "To add repeats or a variant, change the form and press Run. Only what is new runs."
_LOOK_WITHIN = "With so few problems, see “Within one problem” below, where the repeats are tested."


@lasting
def run_job(report: Reporter, clicks: int, values: Values, reading: Message | None) -> Message:
    wishes = (reading or {}) | {"metric": None}
    item = start_study(to_plan(values), str(wishes.get("source", EXAMPLE)))
    reused = f"Done. {item.finished_runs:,} of its runs came from the study before."
    return _complete(report, item, wishes) | ({"message": reused} if item.finished_runs else {})


@lasting
def resume_job(report: Reporter, clicks: int, reading: Message) -> Message:
    return _complete(report, resumable(reading["source"]), reading)


def import_job(report: Reporter, upload: Message, reading: Message | None) -> Message:
    """A large workbook takes many seconds to read, which is too long for the server itself."""
    filename = upload["filename"]
    levels = {key: value for key, value in (reading or {}).items() if key in ("alpha", "floor")}
    try:
        with lease_cores():
            saved = tables.save_table(uploaded_bytes(upload["contents"]), str(filename))
            view = _table_view(get_item(saved), AnalysisOptions.parse(levels | {"source": saved}))
    except TableError as error:
        return failure(f"{filename}: {error}")
    if "fault" in view:
        return failure(f"{filename}: {view['fault']}") | {"view": view}
    return {"state": "done", "message": "Imported, and saved to History.", "view": view}


def _complete(report: Reporter, item: Item, wishes: Message) -> Message:
    study, tell = item.id, reporter_for(item, report)
    reading = AnalysisOptions.parse(wishes | {"source": study, "maximize": None, "roles": None})

    def show(results: Results, progress: Message) -> None:
        source, live = of_results(results, reading, []), Report()
        cards.verdict_card(live, source, "The verdict follows when the runs are done.", [])
        across = Report()
        if results.records:
            cards.table_card(across, source, reading.floor, wide=True)
        tell(progress | {"source": study, "head": live.as_data(), "across": across.as_data()})

    results = follow_study(study, show)
    return {"state": "done", "view": _view(of_results(results, reading, []), reading)}


def read(wishes: Message) -> Message:
    """All that the page shows for one source, read in one way."""
    try:
        return computed(str(wishes.get("source", EXAMPLE)), read_here, wishes)
    except StorageError as error:
        return {"error": str(error)}


def read_here(wishes: Message) -> Message:
    try:
        only_problem = wishes.pop("onlyProblem", False)
        chosen, reread = wishes.pop("at", None) is not None, wishes.pop("reread", False)
        reading = AnalysisOptions.parse(wishes)
        item = None if reading.source == EXAMPLE or only_problem else get_item(reading.source)
        if item and item.kind == tables.KIND:
            return _table_view(item, reading, reread, save=chosen and may_change(item.owner))
        source = open_source(reading)
        return _problem_view(source, reading) if only_problem else _view(source, reading)
    except (SettingsError, StorageError, TableError) as error:
        return {"error": str(error)}


def invitation(plan: Plan) -> Message:
    """For a study that is set up, and has not run."""
    head, size = Report(), count_of(plan.size, "run")
    words = tag("p", f"This study of {size} is set up. Press Run.", id="verdict", class_="verdict")
    head.card(plan.name, words, wide=True)
    return _without_results(head, AnalysisOptions.parse({}))


def _without_results(head: Report, reading: AnalysisOptions) -> Message:
    empty = Report().as_data()
    view: Message = {
        "reading": reading.model_dump(),
        "head": head.as_data(),
        "across": empty,
        "within": empty,
    }
    view |= {"metrics": [], "problems": [], "variants": []}
    return view | {"formats": dict.fromkeys(FORMATS, False)}


def _table_view(
    item: Item, reading: AnalysisOptions, reread: bool = False, save: bool = False
) -> Message:
    table, choices = tables.table_of(item), tables.choices_for(item, reading.model_dump())
    if len(choices.roles) not in (0, len(table.header)):
        raise TableError(f"roles must name one for each of the {len(table.header)} columns.")
    if reread:
        choices = tables.with_metric_on_offer(table, choices)
    try:
        source = of_table(item, choices)
    except Unread as unread:
        preview.question_card(head := Report(), item.name, table, unread)
        form = unread.form
        view = _without_results(head, reading.model_copy(update={"metric": None, "maximize": None}))
        view |= {} if isinstance(unread, Question) else {"fault": str(unread)}
    else:
        assert source.imported
        form, view = source.imported.form, _view(source, reading, table)
        if save:
            tables.save_reading(item, source.imported, choices)
    assert form
    view["reading"] |= {"roles": ",".join(form.roles), "across": form.across}
    return view


def _view(source: Source, reading: AnalysisOptions, table: Table | None = None) -> Message:
    scores, head, across = source.scores, Report(), Report()
    comparison = compare(scores, reading.alpha, reading.floor)
    few = 1 < len(comparison.problems) < _ENOUGH_PROBLEMS and cards.has_repeats(source)
    if source.results and not source.results.partial and reading.source != EXAMPLE:
        source = replace(source, remarks=[*source.remarks, _EXTEND])
    cards.verdict_card(head, source, comparison.verdict, comparison.notes + [_LOOK_WITHIN] * few)
    if table and source.imported:
        preview.reading_card(across, table, source.imported.form)
    if reading.control in scores.variants:
        paper_card(across, source, comparison, reading)
    else:
        reading = reading.model_copy(update={"control": None})
    if len(scores.runs):
        cards.across_problems(across, source, comparison, reading.floor)
    view = _problem_view(source, reading)
    view["reading"] |= {"metric": scores.metric, "maximize": scores.maximize}
    return view | {
        "head": head.as_data(),
        "across": across.as_data(),
        "metrics": [{"value": name, "label": label} for name, label in source.metrics.items()],
        "problems": scores.problems,
        "variants": scores.variants,
        "repeated": bool(scores.problems) and cards.has_repeats(source),
        "formats": {name: name in formats_for(source) for name in FORMATS},
        "resumable": source.resumable,
        "imported": source.results is None,
    }


def _problem_view(source: Source, reading: AnalysisOptions) -> Message:
    problems, within = source.scores.problems, Report()
    problem = reading.problem if reading.problem in problems else next(iter(problems), None)
    view: Message = {"reading": reading.model_dump() | {"problem": problem}}
    if problem is not None:
        cards.within_one(within, source, reading, problem)
        if source.results:
            _run_picker(within, source.results, reading.source, problem)
    return view | {"within": within.as_data()}


def _run_picker(report: Report, results: Results, source: str, problem: str) -> None:
    runs = results.table[results.table["problem"] == problem]
    options = [tag("option", name, value=name) for name in runs["variant"].unique()]
    last = results.plan.extent.repeats - 1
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
