"""What the names of columns and rows mean, in any letter case."""

import re

from optim_core.analysis.scores import METRICS
from optim_core.tables import Table, TableError
from optim_core.tables.layout import ROW_HEADINGS
from optim_core.wording import quote

# Where a table has two names for one role, the earlier name here wins.
_NAMES = {
    "problem": [*(name for name in ROW_HEADINGS if name != "name"), "fid"],
    "variant": [
        "variant", "algorithm", "method", "optimizer", "optimiser", "solver", "classifier",
        "model", "alg", "algo", "configuration", "config", "approach", "column",
    ],
    "dim": ["dim", "dimension"],
    "nfev": [
        "nfev", "calls", "function calls", "evaluations", "function evaluations", "evals",
        "fevals", "nfe", "fes",
    ],
    "error": ["error", "final error", "err"],
    "fun": ["fun", "final value", "fitness", "best fitness", "best value"],
    "ert": ["ert", "expected running time"],
    "seconds": ["seconds", "time", "time s", "runtime", "run time", "secs"],
    "hypervolume": ["hypervolume", "hv"],
    "igd": ["igd"],
    "solved": ["solved", "success", "success rate", "sr"],
    "calls_to_target": ["calls to target"],
}  # fmt: skip
_REPEAT_NAMES = {"repeat", "run", "rep", "repetition", "trial", "seed", "fold", "instance", "iid"}
_SOURCE_NAMES = {"paper", "table", "study"}
_COUNTER_NAMES = {"", "id", "no", "nr", "index", "row"}

_SUMS = {
    "total", "totals", "subtotal", "sum", "average", "avg", "overall", "summe", "gesamt",
    "mittelwert", "durchschnitt", "moyenne", "somme", "promedio", "totale", "σύνολο", "итого",
}  # fmt: skip
_CLOSING = _SUMS | {"mean", "median", "std", "stdev", "sd", "rank", "ranks", "ranking", "wins"}
_CLOSING_FILLERS = {"grand", "of", "all", "calls", "time", "value", "dev", "friedman", "final"}
_WIN_COUNT = re.compile(r"[+=≈~\-−wtl]( ?/ ?[+=≈~\-−wtl]){2}", re.IGNORECASE)


def plain(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name.lower()))


def _stem(name: str) -> str:
    """So that "Function ID", "functions" and "function_name" all read as "function"."""
    return re.sub(r"( name| id|s)$", "", plain(name))


_ROLE_OF = {_stem(name): role for role, names in _NAMES.items() for name in names}


def metric_named(name: str) -> str:
    """Our name for a measure, if we have one."""
    role = _ROLE_OF.get(_stem(name), "")
    return role if role in METRICS or role == "solved" else name


def find_roles(table: Table) -> dict[str, int]:
    """The column for each role that the header names."""
    stems = [_stem(name) for name in table.header]
    roles = {}
    for role, names in _NAMES.items():
        if found := [stems.index(stem) for stem in map(_stem, names) if stem in stems]:
            roles[role] = found[0]
    return roles


def repeat_columns(table: Table) -> list[int]:
    return [place for place, name in enumerate(table.header) if _stem(name) in _REPEAT_NAMES]


def source_columns(table: Table) -> list[int]:
    return [place for place, name in enumerate(table.header) if plain(name) in _SOURCE_NAMES]


def counter_columns(table: Table) -> list[int]:
    """A first column that only numbers the rows, as pandas and many papers write one."""
    named_so = 0 in table.unnamed or plain(table.header[0]) in _COUNTER_NAMES
    return [0] if named_so and all(row[0].isdigit() or not row[0] for row in table.rows) else []


def is_closing_row(name: str) -> bool:
    """TOTAL, "Average rank" and "w/t/l" are; the function "Sum squares" is not."""
    words = set(plain(name).split())
    summarises = bool(words & _CLOSING) and words <= _CLOSING | _CLOSING_FILLERS
    return summarises or bool(_WIN_COUNT.fullmatch(name))


def is_closing_column(name: str) -> bool:
    """Stricter than for rows, since `mean` is a stop rule and so a likely variant."""
    return plain(name) in _SUMS


def check_distinct(table: Table, columns: list[int]) -> None:
    seen: dict[str, int] = {}
    for column in columns:
        name, cell = table.header[column], table.header_cell_name(column)
        if column in table.unnamed:
            raise TableError(
                f"Cell {cell} is empty, but its column has values. Name the column, or check "
                "that no cell holds the separator, such as an unquoted decimal comma."
            )
        if (first := seen.setdefault(name, column)) != column:
            raise TableError(
                f"Cells {table.header_cell_name(first)} and {cell} both name {quote(name)}. "
                "Give each column a name of its own."
            )
