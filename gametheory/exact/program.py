"""A linear program in integers, and the evidence that settles one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from .sparse import Integers, SparseMatrix

Status = Literal["optimal", "infeasible", "unbounded"]


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise `costs . x` over x >= 0, with `matrix x <= bounds`.

    The first `inequalities` rows are inequalities and the others hold with equality.
    """

    costs: Integers
    matrix: SparseMatrix
    bounds: Integers
    inequalities: int

    def slacks(self, x: Mapping[int, int], scale: int) -> Integers:
        """`scale * bounds - matrix x`: with a scale of 0, what a ray does to the slacks."""
        return self.bounds.astype(object) * scale - self.matrix.times(x)

    def reduced_costs(self, y: Mapping[int, int], scale: int) -> Integers:
        """`scale * costs - y matrix`: with a scale of 0, what a Farkas vector must keep <= 0."""
        return self.costs.astype(object) * scale - self.matrix.transposed().times(y)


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

    `levels` are their values and `gains` their reduced costs, over the evidence's denominator.
    """

    basis: Basis
    evidence: Evidence
    levels: Integers
    gains: Integers
    infeasible: Integers
    """The variables whose level is not allowed."""
    improving: Integers
    """The variables that could raise the objective."""
