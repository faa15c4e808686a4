"""Ask HiGHS for a basis. Nothing that it says is believed until it has been checked exactly."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from ..progress import progress
from .program import Basis, Program
from .sparse import Integers

_OPTIONS = {
    "output_flag": False,
    # Presolve would leave an infeasible or unbounded program without a basis.
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_QUICK_ENTRIES = 20_000
"""HiGHS is done with this many entries before anyone could press Ctrl-C."""

_NO_ENTRY = -(2**30)


@dataclass(frozen=True)
class Guess:
    """A basis, and the rows and columns outside it that a ray found by HiGHS runs through."""

    basis: Basis
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()


def guess_basis(program: Program) -> Guess:
    """The basis at which HiGHS stops: the slack basis if it fails altogether."""
    solver = _load(program)
    if len(program.matrix.values) <= _QUICK_ENTRIES:
        solver.run()
    else:
        _run_interruptibly(solver)
    if not solver.getBasis().valid or not solver.getNumNz():
        return Guess(Basis())
    status, variables = solver.getBasicVariables()
    if status != highspy.HighsStatus.kOk:
        return Guess(Basis())
    tight = np.ones(len(program.bounds), dtype=bool)
    tight[-1 - variables[variables < 0]] = False
    basis = Basis(np.flatnonzero(tight).tolist(), np.sort(variables[variables >= 0]).tolist())
    outcome = solver.getModelStatus()
    if outcome == highspy.HighsModelStatus.kInfeasible and solver.getDualRayExist()[1]:
        return Guess(basis, rows=tuple(np.flatnonzero(solver.getDualRay()[2]).tolist()))
    if outcome == highspy.HighsModelStatus.kUnbounded and solver.getPrimalRayExist()[1]:
        return Guess(basis, columns=tuple(np.flatnonzero(solver.getPrimalRay()[2]).tolist()))
    return Guess(basis)


def split_floats(numbers: Integers) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Mantissas and binary exponents of integers, also beyond the range of doubles."""
    try:
        mantissas, exponents = np.frexp(numbers.astype(np.float64))
    except OverflowError:
        exponents = np.array([number.bit_length() for number in numbers])
        mantissas = np.array([number / (1 << number.bit_length()) for number in numbers])
    return mantissas, np.where(mantissas == 0, _NO_ENTRY, exponents).astype(np.int64)


def _largest(exponents: NDArray[np.int64], groups: NDArray[np.intp], size: int) -> Integers:
    """The largest exponent in each group, or 0 for a group without entries."""
    largest = np.full(size, _NO_ENTRY, dtype=np.int64)
    np.maximum.at(largest, groups, exponents)
    return np.where(largest < _NO_ENTRY // 2, 0, largest)


def _normalised(numbers: Integers, shifts: Integers) -> NDArray[np.float64]:
    """`numbers / 2**shifts`, times the power of two that brings the largest near 1."""
    mantissas, exponents = split_floats(numbers)
    exponents -= shifts
    return np.ldexp(mantissas, np.maximum(exponents - exponents.max(), -1000))


def _load(program: Program) -> Any:
    """A solver holding the program, scaled so that each row and column has an entry near 1."""
    matrix, (m, n) = program.matrix, program.matrix.shape
    mantissas, exponents = split_floats(matrix.values)
    row_shifts = _largest(exponents, matrix.rows, m)
    exponents -= row_shifts[matrix.rows]
    column_shifts = _largest(exponents, matrix.columns, n)
    exponents -= column_shifts[matrix.columns]
    values = np.ldexp(mantissas, np.maximum(exponents, -1000))
    upper = _normalised(program.bounds, row_shifts)
    lower = np.where(np.arange(m) < program.inequalities, -np.inf, upper)
    order = np.argsort(matrix.rows, kind="stable")
    starts = np.searchsorted(matrix.rows[order], np.arange(m))

    solver: Any = highspy.Highs()
    for option, value in _OPTIONS.items():
        solver.setOptionValue(option, value)
    # Should rounding make HiGHS go round in circles, the exact method takes over.
    solver.setOptionValue("simplex_iteration_limit", min(1000 + 50 * (m + n), 2**31 - 1))
    solver.passModel(
        *(n, m, len(values), int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize)),
        *(0.0, _normalised(program.costs, column_shifts), np.zeros(n), np.full(n, np.inf)),
        *(lower, upper, starts, matrix.columns[order], values[order], np.zeros(n, np.int32)),
    )
    return solver


def _run_interruptibly(solver: Any) -> None:
    """Run HiGHS in a thread, since Python handles Ctrl-C only between calls into C."""
    stop, done = threading.Event(), threading.Event()

    def poll(event: Any) -> None:
        if stop.is_set():
            event.interrupt()

    def run() -> None:
        try:
            solver.run()
        finally:
            done.set()

    solver.cbSimplexInterrupt.subscribe(poll)
    worker = threading.Thread(target=run, name="highs")
    worker.start()
    try:
        with progress("Solving a linear program", None) as advance:
            while not done.wait(0.1):
                advance(0)
    finally:
        stop.set()
        worker.join()
