"""The tests agree with scipy, scikit-posthocs and published numbers."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import scikit_posthocs
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from optim_core.analysis.comparison import compare, within_problem
from optim_core.analysis.rank_tests import holm, problems_needed, rank_sum_test
from optim_core.analysis.ranks import signed_ranks
from tests.analysis.samples import PUBLISHED, read_scores, repeats, shared_file, wide

few = settings(max_examples=20)


@st.composite
def matrices(draw, rows, columns):
    """Whole numbers from a small range tie often, and those from a large one hardly ever."""
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    shape = draw(rows), draw(columns)
    top = draw(st.sampled_from([3, 12, 10**9]))
    lead = draw(st.sampled_from([0, top // 3])) * np.arange(shape[1])
    return pd.DataFrame(random.integers(top, size=shape) + lead).add_prefix("v")


@few
@given(matrices(st.integers(2, 40), st.integers(3, 6)))
def test_friedman_and_mean_ranks(matrix):
    assume(matrix.nunique(axis=1).max() > 1)
    result = compare(wide(**matrix))
    expected = stats.friedmanchisquare(*matrix.to_numpy().T)
    test = result.friedman
    assert test.statistic == approx(expected.statistic, abs=1e-9)
    assert test.pvalue == approx(expected.pvalue)
    assert result.mean_ranks == approx(matrix.rank(axis=1).mean().to_dict())
    n, k = matrix.shape
    if np.isfinite(test.iman_davenport):
        ratio = (n - 1) * expected.statistic / (n * (k - 1) - expected.statistic)
        assert test.iman_davenport == approx(ratio, abs=1e-9)
        assert test.iman_davenport_pvalue == approx(stats.f.sf(ratio, k - 1, (k - 1) * (n - 1)))


@few
@given(matrices(st.integers(2, 6) | st.integers(14, 60), st.just(2)))
def test_signed_ranks(matrix):
    expected = stats.wilcoxon(matrix["v0"], matrix["v1"], zero_method="zsplit")
    assert compare(wide(**matrix)).pairs[0].pvalue == approx(expected.pvalue, rel=1e-9, abs=0)


@pytest.mark.parametrize(("count", "tied"), [(13, True), (14, True), (50, False), (51, False)])
def test_signed_ranks_where_scipy_changes_its_method(count, tied):
    differences = np.arange(1, count + 1) * np.resize([1, 1, -1, 1], count) // (3 if tied else 1)
    expected = stats.wilcoxon(differences, zero_method="zsplit").pvalue
    assert compare(wide(a=differences, b=[0] * count)).pairs[0].pvalue == approx(expected)


@few
@given(matrices(st.integers(14, 30), st.integers(3, 4)))
def test_holm_corrected_pairs(matrix):
    expected = scikit_posthocs.posthoc_wilcoxon(
        matrix.melt(), "value", "variable", method="auto", zero_method="zsplit", p_adjust="holm"
    )
    for pair in compare(wide(**matrix)).pairs:
        assert pair.adjusted == approx(expected.loc[pair.a, pair.b])


@few
@given(*[st.lists(st.integers(0, 3), min_size=2, max_size=6)] * 2)
def test_small_rank_sums_agree_with_trying_every_order(a, b):
    def rank_sum(first, second):
        return stats.rankdata([*first, *second])[: len(first)].sum()

    expected = stats.permutation_test((a, b), rank_sum, n_resamples=np.inf).pvalue
    assert rank_sum_test(np.array(a, float), np.array(b, float))[0] == approx(expected)


@few
@given(matrices(st.integers(9, 25), st.integers(2, 4)))
def test_rank_sums_and_effects(matrix):
    assume(all(matrix[[a, b]].stack().nunique() > 1 for a, b in combinations(matrix, 2)))
    expected = scikit_posthocs.posthoc_mannwhitney(
        matrix.melt(), "value", "variable", p_adjust="holm"
    )
    for pair in within_problem(repeats(**matrix), "f"):
        gaps = np.subtract.outer(matrix[pair.a].to_numpy(), matrix[pair.b].to_numpy())
        assert pair.adjusted == approx(expected.loc[pair.a, pair.b])
        assert pair.effect == approx(np.mean(gaps < 0) + np.mean(gaps == 0) / 2)


@few
@given(matrices(st.integers(5, 30), st.integers(3, 5)), st.sampled_from([0.01, 0.05, 0.1]))
def test_the_critical_difference_is_where_nemenyi_rejects(matrix, alpha):
    result = compare(wide(**matrix), alpha)
    expected = scikit_posthocs.posthoc_nemenyi_friedman(matrix)
    for a, b in combinations(matrix, 2):
        apart = abs(result.mean_ranks[a] - result.mean_ranks[b]) > result.critical_difference
        assert apart == (expected.loc[a, b] < alpha)


def test_holm_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.9]) == approx([0.09, 0.04, 0.09, 0.9])


@pytest.mark.parametrize(("pairs", "alpha"), [(1, 0.05), (1, 0.0625), (10, 0.05), (3, 0.01)])
def test_problems_needed_is_the_least_that_can_win(pairs, alpha):
    needed = problems_needed(pairs, alpha)
    enough, too_few = (stats.wilcoxon(range(1, n + 1)).pvalue for n in (needed, needed - 1))
    assert enough * pairs < alpha <= too_few * pairs


def published(name):
    return read_scores(shared_file(f"data/{name}").read_bytes(), name, maximize=True).scores


def test_table_4_of_the_pso_paper():
    header, *lines = PUBLISHED.read_text(encoding="utf-8").splitlines()
    table = "\n".join([header, *(line for line in lines if line.startswith("pso,4,"))])
    result = compare(read_scores(table.encode(), "table4.csv").scores)
    assert (round(result.friedman.statistic, 2), result.friedman.degrees) == (94.38, 4)
    assert "islands=10 has significantly fewer evaluations than all the others" in result.verdict


def test_garcia_and_herrera():
    result = compare(published("garcia_herrera2008_accuracy.csv"))
    assert list(result.mean_ranks.values()) == approx([2.1, 3.25, 2.2, 4.333, 3.117], abs=5e-4)
    assert result.friedman.statistic == approx(39.913, abs=5e-4)
    assert result.critical_difference == approx(1.1136, abs=5e-5)


def test_demsar():
    scores = published("demsar2006_auc.csv")
    result = compare(scores)
    assert list(result.mean_ranks.values()) == approx([3.143, 2, 2.929, 1.929], abs=5e-4)
    assert result.friedman.statistic == approx(10.952, abs=5e-4)
    assert result.critical_difference == approx(1.2536, abs=5e-5)
    assert compare(scores, 0.1).critical_difference == approx(1.1181, abs=5e-5)
    assert result.pairs[0].pvalue == approx(0.01097, abs=5e-6)
    values = scores.runs.pivot(index="problem", columns="variant", values="value")
    ranks, signs = signed_ranks(values["C4.5+m"].to_numpy(), values["C4.5"].to_numpy())
    assert (ranks @ (1 + signs) / 2, ranks @ (1 - signs) / 2) == (93, 12)
