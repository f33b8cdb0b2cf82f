import numpy as np
import pytest

from optim_core.engine.migration.edge_log import edges_in
from tests.support import Stepper

COUNT = 4


def routes(run):
    return set(map(tuple, edges_in(run.archipelago.migration.edge_log)[:, 1:].tolist()))


def possible_routes(scheme, leader):
    pairs = {(a, b) for a in range(COUNT) for b in range(COUNT) if a != b}
    return {
        "1to1": [{pair} for pair in pairs],
        "1toN": [{pair for pair in pairs if pair[0] == k} for k in range(COUNT)],
        "Nto1": [{pair for pair in pairs if pair[1] == k} for k in range(COUNT)],
        "NtoN": [pairs],
        "ring": [{(0, 1), (1, 2), (2, 3), (3, 0)}],
        "broadcast": [{pair for pair in pairs if pair[0] == leader}],
    }[scheme]


@pytest.mark.parametrize("migrants", [2, 50])
@pytest.mark.parametrize("scheme", ["1to1", "1toN", "Nto1", "NtoN", "ring", "broadcast"])
def test_a_migration_does_what_its_scheme_says(scheme, migrants):
    seen = set()
    for seed in range(80):
        common = {"population": 22, "interval": 3, "migrants": migrants, "seed": seed, "dim": 3}
        before = Stepper(migration="none", **common).until(3)
        run = Stepper(migration=scheme, **common)
        after = run.until(3)
        allowed = possible_routes(scheme, np.argmin([island.stats["best"] for island in before]))
        assert routes(run) in allowed
        seen.add(frozenset(routes(run)))
        for receiver, (old, new) in enumerate(zip(before, after, strict=True)):
            senders = [before[a] for a, b in routes(run) if b == receiver]
            arrivals = [value for sender in senders for value in sorted(sender.fitness)[:migrants]]
            assert sorted(new.fitness) == sorted([*old.fitness, *arrivals])[: len(old.fitness)]
            arrived = new.fitness != old.fitness
            assert (new.candidates[arrived] == new.population[arrived]).all()
            assert (run.problem(new.population) == new.fitness).all()
            assert (new.stats["best"], new.stats["nfev"]) == (new.fitness.min(), old.stats["nfev"])
    assert len(seen) >= len(allowed)


def test_migrations_come_after_every_interval():
    run = Stepper(interval=4)
    latest = [run.until(generation)[0].stats["exchanged_at"] for generation in range(10)]
    assert latest == [-1, -1, -1, -1, 4, 4, 4, 4, 8, 8]


def test_a_single_island_ignores_migration():
    runs = [Stepper(islands=1, migration=scheme).until(40)[0] for scheme in ("none", "ring")]
    assert (runs[0].population == runs[1].population).all()
