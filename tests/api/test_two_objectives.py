"""Two objectives of the user's own."""

import moocore
import numpy as np
import pytest

import optim_core as oc
from tests.support import fingerprint

BOX = [(-5, 5), (-5, 5)]


def two_bowls(x, scale=1):
    return x[0] ** 2 + x[1] ** 2, scale * ((x[0] - 2) ** 2 + x[1] ** 2)


@pytest.mark.parametrize("scale", [1, 10_000])
@pytest.mark.parametrize("algorithm", ["nsga2", "mopsod"])
def test_the_front_is_found_and_covered_at_any_scale(algorithm, scale):
    result = oc.minimize(
        two_bowls, BOX, (scale,), objectives=2, algorithm=algorithm, generations=60
    )
    np.testing.assert_array_equal(result.front, [two_bowls(x, scale) for x in result.x])
    assert np.median(np.abs(result.x[:, 1])) < 0.05
    assert np.diff(np.r_[0, np.sort(result.x[:, 0]), 2]).max() < 0.3
    reference = result.front.max(axis=0) + 0.1 * np.ptp(result.front, axis=0)
    assert result.hypervolume == pytest.approx(moocore.hypervolume(result.front, ref=reference))
    assert "reference point" in result.message


def test_a_formula_a_function_and_columns_agree_on_any_workers():
    settings = {"bounds": BOX, "islands": 2, "generations": 20}
    plain = oc.run(function=two_bowls, objectives=2, **settings, workers=1)
    for other in ({"vectorized": True}, {"workers": 2}):
        same = oc.run(function=two_bowls, objectives=2, **settings | other)
        np.testing.assert_allclose(same.front, plain.front)
    assert fingerprint(oc.run(**plain.settings)) == fingerprint(plain)
    np.testing.assert_allclose(
        oc.run(formula="x^2+y^2; (x-2)^2+y^2", **settings).front, plain.front
    )


@pytest.mark.parametrize("algorithm", ["nsga2", "mopsod"])
def test_with_constraints_integers_and_maximising(algorithm):
    settings = {"formula": "x; y", "bounds": (0, 9), "maximize": True, "integrality": True}
    result = oc.run(**settings, constraints="x + y <= 3", algorithm=algorithm)
    assert sorted(result.front.tolist()) == [[0, 3], [1, 2], [2, 1], [3, 0]]
    assert result.front.tolist() == result.x.tolist()
    never = oc.run(**settings, constraints="x + y >= 20", algorithm=algorithm, generations=30)
    assert (never.success, len(never.front), never.constr_violation) == (False, 0, 2)
    for each in (result, never):
        assert all(
            each.plot(kind).data for kind in ("convergence", "cloud", "diversity", "takeover")
        )


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"formula": "x; y; x*y"}, "character 7. This is a third objective"),
        ({"function": two_bowls, "objectives": 3}, "objectives must be .* from 1 to 2"),
        ({"function": lambda x: (1, 2, 3), "objectives": 2}, "two objectives at most"),
        ({"function": two_bowls}, "add objectives=2"),
        ({"function": lambda x: x.T, "objectives": 2, "vectorized": True}, r"shape \(2, 100\)"),
        ({"function": two_bowls, "objectives": 2, "algorithm": "de"}, "Use mopsod or nsga2"),
        ({"formula": "x + y", "objectives": 2}, "has one"),
        ({"formula": "x; y", "stop_at": 1}, "stop_at"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises(ValueError, match=cause):
        oc.run(bounds=BOX, **given)
