import numpy as np
import pytest

from optim_core.search.island import EVERYONE, NOBODY
from tests.support import Stepper

COUNT = 4


def routes(islands):
    pairs = set()
    for sender, island in enumerate(islands):
        destination = island.tally["destination"]
        receivers = {EVERYONE: set(range(COUNT)) - {sender}, NOBODY: ()}.get(
            destination, [destination]
        )
        pairs |= {(sender, receiver) for receiver in receivers}
    return pairs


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
        allowed = possible_routes(scheme, np.argmin([island.tally["best"] for island in before]))
        assert routes(after) in allowed
        seen.add(frozenset(routes(after)))
        for receiver, (old, new) in enumerate(zip(before, after, strict=True)):
            senders = [before[a] for a, b in routes(after) if b == receiver]
            arrivals = [value for sender in senders for value in sorted(sender.values)[:migrants]]
            assert sorted(new.values) == sorted([*old.values, *arrivals])[: len(old.values)]
            arrived = new.values != old.values
            assert (new.trials[arrived] == new.members[arrived]).all()
            assert (run.problem(new.members) == new.values).all()
            assert (new.tally["best"], new.tally["nfev"]) == (new.values.min(), old.tally["nfev"])
    assert len(seen) >= len(allowed)


def test_migrations_come_after_every_interval():
    run = Stepper(interval=4)
    latest = [run.until(generation)[0].tally["exchanged_at"] for generation in range(10)]
    assert latest == [-1, -1, -1, -1, 4, 4, 4, 4, 8, 8]


def test_a_single_island_ignores_migration():
    runs = [Stepper(islands=1, migration=scheme).until(40)[0] for scheme in ("none", "ring")]
    assert (runs[0].members == runs[1].members).all()
