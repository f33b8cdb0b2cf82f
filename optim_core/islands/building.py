"""From settings to the arrays and addresses that the compiled loop works on."""

import numpy as np
import psutil

from optim_core.algorithms.definition import encode
from optim_core.islands.loop import RUNNING, Code, Plan, State, local_search
from optim_core.islands.migration import migrate
from optim_core.islands.recording import new_recording
from optim_core.islands.stopping import NO_RULE, WATCH, Rule
from optim_core.islands.stopwatch import new_stopwatch
from optim_core.numerics.arrays import aligned_zeros
from optim_core.numerics.compiling import Routine
from optim_core.numerics.streams import Stream, pool_size, seed_state
from optim_core.numerics.wall_clock import clock_address
from optim_core.options import SettingsError
from optim_core.problems.problem import Problem
from optim_core.search.archipelago import CLOCK, NEVER, Archipelago, Exchange
from optim_core.search.island import NOBODY, TALLY
from optim_core.search.workspace import WORKSPACE_ROWS
from optim_core.settings.model import SCHEMES, STOP_RULES, USUAL_TOLERANCE, Settings


def build_state(settings: Settings, problem: Problem, filming: bool, timing: bool = False) -> State:
    _check_memory(settings, problem.dim)
    single = not settings.two_objectives
    kind = STOP_RULES.index(settings.stop) if single else NO_RULE
    plan = Plan(
        rule=Rule(kind, settings.patience),
        needs_all=settings.quorum == "all",
        last_generation=settings.last_generation,
        local_search_rate=settings.local_search_rate,
        descends=descends(settings),
    )
    watches = np.zeros(settings.islands, WATCH)
    watches["tolerance"] = USUAL_TOLERANCE if settings.tolerance is None else settings.tolerance
    return State(
        archipelago=_build_archipelago(settings, problem),
        plan=plan,
        watches=watches,
        recording=new_recording(settings, problem.dim, filming),
        stopwatch=new_stopwatch(settings, timing),
    )


def build_code(settings: Settings, problem: Problem, busy_rounds: int) -> Code:
    routines = [(_address(each.start), each.step.address) for each in settings.island_algorithms]
    periodic = settings.local_search_rate > 0 and not settings.two_objectives
    return Code(
        objective=problem._objective(busy_rounds),
        starts_and_steps=np.array(routines, np.int64),
        exchange=_address(_exchange_routine(settings)),
        local_search=local_search.address if periodic else 0,
        wall_clock=clock_address(),
    )


def descends(settings: Settings) -> bool:
    periodic = settings.local_search_rate > 0 and not settings.two_objectives
    return periodic or any(algorithm.descends for algorithm in settings.algorithms)


def _exchange_routine(settings: Settings) -> Routine | None:
    migrates = settings.islands > 1 and settings.migration != "none"
    return settings.algorithms[0].exchange or (migrate if migrates else None)


def _address(routine: Routine | None) -> int:
    return routine.address if routine else 0


def _check_memory(settings: Settings, dim: int) -> None:
    """Refuse a run that the system would kill. Small ones skip the look-up, which takes time."""
    needed = 8 * (settings.population * (11 * dim + 8) + settings.islands * WORKSPACE_ROWS * dim)
    if needed > 1e8 and needed > (available := psutil.virtual_memory().available):
        raise SettingsError(
            "population",
            f"population {settings.population:,} at dim {dim:,} needs {needed / 1e9:,.1f} GB of "
            f"memory, and {available / 1e9:.1f} GB is free. Lower population or dim.",
        )


def _build_archipelago(settings: Settings, problem: Problem) -> Archipelago:
    count, size, dim = settings.islands, settings.island_sizes[0], problem.dim
    objectives = 2 if settings.two_objectives else 1
    # Whole cache lines for each island: workers then never write to the same one.
    rows = -(-size // 8) * 8
    low, high = aligned_zeros(size, dim), aligned_zeros(size, dim)
    low[:], high[:] = problem.bounds.T
    clock = np.zeros(1, CLOCK)
    clock[0] = (-1, 0, 0 if _exchange_routine(settings) else NEVER, -1, RUNNING)
    return Archipelago(
        members=aligned_zeros(count, rows, dim),
        values=aligned_zeros(count, rows * objectives),
        trials=aligned_zeros(count, rows, dim),
        trial_values=aligned_zeros(count, rows * objectives),
        velocities=aligned_zeros(count, rows, dim),
        guides=aligned_zeros(count, rows, dim),
        guide_values=np.zeros((count, rows * objectives)),
        bests=np.zeros((count, dim)),
        news=np.zeros((count, dim)),
        low=low,
        high=high,
        params=_encode_params(settings),
        stream_states=_seed_islands(settings),
        stream_pools=aligned_zeros(count, pool_size(2 * size * dim)),
        tallies=_new_tallies(settings),
        indices=np.zeros((count, 3 * rows), np.int64),
        scratch=aligned_zeros(count, 2 * rows, dim),
        workspaces=np.zeros((count, WORKSPACE_ROWS, dim)),
        objectives=objectives,
        exchange=_build_exchange(settings, dim, objectives),
        clock=clock,
    )


def _seed_islands(settings: Settings) -> np.ndarray:
    states = np.array([seed_state(settings.seed, 1 + index) for index in range(settings.islands)])
    aligned = aligned_zeros(*states.shape, dtype=np.uint32)
    aligned[:] = states
    return aligned


def _encode_params(settings: Settings) -> np.ndarray:
    encoded = [encode(settings.params_of(algorithm)) for algorithm in settings.algorithms]
    table = np.zeros((settings.islands, max(map(len, encoded))))
    for first, values in enumerate(encoded):
        table[first :: len(encoded), : len(values)] = values
    return table


def _new_tallies(settings: Settings) -> np.ndarray:
    tallies = np.zeros(settings.islands, TALLY)
    tallies["size"] = settings.island_sizes
    tallies["best"] = tallies["found"] = np.inf
    tallies["searched"], tallies["value_unit"] = np.nan, 1.0
    tallies["exchanged_at"], tallies["destination"] = -1, NOBODY
    tallies["allowance"] = NEVER
    if settings.budget is not None:
        shares = [settings.budget * size // settings.population for size in settings.island_sizes]
        tallies["allowance"] = shares
        tallies["allowance"][: settings.budget - sum(shares)] += 1
    return tallies


def _build_exchange(settings: Settings, dim: int, objectives: int) -> Exchange:
    size = settings.island_sizes[0]
    migrants = min(settings.migrants, size)
    rows = size if objectives == 2 else settings.islands * migrants
    return Exchange(
        scheme=SCHEMES.index(settings.migration),
        interval=settings.interval,
        migrants=migrants,
        stream=Stream(seed_state(settings.seed, 0), np.zeros(pool_size(2))),
        points=np.zeros((rows, dim)),
        values=np.full(rows * objectives, np.inf),
        order=np.zeros(rows, np.int64),
        ideal=np.full(2, np.inf),
    )
