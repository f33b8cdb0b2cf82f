"""Master-worker on a Dask cluster. Dask gives the portions of a lost worker to the others."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from optim_core.basics.options import SettingsError
from optim_core.basics.version import engine_version
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.numerics.busy_work import rounds_for
from optim_core.parallel import noise
from optim_core.parallel.batch_pools import BatchPool
from optim_core.parallel.cluster import cluster_pool
from optim_core.parallel.errors import check_version, value_of
from optim_core.parallel.shipping import RunRequest, SerializedCode
from optim_core.parallel.vetting import Demand, generators_of, vet
from optim_core.problems import foreign
from optim_core.problems.objective import Objective, gradient_at, values_at
from optim_core.settings import Settings

_PORTIONS_A_WORKER = 3
"""Each takes Dask some milliseconds, so there are fewer than on one machine."""
_deserialized = threading.local()


class RemoteObjective:
    """Its objectives are valid for as long as it lives."""

    def __init__(self, pool: BatchPool, settings: Settings) -> None:
        self._pool, self._problem, self._portions = pool, settings.problem(), 0
        packer, noisy, self.cautions = vet([settings], pool.ask, Demand.CLUSTER)
        check_version(pool.ask(engine_version))
        self._noisy, self.workers = bool(noisy), pool.workers()
        self._brief = (
            pool.share(packer.serialized),
            packer.request_for(settings),
            secrets.token_hex(8),
        )
        self._targets: list[Any] = []
        self.objective = self._remote(self._problem.objective(), plain=False)
        self.plain_objective = self._remote(self._problem.plain_objective(), plain=True)

    def _remote(self, local: Objective, plain: bool) -> Objective:
        self._targets += [partial(self._values, plain), partial(self._gradient, local)]
        return Objective(
            foreign.python_values.address,
            local.gradient_address and foreign.python_gradient.address,
            local.gradient_comes_with_value,
            data=foreign.as_data(*map(id, self._targets[-2:])),
            offset=np.zeros(0),
            busy_rounds=0,
            objectives=local.objectives,
        )

    def _values(self, plain: bool, question: bytes) -> bytes:
        points = np.frombuffer(question).reshape(-1, self._problem.dim)
        self.workers, futures = self._pool.workers(), []
        for portion in np.array_split(points, min(len(points), _PORTIONS_A_WORKER * self.workers)):
            self._portions += 1
            stream = self._portions if self._noisy else None
            futures.append(
                self._pool.submit(evaluate_portion, *self._brief, portion, stream, plain)
            )
        waiting = set(futures)
        while waiting:
            waiting -= (done := self._pool.wait(waiting))
            for each in done:
                value_of(each.result())  # a fault need not wait for the rest
        return np.concatenate([value_of(each.result()) for each in futures]).tobytes()

    def _gradient(self, local: Objective, point: bytes) -> bytes:
        return gradient_at(local, np.frombuffer(point).copy()).tobytes()


def evaluate_portion(
    serialized: SerializedCode,
    request: RunRequest,
    run: str,
    points: Matrix,
    stream: int | None,
    plain: bool,
) -> Vector:
    """In a worker. Each of its threads unloads a run's function once."""
    if getattr(_deserialized, "run", None) != run:
        settings = request.settings_with(serialized.deserialize())
        _deserialized.parts, _deserialized.run = (settings, settings.problem()), run
    settings, problem = _deserialized.parts
    if stream is not None:
        noise.reseed(generators_of(settings), settings.seed, stream)
    objective = problem.plain_objective if plain else problem.objective
    return values_at(objective(rounds_for(settings.cost_us), settings.cost_spread), points.copy())


@contextmanager
def remote_objective(scheduler: Any, settings: Settings) -> Iterator[RemoteObjective]:
    if settings.asynchronous or settings.parallel == "islands":
        choice = "asynchronous" if settings.asynchronous else "parallel=islands"
        message = (
            f"scheduler shares out one run's evaluations, as master-worker: leave out {choice}."
        )
        raise SettingsError("scheduler", message)
    with cluster_pool(scheduler, "") as pool:
        yield RemoteObjective(pool, settings)
