"""Columns of numbers in a wide table that hold something other than a variant's results."""

from optim_core.analysis.importing import vocabulary as words
from optim_core.analysis.importing.profile import Profile

_BUDGETS = ("fe", "fes", "nfe", "evaluations")


def describes_its_row(profile: Profile, column: int, among: int) -> bool:
    """Plainly so: the optimum, the budget, a p-value, a deviation or a total."""
    name = profile.header[column]
    budget = (
        words.plain(name) in _BUDGETS and profile.recurs(column) and profile.whole_numbers(column)
    )
    last = column == len(profile.header) - 1 and among > 2
    return (
        profile.stems[column] in words.DESCRIBES_PROBLEM
        or name.lower() == "f*"
        or bool(budget)
        or (words.judges_row(name) and len(name) > 1)
        or (words.is_statistic(name) and words.is_spread(name))
        or (last and words.is_closing_column(name))
    )


def what_else_they_are(names: list[str], has_problems: bool) -> str | None:
    """If the headings as a whole look like something other than variants."""
    if words.name_repeats(names):
        return "runs"
    if words.name_problems(names) and not has_problems:
        return "problems"
    if all(map(words.is_measure, names)) and not words.name_algorithms(names):
        return "measures"
    return None


def is_odd_one_out(profile: Profile, column: int, values: list[int]) -> bool:
    """A metric's name among other names, or a first column of counts beside fractions."""
    name, others = profile.header[column], [each for each in values if each != column]
    if len(values) < 3 or len(name) == 1 or words.name_algorithms([name]):
        return False
    if words.is_known_metric(name) or words.plain(name) in ("best", "worst"):
        return not any(words.is_measure(profile.header[each]) for each in others)
    if column != values[0] or name.isupper() or min(profile.whole_numbers(column) or [0]) < 2:
        return False
    return not any(profile.whole_numbers(each) for each in others)
