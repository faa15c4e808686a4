"""The simplex method in exact integers, from any basis, without cycling.

Pivots are fraction-free (Edmonds 1967, Bareiss 1968): all entries share the determinant of the
basis as their denominator, so each update is an exact division and no gcd is ever taken.
"""

from collections.abc import Callable
from typing import Any

from flint import fmpz, fmpz_mat

from .program import Basis, Evidence

_LEVEL, _TIE = 1, 2
"""Offsets, past the objective row and the bounds column, of the lines that the ratio test reads."""


class Tableau:
    """Maximise `costs . x` over x >= 0 with `matrix x <= bounds`, equality past `inequalities`.

    Variables 0 .. n-1 are the columns and n + i is the slack of row i. Row i of the table says
    `scale * basic[i] + sum_j table[i, j] * nonbasic[j] = table[i, n]`, and row m says the same of
    the objective.

    >>> evidence = Tableau([1, 1], [[2, 1], [1, 3]], [1, 1], 2).solve()
    >>> evidence.status, sorted(evidence.x.items()), evidence.denominator
    ('optimal', [(0, 2), (1, 1)], 5)
    """

    def __init__(
        self, costs: list[int], matrix: list[list[int]], bounds: list[int], inequalities: int
    ) -> None:
        self.m, self.n = m, n = len(bounds), len(costs)
        entries: list[int] = []
        for row, bound in zip(matrix, bounds, strict=True):
            entries += row
            entries += (bound, 0, 0)
        entries += [-cost for cost in costs]
        entries += [0] * (3 + 2 * (n + 3))
        self.table: Any = fmpz_mat(m + 3, n + 3, entries)
        self.scale: Any = fmpz(1)
        self.basic = list(range(n, n + m))
        self.nonbasic = list(range(n))
        # The slack of an equation must stay at zero: once out of the basis, it never returns.
        self.first_fixed = n + inequalities
        self.on_pivot: Callable[[], object] = lambda: None

    def basis(self) -> Basis:
        """The present basis."""
        return Basis(
            [variable - self.n for variable in self.nonbasic if variable >= self.n],
            [variable for variable in self.basic if variable < self.n],
        )

    def pivot(self, row: int, column: int) -> None:
        """Exchange the basic variable of `row` for the nonbasic variable of `column`."""
        table, scale = self.table, self.scale
        down = [table[i, column] for i in range(self.m + 3)]
        across = [table[row, j] for j in range(self.n + 3)]
        entry = down[row]
        # These two changes make one rank-one update right on the pivot row and column too.
        down[row], across[column] = entry - scale, entry + scale
        update = fmpz_mat(len(down), 1, down) * fmpz_mat(1, len(across), across)
        self.table = (table * entry - update) / (scale if entry > 0 else -scale)
        self.scale = abs(entry)
        self.basic[row], self.nonbasic[column] = self.nonbasic[column], self.basic[row]
        self.on_pivot()

    def start_from(self, basis: Basis) -> None:
        """Move a fresh tableau to `basis`, or as near as it gets if that is singular."""
        columns = list(basis.columns)
        for row in basis.rows:
            column = next((j for j in columns if self.table[row, j]), None)
            if column is not None:
                self.pivot(row, column)
                columns.remove(column)

    def solve(self) -> Evidence:
        """Reach a feasible basis by dual pivots, then an optimal one by primal pivots."""
        row = self._impose_equations()
        if row is None:
            row = self._climb(dual=True)
        if row is not None:
            sign = -1 if self.table[row, self.n] > 0 else 1
            farkas = {i: sign * weight for i, weight in self._multipliers(row).items()}
            if self.basic[row] >= self.n:
                farkas[self.basic[row] - self.n] = sign * int(self.scale)
            return Evidence("infeasible", int(self.scale), y=farkas)
        column = self._climb(dual=False)
        point = self._values(self.n)
        if column is None:
            return Evidence("optimal", int(self.scale), x=point, y=self._multipliers(self.m))
        ray = {j: -step for j, step in self._values(column).items()}
        if self.nonbasic[column] < self.n:
            ray[self.nonbasic[column]] = int(self.scale)
        return Evidence("unbounded", int(self.scale), x=point, ray=ray)

    def _values(self, column: int) -> dict[int, int]:
        """A column of the table, by the program's own variables."""
        pairs = ((v, self.table[i, column]) for i, v in enumerate(self.basic) if v < self.n)
        return {variable: int(entry) for variable, entry in pairs if entry}

    def _multipliers(self, row: int) -> dict[int, int]:
        """The combination of the program's tight rows that a row of the table holds."""
        pairs = ((v, self.table[row, j]) for j, v in enumerate(self.nonbasic) if v >= self.n)
        return {variable - self.n: int(entry) for variable, entry in pairs if entry}

    def _impose_equations(self) -> int | None:
        """Pivot the equations' slacks out of the basis. Returns a row that cannot hold, if any."""
        for row in range(self.m):
            if self.basic[row] < self.first_fixed:
                continue
            table, best = self.table, None
            excess, best_cost, best_size = table[row, self.n], 0, 0
            for column, variable in enumerate(self.nonbasic):
                entry = table[row, column]
                if variable < self.first_fixed and entry and entry * excess >= 0:
                    # The cheapest column per unit keeps the objective row as optimal as it can be.
                    cost, size = table[self.m, column], abs(entry)
                    if best is None or cost * best_size < best_cost * size:
                        best, best_cost, best_size = column, cost, size
            if best is not None:
                self.pivot(row, best)
            elif excess:
                return row
        return None

    def _climb(self, *, dual: bool) -> int | None:
        """Run the primal simplex method, or the dual one, which is the same on the transpose.

        Returns None at the optimum, or else the line that nothing blocks: a column along which the
        program is unbounded, or a row that shows it infeasible.

        Ties in the ratio test are broken by an infinitesimal perturbation. A pivot that gains
        nothing even so is followed by Bland's rule, so no basis can come round again.
        """
        lines, others = (self.basic, self.nonbasic) if dual else (self.nonbasic, self.basic)
        price_at, fixed = len(others), self.first_fixed
        perturbed = stalled = False
        while True:
            prices = self._line(price_at, len(lines), across=not dual)
            gains = [k for k, price in enumerate(prices) if price < 0 and lines[k] < fixed]
            if not gains:
                return None
            if not perturbed:
                self._perturb(len(lines), len(others), across=dual)
                perturbed = True
            line = min(gains, key=lines.__getitem__ if stalled else prices.__getitem__)
            blocking, stalled = self._ratio_test(line, dual=dual)
            if blocking is None:
                return line
            self.pivot(*((line, blocking) if dual else (blocking, line)))

    def _line(self, index: int, length: int, *, across: bool) -> list[Any]:
        """The first `length` entries of a row (across) or of a column."""
        table = self.table
        if across:
            return [table[index, k] for k in range(length)]
        return [table[k, index] for k in range(length)]

    def _perturb(self, index: int, length: int, *, across: bool) -> None:
        """Fill the two spare lines after `index`: it without its negative entries, and noise.

        Dropping the negative entries lets the dual method start from a basis that is not dual
        feasible. Multiples of `scale` keep the later divisions exact.
        """
        table, scale = self.table, self.scale
        for k, level in enumerate(self._line(index, length + 3, across=across)):
            noise = 1024 + (k + 1) ** 3 * 40503 % 1021
            for offset, entry in (_LEVEL, max(level, 0) * scale), (_TIE, noise * scale):
                table[(index + offset, k) if across else (k, index + offset)] = entry

    def _ratio_test(self, line: int, *, dual: bool) -> tuple[int | None, bool]:
        """The first variable to reach zero along `line`, and whether it is at zero already."""
        others, index = (self.nonbasic, self.m) if dual else (self.basic, self.n)
        rates = self._line(line, len(others), across=dual)
        levels = self._line(index + _LEVEL, len(others), across=dual)

        def tie(k: int) -> Any:
            return self.table[index + _TIE, k] if dual else self.table[k, index + _TIE]

        best, best_rate = None, 0
        for k, entry in enumerate(rates):
            if (entry < 0 if dual else entry > 0) and others[k] < self.first_fixed:
                rate = abs(entry)
                if best is not None:
                    order = (
                        levels[k] * best_rate - levels[best] * rate
                        or tie(k) * best_rate - tie(best) * rate
                        or others[k] - others[best]
                    )
                    if order > 0:
                        continue
                best, best_rate = k, rate
        return best, best is not None and not levels[best] and not tie(best)
