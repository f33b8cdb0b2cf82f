"""A role for each column: from the user, from its heading, or from its cells.

What is only likely is kept as a doubt, which becomes a question.
"""

from optim_core.analysis.conventions import parse_corner
from optim_core.analysis.importing import vocabulary as words
from optim_core.analysis.importing.headings import split_names
from optim_core.analysis.importing.not_variants import (
    describes_its_row,
    is_odd_one_out,
    what_else_they_are,
)
from optim_core.analysis.importing.profile import Profile
from optim_core.analysis.importing.reading import Across, Choices, Form, Question, Role, flags
from optim_core.analysis.phrases import some_of
from optim_core.basics.wording import quote
from optim_core.tables.numbers import looks_numeric

_OR_MAXIMIZE = " Add --maximize too, if higher values are better."


def find_form(profile: Profile, choices: Choices) -> Form:
    guess = _Guess(profile, choices)
    if parse_corner(profile.header[0]):  # one of Atoll's own summaries
        guess.roles.setdefault(0, Role.PROBLEM)
    else:
        guess.find_metric_names()
        guess.go_by_headings()
        guess.go_by_names_in_cells()
        guess.find_problem_numbers()
        guess.find_descriptions()
        guess.find_settings()
    form = guess.finish()
    if guess.doubts:
        guess.doubts[0].form = form
        raise guess.doubts[0]
    return form


def _quoted(names: list[str]) -> str:
    return some_of(list(map(quote, names)))


