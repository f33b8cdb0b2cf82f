import numpy as np
import pytest
from numpy import cos, e, exp, pi, prod, sin, sqrt
from scipy.optimize import minimize
from scipy.spatial.distance import pdist

import optim_core as oc
from tests.support import REAL_FUNCTIONS

SHEKEL_A = np.array([[4] * 4, [1] * 4, [8] * 4, [6] * 4, [3, 7] * 2, [2, 9] * 2, [5, 5, 3, 3],
                     [8, 1] * 2, [6, 2] * 2, [7, 3.6] * 2])  # fmt: skip
SHEKEL_C = np.array([1, 2, 2, 4, 4, 6, 3, 7, 5, 5]) / 10
HARTMAN = {
    3: ([[3, 10, 30], [0.1, 10, 35]] * 2,
        [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381.5, 5743, 8828]]),
    6: ([[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8],
         [17, 8, 0.05, 10, 0.1, 14]],
        [[1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991],
         [2348, 1451, 3522, 2883, 3047, 6650], [4047, 8828, 8732, 5743, 1091, 381]]),
}  # fmt: skip
FIVE = np.arange(1, 6)


def hartman(x):
    a, p = map(np.array, HARTMAN[len(x)])
    return -np.dot([1, 1.2, 3, 3.2], exp(-(a * (x - p / 1e4) ** 2).sum(axis=1)))


def shekel(count):
    return lambda x: -sum(1 / (((x - SHEKEL_A) ** 2).sum(axis=1) + SHEKEL_C)[:count])


def griewank(divisor):
    return lambda x: 1 + x @ x / divisor - prod(cos(x / sqrt(np.arange(1, len(x) + 1))))


def potential(x):
    r = pdist(x.reshape(-1, 3))
    return sum(4 * (r**-12 - r**-6))


# name: (formula, half width or box, minimum at the default dim)
PLAIN = {
    "sphere": (lambda x: x @ x, 5.12, 0),
    "rosenbrock": (lambda x: sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2), 30, 0),
    "rastrigin": (lambda x: 10 * len(x) + sum(x**2 - 10 * cos(2 * pi * x)), 5.12, 0),
    "rastrigin18": (lambda x: sum(x**2 - cos(18 * x)), 1, -2),
    "griewank": (griewank(4000), 600, 0),
    "griewank200": (griewank(200), 100, 0),
    "ackley": (lambda x: 20 + e - 20 * exp(-0.2 * sqrt(np.mean(x**2)))
               - exp(np.mean(cos(2 * pi * x))), 32.768, 0),
    "bf1": (lambda x: x[0] ** 2 + 2 * x[1] ** 2 - 0.3 * cos(3 * pi * x[0])
            - 0.4 * cos(4 * pi * x[1]) + 0.7, 100, 0),
    "bf2": (lambda x: x[0] ** 2 + 2 * x[1] ** 2
            - 0.3 * cos(3 * pi * x[0]) * cos(4 * pi * x[1]) + 0.3, 50, 0),
    "branin": (lambda x: (x[1] - 5.1 * x[0] ** 2 / (4 * pi**2) + 5 * x[0] / pi - 6) ** 2
               + 10 * (1 - 1 / (8 * pi)) * cos(x[0]) + 10, [[-5, 10], [0, 15]], 0.397887),
    "camel": (lambda x: 4 * x[0] ** 2 - 2.1 * x[0] ** 4 + x[0] ** 6 / 3 + x[0] * x[1]
              - 4 * x[1] ** 2 + 4 * x[1] ** 4, 5, -1.031628),
    "easom": (lambda x: -prod(cos(x)) * exp(-sum((x - pi) ** 2)), 100, -1),
    "hansen": (lambda x: sum(FIVE * cos((FIVE - 1) * x[0] + FIVE))
               * sum(FIVE * cos((FIVE + 1) * x[1] + FIVE)), 10, -176.541793),
    "cigar": (lambda x: x[0] ** 2 + 1e6 * sum(x[1:] ** 2), 100, 0),
    "discus": (lambda x: 1e6 * x[0] ** 2 + sum(x[1:] ** 2), 100, 0),
    "elp": (lambda x: np.logspace(0, 6, len(x)) @ x**2, 100, 0),
    "cm": (lambda x: sum(x**2 - 0.1 * cos(5 * pi * x)), 1, -0.2),
    "exp": (lambda x: -exp(-x @ x / 2), 1, -1),
    "sinu": (lambda x: -2.5 * prod(sin(x - pi / 6)) - prod(sin(5 * (x - pi / 6))), [0, pi], -3.5),
    "test2n": (lambda x: sum(x**4 - 16 * x**2 + 5 * x) / 2, 5, -78.332331),
    "test30n": (lambda x: 0.1 * sin(3 * pi * x[0]) ** 2
                * sum((x[1:-1] - 1) ** 2 * (1 + sin(3 * pi * x[2:]) ** 2))
                + (x[-1] - 1) ** 2 * (1 + sin(2 * pi * x[-1]) ** 2), 10, 0),
    "hartman3": (hartman, [0, 1], -3.862782),
    "hartman6": (hartman, [0, 1], -3.322368),
    "shekel5": (shekel(5), [0, 10], -10.153200),
    "shekel7": (shekel(7), [0, 10], -10.402941),
    "shekel10": (shekel(10), [0, 10], -10.536410),
    "potential": (potential, 2, -9.103852),
}  # fmt: skip
# test_bbob.py and api/test_constraints.py check the others.
SINGLE = [
    name
    for name, each in REAL_FUNCTIONS.items()
    if each.objectives == 1 and not each.suite and not each.constraints
]
CASES = [
    (name, dim) for name in SINGLE for dim in (1, 2, 3, 4, 6, 9) if dim in REAL_FUNCTIONS[name].dims
]


