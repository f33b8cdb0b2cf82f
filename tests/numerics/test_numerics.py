import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from optim_core.basics.wording import number
from optim_core.numerics.busy_work import churn
from optim_core.numerics.compiling import entry
from optim_core.numerics.fast_math import sin_pi_squared
from optim_core.numerics.ranking import best_of, rank_best, worst_of
from optim_core.numerics.streams import Stream, draw, pool_size, seed_states
from tests.support import PlainXoshiro


def uniforms(seed, key, count):
    return draw(Stream(seed_states(seed, key + 1)[key], np.zeros(pool_size(count))), count)


def test_the_stream_is_xoshiro():
    stream = Stream(seed_states(5, 3)[2], np.zeros(pool_size(100)))
    plain = PlainXoshiro(stream.state)
    for count in (1, 100, 16, 33):
        np.testing.assert_array_equal(draw(stream, count), plain(count))


def test_a_draw_never_overruns_its_pool():
    with pytest.raises(IndexError):
        draw(Stream(seed_states(1, 1)[0], np.zeros(16)), 17)


def test_streams_are_uniform_and_independent():
    count = 400_000
    first = uniforms(1, 1, count)
    assert 0 < first.min() < first.max() < 1
    assert stats.kstest(first, "uniform").pvalue > 1e-3
    others = [uniforms(1, 2, count), uniforms(2, 1, count), np.roll(first, 1), np.roll(first, 16)]
    others.append(first * 2**24 % 1)  # its own low bits
    for other in others:
        cells, _, _ = np.histogram2d(first, other, bins=32)
        assert stats.chisquare(cells.ravel()).pvalue > 1e-3


def test_the_polynomial_sine_is_within_a_few_units_in_the_last_place():
    compiled = numba.njit(lambda x: sin_pi_squared(x))
    points = np.random.default_rng(0).uniform(-600, 600, 20_000)
    for x in [*points, *points * 1e-9, 0.5, 3.0, 0.0]:
        exact = math.sin(math.pi * math.remainder(x, 1)) ** 2
        assert abs(compiled(x) - exact) <= 8 * math.ulp(exact)


@given(st.lists(st.sampled_from([0.0, 1.0, 2.5, -3.0, math.inf]), min_size=1), st.data())
def test_ranking_agrees_with_a_stable_sort(values, data):
    values = np.array(values)
    expected = np.argsort(values, kind="stable")
    order = np.zeros(data.draw(st.integers(1, len(values))), np.int64)
    rank_best(values, order)
    assert order.tolist() == expected[: len(order)].tolist()
    assert (best_of(values), worst_of(values)) == (expected[0], expected[-1])


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [(2.04e-9, 2, "2e-9"), (0.397887, 3, "0.398"), (12351, 3, "12,400"), (340, 2, "340"),
     (-176.541793, 7, "-176.5418"), (-0.0, 3, "0"), (3e20, 2, "3e20"), (math.inf, 2, "inf")],
)  # fmt: skip
def test_numbers_read_well(value, digits, text):
    assert number(value, digits) == text


def test_kernels_work_where_no_cache_can_be_written(monkeypatch):
    def refuse(self):
        raise PermissionError("read-only")

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert entry(churn.py_func)(1) == pytest.approx(3.9 * 0.3 * 0.7)


@pytest.mark.parametrize("seed", [0, 1, 2**53 - 1])
def test_the_streams_start_as_numpys_seed_sequences_do(seed):
    expected = [np.random.SeedSequence(seed, spawn_key=(k,)).generate_state(64) for k in range(5)]
    np.testing.assert_array_equal(seed_states(seed, 5), expected)
