"""Imported tables: saved with their reading, and read again as the user corrects it."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from optim_core.analysis.importing import Imported, interpret
from optim_core.analysis.importing.reading import Choices, Question, Role, UnreadTableError
from optim_core.basics.wording import count_of
from optim_core.storage.items import Item, add_item, file_of, revise_item
from optim_core.tables import Table, read_table
from pages._server.jobs.cache import fetch, keep
from pages._server.jobs.studies import check_table_size
from pages._server.visitors import visitor

KIND = "table"


def save_table(content: bytes, filename: str) -> str:
    """Even if it can't be read yet, since the user may give its columns other roles."""
    table = read_table(content, filename)
    reading: dict[str, Any] = {}
    summary = {"summary": "its columns need roles"}
    with suppress(UnreadTableError):
        imported = _checked(table, Choices())
        reading, summary = _stored(imported, Choices())
    item = add_item(KIND, filename, {"filename": filename} | reading, summary, visitor(), content)
    keep(table, item)
    return item


def table_of(item: Item) -> Table:
    if (table := fetch(item.id)) is None:
        keep(table := read_table(file_of(item), item.definition["filename"]), item.id)
    return table


def choices_for(item: Item, options: dict[str, Any]) -> Choices:
    """The saved reading, with what the page's options change."""
    saved = item.definition
    listed = options["roles"].split(",") if options["roles"] else saved.get("roles", [])
    metric = options["metric"] or saved.get("metric")
    usual = saved.get("maximize") if metric == saved.get("metric") else None
    return Choices(
        roles=dict(enumerate(map(Role, listed))),
        across=options["across"] if options["roles"] else saved.get("across"),
        metric=metric,
        maximize=usual if options["maximize"] is None else options["maximize"],
        decimal=options["decimal"] or saved.get("decimal"),
    )


def with_metric_on_offer(table: Table, choices: Choices) -> Choices:
    """After a change of roles, the metric stays only if the table still has it."""
    without_metric = replace(choices, metric=None, maximize=None)
    try:
        offered = interpret(table, without_metric).metrics
    except UnreadTableError as error:
        offered = error.metrics if isinstance(error, Question) else []
    return choices if choices.metric in offered else without_metric


def read_saved(item: Item, choices: Choices) -> Imported:
    """Each way of reading a file is kept, so that a new alpha doesn't read it again."""
    key = f"{item.id} {choices}"
    if (imported := fetch(key)) is None:
        keep(imported := _checked(table_of(item), choices), key)
    return imported


def save_reading(item: Item, imported: Imported, choices: Choices) -> None:
    reading, summary = _stored(imported, choices)
    if (definition := item.definition | reading) != item.definition:
        revise_item(item, definition, summary)


def _checked(table: Table, choices: Choices) -> Imported:
    imported = interpret(table, choices)
    check_table_size(len(imported.scores.problems), len(imported.scores.variants))
    return imported


def _stored(imported: Imported, choices: Choices) -> tuple[dict[str, Any], dict[str, str]]:
    """Guessed roles are kept too, so that a later release reads the table alike."""
    scores, form = imported.scores, imported.form
    reading: dict[str, Any] = {
        "roles": list(form.roles),
        "across": form.across,
        "metric": scores.metric,
    }
    reading |= {"maximize": choices.maximize, "decimal": choices.decimal}
    size = (
        f"{count_of(len(scores.problems), 'problem')} × {count_of(len(scores.variants), 'variant')}"
    )
    return reading, {"summary": f"{size}, by {scores.metric}"}
