"""What the page can show: a saved study, an imported table, or the example."""

import threading
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pydantic import Field

from optim_core.analysis.importing import Imported, read_scores
from optim_core.analysis.scores import METRICS, Scores, available_metrics, scores_of_runs
from optim_core.options import Options
from optim_core.saved.database import StorageError
from optim_core.saved.items import get_item
from optim_core.studies.plan import parse_plan
from optim_core.studies.results import Results
from optim_core.studies.runner import run_study
from optim_core.studies.store import load_study
from optim_core.studies.suites import SUITES
from pages._jobs.cache import fetch, keep
from pages._jobs.studies import check_table_size
from pages._ui.transfers import uploaded_bytes
from pages._visitor import may_change

EXAMPLE = "example"
EXAMPLE_PLAN = {
    "functions": list(SUITES["Classics, 10 variables"]),
    "vary": {"algorithm": ["pso", "ga", "de"]},
    "repeats": 10,
    "equal_budget": 20_000,
}
_TABLE = "table-"
_computing_example = threading.Lock()


class Reading(Options):
    """How the user wants to read a source."""

    source: str = EXAMPLE
    metric: str | None = None
    maximize: bool | None = None
    alpha: float = Field(0.05, gt=0, lt=1)
    floor: float = Field(1e-12, ge=0)
    problem: str | None = None


@dataclass(frozen=True)
class Source:
    name: str
    scores: Scores
    metrics: dict[str, str]
    """Their labels, by name."""
    variants: list[str]
    """In the order that gives their colours."""
    results: Results | None = None
    remarks: list[str] = field(default_factory=list)
    resumable: bool = False


def open_source(reading: Reading) -> Source:
    if reading.source == EXAMPLE:
        remark = "This is an example. Set up your own study and press Run, or import a table."
        with _computing_example:  # a class arrives all at once
            results = example()
        return of_results(results, reading, [remark])
    if not reading.source.startswith(_TABLE):
        item = get_item(reading.source, "study")
        return of_results(load_study(item), reading, [], may_change(item.owner))
    filename, imported = _imported(reading)
    labels = {name: METRICS[name].label if name in METRICS else name for name in imported.metrics}
    scores = imported.scores
    return Source(filename, scores, labels, scores.variants, remarks=[imported.description])


def _imported(reading: Reading) -> tuple[str, Imported]:
    """Each way of reading a file is kept, so that a new alpha doesn't parse it again."""
    token = reading.source.removeprefix(_TABLE)
    if not isinstance(upload := fetch(token), tuple):
        raise StorageError("The server no longer holds this table. Import it again.")
    data, filename = upload
    imported = fetch(f"{token} {reading.metric} {reading.maximize}")
    if imported is None:
        imported = read_scores(data, filename, reading.metric, reading.maximize)
        scores = imported.scores
        check_table_size(len(scores.problems), len(scores.variants))
        for way in (reading, scores):  # as it was asked for, and as it will be from now on
            keep(imported, f"{token} {way.metric} {way.maximize}")
    return filename, imported


def of_results(results: Results, reading: Reading, remarks: list[str], own: bool = False) -> Source:
    names = available_metrics(results.table) or ["nfev"]
    usual = results.usual_metric if results.records else "nfev"
    scores = scores_of_runs(results.table, reading.metric if reading.metric in names else usual)
    if len(versions := results.versions) > 1:
        remarks = [
            *remarks,
            f"Computed by Atoll {' and '.join(versions)}. One run of each cell was repeated on "
            "resuming, and gave the same bits.",
        ]
    labels = {name: METRICS[name].label for name in names}
    variants = [each.name for each in results.plan.variants]
    resumable = own and results.partial
    return Source(results.plan.name, scores, labels, variants, results, remarks, resumable)


@cache
def example() -> Results:
    plan = parse_plan(EXAMPLE_PLAN | {"name": "Which algorithm gets furthest in 20,000 calls?"})
    return Results(plan, [record for batch in run_study(plan, workers=1) for record in batch])


def keep_upload(contents: Any, filename: Any) -> str:
    """The name of the source for a file from the browser."""
    return _TABLE + keep((uploaded_bytes(contents), str(filename)))
