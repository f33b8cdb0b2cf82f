"""The settings of a run. The form, the flags, the links and the reference all derive from here."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal, cast

from pydantic import Field, PrivateAttr

from optim_core.algorithms import ALGORITHMS
from optim_core.algorithms.python.definition import definition_of, name_of
from optim_core.basics.options import Option, Options
from optim_core.engine.algorithm import Algorithm
from optim_core.engine.migration.emigrants import EmigrantChoice
from optim_core.engine.migration.replacement import Replacement
from optim_core.engine.migration.topologies import NO_MIGRATION, TOPOLOGIES, Scheme, Topology
from optim_core.engine.stop_rules import StopRuleName
from optim_core.problems import FUNCTIONS
from optim_core.problems.conditions import Conditions
from optim_core.problems.definition import Function
from optim_core.problems.formula import formula_function
from optim_core.problems.formula.comparisons import least_dim_of
from optim_core.problems.problem import BoundedProblem
from optim_core.problems.python.function import CALL_KEYWORDS, PythonFunction
from optim_core.settings.function_choice import listed_function
from optim_core.settings.island_params import params_on, varied_in
from optim_core.settings.own_defaults import usual_sizes
from optim_core.settings.own_topology import own_topology
from optim_core.settings.users_code import UsersCode

DEFAULT_GENERATIONS, USUAL_TOLERANCE = 200, 1e-6
SPEED_ONLY = ("workers", "parallel", "backend", "cost_us", "cost_spread")
"""Settings that change how long a run takes, never its result."""

LARGEST_SEED = 2**53 - 1
"""A browser's numbers are exact up to here."""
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
        None,
        ge=1,
        le=100_000,
        title="Dimension",
        description="The number of variables. Empty: the function's usual one.",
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
    maximize: bool = Field(
        False,
        title="Maximise",
        description="Seek the highest value. The known minimum then means the known maximum.",
    )
    constraints: str | None = Field(
        None,
        title="Constraints",
        description="What must hold, as in x + y <= 4; sum(x) = 1.",
    )
    integrality: Any = Field(
        None,
        title="Integers",
        description="The variables that take whole numbers: true or false for each, or x1,x3.",
    )
    objectives: int = Field(
        1,
        ge=1,
        le=2,
        title="Objectives",
        description="2 for a Python function that returns two values. In a formula, ; parts two.",
    )
    x0: Any = Field(
        None,
        title="Starting point",
        description="It replaces one individual of generation 0, so the result is never worse.",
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
        "pso",
        title="Algorithm",
        description="One name, or a comma list, assigned to the islands in turn.",
    )
    params: dict[str, Any] = Field(
        default_factory=dict,
        description="The algorithm's own parameters. A list of values, written 0.3/0.9 in text, "
        "is assigned to the islands in turn.",
    )
    population: int = Field(
        200, ge=1, le=10**8, title="Population", description="Individuals over all islands."
    )
    islands: int = Field(
        4, ge=1, le=1000, title="Islands", description="Groups that search side by side."
    )
    migration: Scheme = Field(
        "1to1", title="Migration", description="The migration scheme: which islands send to which."
    )
    topology: Any = Field(
        None,
        title="Graph",
        description="Your own edges, in place of the scheme: 0>1 sends one way, and 2-3 both ways. "
        "Here the islands count from 0.",
    )
    interval: int = Field(
        15, ge=1, le=10**9, title="Interval", description="Generations between exchanges."
    )
    migrants: int = Field(
        5, ge=1, le=10**8, title="Migrants", description="How many individuals a sender copies."
    )
    emigrants: EmigrantChoice = Field(
        "best", title="Emigrants", description="Whom a sender copies: its best, or a random sample."
    )
    replacement: Replacement = Field(
        "better",
        title="Replacement",
        description="An arrival replaces the worst individual if it is better, the worst in any "
        "case, or a random one.",
    )
    asynchronous: bool = Field(
        False,
        title="Asynchronous",
        description="No island waits for another. On several workers, the result then depends on "
        "their timing.",
    )
    stop: StopRuleName = Field(
        "best",
        title="Stop rule",
        description="What must stop improving on an island: its best value, the sum of its "
        "individuals' absolute values (mean), the variance of its best (doublebox), or any of "
        "them (mixed).",
    )
    quorum: Literal["any", "all"] = Field(
        "all",
        title="Stop when",
        description="Whether any island must meet the stop rule, or all islands.",
    )
    patience: int = Field(
        15,
        ge=1,
        le=10**9,
        title="Patience",
        description="Generations with no improvement before an island counts as done.",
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
        "the budget has evaluations.",
    )
    budget: int | None = Field(
        None, ge=1, le=_LARGEST_COUNT, title="Budget", description="A hard cap on evaluations."
    )
    time_limit: float | None = Field(
        None,
        gt=0,
        le=10**9,
        title="Time limit (s)",
        description="No evaluation begins after it. The result then depends on the machine.",
    )
    stop_at: float | None = Field(
        None,
        title="Stop at",
        description="End with the first generation that finds a value this good.",
    )
    local_search_rate: float = Field(
        0.0,
        ge=0,
        le=1,
        title="Local search rate",
        description="Each individual's chance, in each generation, to descend to the nearest "
        "minimum.",
    )
    polish: bool = Field(
        True,
        title="Final local search",
        description="Finish with one local search from the best point.",
    )
    target: float = Field(
        1e-4, ge=0, title="Target", description="The error within which a run counts as solved."
    )
    seed: int = Field(
        1,
        ge=0,
        le=LARGEST_SEED,
        title="Seed",
        description="The same seed gives the same run. None draws a new one.",
    )
    workers: Literal["auto"] | Annotated[int, Field(ge=1)] = Field(
        "auto", title="Workers", description="How many compute at once; auto uses more if it pays."
    )
    parallel: Literal["auto", "islands", "master-worker"] = Field(
        "auto",
        title="Parallel model",
        description="Workers take whole islands, or share out each batch of evaluations. auto "
        "shares them out if islands are few and the function is costly.",
    )
    backend: Literal["auto", "threads", "processes"] = Field(
        "auto", title="Back end", description="What the workers are."
    )
    cost_us: float = Field(
        0.0,
        ge=0,
        le=10**7,
        title="Cost of an evaluation (µs)",
        description="Extra computing in each evaluation, to stand for a costly function.",
    )

    cost_spread: float = Field(
        0.0,
        ge=0,
        le=1,
        title="Unevenness of that cost",
        description="At 0 all evaluations cost the same. At 1 each costs from none to four times "
        "the average.",
    )

    _code: UsersCode = PrivateAttr(default_factory=UsersCode)

    @property
    def definition(self) -> Function:
        if own := self.given_code.function:
            return own.definition
        if self.formula is not None:
            return formula_function(self.formula, least_dim_of(self.constraints))
        function = listed_function(self.function)
        if function.dims_from is None:
            return function
        params = function.params.parse(self.function_params, "function_params.")
        return replace(function, dims=function.dims_from(params))

    @property
    def users_own(self) -> bool:
        return self.formula is not None or self.definition.source is not None

    @property
    def given_code(self) -> UsersCode:
        """What was given as objects. What comes from a user's file goes by its name."""
        return cast(UsersCode, (self.__pydantic_private__ or {})["_code"])  # `self._code` is slow

    @property
    def users_code(self) -> UsersCode:
        """All that the run calls, however it was given."""
        classes = dict.fromkeys(each.source for each in self.algorithms if each.source)
        own = cast(PythonFunction | None, self.definition.source)
        return UsersCode(own, tuple(classes), self.given_code.constraints)

    @property
    def calls_users_code(self) -> bool:
        return bool(self.users_code)

    @property
    def holds_gil(self) -> bool:
        return self.evaluation_holds_gil or any(each.source for each in self.algorithms)

    @property
    def evaluation_holds_gil(self) -> bool:
        return self.definition.holds_gil or self.given_code.constraints is not None

    @property
    def conditions(self) -> Conditions:
        python = self.given_code.constraints
        return Conditions(self.constraints, python, self.integrality, self.maximize)

    @property
    def constrained(self) -> bool:
        return self.conditions.is_constrained(self.definition)

    @property
    def sign(self) -> float:
        return self.conditions.sign

    def with_code(self, code: UsersCode) -> "Settings":
        copy = self.model_copy()
        copy._code = code
        return copy

    def first_population_only(self) -> "Settings":
        return self.model_copy(update={"generations": 0, "polish": False, "cost_us": 0.0})

    def as_keywords(self) -> dict[str, Any]:
        """All that `parse_settings` needs to make these settings again."""
        keywords, (own, classes, python) = self.model_dump(), self.given_code
        if python:
            keywords["constraints"] = [*filter(None, [self.constraints]), *python.given]
        if own:
            keywords |= {"function": own.fun} | {name: getattr(own, name) for name in CALL_KEYWORDS}
        if classes:
            listed = [
                each.source if each.source in classes else each.name for each in self.algorithms
            ]
            keywords["algorithm"] = listed if len(listed) > 1 else listed[0]
        return keywords

    @property
    def known_algorithms(self) -> dict[str, Algorithm]:
        classes = self.given_code.algorithms
        return (
            ALGORITHMS | {name_of(c): definition_of(c) for c in classes} if classes else ALGORITHMS
        )

    @property
    def algorithms(self) -> list[Algorithm]:
        """As listed. They are assigned to the islands in turn."""
        known = self.known_algorithms
        return [known[name] for name in self.algorithm.split(",")]

    @property
    def stop_rule(self) -> StopRuleName:
        """This and the next two are what holds. A front has no best value to watch or improve."""
        return "none" if self.two_objectives else self.stop

    @property
    def polishes(self) -> bool:
        return self.polish and not self.two_objectives

    @property
    def descent_rate(self) -> float:
        return 0.0 if self.two_objectives else self.local_search_rate

    @property
    def uses_local_search(self) -> bool:
        """In the generations, and not just at the end."""
        return self.descent_rate > 0 or any(each.uses_local_search for each in self.algorithms)

    @property
    def migration_topology(self) -> Topology | None:
        """None if no individual migrates, as with an algorithm that has an exchange of its own."""
        topology = own_topology(self.topology) if self.topology else TOPOLOGIES[self.migration]
        migrates = self.islands > 1 and topology is not NO_MIGRATION and self.algorithms[0].mixable
        return topology if migrates else None

    @property
    def runs_asynchronously(self) -> bool:
        """A single island has nobody to wait for."""
        return self.asynchronous and self.islands > 1

    @property
    def island_algorithms(self) -> list[Algorithm]:
        listed = self.algorithms
        return [listed[index % len(listed)] for index in range(self.islands)]

    @property
    def island_sizes(self) -> list[int]:
        usual = usual_sizes(self.algorithms, self.islands, self.dim or 1)
        if sum(usual) == self.population:
            return usual
        size, larger = divmod(self.population, self.islands)
        return [size + (index < larger) for index in range(self.islands)]

    @property
    def two_objectives(self) -> bool:
        return self.definition.objectives == 2

    @property
    def last_generation(self) -> int:
        """With only a budget, this ends runs whose trials are all rejected and so cost nothing."""
        return self.generations if self.generations is not None else self.budget or 0

    @property
    def island_params(self) -> list[Options]:
        algorithms = self.algorithms
        lists = [values for each in algorithms for values in varied_in(each, self.params).values()]
        period = min(self.islands, math.lcm(len(algorithms), *map(len, lists)))
        own = [params_on(k, algorithms[k % len(algorithms)], self.params) for k in range(period)]
        return [own[index % period] for index in range(self.islands)]

    def problem(self) -> BoundedProblem:
        function = self.definition
        params = function.params.parse(self.function_params, "function_params.")
        dim = self.dim or function.dims.default
        own = self.shift, self.bounds, self.minimum, self.conditions, self.x0
        return BoundedProblem(function, dim, params, *own, self.problem)


def choices_of(option: Option) -> list[str]:
    """The registries give the choices of two settings; the model gives the rest."""
    registries = {"function": list(FUNCTIONS), "algorithm": list(ALGORITHMS)}
    return registries.get(option.name, list(option.choices))
