"""Two-sided confidence intervals for a mean over independent runs (axis 0).

The quantiles are found by bisection here, since importing scipy.special takes longer than a short
simulation with its whole report.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gametheory.errors import GameError

Floats = NDArray[np.float64]


def require_share(name: str, value: float) -> None:
    """Refuse anything but a number strictly between 0 and 1."""
    if not isinstance(value, Real) or not 0 < value < 1:
        raise GameError(f"{name} must lie strictly between 0 and 1, such as 0.95; got {value!r}")


def _edge(holds: Callable[[Any], Any], inside: Any, outside: Any) -> Any:
    """The first point on the way from `inside` to `outside` where `holds` fails, by element."""
    for _ in range(53):
        middle = (inside + outside) / 2
        keep = holds(middle)
        inside, outside = np.where(keep, middle, inside), np.where(keep, outside, middle)
    return outside


@functools.lru_cache
def _student_quantile(degrees: int, confidence: float) -> float:
    """The t with P(|T| <= t) = confidence.

    With t = sqrt(degrees) tan(angle), the angle's density goes as cos^(degrees - 1), and
    integrating by parts leaves a finite sum.
    """
    powers = np.arange(degrees % 2, degrees - 1, 2)
    factors = np.cumprod(np.r_[1, (powers + 1) / (powers + 2)])[:-1]

    def too_narrow(angle: float) -> bool:
        series = math.sin(angle) * float(factors @ math.cos(angle) ** powers)
        return ((angle + series) * 2 / math.pi if degrees % 2 else series) < confidence

    return math.sqrt(degrees) * math.tan(_edge(too_narrow, 0.0, math.pi / 2))


def student(samples: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Student's t interval. It is approximate, and unbounded for a single run.

    >>> low, high = student(np.array([[1.0], [2.0], [3.0]]), 0.95)
    >>> low.round(2), high.round(2)
    (array([-0.48]), array([4.48]))
    """
    runs, mean = len(samples), samples.mean(axis=0)
    if runs == 1:
        return mean - np.inf, mean + np.inf
    half = _student_quantile(runs - 1, confidence) * samples.std(axis=0, ddof=1) / np.sqrt(runs)
    return mean - half, mean + half


def clopper_pearson(samples: Floats, confidence: float) -> tuple[Floats, Floats]:
    """The exact binomial interval, for samples that are all 0 or 1.

    >>> low, high = clopper_pearson(np.ones((10, 1)), 0.95)
    >>> low.round(4), high
    (array([0.6915]), array([1.]))
    """
    runs, hits = len(samples), samples.sum(axis=0)
    # The upper end for the hits is 1 minus the lower end for the misses.
    counts, where = np.unique([hits, runs - hits], return_inverse=True)
    k = np.arange(runs + 1)
    log_ways = np.r_[0, np.log((runs - k[:-1]) / k[1:]).cumsum()]

    def plausible(chance: Floats) -> Any:
        """Whether so many hits or more are likely enough, for each of `counts`."""
        p = chance[:, None]
        with np.errstate(under="ignore"):
            terms = np.exp(log_ways + k * np.log(p) + (runs - k) * np.log1p(-p))
        return terms.sum(axis=1, where=k >= counts[:, None]) > (1 - confidence) / 2

    ends = _edge(plausible, np.full(len(counts), 1 - 2.0**-53), 0.0)
    low, rest = ends[where].reshape(2, *hits.shape)
    return low, 1 - rest


def chernoff(samples: Floats, confidence: float) -> tuple[Floats, Floats]:
    """An interval that holds for every distribution on [0, 1].

    It keeps each mean q with runs * KL(sample mean, q) <= ln(2 / (1 - confidence)), which is
    the relative-entropy form of Hoeffding's inequality.

    >>> low, high = chernoff(np.ones((10, 1)), 0.95)
    >>> low.round(4), high
    (array([0.6915]), array([1.]))
    """
    mean = samples.mean(axis=0).clip(0, 1)
    budget = np.log(2 / (1 - confidence)) / len(samples)

    def near(q: Floats) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            parts = [
                np.where(a == 0, 0, a * np.log(a / b)) for a, b in ((mean, q), (1 - mean, 1 - q))
            ]
        return sum(parts) <= budget

    return _edge(near, mean, 0.0), _edge(near, mean, 1.0)


def runs_needed(threshold: float, confidence: float) -> int:
    """The fewest runs with which either exact interval can start at `threshold` or above.

    >>> runs_needed(0.95, 0.95)
    72
    """
    return int(np.ceil(np.log((1 - confidence) / 2) / np.log(threshold)))
