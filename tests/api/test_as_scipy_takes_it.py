import numpy as np
import pytest
from scipy.optimize import Bounds

import optim_core as oc

BOX = [(-5, 5)] * 2


def bowl(x):
    return float(x @ x)


def test_x0_gives_the_dimension_that_scalar_bounds_leave_open():
    assert oc.minimize(bowl, Bounds(-5, 5), x0=[1, 2, 3]).x == pytest.approx(np.zeros(3), abs=1e-4)


def test_args_none_is_no_argument_unless_one_is_needed():
    assert oc.minimize(bowl, BOX, args=None).fun < 1e-8
    assert oc.minimize(lambda x, data: bowl(x) + (data is None), BOX, args=None).fun >= 1


def test_a_seed_of_any_size():
    def point(rng):
        return oc.minimize(bowl, BOX, rng=rng, generations=2, polish=False).x.tolist()

    assert point(2**100 + 7) == point(2**100 + 7) != point(2**101 + 7)


def test_a_callback_of_one_argument_gets_a_result():
    seen = []
    oc.minimize(bowl, BOX, generations=3, callback=lambda xk: seen.append(xk))
    assert [each.fun for each in seen] == [bowl(each.x) for each in seen] != []
