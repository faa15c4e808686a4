"""Ball arithmetic: real numbers as a midpoint and a rigorous radius, by python-flint."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

from gametheory.errors import SolverError

Ball: TypeAlias = Any

_MOST_BITS = 1 << 20

# flint keeps one working precision for the whole process.
_precision_lock = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Compute balls with this many significant bits."""
    from flint import ctx

    with _precision_lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def ball(number: Fraction | int) -> Ball:
    """A ball around an exact number."""
    from flint import arb

    return arb(number.numerator) / number.denominator


def proven_largest(values: Callable[[], Sequence[Ball]], what: str) -> int:
    """The index of the largest of `values()`, which is computed ever finer until that is certain.

    The largest value must be unique, or be exact like those that tie with it.
    """
    bits = 64
    while bits <= _MOST_BITS:
        with precision(bits):
            balls = values()
            best = max(range(len(balls)), key=lambda k: balls[k].mid())
            if all(k == best or balls[best] >= other for k, other in enumerate(balls)):
                return best
        bits *= 4
    raise SolverError(f"{_MOST_BITS:,} bits of precision do not decide {what}")
