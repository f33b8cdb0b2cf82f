"""What the engine needs to know of an algorithm: its parameters, its state and its hooks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple, Protocol

from optim_core.basics.options import Options
from optim_core.engine.archipelago import Archipelago
from optim_core.engine.island import Island
from optim_core.engine.state import NoState, encode, read_params, read_state, record_type
from optim_core.numerics.arrays import IndexRows, Vector
from optim_core.numerics.compiling import Routine, kernel
from optim_core.problems.objective import Objective

Hook = Callable[..., None]


class Routines(NamedTuple):
    """The hooks, wrapped so that those of all algorithms have the same types."""

    step: Routine
    start: Routine | None = None
    receive: Routine | None = None
    exchange: Routine | None = None
    rank: Routine | None = None


class Companion(Protocol):
    """What an island's routines need that can't lie in arrays, such as a Python object."""

    @property
    def address(self) -> int: ...


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    explanation: str
    rule: str
    """The update rule, in LaTeX."""
    step: Hook
    """`step(island, state, params, objective)` advances one generation."""
    params: type[Options] = Options
    state: type = NoState
    start: Hook | None = None
    """`start(island, state, params)` runs once the first population is evaluated."""
    receive: Hook | None = None
    """`receive(island, state, i)` runs when an immigrant or local search replaces individual i."""
    rank: Hook | None = None
    """With two objectives, for migration: `rank(island, state, newcomer, standing)` gives a place
    in `standing` to each individual, and then to the values `newcomer`, unless that is empty."""
    report: Callable[[list[Any]], str] | None = None
    """From its islands' final states, a sentence for the run's message."""
    usual_size: Callable[[int], int] | None = None
    """Of an island, from the dim. With one, the algorithm brings its own default settings."""
    watched: type = NoState
    """The first part of its state, which is kept with each frame for the picture."""
    cloud: Literal["population", "candidates"] = "population"
    """What the picture shows."""
    individuals_move: bool = True
    """A row stays one individual from generation to generation, so the picture draws its trail."""
    on_grid: bool = False
    """Its individuals sit on a grid of `grid_shape`, which the picture can show."""
    archive: tuple[str, str] | None = None
    """With two objectives: the state's points and values that hold the front, if not the
    population."""
    exchange: Hook | None = None
    """`exchange(archipelago, shared)` replaces migration. It runs first after generation 0."""
    shared_state: type = NoState
    exchange_explanation: str = ""
    phases: tuple[str, ...] = ()
    """Names of the phases that follow each other every `interval` generations."""
    staggered: bool = False
    """The islands take turns to exchange, one each `interval`."""
    least_individuals: int = 1
    uses_local_search: bool = False
    objectives: int = 1
    source: type | None = None
    """The user's class that this stands for."""
    code_digest: str = ""
    """For a class from a user's file."""

    @property
    def mixable(self) -> bool:
        return self.exchange is None

    @cached_property
    def routines(self) -> Routines:
        params = record_type(self.params)
        return Routines(
            _step_routine(self.step, self.state, params),
            self.start and _start_routine(self.start, self.state, params),
            self.receive and _receive_routine(self.receive, self.state),
            self.exchange and _exchange_routine(self.exchange, self.shared_state),
            self.rank and _rank_routine(self.rank, self.state),
        )

    def encoded(self, params: Options) -> Vector:
        return encode(params)

    def companion(self, params: Options, bounds: Any, seed: int, index: int) -> Companion | None:
        return None


@cache
def _step_routine(step: Hook, state: type, params: Any) -> Routine:
    def wrapper(island: Island, objective: Objective, companion: int) -> None:
        own = read_state(state, island.memory, island.layout)
        step(island, own, read_params(params, island.params), objective)

    return _routine(step, wrapper)


@cache
def _start_routine(start: Hook, state: type, params: Any) -> Routine:
    def wrapper(island: Island) -> None:
        own = read_state(state, island.memory, island.layout)
        start(island, own, read_params(params, island.params))

    return _routine(start, wrapper)


@cache
def _receive_routine(receive: Hook, state: type) -> Routine:
    def wrapper(island: Island, index: int) -> None:
        receive(island, read_state(state, island.memory, island.layout), index)

    return _routine(receive, wrapper)


@cache
def _rank_routine(rank: Hook, state: type) -> Routine:
    def wrapper(island: Island, newcomer: Vector, standing: Vector) -> None:
        rank(island, read_state(state, island.memory, island.layout), newcomer, standing)

    return _routine(rank, wrapper)


@cache
def _exchange_routine(exchange: Hook, shared: type) -> Routine:
    def wrapper(archipelago: Archipelago, hooks: IndexRows, topology: int) -> None:
        own = read_state(shared, archipelago.shared_memory, archipelago.shared_layout)
        exchange(archipelago, own)

    return _routine(exchange, wrapper)


_as_kernel = cache(kernel)


def _routine(hook: Hook, wrapper: Hook) -> Routine:
    _as_kernel(hook)
    return Routine.named_after(hook, wrapper)
