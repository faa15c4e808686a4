"""A linear program in integers, and the evidence that settles one."""

from __future__ import annotations

from collections.abc import Sequence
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
