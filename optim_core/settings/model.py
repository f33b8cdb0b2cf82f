"""The settings of a run. The form, the flags, the links and the reference all derive from here."""

from dataclasses import replace
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, PrivateAttr

from optim_core.algorithms import ALGORITHMS
from optim_core.algorithms.definition import Algorithm
from optim_core.options import Option, Options
from optim_core.problems import FUNCTIONS
from optim_core.problems.definition import Function
from optim_core.problems.formula import formula_function
from optim_core.problems.problem import Problem
from optim_core.problems.python_function import CALL_KEYWORDS, PythonFunction
from optim_core.settings.function_choice import listed_function

Scheme = Literal["none", "1to1", "1toN", "Nto1", "NtoN", "ring", "broadcast"]
StopRule = Literal["best", "mean", "doublebox", "mixed", "none"]
SCHEMES: tuple[str, ...] = get_args(Scheme)
STOP_RULES: tuple[str, ...] = get_args(StopRule)

SCHEME_EXPLANATIONS = {
    "none": "Nobody sends: the islands search alone.",
    "1to1": "One random island sends its best members to another.",
    "1toN": "One random island sends its best members to all others.",
    "Nto1": "All others send their best members to one random island.",
    "NtoN": "Every island sends its best members to every other.",
    "ring": "Every island sends its best members to the next.",
    "broadcast": "The leading island sends its best members to all others.",
}
DEFAULT_GENERATIONS, USUAL_TOLERANCE = 200, 1e-6
SPEED_ONLY = ("workers", "backend", "cost_us")
"""Settings that change how long a run takes, never its result."""

_LARGEST_COUNT = 10**15


