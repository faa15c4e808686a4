"""All equilibria against lrsnash and QuantEcon, and one equilibrium of a large game."""

import statistics
import subprocess
import sys
import tempfile
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
from harness import best_of, report

import bertrand_games as bg
import gametheory as gt


def lrsnash(game: gt.Game) -> set[tuple[tuple[Fraction, ...], ...]]:
    """The extreme equilibria according to lrsnash, run as a program."""
    tables = ("\n".join(" ".join(map(str, row)) for row in t.tolist()) for t in game.numerators)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "game.txt")
        path.write_text(f"{game.shape[0]} {game.shape[1]}\n\n" + "\n\n".join(tables) + "\n")
        output = subprocess.run(["lrsnash", path], capture_output=True, text=True, check=True)
    found: set[tuple[tuple[Fraction, ...], ...]] = set()
    ys = []
    # Each strategy of the first player follows the strategies of the second that it pairs with.
    for player, *numbers in filter(None, map(str.split, output.stdout.splitlines())):
        if player == "2":
            ys.append(tuple(map(Fraction, numbers[:-1])))
        elif player == "1":
            found |= {(tuple(map(Fraction, numbers[:-1])), y) for y in ys}
            ys = []
    return found


def compare(name: str, game: gt.Game, target: float | None, inexact: bool = False) -> None:
    """Time the same list from both programs, and from QuantEcon if `inexact`."""
    result, theirs = gt.nash_equilibria(game), []
    seconds = best_of(lambda: theirs.append(lrsnash(game)), 1)
    if not result.complete or set(result) != theirs[0]:
        sys.exit(f"{name}: the lists differ")
    ours = best_of(partial(gt.nash_equilibria, game), 2)
    report(f"{name}, {len(result)} equilibria, against lrsnash", ours, seconds, target)
    if inexact:
        from quantecon.game_theory import NormalFormGame, vertex_enumeration

        peer = NormalFormGame(np.moveaxis(game.floats, 0, -1))
        seconds = best_of(lambda: theirs.append(vertex_enumeration(peer)), 1)
        report(f"  against QuantEcon, which lists {len(theirs[-1])}", ours, seconds)


def main() -> None:
    """Print the ratios."""
    from quantecon.game_theory import NormalFormGame, vertex_enumeration

    vertex_enumeration(NormalFormGame(np.eye(2)))  # compiles
    for size, highs in ((12, (99, 99, 99, 10**6)), (14, (99, 99, 10**6)), (16, (99,))):
        for seed, high in enumerate(highs):
            game = gt.generators.integer((size, size), seed=seed, high=high)
            compare(f"{size} x {size}, payoffs 0 to {high}", game, 1, inexact=seed == 0)
    compare("O1", bg.preset("O1").game(), 1, inexact=True)
    for high in (2, 9):
        game = gt.generators.integer((12, 12), seed=0, high=high)
        compare(f"12 x 12, payoffs 0 to {high}", game, None)
    for name, games in {
        "100 x 100": [gt.generators.uniform((100, 100), seed=seed) for seed in range(10)],
        "zero-sum 100 x 100": [gt.generators.zero_sum((100, 100), seed=seed) for seed in range(3)],
    }.items():
        times = [best_of(partial(gt.nash_equilibrium, game), 1) for game in games]
        print(
            f"One exact equilibrium, {name}: median {statistics.median(times):.3g} s, "
            f"longest {max(times):.3g} s of {len(times)} games"
        )


if __name__ == "__main__":
    main()
