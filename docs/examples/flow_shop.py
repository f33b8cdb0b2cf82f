"""Try it: python docs/examples/flow_shop.py

Or: atoll --problems docs/examples/flow_shop.py run --function makespan --algorithm auto
"""

import numpy as np

import optim_core as oc

JOBS, MACHINES = 20, 5
TIMES = np.random.default_rng(1).integers(1, 100, (JOBS, MACHINES)).tolist()


def makespan(order):
    """The time until the last job ends. Every job passes through all machines, and every machine
    takes the jobs in this order."""
    free_at = [0] * MACHINES
    for job in order:
        ready = 0
        for machine, time in enumerate(TIMES[job]):
            ready = free_at[machine] = max(ready, free_at[machine]) + time
    return free_at[-1]


makespan.space, makespan.dim = "permutation", JOBS  # only --problems needs these

if __name__ == "__main__":
    result = oc.minimize(
        makespan,
        space="permutation",
        dim=JOBS,
        algorithm="tabu",
        params={"move": "insert"},
        islands=1,
        budget=50_000,
    )
    print(result.message)
    print("The order of the jobs:", result.x)
