"""Turn a basis found in floating point into exact evidence.

The basis is solved exactly, and usually that is the end. Otherwise the exact simplex method goes
on from it, on a working set of rows and columns. Whatever its answer violates outside the set
joins the set, so the set only grows, and the last answer holds for the whole program.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import fmpz_mat

from ..errors import SolverError
from ..progress import progress
from .highs import Guess
from .program import Basis, Evidence, Program
from .sparse import Integers
from .tableau import Tableau


def settle(program: Program, guess: Guess) -> Evidence:
    """Exact evidence for `program`, however wrong the guess."""
    vertex = solve_basis(program, guess.basis)
    if vertex is None or guess.rows or guess.columns:
        return repair(program, guess)
    rows, columns = violations(program, vertex)
    signs_hold = all(entry > 0 for entry in vertex.x.values()) and all(
        weight > 0 for row, weight in vertex.y.items() if row < program.inequalities
    )
    if signs_hold and not rows and not columns:
        return vertex
    batch = _batch(guess.basis)
    return repair(program, Guess(guess.basis, tuple(rows[:batch]), tuple(columns[:batch])))


def solve_basis(program: Program, basis: Basis) -> Evidence | None:
    """The point and multipliers of a basis, feasible or not; None if it is singular."""
    if not basis.rows:
        return Evidence("optimal", 1)
    kernel = fmpz_mat(program.matrix.take(basis.rows, basis.columns).dense().tolist())
    bounds = fmpz_mat([[int(program.bounds[row])] for row in basis.rows])
    costs = fmpz_mat([[int(program.costs[column])] for column in basis.columns])
    try:
        x, x_scale = kernel.solve(bounds).numer_denom()
        y, y_scale = kernel.transpose().solve(costs).numer_denom()
    except ZeroDivisionError:
        return None
    scale = x_scale.lcm(y_scale)

    def by_index(indices: Sequence[int], vector: fmpz_mat) -> dict[int, int]:
        return {k: int(entry) for k, entry in zip(indices, vector.entries(), strict=True) if entry}

    return Evidence(
        "optimal",
        int(scale),
        x=by_index(basis.columns, x * (scale // x_scale)),
        y=by_index(basis.rows, y * (scale // y_scale)),
    )


def violations(program: Program, evidence: Evidence) -> tuple[list[int], list[int]]:
    """The rows that the point or ray breaks and the columns that break the multipliers.

    Each list has the worst first.
    """
    matrix, rows, columns = program.matrix, [], []
    if evidence.status != "infeasible":
        excess = matrix.times(evidence.x) - program.bounds.astype(object) * evidence.denominator
        rows = _worst(excess, program.inequalities)
    if evidence.status == "unbounded":
        rows = rows or _worst(matrix.times(evidence.ray), program.inequalities)
    else:
        gains = -matrix.transposed().times(evidence.y)
        if evidence.status == "optimal":
            gains += program.costs.astype(object) * evidence.denominator
        columns = _worst(gains, len(gains))
    return rows, columns


def repair(program: Program, guess: Guess) -> Evidence:
    """Pivot exactly from the guessed basis, on a working set that grows until it suffices."""
    basis = guess.basis
    rows = sorted({*basis.rows, *guess.rows})
    columns = sorted({*basis.columns, *guess.columns})
    with progress("Pivoting exactly", None) as advance:
        while True:
            tableau = Tableau(
                program.costs[columns].tolist(),
                program.matrix.take(rows, columns).dense().tolist(),
                program.bounds[rows].tolist(),
                sum(row < program.inequalities for row in rows),
            )
            tableau.on_pivot = lambda: advance(1)
            tableau.start_from(
                Basis(
                    np.searchsorted(rows, basis.rows).tolist(),
                    np.searchsorted(columns, basis.columns).tolist(),
                )
            )
            evidence, local = _renumbered(tableau.solve(), rows, columns), tableau.basis()
            basis = Basis([rows[i] for i in local.rows], [columns[j] for j in local.columns])
            more_rows, more_columns = violations(program, evidence)
            if not more_rows and not more_columns:
                return evidence
            if set(more_rows) & set(rows) or set(more_columns) & set(columns):
                raise SolverError("the exact simplex method broke a constraint that it was given")
            rows = sorted(rows + more_rows[: _batch(basis)])
            columns = sorted(columns + more_columns[: _batch(basis)])


def _batch(basis: Basis) -> int:
    """How many rows or columns join at once: enough to be worth building the tableau again."""
    return max(20, len(basis.rows))


def _worst(excess: Integers, inequalities: int) -> list[int]:
    """Where `excess` is positive, or past the inequalities nonzero, the largest first."""
    sizes = np.concatenate([excess[:inequalities], abs(excess[inequalities:])])
    return sorted(np.flatnonzero(sizes > 0).tolist(), key=sizes.__getitem__, reverse=True)


def _renumbered(evidence: Evidence, rows: list[int], columns: list[int]) -> Evidence:
    """Evidence about the working set, in the numbering of the whole program."""
    return Evidence(
        evidence.status,
        evidence.denominator,
        x={columns[j]: entry for j, entry in evidence.x.items()},
        y={rows[i]: entry for i, entry in evidence.y.items()},
        ray={columns[j]: entry for j, entry in evidence.ray.items()},
    )
