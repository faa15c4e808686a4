"""Two-sided confidence intervals for a mean over independent runs (axis 0)."""

from __future__ import annotations

from numbers import Real

import numpy as np
from numpy.typing import NDArray

from gametheory.errors import GameError

Floats = NDArray[np.float64]


def require_share(name: str, value: float) -> None:
    """Refuse anything but a number strictly between 0 and 1."""
    if not isinstance(value, Real) or not 0 < value < 1:
        raise GameError(f"{name} must lie strictly between 0 and 1, such as 0.95; got {value!r}")


def student(samples: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Student's t interval. It is approximate, and unbounded for a single run.

    >>> low, high = student(np.array([[1.0], [2.0], [3.0]]), 0.95)
    >>> low.round(2), high.round(2)
    (array([-0.48]), array([4.48]))
    """
    from scipy.special import stdtrit

    runs, mean = len(samples), samples.mean(axis=0)
    if runs == 1:
        return mean - np.inf, mean + np.inf
    half = stdtrit(runs - 1, (1 + confidence) / 2) * samples.std(axis=0, ddof=1) / np.sqrt(runs)
    return mean - half, mean + half


def clopper_pearson(samples: Floats, confidence: float) -> tuple[Floats, Floats]:
    """The exact binomial interval, for samples that are all 0 or 1.

    >>> low, high = clopper_pearson(np.ones((10, 1)), 0.95)
    >>> low.round(4), high
    (array([0.6915]), array([1.]))
    """
    from scipy.special import betaincinv

    hits, tail = samples.sum(axis=0), (1 - confidence) / 2
    misses = len(samples) - hits
    low = np.where(hits > 0, betaincinv(np.maximum(hits, 1), misses + 1, tail), 0.0)
    high = np.where(misses > 0, betaincinv(hits + 1, np.maximum(misses, 1), 1 - tail), 1.0)
    return low, high


def chernoff(samples: Floats, confidence: float) -> tuple[Floats, Floats]:
    """An interval that holds for every distribution on [0, 1].

    It keeps each mean q with runs * KL(sample mean, q) <= ln(2 / (1 - confidence)), which is
    the relative-entropy form of Hoeffding's inequality.

    >>> low, high = chernoff(np.ones((10, 1)), 0.95)
    >>> low.round(4), high
    (array([0.6915]), array([1.]))
    """
    from scipy.special import rel_entr

    mean = samples.mean(axis=0).clip(0, 1)
    budget = np.log(2 / (1 - confidence)) / len(samples)

    def end_toward(limit: float) -> Floats:
        kept, refused = mean, np.full_like(mean, limit)
        for _ in range(53):
            middle = (kept + refused) / 2
            keep = rel_entr(mean, middle) + rel_entr(1 - mean, 1 - middle) <= budget
            kept, refused = np.where(keep, middle, kept), np.where(keep, refused, middle)
        return refused

    return end_toward(0.0), end_toward(1.0)


def runs_needed(threshold: float, confidence: float) -> int:
    """The fewest runs with which either exact interval can start at `threshold` or above.

    >>> runs_needed(0.95, 0.95)
    72
    """
    return int(np.ceil(np.log((1 - confidence) / 2) / np.log(threshold)))
