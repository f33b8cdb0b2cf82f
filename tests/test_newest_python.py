"""What Python 3.14 does otherwise. `.ci/run` runs this file with that version too."""

import sys

import optim_core as oc

SOURCE = """
class Halves(oc.Algorithm):
    stride: float = 0.2
    note: Undefined = None

    def ask(self, island: Undefined) -> Undefined:
        points = island.population.copy()
        points[:, :1] = island.rng.normal(points[:, :1], self.stride)
        return points

def bowl(x: Undefined, depth: Undefined) -> Undefined:
    return float(depth * x[:2] @ x[:2])

def watch(intermediate_result: Undefined):
    seen.append(intermediate_result.nit)
"""


def test_slices_and_annotations_that_name_nothing():
    lazily = "from __future__ import annotations" * (sys.version_info < (3, 14))
    exec(lazily + SOURCE, names := {"oc": oc, "seen": [], "__name__": "__main__"})
    given = {"algorithm": names["Halves"], "generations": 3, "polish": False, "args": [2.0]}
    one, two = (
        oc.minimize(names["bowl"], [(-5, 5)] * 3, **given, workers=each, callback=names["watch"])
        for each in (1, 2)
    )
    assert (two.workers, two.fun) == (2, one.fun)
    assert names["seen"] == [1, 2, 3] * 2
