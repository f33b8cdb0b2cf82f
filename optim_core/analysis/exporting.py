"""Runs and summaries as CSV, LaTeX and xlsx. `importing` reads the CSV and xlsx again."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from optim_core.analysis.conventions import (
    SHARE_SUFFIXES,
    TOTAL,
    corner_text,
    guard_formula,
)
from optim_core.analysis.latex import latex, latex_row
from optim_core.analysis.summary import Cell, Summary

_CONTROLS = re.compile(r"[\x00-\x1f\x7f\ufffe\uffff]")


def runs_csv(runs: pd.DataFrame) -> str:
    return _csv([list(runs.columns), *_plain_rows(runs)])


def runs_latex(runs: pd.DataFrame) -> str:
    alignment = "".join("r" if pd.api.types.is_numeric_dtype(t) else "l" for t in runs.dtypes)
    rows = [latex_row(map(_latex_value, row)) for row in _plain_rows(runs)]
    return _lines(
        r"% Needs \usepackage{longtable}",
        rf"\begin{{longtable}}{{{alignment}}}",
        r"\hline",
        latex_row(map(_latex_value, runs.columns)),
        r"\hline",
        r"\endhead",
        *rows,
        r"\hline",
        r"\end{longtable}",
    )


def summary_csv(summary: Summary) -> str:
    return _csv(_summary_grid(summary))


def summary_latex(summary: Summary) -> str:
    def row(name: str, cells: list[Cell]) -> str:
        texts = (latex(cell.text, bold=cell.best) for cell in cells)
        return latex_row([latex(name), *texts])

    return _lines(
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{latex(summary.caption)}}}",
        rf"\begin{{tabular}}{{l{'r' * len(summary.variants)}}}",
        r"\hline",
        latex_row(map(latex, ["Problem", *summary.variants])),
        r"\hline",
        *(row(problem, cells) for problem, cells in summary.rows.items()),
        r"\hline",
        *([row(TOTAL, summary.total), r"\hline"] if summary.total else []),
        r"\end{tabular}",
        r"\end{table}",
    )


def summary_xlsx(summary: Summary) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Summary", "B2"
    grid = _summary_grid(summary)
    for row, values in enumerate([*grid, [], [summary.caption]], start=1):
        for column, value in enumerate(values, start=1):
            if value is not None:
                # Left to itself, openpyxl takes "=1+1" for a formula and drops the 17th digit.
                cell = sheet.cell(row, column, _CONTROLS.sub(" ", str(value)))
                cell.data_type = "n" if isinstance(value, float) and math.isfinite(value) else "s"
    for heading in sheet[1]:
        heading.font = Font(bold=True)
        sheet.column_dimensions[heading.column_letter].width = max(12, len(heading.value) + 2)
    for row, (_, cells) in enumerate(summary.rows_with_total, start=2):
        for column, mean in enumerate(cells, start=2):
            sheet.cell(row, column).font = Font(bold=mean.best)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _summary_grid(summary: Summary) -> list[list[Any]]:
    """The shares get columns of their own, so that a spreadsheet sees plain numbers."""
    rows = summary.rows_with_total
    grid: list[list[Any]] = [[corner_text(summary.metric, summary.maximize), *summary.variants]]
    grid += [[name, *(cell.value for cell in cells)] for name, cells in rows]
    for share, suffix in SHARE_SUFFIXES.items():
        if any(getattr(cell, share) is not None for _, cells in rows for cell in cells):
            grid[0] += [variant + suffix for variant in summary.variants]
            for line, (_, cells) in zip(grid[1:], rows, strict=True):
                line += [getattr(cell, share) for cell in cells]
    return grid


def _plain_rows(runs: pd.DataFrame) -> list[list[Any]]:
    """Python's own values, with None for whatever is missing."""
    return list(runs.astype(object).where(runs.notna(), None).to_numpy().tolist())


def _csv(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [guard_formula(_CONTROLS.sub(" ", cell)) if isinstance(cell, str) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def _latex_value(value: Any) -> str:
    if isinstance(value, float):
        return latex(f"{value:.6g}".replace("inf", "∞"))
    return "--" if value is None else latex(str(value))


def _lines(*lines: str) -> str:
    return "\n".join(lines) + "\n"
