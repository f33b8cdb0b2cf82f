"""A batch of whole runs, computed here or in a worker."""

from contextlib import nullcontext
from typing import NamedTuple

from optim_core.parallel import noise
from optim_core.parallel.core_leases import CoreLease, lease_cores
from optim_core.parallel.shipping import Cargo, Order
from optim_core.parallel.vetting import SpotCheck, forbidding_effects, generators_of
from optim_core.runs.result import RunResult
from optim_core.runs.runner import execute
from optim_core.settings import Settings
from optim_core.studies.record import Key, Record, record_of


class Task(NamedTuple):
    key: Key
    seed: int
    order: Order
    noisy: bool = False


class Done(NamedTuple):
    record: Record
    spot_check: SpotCheck | None
    """For a user's function, which the caller checks."""


def run_here(batch: list[Task]) -> list[Record]:
    with lease_cores() as held:
        return [record_of(task.key, _run(task.order.settings, task.seed, held)) for task in batch]


def run_in_worker(cargo: Cargo, batch: list[Task], harmless_only: bool) -> list[Done]:
    codes, done = cargo.unload(), []
    with lease_cores() as held:
        for task in batch:
            settings = task.order.filled(codes)
            guarded = harmless_only and settings.calls_users_code
            if task.noisy:
                noise.reseed(generators_of(settings), task.seed, task.key.problem, task.key.variant)
            with forbidding_effects() if guarded else nullcontext():
                result = _run(settings, task.seed, held)
            spot_check = (
                _spot_check(result) if settings.users_code.evaluates and not task.noisy else None
            )
            done.append(Done(record_of(task.key, result), spot_check))
    return done


def _spot_check(result: RunResult) -> SpotCheck | None:
    if result.front is not None:
        return SpotCheck(result.x[0], result.losses[0, 0], 0.0) if result.success else None
    if result.constr_violation > 0:
        return None
    return SpotCheck(result.x, result.losses, abs(result.trace.log["best"][:, 0].min()))


def _run(settings: Settings, seed: int, held: CoreLease) -> RunResult:
    seeded = settings.model_copy(update={"seed": seed})
    return execute(seeded, watcher=lambda _: held.offer(), most_workers=1)
