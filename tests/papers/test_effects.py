import numpy as np
import pandas as pd
import pytest
import scipy.stats

from optim_core.papers import sizes
from optim_core.papers.effects import CHANGE, RATIO, Effect
from optim_core.papers.evidence import Evidence


def evidence_of(cube, metric="nfev"):
    rows = [(f"p{p}", "abcd"[v], value) for (p, v, _), value in np.ndenumerate(cube)]
    return Evidence(pd.DataFrame(rows, columns=["problem", "variant", metric]))


@pytest.mark.parametrize("repeats", [10, 30])
def test_an_interval_covers_the_true_change_about_95_times_in_100(repeats):
    random, covered = np.random.default_rng(1), 0
    for _ in range(200):
        cube = random.gamma(9, size=(3, 2, repeats)) * [[1], [0.8]]
        [effect] = sizes.change_in_evaluations(evidence_of(cube), "b", "a")
        covered += effect.interval[0] <= -0.2 <= effect.interval[1]
    assert 182 <= covered <= 198


def test_the_effects_are_those_of_scipy():
    cube = np.random.default_rng(2).integers(1, 5, (9, 3, 1))
    [agreement] = sizes.concordance(evidence_of(cube))
    statistic = scipy.stats.friedmanchisquare(*cube[:, :, 0].T).statistic
    assert agreement.value == pytest.approx(statistic / (9 * 2))

    cube = np.random.default_rng(3).integers(1, 9, (1, 2, 12))
    [chance] = sizes.chances_to_win(evidence_of(cube, "error"))
    assert chance.value == pytest.approx(scipy.stats.mannwhitneyu(*cube[0]).statistic / 144)


def test_a_single_repeat_gives_no_interval():
    [effect] = sizes.change_in_evaluations(evidence_of([[[100], [81]]]), "b", "a")
    assert (effect.interval, effect.text) == (None, "−19.0%")


@pytest.mark.parametrize(
    ("effect", "published", "words"),
    [
        (Effect("", CHANGE, -0.19, (-0.22, -0.16)), -0.57, "the same direction, but smaller"),
        (Effect("", CHANGE, -0.19, (-0.22, -0.16)), -0.2, "agrees"),
        (Effect("", CHANGE, -0.19, (-0.22, -0.16)), 0.1, "the opposite direction"),
        (Effect("", CHANGE, -0.01, (-0.03, 0.01)), -0.5, "no clear effect here"),
        (Effect("", RATIO, 0.1, (0.05, 0.2)), 0.5, "the same direction, but larger"),
    ],
)
def test_our_size_is_set_against_the_published_one(effect, published, words):
    assert effect.against(published) == words