class Settings(Options):
    """Make one with `parse_settings`, which also checks that the values fit together."""

    function: str = Field("rastrigin", title="Function", description="The landscape to search.")
    formula: str | None = Field(
        None,
        title="Formula",
        description="A function of your own, with bounds: x^2 + sin(3y), or sum(x^2) for any dim.",
    )
    dim: int | None = Field(
        None, ge=1, le=100_000, title="Variables", description="Empty: the function's usual number."
    )
    bounds: Any = Field(
        None,
        title="Bounds",
        description="Replaces the function's box: low,high for all variables, or a pair for each, "
        "as in 0,1; -5,5.",
    )
    minimum: float | None = Field(
        None,
        title="Known minimum",
        description="The lowest value in the box, if known. Runs can then count as solved.",
    )
    function_params: dict[str, Any] = Field(
        default_factory=dict, description="The function's own parameters."
    )
    shift: bool = Field(
        False,
        title="Shift the minimum",
        description="Moves a central minimum off centre, to expose methods that drift there.",
    )
    algorithm: str = Field(
        "pso", title="Algorithm", description="One name, or a comma list dealt to the islands."
    )
    params: dict[str, Any] = Field(
        default_factory=dict, description="The algorithm's own parameters."
    )
    population: int = Field(
        200, ge=1, le=10**8, title="Population", description="Members over all islands."
    )
    islands: int = Field(
        4, ge=1, le=1000, title="Islands", description="Groups that search side by side."
    )
    migration: Scheme = Field("1to1", title="Migration", description="Who sends to whom.")
    interval: int = Field(
        15, ge=1, le=10**9, title="Interval", description="Generations between exchanges."
    )
    migrants: int = Field(
        5, ge=1, le=10**8, title="Migrants", description="How many members a sender copies."
    )
    stop: StopRule = Field(
        "best",
        title="Stop rule",
        description="What must stall on an island: its best value, the sum of its members' "
        "absolute values (mean), the variance of its best (doublebox), or any of them (mixed).",
    )
    quorum: Literal["any", "all"] = Field(
        "all", title="Quorum", description="Stop when any island has stalled, or when all have."
    )
    patience: int = Field(
        15, ge=1, le=10**9, title="Patience", description="Generations that count as a stall."
    )
    tolerance: float | None = Field(
        None,
        ge=0,
        title="Tolerance",
        description="A smaller change counts as none. Empty: 1e-6, or less for a function of your "
        "own whose first values lie within 0.001 of each other.",
    )
    generations: int | None = Field(
        None,
        ge=0,
        le=_LARGEST_COUNT,
        title="Generations",
        description=f"The most to run. Empty: {DEFAULT_GENERATIONS}; with a budget, as many as "
        "the budget has calls.",
    )
    budget: int | None = Field(
        None, ge=1, le=_LARGEST_COUNT, title="Budget", description="A hard cap on function calls."
    )
    local_search_rate: float = Field(
        0.0,
        ge=0,
        le=1,
        title="Local search rate",
        description="Each member's chance, in each generation, to descend to the nearest minimum.",
    )
    polish: bool = Field(
        True, title="Polish", description="Finish with one local search from the best point."
    )
    target: float = Field(
        1e-4, ge=0, title="Target", description="The error within which a run counts as solved."
    )
    seed: int = Field(
        1, ge=0, le=2**53 - 1, title="Seed", description="The same seed gives the same run."
    )
    workers: Literal["auto"] | Annotated[int, Field(ge=1)] = Field(
        "auto", title="Workers", description="Islands computed at once; auto uses more if it pays."
    )
    backend: Literal["auto", "threads", "processes"] = Field(
        "auto", title="Back end", description="What the workers are."
    )
    cost_us: float = Field(
        0.0,
        ge=0,
        le=10**7,
        title="Cost of a call (µs)",
        description="Extra computing in each call, to stand for a costly function.",
    )

    _python_function: PythonFunction | None = PrivateAttr(None)

    @property
    def definition(self) -> Function:
        if own := self._python_function:
            return own.definition
        if self.formula is not None:
            return formula_function(self.formula)
        function = listed_function(self.function)
        if function.dims_from is None:
            return function
        params = function.params.parse(self.function_params, "function_params.")
        return replace(function, dims=function.dims_from(params))

    @property
    def users_own(self) -> bool:
        return self.formula is not None or self.definition.source is not None

    @property
    def python_function(self) -> PythonFunction | None:
        """If it was given as an object. Those of a problems file go by name."""
        return self._python_function

    def with_python_function(self, function: PythonFunction | None) -> "Settings":
        copy = self.model_copy()
        copy._python_function = function
        return copy

    def as_keywords(self) -> dict[str, Any]:
        """All that `parse_settings` needs to make these settings again."""
        if (own := self._python_function) is None:
            return self.model_dump()
        calling = {name: getattr(own, name) for name in CALL_KEYWORDS}
        return self.model_dump() | {"function": own.fun} | calling

    @property
    def algorithms(self) -> list[Algorithm]:
        """The algorithms as listed. Island i runs number i, round and round."""
        return [ALGORITHMS[name] for name in self.algorithm.split(",")]

    @property
    def island_algorithms(self) -> list[Algorithm]:
        listed = self.algorithms
        return [listed[index % len(listed)] for index in range(self.islands)]

    @property
    def island_sizes(self) -> list[int]:
        size, larger = divmod(self.population, self.islands)
        return [size + (index < larger) for index in range(self.islands)]

    @property
    def two_objectives(self) -> bool:
        return self.definition.objectives == 2

    @property
    def last_generation(self) -> int:
        """With only a budget, this ends runs whose trials are all rejected and so cost nothing."""
        return self.generations if self.generations is not None else self.budget or 0

    def params_of(self, algorithm: Algorithm) -> Options:
        prefix = f"{algorithm.name}."
        bare = {key: v for key, v in self.params.items() if key in algorithm.params.model_fields}
        own = {key[len(prefix) :]: v for key, v in self.params.items() if key.startswith(prefix)}
        return algorithm.params.parse(bare | own, f"params.{prefix}" if own else "params.")

    def problem(self) -> Problem:
        function = self.definition
        params = function.params.parse(self.function_params, "function_params.")
        dim = self.dim or function.dims.default
        return Problem(function, dim, params, self.shift, self.bounds, self.minimum, self.problem)


def choices_of(option: Option) -> list[str]:
    """The registries give the choices of two settings; the model gives the rest."""
    registries = {"function": list(FUNCTIONS), "algorithm": list(ALGORITHMS)}
    return registries.get(option.name, list(option.choices))
