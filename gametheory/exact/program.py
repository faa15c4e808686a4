"""A linear program in integers, and the evidence that settles one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from .sparse import Integers, SparseMatrix
from .tables import magnitude

Status = Literal["optimal", "infeasible", "unbounded"]

_KEPT_BITS = 256
"""The leading bits of long numbers that a first pass looks at."""


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise `costs . x` over x >= 0, with `matrix x <= bounds`.

    The first `inequalities` rows are inequalities and the others hold with equality. Slacks
    and reduced costs have their exact sign, which is all that a proof needs of them.
    """

    costs: Integers
    matrix: SparseMatrix
    bounds: Integers
    inequalities: int

    def slacks(self, x: Mapping[int, int], scale: int) -> Integers:
        """`scale * bounds - matrix x`: with a scale of 0, what a ray does to the slacks."""
        return _residuals(self.bounds, scale, self.matrix, x)

    def reduced_costs(self, y: Mapping[int, int], scale: int) -> Integers:
        """`scale * costs - y matrix`: with a scale of 0, what a Farkas vector must keep <= 0."""
        return _residuals(self.costs, scale, self.matrix.transposed(), y)


def _residuals(
    side: Integers, scale: int, matrix: SparseMatrix, vector: Mapping[int, int]
) -> Integers:
    """`scale * side - matrix vector`, each with its exact sign and right to about 60 bits.

    The leading digits of long numbers settle most rows. Only the others are computed in full.
    """
    side = side.astype(object)
    cut = min(entry.bit_length() for entry in (scale, *vector.values())) - _KEPT_BITS
    if cut < _KEPT_BITS:
        return side * scale - matrix.times(vector)
    part, entries = matrix.take(range(len(side)), list(vector)), list(vector.values())
    rough = side * (scale >> cut) - part.times({j: x >> cut for j, x in enumerate(entries)})
    # Each number that was cut is off by less than one.
    error = magnitude(side) + len(entries) * magnitude(part.values)
    close = np.flatnonzero(abs(rough) <= error << 60).tolist()
    residuals = rough << cut
    exact = part.take(close, range(len(entries))).times(dict(enumerate(entries)))
    residuals[close] = side[close] * scale - exact
    return residuals


@dataclass(frozen=True)
class Basis:
    """The rows that hold with equality at a vertex, and as many columns that may be nonzero."""

    rows: Sequence[int] = ()
    columns: Sequence[int] = ()


@dataclass(frozen=True)
class Evidence:
    """Vectors as {index: numerator}, without zeros, over one positive denominator.

    "optimal" comes with a point `x` and multipliers `y` of the same value, "infeasible" with a
    Farkas vector `y`, and "unbounded" with a point `x` and an improving `ray`.
    """

    status: Status
    denominator: int
    x: dict[int, int] = field(default_factory=dict)
    y: dict[int, int] = field(default_factory=dict)
    ray: dict[int, int] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Vertex:
    """A basis solved exactly, feasible or not. Variables are the columns, then the rows' slacks.

    `levels` are their values and `gains` their reduced costs, over the evidence's denominator,
    exact in sign and at least as precise as doubles.
    """

    basis: Basis
    evidence: Evidence
    levels: Integers
    gains: Integers
    infeasible: Integers
    """The variables whose level is not allowed."""
    improving: Integers
    """The variables that could raise the objective."""
