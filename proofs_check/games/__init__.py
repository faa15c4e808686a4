"""Hypothesis strategies for games and markets that have their property by construction.

Each takes `players` and a number of actions, as one number or as an inclusive range
`(least, most)`. They work with `falsify`, with `exhaust` and with Hypothesis's own `given`.
"""

from .pricing import markets
from .tables import integer, potential, rational, supermodular, symmetric, zero_sum

__all__ = ["integer", "markets", "potential", "rational", "supermodular", "symmetric", "zero_sum"]
