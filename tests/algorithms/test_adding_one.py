"""A compiled algorithm is one file and one line of the registry."""

import re
from pathlib import Path

import numpy as np
import pytest

import optim_core as oc
from optim_core.algorithms import ALGORITHMS
from tests.algorithms import memory_walk
from tests.support import Stepper, fingerprint


@pytest.fixture(autouse=True)
def registry_line(monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "walk", memory_walk.WALK)


def test_its_matrix_is_allocated_for_each_island_and_kept():
    run = Stepper(function="sphere", dim=3, algorithm="walk,pso,walk", islands=3, migration="none")
    old, _, other = run.until(4)
    new = run.until(5)[0]
    assert old.state.covariance.shape == (3, 3)
    assert not np.allclose(old.state.covariance, other.state.covariance)
    step = (new.population - old.population)[new.fitness < old.fitness]
    assert len(step) > 0
    expected = 0.8 * old.state.covariance + 0.2 * step.T @ step / len(step)
    np.testing.assert_allclose(new.state.covariance, expected)


def test_it_gets_islands_workers_parameters_and_studies():
    settings = {"function": "sphere", "algorithm": "walk", "polish": False}
    alone = oc.run(**settings, workers=1)
    assert alone.solved
    assert fingerprint(oc.run(**settings, workers=2)) == fingerprint(alone)
    assert oc.run(**settings, params={"rate": 0}).fun > alone.fun
    assert len(oc.study(["sphere"], vary={"algorithm": ["walk", "de"]}, repeats=2, workers=1)) == 4


def test_the_engine_names_no_algorithm():
    names = re.compile(r"\b(pso|ga|de|gwo|mopsod|multistart|particles?|swarms?)\b", re.IGNORECASE)
    engine = Path(oc.__file__).parent / "engine"
    assert [p.name for p in engine.rglob("*.py") if names.search(p.read_text("utf-8"))] == []