class _Guess:
    def __init__(self, profile: Profile, choices: Choices) -> None:
        self.profile, self.choices, self.header = profile, choices, profile.header
        self.roles = dict(choices.roles)
        self.doubts: list[Question] = []
        wanted = words.plain(choices.metric or "")
        for column in self.free():
            if (
                wanted
                and words.plain(self.header[column]) == wanted
                and self._may_be_metric(column)
            ):
                self.roles[column] = Role.VALUES

    def _may_be_metric(self, column: int) -> bool:
        solved = words.metric_named(self.header[column]) == "solved"
        return self.profile.holds_numbers(column) and not solved

    def free(self) -> list[int]:
        return [column for column in range(len(self.header)) if column not in self.roles]

    def having(self, *roles: Role) -> list[int]:
        return sorted(column for column, role in self.roles.items() if role in roles)

    def keys(self) -> list[int]:
        return self.having(Role.PROBLEM, Role.VARIANT, Role.METRIC)

    def headed(self, stems: list[str] | tuple[str, ...]) -> list[int]:
        found = [column for column in self.free() if self.profile.stems[column] in stems]
        return sorted(found, key=lambda column: stems.index(self.profile.stems[column]))

    def values(self) -> list[int]:
        """The columns that may yet be compared."""
        rest = [column for column in self.free() if not self.profile.holds_names(column)]
        return sorted(rest + self.having(Role.VALUES))

    def names(self, columns: list[int]) -> list[str]:
        return [self.header[column] for column in columns]

    def doubt(self, columns: list[int], role: Role, text: str, others: str) -> None:
        """Suggest a role, and ask."""
        self.roles |= dict.fromkeys(columns, role)
        direction = _OR_MAXIMIZE if self.choices.maximize is None else ""
        named = columns if role is Role.IGNORE else self.having(role)
        answer = f"Add {flags(role, self.names(named))}; or {others}.{direction}"
        self.doubts.append(Question(text, answer))

    def find_metric_names(self) -> None:
        if self.having(Role.METRIC):
            return
        profile, wanted = self.profile, words.plain(self.choices.metric or "")
        for column in filter(profile.holds_names, self.free()):
            cells, stem = profile.distinct[column], profile.stems[column]
            if stem in words.VARIANT or stem in words.PROBLEM or len(cells) > 100:
                continue
            measures = [cell for cell in cells if words.is_measure(cell)]
            plainly = len(measures) > 2 or not all(map(words.is_statistic, measures))
            plainly |= any(map(words.is_spread, measures))
            if (
                stem in words.METRIC_NAMES
                or (plainly and len(measures) > max(1, len(cells) / 2) and profile.recurs(column))
                or (wanted in map(words.plain, cells) and wanted and profile.recurs(column))
            ):
                self.roles[column] = Role.METRIC
                return

    def go_by_headings(self) -> None:
        profile = self.profile
        # A column of scores may happen to be called "model".
        has_metric = any(map(words.is_known_metric, self.header))
        variants = [
            column
            for column in self.headed(words.VARIANT)
            if has_metric or profile.recurs(column) or not profile.holds_numbers(column)
        ]
        for role, columns in ((Role.VARIANT, variants), (Role.PROBLEM, self.headed(words.PROBLEM))):
            if columns and not self.having(role):
                self.roles[columns[0]] = role
                for other in columns[1:]:
                    repeat = profile.stems[other] in words.REPEAT
                    named = profile.stems[other] != profile.stems[columns[0]]
                    if named and not repeat and profile.splits(other, self.keys()):
                        self.roles[other] = role
        self.roles |= dict.fromkeys(self.headed(words.REPEAT), Role.REPEAT)
        if self.having(Role.VARIANT):
            solved = [c for c in self.free() if words.metric_named(self.header[c]) == "solved"]
            self.roles |= dict.fromkeys(solved[: not self.having(Role.SOLVED)], Role.SOLVED)

    def go_by_names_in_cells(self) -> None:
        profile = self.profile
        skipped = (*words.DIMENSION, *words.SIZE_LETTERS, *words.SOURCE, *words.DESCRIBES_PROBLEM)
        named = [
            column
            for column in filter(profile.holds_names, self.free())
            if profile.stems[column] not in skipped and not words.judges_row(self.header[column])
        ]
        if not self.having(Role.PROBLEM, Role.VARIANT):
            named = [column for column in named if len(profile.distinct[column]) > 1] or named[:1]
            if not named or self._is_remark(named):
                return
            self._name_first(named.pop(0), named)
        crossing = [c for c in named if profile.recurs(c) and profile.splits(c, self.keys())]
        if not crossing or (self.having(Role.PROBLEM) and self.having(Role.VARIANT)):
            return
        finest = max(crossing, key=lambda column: len(profile.distinct[column]))
        cells, values = profile.distinct[finest], self.names(self.values())
        name = quote(self.header[finest])
        if self.having(Role.VARIANT):
            if words.name_problems(values):
                return
            if words.name_problems(cells) or profile.is_designed(finest, [], self.keys()):
                self.roles[finest] = Role.PROBLEM
            else:
                text = f"Does the column {name} name the problems?"
                self.doubt([finest], Role.PROBLEM, text, "--variant or --ignore for it")
        elif (
            len(values) == 1
            or words.name_algorithms(cells)
            or words.name_repeats(values)
            or sum(map(words.is_measure, values)) > len(values) / 2
        ):
            self.roles[finest] = Role.VARIANT

    def _is_remark(self, named: list[int]) -> bool:
        """A few recurring words to the right of the values, such as "+" or "solved"."""
        leading = 1 + len(self.having(Role.METRIC, Role.REPEAT))
        first, *others = named
        crossed = any(self.profile.is_designed(other, [], [first]) for other in others)
        return (
            first > leading
            and not crossed
            and len(self.profile.distinct[first]) < self.profile.size
        )

    def _name_first(self, first: int, others: list[int]) -> None:
        """With no heading that we know, names such as PSO or F1 tell which way the table lies."""
        profile = self.profile
        cells, values = profile.distinct[first], self.names(self.values())
        second = [c for c in others if profile.recurs(first) and profile.splits(c, [first])][:1]
        opposite = profile.distinct[second[0]] if second else values
        if words.name_problems(cells) or words.name_algorithms(opposite):
            self.roles[first] = Role.PROBLEM
        elif words.name_algorithms(cells) or words.name_problems(opposite):
            self.roles[first] = Role.VARIANT
        elif second:
            one, other = self.names([first, *second])
            self.roles |= {first: Role.PROBLEM, second[0]: Role.VARIANT}
            text = f"Which of {quote(one)} and {quote(other)} names the problems?"
            answer = f"Add {flags('problem', [one])} {flags('variant', [other])}, or swap the two."
            self.doubts.append(Question(text, answer))
        else:
            self.roles[first] = Role.PROBLEM

    def find_problem_numbers(self) -> None:
        profile = self.profile
        letters = sum(
            len(name) == 1 and name.lower() not in words.SIZE_LETTERS for name in self.header
        )
        for column in self.headed([*words.DIMENSION, *(() if letters else words.SIZE_LETTERS)]):
            sizes = profile.whole_numbers(column)
            if (
                profile.stems[column] in words.DIMENSION
                or profile.holds_names(column)
                or (sizes and min(sizes) > 0)
            ):
                splits = profile.splits(column, self.having(Role.PROBLEM))
                self.roles[column] = Role.PROBLEM if splits else Role.IGNORE
        numbers_rows = 0 in self.headed(words.ROW_NUMBER) and profile.whole_numbers(0)
        if numbers_rows and self.having(Role.PROBLEM, Role.VARIANT):
            crosses = profile.recurs(0) and not self.having(Role.PROBLEM) and profile.stems[0] != ""
            self.roles[0] = Role.PROBLEM if crosses else Role.IGNORE
        elif numbers_rows and (profile.stems[0] or profile.counts_up(0)):
            self.roles[0] = Role.PROBLEM
        if (
            not self.having(Role.PROBLEM, Role.VARIANT, Role.REPEAT, Role.METRIC)
            and 0 in self.free()
        ):
            self._ask_about_first_columns()

    def _ask_about_first_columns(self) -> None:
        profile, table = self.profile, self.profile.table
        if not any(map(profile.holds_numbers, self.free()[1:])):
            return
        most = max(len(profile.distinct[column]) for column in self.free())
        columns = [0]
        while len(columns) in self.free()[:-2] and len(profile.distinct[len(columns)]) <= most / 3:
            columns.append(len(columns))
        row = next((r for r, cells in enumerate(table.rows) if looks_numeric(cells[0])), 0)
        text = (
            f"What are the columns? Cell {table.cell_name(row, 0)} holds "
            f"{quote(table.rows[row][0])} where the name of a problem should be."
        )
        others = f"{flags('repeat', self.names([0]))}, or --values for it if each row is a run"
        self.doubt(columns, Role.PROBLEM, text, others)

    def find_descriptions(self) -> None:
        """Columns of a wide table that are no variants."""
        if self.having(Role.VARIANT) and self.having(Role.PROBLEM):
            return
        values, profile = self.values(), self.profile
        if split_names(self.names(values)) or profile.has_stacked_header:
            values = [c for c in values if len(profile.table.headings[c]) == 1]
        elif sum(map(words.is_measure, self.names(values))) > len(values) / 2 and not (
            words.name_algorithms(self.names(values))
        ):
            values = [c for c in values if not words.is_measure(self.header[c])]
        for column in set(values) & set(self.free()):
            if describes_its_row(profile, column, len(values)):
                self.roles[column] = Role.IGNORE

    def find_settings(self) -> None:
        """Columns that tell apart rows which would otherwise count as repeats."""
        profile, keys = self.profile, self.keys()
        if self.having(Role.REPEAT) or len(set(profile.keys(keys))) == profile.size:
            return
        problem, variant = self.having(Role.PROBLEM, Role.METRIC), self.having(Role.VARIANT)
        found = [
            column
            for column in self.free()
            if profile.is_designed(column, problem, variant)
            or profile.is_designed(column, variant, problem)
            or self._stands_out(column)
        ]
        found = [column for column in found if not self._may_be_result(column)]
        if set(found) >= set(self.values()):  # then the values themselves are that regular
            found = [
                column
                for column in found
                if profile.holds_names(column) or profile.stems[column] in words.ITERATION
            ]
        counters = [column for column in found if profile.stems[column] in words.ITERATION]
        self.roles |= dict.fromkeys(counters, Role.REPEAT)
        if found := [
            c for c in found if c not in counters and profile.stems[c] not in words.SOURCE
        ]:
            text = (
                f"Rows of one problem and variant differ in {_quoted(self.names(found))}. "
                "Are they different problems, different variants, or repeats? If they are the "
                "steps of one run, keep only its last row."
            )
            role = Role.REPEAT if all(map(profile.counts_up, found)) else Role.PROBLEM
            others = "--problem" if role is Role.REPEAT else "--repeat"
            self.doubt(found, role, text, f"name them with --variant or {others}")

    def _may_be_result(self, column: int) -> bool:
        name = self.header[column]
        measured = words.is_measure(name) and not words.is_effort(name)
        return self.profile.holds_numbers(column) and (measured or words.name_algorithms([name]))

    def _stands_out(self, column: int) -> bool:
        """In a wide table: names, or a first column with far fewer values than the others."""
        profile, values = self.profile, self.values()
        if self.having(Role.VARIANT) or not profile.splits(column, self.keys()):
            return False
        if profile.holds_names(column):
            return bool(values) and column < values[0] and profile.recurs(column)
        others = sorted(len(profile.distinct[each]) for each in values[1:])
        usual = others[len(others) // 2] if others else 0
        return [column] == values[:1] and len(profile.distinct[column]) <= usual / 3

    def finish(self) -> Form:
        profile, long = self.profile, bool(self.having(Role.VARIANT))
        across = self._across() if long else "variants"
        for column in self.free():
            if across == "metrics":
                known = words.is_known_metric(self.header[column]) and bool(
                    profile.distinct[column]
                )
                compared = known or profile.holds_numbers(column)
            else:
                compared = not profile.holds_names(column)
            self.roles[column] = Role.VALUES if compared else Role.IGNORE
        if not long and not parse_corner(self.header[0]):
            self._check_variants()
        return Form(tuple(self.roles[column] for column in range(len(self.header))), across)

    def _across(self) -> Across:
        if self.choices.across not in (None, "variants"):
            assert self.choices.across
            return self.choices.across
        profile = self.profile
        names = self.names([column for column in self.values() if profile.holds_numbers(column)])
        if len(names) > 1 and words.name_repeats(names):
            return "repeats"
        if self.having(Role.PROBLEM) or len(names) < 2:
            return "metrics"
        if words.name_problems(names) or profile.has_stacked_header or split_names(names):
            return "problems"
        if any(map(words.is_measure, names)) or self.having(Role.SOLVED):
            return "metrics"
        if len(set(profile.keys(self.keys()))) == profile.size:
            return "problems"
        if not self.having(Role.VALUES):
            text = f"Are {_quoted(names)} problems, or metrics of one problem?"
            answer = (
                f"Add --across problems; or name the metric, as in {flags('metric', names[:1])}."
            )
            self.doubts.append(Question(text, answer))
            return "problems"
        return "metrics"

    def _check_variants(self) -> None:
        """The columns of a wide table, unless the user has vouched for them."""
        values = self.having(Role.VALUES)
        names, vouched = self.names(values), self.choices.roles.keys()
        if len(values) < 2 or self.profile.has_stacked_header or split_names(names):
            return
        has_problems = any(
            column in vouched or words.name_problems(self.profile.distinct[column])
            for column in self.having(Role.PROBLEM)
        )
        if kind := what_else_they_are(names, has_problems):
            text = (
                f"What are the columns? {_quoted(names)} look like {kind} of one algorithm, and no "
                "column names the variants."
            )
            answer = (
                f"Add --variant COLUMN; or, if these are variants, {flags('values', names[:1])}."
            )
            if vouched.isdisjoint(values):
                self.doubts.append(Question(text, answer))
            return
        for column in values:
            if column not in vouched and is_odd_one_out(self.profile, column, values):
                text = f"Is {quote(self.header[column])} a variant? It is unlike the other columns."
                self.doubt([column], Role.IGNORE, text, "--values for it, if it is one")