def random_points(problem, count):
    return np.random.default_rng(1).uniform(*problem.bounds.T, (count, problem.dim))


def test_every_function_has_a_plain_formula():
    assert set(SINGLE) - set(PLAIN) == {"gkls", "network"}  # they have tests of their own


@pytest.mark.parametrize(("name", "dim"), [case for case in CASES if case[0] in PLAIN])
def test_values_agree_with_numpy(name, dim):
    problem = oc.problem(name, dim)
    points = np.r_[random_points(problem, 50), problem.minimizer + random_points(problem, 20) / 100]
    expected = [PLAIN[name][0](x) for x in points]
    np.testing.assert_allclose(problem(points), expected, rtol=1e-11, atol=1e-12)
    assert [problem(x) for x in points] == problem(points).tolist()


@pytest.mark.parametrize("name", PLAIN)
def test_box_and_minimum_are_the_tabled_ones(name):
    problem, (_, box, minimum) = oc.problem(name), PLAIN[name]
    box = [-box, box] if np.isscalar(box) else box
    np.testing.assert_array_equal(problem.bounds, np.broadcast_to(box, (problem.dim, 2)))
    assert problem.minimum == pytest.approx(minimum, abs=1e-6)


@pytest.mark.parametrize("shift", [False, True])
@pytest.mark.parametrize(("name", "dim"), CASES)
def test_gradients_agree_with_finite_differences(name, dim, shift):
    problem = oc.problem(name, dim, shift=shift)
    for x in np.r_[random_points(problem, 8), problem.minimizer + random_points(problem, 4) / 100]:
        steps = 1e-6 * np.eye(dim)
        numeric = (problem(x + steps) - problem(x - steps)) / 2e-6
        rounding = 1e-9 * max(1, abs(problem(x)))
        np.testing.assert_allclose(problem.gradient(x), numeric, rtol=1e-5, atol=10 * rounding)


@pytest.mark.parametrize(("name", "dim"), [*CASES, *(("potential", 3 * n) for n in range(4, 11))])
def test_minima_hold_to_double_precision(name, dim):
    problem = oc.problem(name, dim)
    exact = pytest.approx(problem.minimum, rel=1e-14, abs=1e-14)
    assert all(problem(x) == exact for x in problem._inner.minimizers)
    assert minimize(problem, problem.minimizer, jac=problem.gradient, tol=1e-15).fun == exact


def test_a_large_cluster_has_no_known_minimum():
    result = oc.run(function="potential", dim=33, generations=2)
    assert (result.error, result.solved) == (None, None)


@pytest.mark.parametrize("name", [name for name in SINGLE if name != "network"])  # no known minimum
def test_shift_moves_only_a_central_minimum(name):
    plain, shifted = oc.problem(name), oc.problem(name, shift=True)
    assert shifted(shifted.minimizer) == pytest.approx(plain.minimum, abs=1e-12)
    if plain.minimizer.any():
        np.testing.assert_array_equal(shifted.minimizer, plain.minimizer)
    else:
        share = np.abs(shifted.minimizer) / plain.bounds[:, 1]
        assert ((share >= 0.2) & (share <= 0.7)).all()


def test_a_minimum_outside_the_users_bounds_is_unknown():
    assert oc.problem("sphere", bounds=(1, 2)).minimum is None
    assert oc.problem("branin", bounds=[(-5, 0), (0, 15)]).minimizer[0] == -pi


def test_a_point_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="3 variables"):
        oc.problem("sphere", 3)([1, 2])


@pytest.mark.parametrize("name", ["zdt1", "zdt2", "zdt3"])
def test_zdt_agrees_with_pymoo(name):
    from pymoo.problems import get_problem

    problem, theirs = oc.problem(name), get_problem(name)
    points = random_points(problem, 30)
    np.testing.assert_allclose(problem(points), theirs.evaluate(points), rtol=1e-12)
    gaps = np.linalg.norm(problem.front[:, None] - theirs.pareto_front(2000), axis=2)
    assert gaps.min(axis=1).mean() < 1e-3
    assert gaps.min(axis=0).mean() < 1e-3
