"""Seeded results stay those of each release, to rounding. Never record them anew."""

import json
from pathlib import Path

import pytest

from tests.released import cases

RECORDED = {
    release: json.loads((Path(__file__).parent / release / "results.json").read_bytes())
    for release in cases.RELEASES
}


def to_rounding(recorded):
    exact = {key for key, value in recorded.items() if key in ("problem", "variant") or not value}
    return {
        key: value if key in exact else pytest.approx(value, rel=1e-9, abs=1e-12)
        for key, value in recorded.items()
    }


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, name) for release, names in RECORDED.items() for name in names if name != "study"],
)
def test_a_run(release, name):
    assert cases.run_outcome(release, name) == to_rounding(RECORDED[release][name])


@pytest.mark.parametrize("release", RECORDED)
def test_a_study(release):
    assert cases.study_outcome() == to_rounding(RECORDED[release]["study"])
