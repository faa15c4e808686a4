"""What the learners do at their defaults, beside figures from independent plain simulations.

python benchmarks/learning_figures.py [bandits] [mean-based] [q-learning]
"""

import functools
import itertools
import os
import sys

import numpy as np

import bertrand_games as bg
import gametheory as gt
import learners as ln

simulate = functools.partial(ln.simulate, workers=os.cpu_count(), every=None, progress=False)


def bandits():
    print("Mean price index of the last 1,000 of 250,000 rounds; five markets, 4 seeds")
    markets = [bg.preset(name) for name in ("O1", "O2", "O3", "O2'", "O3'")]
    expected = {("ucb-tuned", "ucb-tuned"): "0.75", ("ucb-tuned", "epsilon-greedy"): "0.18"}
    names = ("ucb-tuned", "epsilon-greedy", "exp3", "thompson")
    for pair in itertools.combinations_with_replacement(names, 2):
        medians, means = [], []
        for market in markets:
            play = simulate(market, pair, rounds=250_000, seeds=range(4))
            prices = np.array(market.values, float)[[0, 1], play.tail_actions]
            index = bg.benchmarks(market).price_index(prices)
            medians.append(np.median(index, axis=1).mean())
            means.append(index.mean())
        print(
            f"  {' against '.join(pair)}: {np.mean(medians):.3f} from median prices, "
            f"{np.mean(means):.3f} from mean prices "
            f"(expected {expected.get(pair, 'within 0.06 of 0')})"
        )


def mean_based():
    print("Rationalizable profiles in the last 1,000 of 250,000 rounds; 10 seeds")
    cases = [("mwu", name, "over 99%") for name in ("O1", "O2", "O3")]
    for learner, name, expected in [*cases, ("mean-based-exp3", "O2", "10% to 50%")]:
        market = bg.preset(name)
        watch = [gt.rationalizable(market.game()).survivors]
        play = simulate(
            market, learner, rounds=250_000, seeds=range(10), watch=watch, checkpoints=[249_000]
        )
        share = play.hits[:, -1, 0] / 1000
        print(
            f"  {learner} in {name}: {share.mean():.1%}, seeds from {share.min():.1%} to "
            f"{share.max():.1%} (expected {expected})"
        )


def q_learning(runs=200):
    demand = bg.preset("O3").demand
    marks = bg.benchmarks(bg.preset("O3"), continuous=True)
    nash, joint = marks.nash[0], marks.joint[0]
    ends = (f"{price:.6f}" for price in (nash - (joint - nash) / 10, joint + (joint - nash) / 10))
    market = bg.Market(demand, bg.grid(*ends, 15), costs=[1, 1])
    play = simulate(market, ln.QLearning(), rounds=10**9, seeds=range(runs), patience=100_000)
    gains = marks.profit_index([cycle.mean_payoffs for cycle in ln.limit_cycles(play)])
    spread = gains.std(ddof=1)
    print(
        f"Q-learning as in Calvano et al. (2020); {play.stopped.sum()} of {runs} runs stopped\n"
        f"  profit gain {gains.mean():.3f} (sd {spread:.3f}, standard error "
        f"{spread / runs**0.5:.3f}) after {play.lengths.mean() / 1e6:.2f} million rounds "
        "(expected 0.858, sd 0.111, after 1.85 million)"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (bandits, mean_based, q_learning)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen.replace("-", "_")]()
