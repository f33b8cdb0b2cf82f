"""Scale, offset, units and precision of a function don't decide whether the search works."""

import numpy as np
import pytest
from scipy.optimize import minimize, rosen

import optim_core as oc

BOX = [(-5, 5)] * 4
UNITS = np.array([1e-3, 1e3, 1, 1])


@pytest.mark.parametrize("factor", [1e-200, 1e-12, 1e-6, 1e12, 1e200])
def test_a_factor_does_not_matter(factor):
    result = oc.minimize(lambda x: factor * rosen(x), BOX)
    assert result.x == pytest.approx([1] * 4, abs=1e-3)


def test_the_default_tolerance_shrinks_with_the_spread_and_settings_repeat_the_run():
    tiny = oc.minimize(lambda x: 1e-12 * rosen(x), BOX)
    assert tiny.nit > 30
    assert 0 < tiny.settings.tolerance < 1e-12
    again = oc.run(**tiny.settings)
    assert (again.fun, again.nfev) == (tiny.fun, tiny.nfev)
    assert oc.minimize(lambda x: 1e-12 * rosen(x), BOX, tolerance=1e-6).nit == 15
    assert oc.minimize(rosen, BOX, generations=0).settings.tolerance == 1e-6
    assert oc.run(function="sphere", bounds=(0, 1e-9)).settings.tolerance == 1e-6
    typed = oc.run(formula="1e-12 sum(100(x[i+1] - x^2)^2 + (x - 1)^2)", bounds=BOX)
    assert typed.x == pytest.approx([1] * 4, abs=1e-3)


@pytest.mark.parametrize(
    ("function", "box", "within"),
    [
        (lambda x: rosen(x / UNITS), np.outer(UNITS, (-5, 5)), 1e-8),
        (lambda x: rosen(x - 1e6), np.add(BOX, 1e6), 1e-8),
        (lambda x: rosen(x.astype(np.float32)), BOX, 1e-6),
        (lambda x: round(rosen(x), 8), BOX, 1e-4),
    ],
    ids=["units", "far from 0", "float32", "rounded"],
)
def test_local_search_copes(function, box, within):
    result = oc.minimize(function, box, generations=40)
    assert result.fun < within < result.fun_before_polish


@pytest.mark.parametrize("offset", [1e6, -1e9])
def test_an_offset_does_not_matter(offset):
    result = oc.minimize(lambda x: rosen(x) + offset, BOX)
    assert rosen(result.x) < 1e-4


@pytest.mark.parametrize("dim", [1, 2, 5, 20])
@pytest.mark.parametrize(
    "function",
    [
        lambda x: ((x - 1.5) ** 2).sum(),
        lambda x: (x**2).sum(),
        lambda x: 7 + np.cosh(x - 1).sum(),
        lambda x: ((x - 7) ** 2).sum(),
    ],
    ids=["bowl", "at 0", "cosh", "corner"],
)
def test_differences_cost_at_most_three_times_l_bfgs_b(function, dim):
    box, ours, theirs = [(-5, 5)] * dim, 0, 0
    for seed in range(10):
        given = {"population": 40, "generations": 20, "seed": seed}
        start = oc.minimize(function, box, polish=False, **given)
        polished = oc.minimize(function, box, **given)
        reference = minimize(function, start.x, bounds=box, method="L-BFGS-B")
        assert polished.fun <= reference.fun + 1e-9
        ours, theirs = ours + polished.nfev - start.nfev, theirs + reference.nfev
    assert ours <= 3 * theirs
