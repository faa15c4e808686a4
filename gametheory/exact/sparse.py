"""Sparse matrices of integers of any size, which SciPy's cannot hold."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import GameError

Integers = NDArray[Any]
"""An array of int64, or of Python integers (dtype object)."""

_as_python_integers = np.frompyfunc(operator.index, 1, 1)


def integer_array(data: Any, name: str) -> Integers:
    """`data` as an exact array. A float is refused, since it would be rounded in silence."""
    if isinstance(data, np.ndarray) and data.dtype.kind in "ib":
        return data.astype(np.int64, copy=False)
    try:
        return np.asarray(_as_python_integers(np.asarray(data, dtype=object)), dtype=object)
    except (TypeError, ValueError) as error:
        raise GameError(f"{name} must be a rectangular array of integers: {error}") from None


@dataclass(frozen=True, eq=False)
class SparseMatrix:
    """The matrix with `values[k]` at `(rows[k], columns[k])`. No place is listed twice.

    >>> matrix = SparseMatrix.from_dense(np.array([[0, 2], [3, 0]]))
    >>> matrix.times({1: 10**20}).tolist()
    [200000000000000000000, 0]
    """

    shape: tuple[int, int]
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    values: Integers

    @classmethod
    def from_dense(cls, dense: Integers) -> SparseMatrix:
        """The nonzero entries of a two-dimensional array."""
        rows, columns = np.nonzero(dense)
        return cls((dense.shape[0], dense.shape[1]), rows, columns, dense[rows, columns])

    @classmethod
    def stack(cls, blocks: Sequence[SparseMatrix | Integers]) -> SparseMatrix:
        """Sparse or dense blocks of one width, one under another."""
        parts = [b if isinstance(b, SparseMatrix) else cls.from_dense(b) for b in blocks]
        starts = np.cumsum([0, *(part.shape[0] for part in parts)])
        return cls(
            (int(starts[-1]), parts[0].shape[1]),
            np.concatenate([part.rows + starts[k] for k, part in enumerate(parts)]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.values for part in parts]),
        )

    def transposed(self) -> SparseMatrix:
        """The transpose, sharing this matrix's arrays."""
        return SparseMatrix((self.shape[1], self.shape[0]), self.columns, self.rows, self.values)

    def dense(self) -> Integers:
        """Every entry, zeros included."""
        result = np.zeros(self.shape, dtype=self.values.dtype)
        result[self.rows, self.columns] = self.values
        return result

    def take(self, rows: Sequence[int], columns: Sequence[int]) -> SparseMatrix:
        """The submatrix on the given rows and columns, in the order given."""
        new_rows = _positions(rows, self.shape[0])[self.rows]
        new_columns = _positions(columns, self.shape[1])[self.columns]
        kept = (new_rows >= 0) & (new_columns >= 0)
        shape = (len(rows), len(columns))
        return SparseMatrix(shape, new_rows[kept], new_columns[kept], self.values[kept])

    def times(self, vector: Mapping[int, int]) -> Integers:
        """The exact product with a vector given as {index: nonzero entry}."""
        part = self.take(range(self.shape[0]), list(vector))
        entries = np.array(list(vector.values()), dtype=object)
        result = np.zeros(self.shape[0], dtype=object)
        # Slices bound the memory held by long products, and let Ctrl-C through.
        for start in range(0, len(part.values), 20_000):
            span = slice(start, start + 20_000)
            np.add.at(result, part.rows[span], part.values[span] * entries[part.columns[span]])
        return result


def _positions(chosen: Sequence[int], size: int) -> NDArray[np.intp]:
    """Where each of 0 .. size-1 stands in `chosen`, or -1."""
    positions = np.full(size, -1, dtype=np.intp)
    positions[np.asarray(chosen, dtype=np.intp)] = np.arange(len(chosen))
    return positions
