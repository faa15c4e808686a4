"""Exact solutions of square integer systems by FLINT, in a way that Ctrl-C can stop.

A call into FLINT cannot be interrupted, so a long one runs in a child process. This file is that
process's script too, which is why it imports nothing of the package at the top.
"""

import contextlib
import pickle
import subprocess
import sys
from collections.abc import Callable

from flint import fmpz_mat

Solution = tuple[list[int], int]
"""Numerators, and their positive denominator."""

_QUICK_WORK = 2 * 10**8
"""Size cubed times squared words per entry that FLINT gets through in a second or two."""


def solve_both_ways(
    matrix: list[list[int]], right: list[int], left: list[int], tick: Callable[[], object]
) -> tuple[Solution, Solution] | None:
    """x and y with `matrix x = right` and `y matrix = left`, or None if `matrix` is singular.

    `tick` is called now and then during a long wait. `ChildProcessError` reports a failure.

    >>> solve_both_ways([[2, 1], [0, 3]], [1, 1], [2, 4], print)
    (([1, 1], 3), ([1, 1], 1))
    """
    bits = sum(max(max(row), -min(row)).bit_length() for row in matrix)
    if len(matrix) * max(bits / 64, len(matrix) / 2) ** 2 <= _QUICK_WORK or not sys.executable:
        return _solve(matrix, right, left)
    # -P keeps this folder, with its numbers.py, from hiding the standard library.
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        try:
            assert child.stdin is not None
            with contextlib.suppress(BrokenPipeError):
                pickle.dump((matrix, right, left), child.stdin)
            while True:
                try:
                    answer, complaint = child.communicate(timeout=0.2)
                    break
                except subprocess.TimeoutExpired:
                    tick()
        finally:
            child.kill()
    if child.returncode:
        raise ChildProcessError(complaint.decode(errors="replace")[-300:] or child.returncode)
    return pickle.loads(answer)


def _solve(
    matrix: list[list[int]], right: list[int], left: list[int]
) -> tuple[Solution, Solution] | None:
    square = fmpz_mat(matrix)
    try:
        return _solution(square, right), _solution(square.transpose(), left)
    except ZeroDivisionError:
        return None


def _solution(square: fmpz_mat, side: list[int]) -> Solution:
    numerators, denominator = square.solve(fmpz_mat(len(side), 1, side)).numer_denom()
    return list(map(int, numerators.entries())), int(denominator)


if __name__ == "__main__":
    pickle.dump(_solve(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
