"""One round of cereal demand: our compiled formula against PyBLP. Needs the extra `cereal`.

The parameters stay at the estimation's starting values, since neither side's time depends on them.
"""

import numba
import numpy as np
from harness import best_of, report

import bertrand_games as bg
import learners as ln
from bertrand_games.cereal.estimation import START_PI, START_SIGMA, nevo_problem
from bertrand_games.cereal.from_pyblp import quiet_pyblp

MARKET, OUR_ROUNDS, THEIR_ROUNDS = "C01Q1", 200_000, 200


@numba.njit
def play(settle, data, actions, scratch, payoffs):
    for t in range(len(actions)):
        settle(data, actions[t], scratch, payoffs[t])


def main() -> None:
    actions = np.random.default_rng(0).integers(21, size=(OUR_ROUNDS, 24))
    prices = np.array(bg.grid(0, 0.25, 21), float)[actions[:THEIR_ROUNDS]]
    expected = np.empty_like(prices)
    with quiet_pyblp() as pyblp:
        fixed = pyblp.Optimization("return")
        results = nevo_problem(pyblp).solve(START_SIGMA, START_PI, method="1s", optimization=fixed)

        def with_pyblp() -> None:
            for t, row in enumerate(prices):
                shares = results.compute_shares(prices=row, market_id=MARKET)
                expected[t] = results.compute_profits(row, shares, market_id=MARKET).ravel()

        theirs = best_of(with_pyblp) / THEIR_ROUNDS

    market = bg.cereal_market(MARKET, reward="product", results=results)
    formula, payoffs = market.formula(), np.empty(actions.shape)
    settle = numba.njit(formula.settle, error_model="numpy")
    scratch = np.empty(formula.scratch)
    ours = best_of(lambda: play(settle, formula.data, actions, scratch, payoffs), 5) / OUR_ROUNDS
    print(f"largest difference in profit: {np.abs(payoffs[:THEIR_ROUNDS] - expected).max():.1e}")
    report("one round of shares and profits", ours, theirs, 1000)

    whole = best_of(lambda: ln.simulate(market, ln.Exp3(), rounds=OUR_ROUNDS, every=None))
    report("the same with 24 Exp3 learners on our side", whole / OUR_ROUNDS, theirs)


if __name__ == "__main__":
    main()
