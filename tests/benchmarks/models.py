"""Master-worker against the machine's best speedup, and asynchronous against synchronous."""

import optim_core as oc
from tests.benchmarks.measuring import Figure, interleaved, ratio, share_of_ceiling
from tests.benchmarks.own import costly_function
from tests.benchmarks.parallel import STEADY, running

ONE = STEADY | {"islands": 1, "parallel": "master-worker"}
MIXED = STEADY | {
    "algorithm": "de,multistart",
    "islands": 2,
    "dim": 10,
    "budget": 40_000,
    "cost_us": 10,
}


def measure():
    for label, spread in (("even", 0), ("uneven", 1)):
        settings = ONE | {"dim": 10, "generations": 60, "cost_us": 20, "cost_spread": spread}
        one, two = (running(settings, workers=count) for count in (1, 2))
        yield share_of_ceiling(f"master-worker at 20 µs, {label}", one, two, 0.9, 15)

    quarter = costly_function(0.00025)
    for label, times in (
        ("even", lambda x: 4),
        ("uneven", lambda x: 13 if hash(x[0]) % 1009 < 252 else 1),
    ):

        def on(workers, times=times):
            def function(x):
                return min(quarter(x) for _ in range(times(x)))

            return lambda: oc.minimize(
                function, [(-1, 1)] * 5, generations=5, workers=workers, **ONE
            )

        yield share_of_ceiling(f"master-worker at 1 ms of Python, {label}", on(1), on(2), 0.9, 7)

    for backend in ("threads", "processes"):
        jobs = {
            free: running(MIXED, asynchronous=free, workers=2, backend=backend)
            for free in (False, True)
        }
        gain = ratio(interleaved(jobs, 9), False, True)
        yield Figure(
            f"de,multistart on two {backend}: asynchronous, times as fast", gain, least=1.3
        )
