"""How a table is read: what the user says of it, and what must be asked."""

import enum
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from optim_core.basics.options import unknown
from optim_core.basics.wording import quote, shell_word
from optim_core.tables import Table, TableError


class Role(enum.StrEnum):
    """The values are stored with saved tables, and the command's flags have the same names."""

    PROBLEM = "problem"
    VARIANT = "variant"
    REPEAT = "repeat"
    METRIC = "metric"
    """Its cells say which metric a row holds."""
    VALUES = "values"
    SOLVED = "solved"
    IGNORE = "ignore"


Across = Literal["variants", "metrics", "problems", "repeats"]
"""What tells the columns of values apart."""
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class Choices:
    """What the user has said. The rest is worked out, or asked."""

    roles: Mapping[int, Role] = field(default_factory=dict)
    across: Across | None = None
    metric: str | None = None
    maximize: bool | None = None
    decimal: DecimalMark | None = None


@dataclass(frozen=True)
class Form:
    """A role for every column."""

    roles: tuple[Role, ...]
    across: Across

    def columns(self, *roles: Role) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]


class UnreadTableError(TableError):
    """The table was not read, but other roles for its columns may do."""

    form: Form | None = None
    """The likeliest reading, for the user to correct."""


class Question(UnreadTableError):
    """The table can be read in several ways. `answer` says how to settle it, in flags."""

    def __init__(self, text: str, answer: str, metrics: Iterable[str] = ()) -> None:
        super().__init__(text)
        self.answer, self.metrics = answer, list(metrics)


class DecimalQuestion(Question):
    pass


def flags(flag: str, names: Iterable[str]) -> str:
    return " ".join(f"--{flag} {shell_word(name)}" for name in names)


def roles_by_name(table: Table, named: Mapping[Role, Iterable[str]]) -> dict[int, Role]:
    roles: dict[int, Role] = {}
    for role, names in named.items():
        for name in names:
            if roles.setdefault(_column_named(table, name), role) is not role:
                raise TableError(f"The column {quote(name)} was given two roles. Give it one.")
    return roles


def _column_named(table: Table, name: str) -> int:
    for spelling in (str, lambda text: text.strip().casefold()):
        found = [c for c, each in enumerate(table.header) if spelling(each) == spelling(name)]
        if len(found) > 1:
            raise TableError(f"Several columns are named {quote(name)}. Give each its own name.")
        if found:
            return found[0]
    raise TableError(unknown("column", name, table.header[:40]))
