"""Solve a market with a demand function of your own, then let learners play it."""

from fractions import Fraction

import numpy as np

import bertrand_games as bg
import gametheory as gt
import learners as ln

TRAVEL = Fraction(1, 2)  # what it costs a buyer to walk the whole street
WORTH = 2  # what the good is worth to a buyer


def hotelling(prices: tuple[Fraction, ...]) -> list[Fraction]:
    """Two shops at the ends of a street. A buyer takes the better deal, if it is worth the walk."""
    shares = []
    for own, rival in prices, prices[::-1]:
        prefers = (TRAVEL + rival - own) / (2 * TRAVEL)
        affords = (WORTH - own) / TRAVEL
        shares.append(max(Fraction(0), min(prefers, affords, Fraction(1))))
    return shares


def main() -> None:
    market = bg.Market(hotelling, prices=bg.grid(0, 2, 17), title="Hotelling's street")
    print(gt.rationalizable(market.game()))
    reference = bg.benchmarks(market)
    print(reference)

    play = ln.simulate(market, ln.MWU(), rounds=20_000, seeds=range(3))
    prices = np.array(market.prices[0], float)[play.tail_actions]
    print(f"Price index of MWU in the last rounds: {reference.price_index(prices).mean():.2f}")


if __name__ == "__main__":
    main()
