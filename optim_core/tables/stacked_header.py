"""Headers of several rows, as pandas writes them and as merged cells leave them.

,PSO,PSO,DE,DE          Function,PSO,,DE,
,mean,std,mean,std      ,mean,std,mean,std
Function,,,,
"""

from optim_core.tables.grid import unmerged

Row = list[str]
_MOST_LEVELS = 3


def count_header_rows(above: list[Row], numeric: list[int]) -> int:
    """How many of the last rows above the data make a stacked header; 0 if they make none."""
    if len(numeric) < 2 or not above:
        return 0
    names_the_index = not any(above[-1][column] for column in numeric)
    levels = above[: len(above) - names_the_index]
    for count in range(2, min(len(levels), _MOST_LEVELS) + 1):
        stacks = [stack for stack in _stacked(levels[-count:], numeric).values() if all(stack)]
        if len(stacks) < 2 or len(set(stacks)) < len(stacks):
            continue
        sizes = [len(set(level)) for level in zip(*stacks, strict=True)]
        # Each level repeats its names, which a title, a row of units or of groups does not.
        crossed = all(1 < size < len(stacks) for size in sizes[:1] + sizes[-1:])
        if crossed or (names_the_index and sizes[-1] > 1):
            return count + names_the_index
    return 0


def headings_of(header: list[Row], numeric: list[int]) -> list[tuple[str, ...]]:
    """For each column, its names from top to bottom, less those that all columns share."""
    levels = [row for row in header if any(row[column] for column in numeric)]
    stacks = _stacked(levels, numeric)
    full = [stack for stack in stacks.values() if all(stack)]
    telling = [len(set(level)) > 1 for level in zip(*full, strict=True)]
    headings = []
    for column in range(len(header[0])):
        if all(stack := stacks.get(column, ("",))):
            headings.append(tuple(n for n, keep in zip(stack, telling, strict=True) if keep))
        else:
            headings.append(tuple([row[column] for row in header if row[column]][-1:]))
    return headings


def _stacked(levels: list[Row], numeric: list[int]) -> dict[int, tuple[str, ...]]:
    """The names of each column."""
    *upper, lowest = ([row[column] for column in numeric] for row in levels)
    filled = [unmerged(names) for names in upper]
    return dict(zip(numeric, zip(*filled, lowest, strict=True), strict=True))
