"""The first rows of an imported table, with a choice of role above each column."""

from typing import Any

from markupsafe import Markup

from optim_core.analysis.importing.reading import (
    DecimalQuestion,
    Form,
    Question,
    Role,
    UnreadTableError,
)
from optim_core.analysis.scores import label_of
from optim_core.basics.wording import count_of
from optim_core.tables import Table
from pages._ui.report import Report, help_text, tag

_ROWS, _MOST_COLUMNS, _LONGEST_CELL, _MOST_BUTTONS = 4, 250, 18, 40
_ROLES = {
    Role.PROBLEM: "Problem",
    Role.VARIANT: "Variant",
    Role.REPEAT: "Repeat",
    Role.VALUES: "Values",
    Role.METRIC: "Metric's name",
    Role.SOLVED: "Success",
    Role.IGNORE: "Leave out",
}
_ACROSS = {"metrics": "a metric", "problems": "a problem", "repeats": "a repeat"}


def reading_card(report: Report, table: Table, form: Form) -> None:
    report.card("What the columns are", _preview(table, form), wide=True, id="preview")


def question_card(report: Report, name: str, table: Table, unread: UnreadTableError) -> None:
    assert unread.form
    answers = [_button("Use the roles below", "reread")]
    if isinstance(unread, DecimalQuestion):
        answers = [_button(f"The decimal mark is a {m}", "decimal", m) for m in ("point", "comma")]
    elif isinstance(unread, Question) and unread.metrics:
        names = unread.metrics[:_MOST_BUTTONS]
        answers = [_button(label_of(name), "metric", name) for name in names]
    elif not isinstance(unread, Question):
        answers = [help_text("Correct the file and import it again, or change the roles below.")]
    report.card(
        name,
        tag("p", str(unread), id="question", class_="verdict warning", role="alert"),
        tag("div", answers, class_="toolbar"),
        _preview(table, unread.form),
        help_text(table.description),
        wide=True,
        id="preview",
    )


def _button(text: str, answer: str, value: Any = True) -> Markup:
    return tag("button", text, class_="button", data_answer=answer, value=value)


def _select(options: dict[Any, str], chosen: str, **attributes: Any) -> Markup:
    listed = [tag("option", text, value=v, selected=v == chosen) for v, text in options.items()]
    return tag("select", listed, **attributes)


def _preview(table: Table, form: Form) -> list[Markup]:
    roles = form.roles[:_MOST_COLUMNS]

    def row(cells: list[str], kind: str, **attributes: Any) -> Markup:
        cut = [cell[: _LONGEST_CELL - 1] + "…" * (len(cell) >= _LONGEST_CELL) for cell in cells]
        shown = zip(cells if kind == "th" else cut, roles, strict=False)
        return tag("tr", [tag(kind, cell, data_role=role, **attributes) for cell, role in shown])

    choosers = [
        tag(
            "td",
            _select(
                _ROLES, role, id=f"role-{place}", data_column=place, aria_label=f"Role of {name}"
            ),
        )
        for place, (name, role) in enumerate(zip(table.header, roles, strict=False))
    ]
    head = tag("thead", tag("tr", choosers), row(table.header, "th", scope="col"))
    body = tag("tbody", [row(cells, "td") for cells in table.rows[:_ROWS]])
    label = f"The first of {count_of(len(table.rows), 'row')}"
    grid = tag("table", head, body, class_="data preview")
    meaning = help_text("Each column of values is a variant.")
    if Role.VARIANT in form.roles:
        across = _select(_ACROSS, form.across, id="values-across")
        meaning = help_text(tag("label", "Each column of values is ", across))
    return [tag("div", grid, class_="scrolls", role="group", aria_label=label), meaning]
