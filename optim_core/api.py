"""The calls that `import optim_core as oc` offers."""

from typing import Any

from optim_core.islands.result import Result
from optim_core.islands.runner import execute
from optim_core.problems.problem import Problem
from optim_core.settings import parse_settings


def problem(
    function: str,
    dim: int | None = None,
    *,
    shift: bool = False,
    bounds: Any = None,
    function_params: dict[str, Any] | None = None,
    **own_params: Any,
) -> Problem:
    """A test function. Its own parameters may also be given as keywords.

    >>> problem("sphere", dim=3)([1, 2, 2]).item()
    9.0
    """
    given = {f"function_params.{name}": value for name, value in own_params.items()}
    given |= {"function": function, "dim": dim, "shift": shift, "bounds": bounds}
    return parse_settings(given | {"function_params": function_params or {}}).problem()


def run(**settings: Any) -> Result:
    """Run one search. docs/settings.md lists the settings.

    >>> run(function="branin", algorithm="de", islands=2).solved
    True
    """
    return execute(parse_settings(settings))
