"""Ball arithmetic: real numbers as a midpoint and a rigorous radius, by python-flint."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

from gametheory.errors import SolverError

Ball: TypeAlias = Any
Term: TypeAlias = tuple[Fraction, Fraction]
"""A coefficient and an exponent, which stand for `coefficient * exp(exponent)`."""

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


def sign(terms: Iterable[Term]) -> int:
    """The sign of the sum of `coefficient * exp(exponent)`, proved.

    Like terms cancel exactly first. What is left is zero only if nothing is left, because e is
    transcendental, so finer and finer balls end up on one side of zero.

    >>> one = Fraction(1)
    >>> sign([(one, one), (one, -one * 10**12), (-one, one)])
    1
    """
    merged: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
    for coefficient, exponent in terms:
        merged[exponent] += coefficient
    left = {exponent: coefficient for exponent, coefficient in merged.items() if coefficient}
    if not left:
        return 0
    top, bits = max(left), 64
    while bits <= _MOST_BITS:
        with precision(bits):
            total = sum(ball(c) * ball(exponent - top).exp() for exponent, c in left.items())
            if total > 0 or total < 0:
                return 1 if total > 0 else -1
        bits *= 4
    raise SolverError(f"{_MOST_BITS:,} bits of precision do not tell two logit profits apart")


def proven_largest(balls: Sequence[Ball], lead: Callable[[int, int], Iterable[Term]]) -> int:
    """The index of the largest of some numbers, which lie in `balls`.

    Where balls overlap, `lead(a, b)` decides: terms whose sum has the sign of number a minus
    number b. At small mu, profits can agree to more digits than any ball could hold.
    """
    leader = max(balls, key=lambda number: number.mid())
    contenders = [k for k, number in enumerate(balls) if not number < leader]
    return reduce(lambda a, b: a if sign(lead(a, b)) >= 0 else b, contenders)
