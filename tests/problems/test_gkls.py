import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.spatial.distance import pdist, squareform

import optim_core as oc
from optim_core.problems.catalogue.gkls import generate

landscapes = given(st.integers(2, 12), st.integers(2, 80), st.integers(0, 10**6))


def build(dim, minima, instance):
    problem = oc.problem("gkls", dim, minima=minima, instance=instance)
    directions = np.random.default_rng(instance).normal(size=(minima - 1, dim))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return problem, generate(dim, minima, instance), directions


@landscapes
def test_the_balls_are_placed_as_described(dim, minima, instance):
    vertex, centres, radii, _ = generate(dim, minima, instance)
    gaps = squareform(pdist(centres)) + np.diag(np.full(minima - 1, np.inf))
    to_vertex = np.linalg.norm(centres - vertex, axis=1)
    assert (gaps > radii + radii[:, None]).all()
    assert ((radii > 0) & (radii < to_vertex)).all()
    assert np.abs(centres).max() < 1
    np.testing.assert_allclose([to_vertex[0], radii[0]], [2 / 3, 1 / 3])


@landscapes
def test_value_and_gradient_are_continuous_at_the_rims(dim, minima, instance):
    problem, (_, centres, radii, _), directions = build(dim, minima, instance)
    for centre, radius, direction in zip(centres, radii, directions, strict=True):
        inside, outside = (centre + radius * k * direction for k in (1 - 1e-11, 1 + 1e-11))
        assert abs(problem(inside) - problem(outside)) < 1e-8
        np.testing.assert_allclose(problem.gradient(inside), problem.gradient(outside), atol=1e-6)


@landscapes
def test_pits_follow_the_published_cubic(dim, minima, instance):
    problem, (vertex, centres, radii, depths), directions = build(dim, minima, instance)
    r, s = 0.4 * radii, np.sum(directions * (vertex - centres), axis=1)
    a = np.sum((vertex - centres) ** 2, axis=1) - depths
    cubic = (2 * s / radii**2 - 2 * a / radii**3) * r**3
    cubic += (1 - 4 * s / radii + 3 * a / radii**2) * r**2 + depths
    np.testing.assert_allclose(problem(centres + r[:, None] * directions), cubic, atol=1e-9)


@landscapes
def test_each_centre_is_a_minimum_and_nothing_lies_below_minus_one(dim, minima, instance):
    problem, (vertex, centres, radii, depths), directions = build(dim, minima, instance)
    assert problem(vertex) == 0
    assert problem(problem.minimizer) == problem.minimum == -1
    assert (depths[1:] > -1).all()
    for share in np.geomspace(1e-3, 1, 12):
        assert (problem(centres + share * radii[:, None] * directions) > problem(centres)).all()
    assert problem(np.random.default_rng(0).uniform(-1, 1, (2000, dim))).min() > -1


@settings(max_examples=10)
@given(st.integers(2, 4), st.integers(2, 12), st.integers(0, 1000))
def test_descents_end_at_exactly_the_stated_number_of_minima(dim, minima, instance):
    problem, (vertex, centres, radii, _), directions = build(dim, minima, instance)
    known = np.r_[[vertex], centres]
    scattered = np.random.default_rng(1).uniform(-1, 1, (100, dim))
    reached, short_steps = set(), {"hess_inv0": 1e-4 * np.eye(dim)}
    for start in np.r_[scattered, [vertex], centres + 0.01 * radii[:, None] * directions]:
        end = minimize(problem, start, jac=problem.gradient, tol=1e-10, options=short_steps).x
        distances = np.linalg.norm(known - end, axis=1)
        assert distances.min() < 1e-4
        reached.add(distances.argmin())
    assert len(reached) == minima


def test_instances_differ_and_repeat():
    first, again, other = (oc.problem("gkls", instance=k).minimizer for k in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).all()
