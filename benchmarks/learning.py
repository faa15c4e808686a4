"""The speed of the learning engine, against plain compiled loops.

python benchmarks/learning.py [bandits] [q-learning] [workers] [firms] [start]
"""

import functools
import math
import os
import statistics
import subprocess
import sys
import tempfile

import numba
import numpy as np
from harness import best_of, report, yardstick

import bertrand_games as bg
import learners as ln

BANDITS = ("EpsilonGreedy", "UCBTuned", "Exp3", "Thompson")


def seconds(source, learner, repeat=5, rounds=250_000, seeds=10, **options):
    """The best time of a simulation that is already compiled."""
    play = functools.partial(ln.simulate, source, learner, progress=False, **options)
    play(rounds=1)
    return best_of(lambda: play(rounds=rounds, seeds=range(seeds)), repeat)


def bandits():
    baseline, ratios = yardstick(), []
    for name in BANDITS:
        theirs = min(baseline.seconds_of_self_play(name) for _ in range(3))
        ours = seconds(bg.preset("O2"), getattr(ln, name)())
        report(f"{name} self-play on O2, 10 x 250,000 rounds", ours, theirs, target=1)
        ratios.append(theirs / ours)
    mean = statistics.geometric_mean(ratios)
    print(f"geometric mean: {mean:.3g}x (target 3x: {'met' if mean >= 3 else 'MISSED'})")


@numba.njit
def plain_q_learning(profit, rounds, seed):
    """Two Q-learners on a symmetric table, written the obvious way."""
    np.random.seed(seed)
    m, state, move = len(profit), 0, np.zeros(2, np.int64)
    q = np.empty((2, m * m, m))
    for a in range(m):
        q[:, :, a] = profit[a].mean() / 0.05
    for t in range(rounds):
        epsilon = math.exp(-4e-6 * t)
        for i in range(2):
            move[i] = np.random.randint(m) if np.random.random() < epsilon else q[i, state].argmax()
        following = move[0] * m + move[1]
        for i in range(2):
            target = profit[move[i], move[1 - i]] + 0.95 * q[i, following].max()
            q[i, state, move[i]] += 0.15 * (target - q[i, state, move[i]])
        state = following
    return q


def q_learning():
    market = bg.Market(bg.preset("O3").demand, bg.grid("1.4277", "1.9702", 15), costs=[1, 1])
    profit, rounds = market.game().floats[0].copy(), 2_000_000
    plain_q_learning(profit, 1, 0)
    theirs = best_of(lambda: [plain_q_learning(profit, rounds, seed) for seed in range(3)], 5)
    ours = seconds(market, ln.QLearning(), rounds=rounds, seeds=3, every=None)
    report("Q-learning, 15 prices, 3 x 2,000,000 rounds", ours, theirs, target=1.5)
    print(f"  a round: {ours / rounds / 3e-9:.1f} ns against {theirs / rounds / 3e-9:.1f} ns")


def workers():
    for name in BANDITS:
        one, two = (seconds(bg.preset("O2"), name, workers=k) for k in (1, 2))
        report(f"{name}, two workers against one", two, one, target=1.7)


def firms():
    for name in (*BANDITS, "MWU"):
        two, ten = (seconds(bg.preset("O2", players=n), name, 3, seeds=2) / n for n in (2, 10))
        report(f"{name}, time per firm with 10 firms against 2", ten, two, target=1)


def start():
    def launch(code):
        subprocess.run([sys.executable, "-c", code], env=settings, check=True)

    code = (
        "import bertrand_games as bg, learners as ln;"
        "ln.simulate(bg.preset('O2'), 'mwu,exp3', rounds=1000)"
    )
    with tempfile.TemporaryDirectory() as cache:
        settings = os.environ | {"GAMECHECK_CACHE": cache, "GAMECHECK_PROGRESS": "0"}
        print(f"first start, which compiles: {best_of(lambda: launch(code), 1):.3g} s")
        ours, theirs = best_of(lambda: launch(code)), best_of(lambda: launch("import numba"))
    report("a later start against importing numba", ours, theirs, target=0.8)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (bandits, q_learning, workers, firms, start)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen.replace("-", "_")]()
