"""What the cells of each column look like, before any has a role."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from optim_core.analysis.importing import vocabulary as words
from optim_core.tables import Table
from optim_core.tables.grid import unmerged
from optim_core.tables.numbers import is_missing, looks_numeric, readings

_SAMPLE = 200


class Profile:
    """It looks past closing rows such as Total, which would blur the picture."""

    def __init__(self, table: Table) -> None:
        self.table, self.header = table, table.header
        self.stems = [
            "" if column in table.unnamed else words.stem(name)
            for column, name in enumerate(table.header)
        ]
        labels = [c for c in range(min(2, len(self.stems))) if self.stems[c] in words.PROBLEM] or [
            0
        ]
        closing = cache(words.is_closing_row)
        rows = [row for row in table.rows if not closing(row[labels[0]] or row[0])]
        if self.stems[0] in words.VARIANT or len(rows) <= len(table.rows) / 4:
            rows = table.rows
        self.cells: list[Sequence[str]] = list(zip(*rows, strict=True))
        self.size = len(rows)
        self.distinct = [
            [cell for cell in dict.fromkeys(cells) if not is_missing(cell)] for cells in self.cells
        ]
        self._numeric = [self._count_numbers(cells) for cells in self.cells]

    @property
    def has_stacked_header(self) -> bool:
        """Some column has names in several rows of the header."""
        return max(map(len, self.table.headings)) > 1

    @staticmethod
    def _count_numbers(cells: Sequence[str]) -> float:
        known = [cell for cell in cells if not is_missing(cell)]
        sample = known[:: max(1, len(known) // _SAMPLE)]
        return sum(map(looks_numeric, sample)) / max(1, len(sample))

    def holds_numbers(self, column: int) -> bool:
        return self._numeric[column] >= 0.5

    def holds_names(self, column: int) -> bool:
        """Cells such as "12 ms" are spoilt numbers, which deserve an error and not silence."""
        cells = self.distinct[column]
        if self.holds_numbers(column) or not cells:
            return False
        spoilt = any(cell[0].isdigit() for cell in cells[:_SAMPLE])
        return column == 0 or not (self._numeric[column] or (spoilt and not self.recurs(column)))

    def whole_numbers(self, column: int) -> list[int] | None:
        """Its distinct values, if all are whole."""
        found = []
        for cell in self.distinct[column]:
            values = set(readings(cell).values())
            if len(values) != 1 or not (value := values.pop()).is_integer():
                return None
            found.append(int(value))
        return found or None

    def counts_up(self, column: int) -> bool:
        """0, 1, 2 or 1, 2, 3, in any order and any number of times."""
        values = self.whole_numbers(column) or [-1]
        return min(values) in (0, 1) and max(values) - min(values) < len(values)

    def recurs(self, column: int) -> bool:
        return 0 < len(self.distinct[column]) <= 0.75 * self.size

    def keys(self, columns: Sequence[int]) -> list[tuple[str, ...]]:
        """Of each row."""
        filled = [unmerged(self.cells[c]) for c in columns]
        return list(zip(*filled, strict=True)) if columns else [()] * self.size

    def splits(self, column: int, groups: Sequence[int]) -> bool:
        """Whether rows that agree in `groups` can differ in `column`."""
        return len(set(self.keys([*groups, column]))) > len(set(self.keys(groups)))

    def is_designed(self, column: int, within: Sequence[int], between: Sequence[int]) -> bool:
        """Whether groups that differ only in `between` go through the same several values of
        `column`. Settings and counters do that, and measurements don't."""
        groups: dict[tuple[str, ...], dict[tuple[str, ...], Counter[str]]] = {}
        rows = zip(self.keys(within), self.keys(between), self.cells[column], strict=True)
        for outer, inner, cell in rows:
            groups.setdefault(outer, {}).setdefault(inner, Counter())[cell] += 1
        alike = several = 0
        for siblings in groups.values():
            patterns = Counter(
                frozenset(each.items()) for each in siblings.values() if len(each) > 1
            )
            several += patterns.total()
            alike += sum(count for count in patterns.values() if count > 1)
        return alike > several / 2
