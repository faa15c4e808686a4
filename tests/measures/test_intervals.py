import numpy as np
import pytest
from scipy import stats

from learners.measures import intervals


@pytest.mark.parametrize("runs", [2, 3, 4, 7, 10, 5000, 5001])
@pytest.mark.parametrize("confidence", [0.01, 0.9, 0.999999])
def test_student_matches_scipy(runs, confidence):
    samples = np.random.default_rng(0).random((runs, 3))
    expected = stats.ttest_1samp(samples, 0).confidence_interval(confidence)
    np.testing.assert_allclose(intervals.student(samples, confidence), expected)


@pytest.mark.parametrize("runs", [1, 12, 5000])
def test_clopper_pearson_matches_scipy(runs):
    hits = [0, 1, runs // 2, runs - 1, runs]
    samples = (np.arange(runs)[:, None] < hits).astype(float)
    expected = [stats.binomtest(k, runs).proportion_ci(0.99) for k in hits]
    found = np.transpose(intervals.clopper_pearson(samples, 0.99))
    np.testing.assert_allclose(found, expected, rtol=1e-6)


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
