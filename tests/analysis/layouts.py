"""One set of results, written in the many ways in which people write them."""

import csv
import io
from dataclasses import dataclass

import numpy as np
import openpyxl

PROBLEMS = [
    ["F1", "F2", "F3", "F4", "F5", "F6"],
    ["Sphere", "Ackley", "Griewank", "Rastrigin", "Levy"],
    ["iris", "wine", "glass", "sonar", "vowel", "yeast", "ecoli"],
]
VARIANTS = [
    ["PSO", "DE", "GA"],
    ["Ours", "Baseline"],
    ["A", "B", "C", "D"],
    ["fcn", "mlp", "resnet"],
]
REPEATS = 4


@dataclass
class Written:
    content: bytes
    means: dict
    story: list


def write(seed):
    rng = np.random.default_rng(seed)

    def pick(options):
        return options[rng.integers(len(options))]

    problems, variants = pick(PROBLEMS), pick(VARIANTS)
    runs = rng.lognormal(0, 2, (len(problems), len(variants), REPEATS))
    layout = pick(LAYOUTS)
    table = Table(rng, pick, problems, variants, runs)
    rows = layout(table)
    means = {
        (p, v): runs[i, j].mean() for i, p in enumerate(problems) for j, v in enumerate(variants)
    }
    return Written(_saved(rows, rng, pick), means, [layout.__name__, *rows[:5]])


class Table:
    def __init__(self, rng, pick, problems, variants, runs):
        self.rng, self.pick, self.problems, self.variants = rng, pick, problems, variants
        self.runs, self.means, self.spreads = runs, runs.mean(axis=2), runs.std(axis=2)
        self.problem = pick(["Function", "problem", "dataset_name", "Benchmark", "Aufgabe"])
        self.variant = pick(["Algorithm", "method", "classifier_name", "Optimizer", "Ansatz"])
        self.repeat = pick(["run", "seed", "iteration", "ExecutionId", "run_id", "Versuch"])
        self.metric = pick(["score", "error", "best_fitness", "Evaluation", "Ergebnis"])
        self.mean, self.std = pick([("Mean", "Std"), ("avg", "sd"), ("AVE", "STD")])

    def maybe(self):
        return self.rng.random() < 0.4

    def descriptions(self):
        """Columns that describe the problems, by heading."""
        count = len(self.problems)
        columns = {
            self.pick(["Dim", "Dimension"] + ["D"] * ("D" not in self.variants)): [30] * count,
            self.pick(["Optimum", "f_min", "Best known"]): list(range(100, 100 * count + 1, 100)),
            "Type": [self.pick(["unimodal", "multimodal"]) for _ in range(count)],
            "Nodes": self.rng.integers(10, 900, count).tolist(),
        }
        return {name: cells for name, cells in columns.items() if self.maybe()}

    def cell(self, style, i, j):
        mean, spread, mark = self.means[i, j], self.spreads[i, j], self.pick("+-=≈")
        return [
            mean, f"{mean:.12e} ({spread:.2e}) {mark}", f"{mean:.12E}({spread:.1E}){mark}",
            f"{mean:.12g} ± {spread:.3g}", f"{mean:.12g}{self.pick(['', '†', '*'])}",
        ][style]  # fmt: skip


def wide(t):
    extra, style = t.descriptions(), t.rng.integers(5)
    head = [t.pick([t.problem, ""]), *extra, *t.variants]
    rows = [
        [name, *(cells[i] for cells in extra.values())]
        + [t.cell(style, i, j) for j in range(len(t.variants))]
        for i, name in enumerate(t.problems)
    ]
    gap = [""] * len(extra)
    wins = np.bincount(t.means.argmin(axis=1), minlength=len(t.variants)).tolist()
    if t.maybe():
        rows.insert(
            t.pick([0, len(rows)]), [t.pick(["Best", "Wins", "#best", "Siege"]), *gap, *wins]
        )
    elif t.maybe():
        rows.append([t.pick(["Total", "Yhteensä"]), *gap, *t.means.sum(axis=0)])
    if t.maybe():
        rows.append([t.pick(["+/-/=", "W/T/L"]), *gap, *["3/1/2"] * len(t.variants)])
    return [head, *rows]


def turned(t):
    return [[t.pick(["Algorithm", "Method"]), *t.problems]] + [
        [name, *t.means[:, j]] for j, name in enumerate(t.variants)
    ]


def _mean_and_spread(t, i):
    return [each[i, j] for j in range(len(t.variants)) for each in (t.means, t.spreads)]


