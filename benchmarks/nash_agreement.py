"""Both methods against lrsnash on random games with payoffs 0, 1 and 2, nearly all degenerate.

Usage: python nash_agreement.py [GAMES]
"""

import sys

import numpy as np
from nash import lrsnash

import gametheory as gt


def main(count: int) -> int:
    """The number of games on which some list differs."""
    rng, failures, equilibria, degenerate = np.random.default_rng(0), 0, 0, 0
    for seed in range(count):
        shape = rng.integers(2, 10, 2).tolist()
        game = gt.generators.integer(shape, seed=seed, low=0, high=2)
        expected = sorted(lrsnash(game))
        results = [gt.nash_equilibria(game)]
        if sum(shape) <= 10:
            results.append(gt.nash_equilibria(game, method="supports"))
        for result in results:
            if not result.complete or sorted(result) != expected:
                failures += 1
                print(f"shape {shape}, seed {seed}, {result.method}: the lists differ")
        equilibria += len(expected)
        degenerate += results[0].degenerate is True
    print(f"{count} games, {degenerate} degenerate, {equilibria} equilibria: {failures} differ")
    return failures


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 3000) > 0)
