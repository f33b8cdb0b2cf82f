"""What the names of columns and rows mean, in any letter case."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from optim_core.tables.layout import ROW_HEADINGS


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """Lower-case words without accents, so that "IndicatorName" reads as "indicator name"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    letters = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+\+?|#", "".join(letters).lower()))


def stem(name: str) -> str:
    """So that "Function ID", "functions" and "function_name" all read as "function"."""
    words = plain(name)
    # One evaluation is a score; evaluations are a count.
    return words if words == "evaluations" else re.sub(r"( name| id| no| number|s)$", "", words)


def _stems(names: str) -> list[str]:
    return [stem(name) for name in names.split(", ")]


# Where a table has two names for one role, the earlier name here wins.
PROBLEM = [stem(name) for name in ROW_HEADINGS if name != "name"] + _stems(
    "fid, test problem, benchmark function, test case, fn, funktion, fonction, funcion, funcao, "
    "funzione, problema, probleme, функция, συνάρτηση, 函数"
)
VARIANT = _stems(
    "variant, algorithm, method, optimizer, optimiser, solver, classifier, model, alg, algo, "
    "configuration, config, approach, column, learner, heuristic, metaheuristic, technique, "
    "verfahren, algorithmus, algorithme, algoritmo, methode, metodo, алгоритм, αλγόριθμος, 算法"
)
REPEAT = _stems(
    "repeat, run, rep, repetition, replicate, replication, trial, seed, random seed, fold, "
    "instance, iid, execution, run index, run idx, run #, lauf"
)
DIMENSION = _stems("dim, dimension, dimensionality, n dim, ndim, n var, nvar, variables")
SIZE_LETTERS = ("d", "n", "m")
"""The dimension or the like, unless the variants are letters too."""
ITERATION = _stems("iteration, iter, it")
"""A repeat in some fields, and a step of one run in others."""
METRIC_NAMES = _stems(
    "metric, measure, indicator, quality indicator, statistic, stat, criterion, criteria"
)
SOURCE = ("paper", "table", "study")
ROW_NUMBER = ("", "#", "id", "no", "nr", "num", "index", "idx", "row", "s no", "f", "unnamed 0")
DESCRIBES_PROBLEM = _stems(
    "optimum, opt, optimal, optimal value, optimum value, global optimum, global minimum, "
    "known optimum, known minimum, theoretical optimum, minimum, min, fmin, f min, fopt, f opt, "
    "f x, best known, best known value, bks, target, bias, range, bounds, lb, ub, lower, upper, "
    "lower bound, upper bound, budget, max fe, maxfe, max evaluations, max iterations, "
    "population, population size, pop size, features, attributes, classes, samples, examples, "
    "objectives, nodes, cities"
)
_JUDGES_ROW = _stems(
    "p, p value, pvalue, p val, sig, significance, t test, t value, z, wilcoxon, rank, ranking, "
    "winner, diff, difference, improvement, ratio, speedup, gap"
)

_METRICS = {
    "nfev": "nfev, calls, function calls, evaluations, function evaluations, evals, fevals, nfe, "
    "fes, n eval, num evals, n evaluations, num evaluations",
    "error": "error, final error, err",
    "fun": "fun, final value, fitness, best fitness, best value, final fitness",
    "ert": "ert, expected running time",
    "seconds": "seconds, time, time s, runtime, run time, secs",
    "hypervolume": "hypervolume, hv",
    "igd": "igd",
    "solved": "solved, success, success rate, sr",
    "calls_to_target": "calls to target",
}
_METRIC_OF = {each: metric for metric, names in _METRICS.items() for each in _stems(names)}
_HIGHER = {
    "accuracy", "acc", "auc", "auroc", "precision", "recall", "f1", "r2", "reward", "profit", "hv",
    "hypervolume", "psnr", "ssim", "success",
}  # fmt: skip
_QUALITY = _HIGHER | {
    "score", "value", "result", "cost", "loss", "objective", "error", "fitness", "rmse", "mse",
    "mae", "regret", "gd", "igd", "igd+", "makespan", "evaluation",
}  # fmt: skip
_EFFORT = {
    "time", "runtime", "duration", "elapsed", "seconds", "cpu", "memory", "iteration", "iterations",
    "iter", "iters", "nit", "njev", "generation", "generations", "epoch", "epochs", "step", "steps",
}  # fmt: skip
_CENTRES = ("mean", "average", "avg", "ave", "aver", "mittelwert", "moyenne", "media", "median")
_SPREADS = {
    "std", "sd", "stdev", "stddev", "stdv", "dev", "deviation", "var", "variance", "se", "sem",
    "stderr", "iqr", "ci",
}  # fmt: skip
_OTHER_STATISTICS = {"best", "worst", "min", "max", "minimum", "maximum", "rank", "count", "p"}