def suffixes(t):
    form = t.pick(["{v}_{s}", "{v} {s}", "{s}_{v}", "{v} ({s})", "{v}.{s}"])
    head = [form.format(v=v, s=s) for v in t.variants for s in (t.mean, t.std)]
    if t.maybe():
        head = [name for v in t.variants for name in (v, t.std)]
    return [[t.problem, *head]] + [[p, *_mean_and_spread(t, i)] for i, p in enumerate(t.problems)]


def two_header_rows(t):
    pairs = [(v, s) for v in t.variants for s in (t.mean, t.std)]
    body = [[p, *_mean_and_spread(t, i)] for i, p in enumerate(t.problems)]
    if t.maybe():  # the statistic on top, as a pivot table has it
        order = sorted(range(len(pairs)), key=lambda k: k % 2)
        pairs = [pairs[k][::-1] for k in order]
        body = [[row[0], *(row[1 + k] for k in order)] for row in body]
    upper, lower = map(list, zip(*pairs, strict=True))
    if t.maybe():
        return [["", *upper], ["", *lower], [t.problem] + [""] * len(pairs), *body]
    merged = [name if k == 0 or name != upper[k - 1] else "" for k, name in enumerate(upper)]
    first, second = t.pick([(t.problem, ""), ("", t.problem)])
    return [[first, *merged], [second, *lower], *body]


def rows_of_statistics(t):
    once, rows = t.maybe(), []
    statistics = [(t.mean, t.means), (t.std, t.spreads)]
    if t.maybe():
        statistics.insert(0, ("Best", t.runs.min(axis=2)))
    for i, name in enumerate(t.problems):
        for place, (statistic, values) in enumerate(statistics):
            rows.append(["" if once and place else name, statistic, *values[i]])
    return [[t.problem, t.pick(["Metric", "", "Index", "Statistic"]), *t.variants], *rows]


def wide_with_repeats(t):
    return [[t.problem, t.repeat, *t.variants]] + [
        [name, k, *t.runs[i, :, k]] for i, name in enumerate(t.problems) for k in range(REPEATS)
    ]


def runs_across(t):
    return [[t.variant, t.problem, *(f"Run {k + 1}" for k in range(REPEATS))]] + [
        [v, p, *t.runs[i, j]] for i, p in enumerate(t.problems) for j, v in enumerate(t.variants)
    ]


def long(t):
    places = list(np.ndindex(t.runs.shape))
    columns = {
        t.problem: [t.problems[i] for i, _, _ in places],
        t.variant: [t.variants[j] for _, j, _ in places],
        t.metric: [t.runs[place] for place in places],
    }
    optional = {
        t.repeat: [k for _, _, k in places],
        t.pick(["fe", "evaluations"]): (100_000 + t.rng.integers(0, 50, len(places))).tolist(),
        t.pick(["wall_time", "duration", "seconds"]): t.rng.random(len(places)).tolist(),
        "iterations": t.rng.integers(100, 900, len(places)).tolist(),
        "dim": [10] * len(places),
        "suite": ["ours"] * len(places),
        "optimum": [100 * i for i, _, _ in places],
    }
    columns |= {name: cells for name, cells in optional.items() if t.maybe()}
    names = t.rng.permutation(list(columns)).tolist()
    order = t.rng.permutation(len(places)) if t.maybe() else range(len(places))
    rows = [[columns[name][k] for name in names] for k in order]
    if t.maybe():
        return [["", *names]] + [[k, *row] for k, row in enumerate(rows)]
    return [names, *rows]


def long_summaries(t):
    return [[t.variant, t.problem, "best", t.mean, t.std]] + [
        [v, p, t.runs[i, j].min(), t.means[i, j], t.spreads[i, j]]
        for j, v in enumerate(t.variants)
        for i, p in enumerate(t.problems)
    ]


LAYOUTS = [
    wide, wide, turned, suffixes, two_header_rows, rows_of_statistics, wide_with_repeats,
    runs_across, long, long, long_summaries,
]  # fmt: skip


def _saved(rows, rng, pick):
    rows = [[cell.item() if isinstance(cell, np.generic) else cell for cell in row] for row in rows]
    if rng.random() < 0.2:
        rows = [["Table 3: results"], [], *rows]
    if rng.random() < 0.1:
        book, saved = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(saved)
        return saved.getvalue()
    separator, text = pick(",;\t"), io.StringIO()
    if separator == ";":
        rows = [[str(c).replace(".", ",") if str(c)[:1].isdigit() else c for c in r] for r in rows]
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(pick(["utf-8", "utf-8-sig", "utf-16"]))
