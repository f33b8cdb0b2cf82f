"""Seeded results stay those of the first release, to rounding. Never record them anew."""

import json
from pathlib import Path

import pytest

from tests.released import cases

RECORDED = json.loads((Path(__file__).parent / "results.json").read_text(encoding="utf-8"))


def to_rounding(recorded):
    return {
        key: value if key in ("problem", "variant") else pytest.approx(value, rel=1e-9, abs=1e-12)
        for key, value in recorded.items()
    }


@pytest.mark.parametrize("name", [name for name in RECORDED if name != "study"])
def test_a_run(name):
    assert cases.run_outcome(name) == to_rounding(RECORDED[name])


def test_a_study():
    assert cases.study_outcome() == to_rounding(RECORDED["study"])