_SUMS = {
    "total", "totals", "subtotal", "sum", "average", "avg", "overall", "summe", "gesamt",
    "mittelwert", "durchschnitt", "moyenne", "somme", "promedio", "totale", "σύνολο", "итого",
}  # fmt: skip
_CLOSING = _SUMS | {*_CENTRES, *_SPREADS, *_OTHER_STATISTICS} | {
    "ranks", "ranking", "win", "wins", "won", "tie", "ties", "draws", "loss", "losses", "lose",
    "better", "worse", "similar", "equal", "bests", "pvalue", "wilcoxon", "friedman",
}  # fmt: skip
_CLOSING_FILLERS = {
    "grand", "of", "all", "calls", "time", "times", "value", "values", "final", "no", "number", "#",
    "num", "standard", "geometric", "results", "test", "place", "first",
}  # fmt: skip
_SIGN = r"[+=≈~∼\-−–wtlbs<>]"
_WIN_COUNT = re.compile(rf"\(?(?:{_SIGN}(?: ?[/|\\,] ?{_SIGN}){{2}}|[+=≈−Σ∑])\)?", re.IGNORECASE)

_FUNCTIONS = (
    "sphere|rastrigin|ackley|griewank|rosenbrock|schwefel|branin|levy|michalewicz|zakharov|shekel|"
    "hartman|easom|beale|booth|himmelblau"
)
_PROBLEM_NAME = re.compile(
    rf"(f|fn|fun|func|function|problem|cec|zdt|dtlz|wfg|uf|bbob)( ?f)? ?\d.*|({_FUNCTIONS}).*"
)
_ALGORITHM_NAME = re.compile(
    r"(\w{0,3}pso|\w?de|\w?ga|sa|gwo|woa|abc|aco|cma( ?es)?|\w?\w?shade|jade|nsga\w*|moead?)( .*)?"
)
_REPEAT_HEADING = re.compile(r"(run|rep|repeat|seed|trial|fold) ?#? ?\d+")


def metric_named(name: str) -> str:
    """Our name for a measure, if we have one."""
    return "nfev" if name == "fe" else _METRIC_OF.get(stem(name), name)


def is_role_heading(name: str) -> bool:
    return stem(name) in (*PROBLEM, *VARIANT, *REPEAT)


def is_known_metric(name: str) -> bool:
    return metric_named(name) in _METRICS


def _words(name: str) -> set[str]:
    return set(plain(name).split())


def higher_is_better(name: str) -> bool:
    words = _words(name)
    return bool(words & _HIGHER) and not (
        words & {"error", "loss", "rank", "gap"} or is_spread(name)
    )


def is_effort(name: str) -> bool:
    """What a run cost, or a count of its steps."""
    return metric_named(name) in ("nfev", "ert", "seconds") or bool(_words(name) & _EFFORT)


def is_spread(name: str) -> bool:
    return bool(_words(name) & _SPREADS) or plain(name) == "standard error"


def centrality(name: str) -> int:
    """2 for a mean, 1 for a median, and else 0."""
    found = _words(name).intersection(_CENTRES)
    return 0 if not found or is_spread(name) else 1 if found == {"median"} else 2


def is_statistic(name: str) -> bool:
    words, known = _words(name), {*_CENTRES, *_SPREADS, *_OTHER_STATISTICS}
    return bool(words & known) and words <= known | {"standard", "value", "st"}


def is_measure(name: str) -> bool:
    """A metric or a statistic, as opposed to the name of a variant or of a problem."""
    words = _words(name)
    return is_known_metric(name) or is_statistic(name) or bool(words & (_QUALITY | _EFFORT))


def is_closing_row(name: str) -> bool:
    """TOTAL, "Average rank", "Best" and "w/t/l" are; the function "Sum squares" is not."""
    words = _words(name)
    summarises = bool(words & _CLOSING) and words <= _CLOSING | _CLOSING_FILLERS and words != {"p"}
    return summarises or bool(_WIN_COUNT.fullmatch(name))


def is_closing_column(name: str) -> bool:
    """Stricter than for rows, since `mean` and `best` are stop rules and so likely variants."""
    return plain(name) in _SUMS


def judges_row(name: str) -> bool:
    return stem(name) in _JUDGES_ROW or plain(name).startswith("p value")


def name_problems(names: Iterable[str]) -> bool:
    distinct = set(names)
    known = [name for name in distinct if _PROBLEM_NAME.fullmatch(plain(name)) and "=" not in name]
    return len(known) > max(1, len(distinct) / 2)  # F=0.5 is a variant


def name_algorithms(names: Iterable[str]) -> bool:
    distinct = set(names)
    return sum(bool(_ALGORITHM_NAME.fullmatch(plain(n))) for n in distinct) >= len(distinct) / 2 > 0


def name_repeats(names: Iterable[str]) -> bool:
    return all(_REPEAT_HEADING.fullmatch(plain(name)) for name in names)
