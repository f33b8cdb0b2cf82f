"""A batch of whole runs, computed here or in a worker."""

from contextlib import nullcontext
from typing import NamedTuple

from optim_core.islands import noise
from optim_core.islands.result import Result
from optim_core.islands.runner import execute
from optim_core.islands.shipping import Cargo, Order
from optim_core.islands.vetting import Witness, forbidding_effects, generators_of
from optim_core.settings import Settings
from optim_core.studies.record import Key, Record, record_of
from optim_core.turns import Turn, turn


class Task(NamedTuple):
    key: Key
    seed: int
    order: Order
    noisy: bool = False


class Done(NamedTuple):
    record: Record
    witness: Witness | None
    """For a user's function, which the caller checks."""


def run_here(batch: list[Task]) -> list[Record]:
    with turn() as held:
        return [record_of(task.key, _run(task.order.settings, task.seed, held)) for task in batch]


def run_in_worker(cargo: Cargo, batch: list[Task], harmless_only: bool) -> list[Done]:
    functions, done = cargo.unload(), []
    with turn() as held:
        for task in batch:
            settings = task.order.filled(functions)
            own = settings.definition.source is not None
            if task.noisy:
                noise.reseed(generators_of(settings), task.seed, task.key.problem, task.key.variant)
            with forbidding_effects() if own and harmless_only else nullcontext():
                result = _run(settings, task.seed, held)
            magnitude = abs(result._trace.log["best"][:, 0].min())
            witness = Witness(result.x, result.fun, magnitude) if own and not task.noisy else None
            done.append(Done(record_of(task.key, result), witness))
    return done


def _run(settings: Settings, seed: int, held: Turn) -> Result:
    seeded = settings.model_copy(update={"seed": seed})
    return execute(seeded, watcher=lambda _: held.offer(), most_workers=1)
