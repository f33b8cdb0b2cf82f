"""The calls that `import optim_core as oc` offers."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from optim_core.algorithms.python.definition import name_of
from optim_core.api.problem_object import Problem
from optim_core.api.result import Result
from optim_core.api.scipy_words import translated
from optim_core.api.watching import as_callback, progress_line
from optim_core.basics.caution import caution
from optim_core.basics.options import SettingsError
from optim_core.basics.wording import quote
from optim_core.problems.stated_minimum import wrong_minimum
from optim_core.runs.runner import execute
from optim_core.settings import parse_settings
from optim_core.settings.local_data import with_stored_data
from optim_core.settings.parsing import drawn_seed

if TYPE_CHECKING:
    import pandas as pd
    from scipy.optimize import OptimizeResult

    from optim_core.api.comparison import Comparison

_PROBLEM_SETTINGS = (
    "formula",
    "shift",
    "bounds",
    "minimum",
    "function_params",
    "args",
    "jac",
    "vectorized",
    "objectives",
    "constraints",
)


def problem(
    function: str | Callable[..., Any] | None = None, dim: int | None = None, **settings: Any
) -> Problem:
    """A function with its box. It takes the settings that describe one, such as `bounds` and
    `shift`, and the function's own parameters.

    >>> oc.problem("sphere", dim=3)([1, 2, 2]).item()
    9.0
    """
    given = {
        name if name in _PROBLEM_SETTINGS else f"function_params.{name}": value
        for name, value in settings.items()
    }
    given |= {"dim": dim} if function is None else {"dim": dim, "function": function}
    return Problem(parse_settings(with_stored_data(given)).problem())


def run(
    *,
    scheduler: Any = None,
    callback: Callable[..., Any] | None = None,
    disp: bool | None = None,
    **settings: Any,
) -> Result:
    """Run one search. Any keyword from docs/settings.md will do.

    With a `scheduler`, a Dask cluster's address or a Client, the cluster does the evaluations.
    `callback(intermediate_result)` runs after each generation, and ends the run by returning True.
    `disp` shows or hides the progress. After Ctrl-C, the KeyboardInterrupt has the `result` so far.

    >>> oc.run(function="branin", algorithm="de", islands=2).solved
    True
    """
    parsed = parse_settings(with_stored_data(settings))
    # A user's code can't be run again for snapshots later: its calls may be costly, or counted.
    # Nor can a run that depends on timing, or one that needed a cluster.
    once = parsed.calls_users_code or parsed.asynchronous or scheduler is not None
    once |= callback is not None or parsed.time_limit is not None
    with progress_line(disp) as watcher, _converting_result(Result.of):
        result = execute(parsed, once, watcher, scheduler=scheduler, callback=as_callback(callback))
    if result.error is None and (stated := result.problem.minimum) is not None:
        caution(wrong_minimum(result.fun, stated))
    return Result.of(result)


@contextmanager
def _converting_result(convert: Callable[[Any], object]) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt as interrupt:
        if "result" in vars(interrupt):
            vars(interrupt)["result"] = convert(vars(interrupt)["result"])
        raise


def minimize(
    fun: Callable[..., Any] | None = None,
    bounds: Any = None,
    args: Any = (),
    *,
    jac: Callable[..., Any] | bool | None = None,
    vectorized: bool = False,
    **settings: Any,
) -> "OptimizeResult":
    """Minimise `fun(x, *args)` in a box, as scipy's global optimisers do.

    `bounds` is a (low, high) pair for each variable, or scipy's `Bounds`. `jac` is the gradient's
    function, or True if `fun` returns (value, gradient); without it, local search takes finite
    differences. A `vectorized` function gets an array with a point in each column. The other
    keywords are those of `run`, such as `constraints`, `integrality`, `x0` and `callback`.

    >>> oc.minimize(lambda x: (x[0] - 1) ** 2 + (x[1] - 2) ** 2, [(-5, 5), (-5, 5)]).x.round(4)
    array([1., 2.])
    """
    from optim_core.api.scipy_result import MinimizeResult

    settings = translated(settings)
    if not callable(fun):
        raise SettingsError("fun", f"fun must be a function, not {quote(fun)}. Names go to `run`.")
    settings |= {name: value for name, value in (("jac", jac), ("vectorized", vectorized)) if value}
    with _converting_result(MinimizeResult.of):
        return MinimizeResult.of(run(function=fun, bounds=bounds, args=args, **settings))


def study(
    functions: Any = None,
    vary: Mapping[str, Any] | None = None,
    repeats: int = 30,
    seed: Any = 1,
    *,
    variants: Any = None,
    equal_budget: int | None = None,
    scheduler: Any = None,
    **settings: Any,
) -> "pd.DataFrame":
    """Run every variant on every function, `repeats` times. The table has one run a row.

    `functions` holds texts such as "rastrigin:10", Python functions, or dicts of settings. Every
    combination of the values in `vary` is a variant; or name them, as `variants={"few":
    {"islands": 2}}`. The other keywords are those of `run`, for every variant, but `workers` is
    the number of whole runs at once. See docs/compare.md for the details.

    >>> oc.study(["branin"], vary={"islands": [1, 2]}, repeats=3).variant.unique().tolist()
    ['islands=1', 'islands=2']
    """
    # pandas is slow to import, and single runs never need it.
    from optim_core.studies.design import setup_sentences
    from optim_core.studies.plan import parse_plan
    from optim_core.studies.results import Results
    from optim_core.studies.runner import run_study
    from optim_core.studies.study_file import with_stored_data_sets

    options = {"repeats": repeats, "seed": drawn_seed(seed), "equal_budget": equal_budget}
    parts = {"functions": functions, "vary": vary, "variants": variants, "settings": settings}
    plan = parse_plan(with_stored_data_sets(options | parts))
    records = [record for batch in run_study(plan, scheduler=scheduler) for record in batch]
    results = Results(plan, records)
    for text in results.cautions:
        caution(text)
    table = results.table
    table.attrs["note"] = " ".join([setup_sentences(plan), *results.yardsticks])
    for key in plan.vary:
        values = {each.name: each.settings[key] for each in plan.variants}
        table[key] = table["variant"].map({name: _without_classes(v) for name, v in values.items()})
    return table


def compare(
    runs: Any,
    metric: str | None = None,
    *,
    maximize: bool | None = None,
    alpha: float = 0.05,
    floor: float = 1e-12,
    problem: Any = None,
    variant: Any = None,
    repeat: Any = None,
) -> "Comparison":
    """Test whether the variants differ. `runs` is a DataFrame, from `study` or elsewhere, or the
    path of a CSV, TSV or xlsx file. `problem`, `variant` and `repeat` name its columns, where they
    are not plain. See docs/statistics.md for the tests.

    >>> runs = oc.study(["sphere:5"], vary={"generations": [1, 50]}, repeats=5, polish=False)
    >>> oc.compare(runs, metric="error").mean_ranks
    {'generations=1': 2.0, 'generations=50': 1.0}
    """
    from optim_core.api.comparison import Comparison, read_runs  # pandas is slow to import

    named = {"problem": problem, "variant": variant, "repeat": repeat}
    setup = getattr(runs, "attrs", {}).get("note", "")
    return Comparison(read_runs(runs, named, metric, maximize), alpha, floor, setup)


def _without_classes(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_without_classes, value))
    return name_of(value) if isinstance(value, type) else value
