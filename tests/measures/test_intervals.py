import numpy as np
import pytest
from scipy import stats

from learners.measures import intervals


def test_student_matches_scipy():
    samples = np.random.default_rng(0).random((7, 3))
    expected = stats.ttest_1samp(samples, 0).confidence_interval(0.9)
    np.testing.assert_allclose(intervals.student(samples, 0.9), expected)


@pytest.mark.parametrize("hits", [0, 1, 6, 12])
def test_clopper_pearson_matches_scipy(hits):
    samples = (np.arange(12) < hits).astype(float)[:, None]
    expected = stats.binomtest(hits, 12).proportion_ci(0.99)
    np.testing.assert_allclose(np.ravel(intervals.clopper_pearson(samples, 0.99)), expected)


def test_chernoff_covers_where_student_does_not():
    rng = np.random.default_rng(1)
    rarely_bad = np.where(rng.random((10, 2000)) < 0.1, 0.0, 0.99)

    def coverage(method):
        low, high = method(rarely_bad, 0.95)
        return ((low <= 0.891) & (high >= 0.891)).mean()

    assert coverage(intervals.chernoff) >= 0.95 > 0.7 > coverage(intervals.student)


@pytest.mark.parametrize("method", [intervals.chernoff, intervals.clopper_pearson])
def test_runs_needed_is_the_fewest(method):
    runs = intervals.runs_needed(0.9, 0.95)
    assert method(np.ones((runs - 1, 1)), 0.95)[0] < 0.9 <= method(np.ones((runs, 1)), 0.95)[0]
