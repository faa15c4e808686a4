"""Every learner against itself for 1e8 rounds of O2: no NaN, no underflow and no freeze.

python benchmarks/learning_long_runs.py [LEARNER ...]
"""

import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import bertrand_games as bg
import gametheory as gt
import learners as ln
from learners.engine.runner import Runner
from learners.settings import Recording, check_rules
from learners.simulation import as_play

ROUNDS = 10**8
MARKET = bg.preset("O2")


def run(learner):
    """The record, the learners' last states, and the time of the second half over the first's."""
    rules = check_rules(MARKET, learner, ROUNDS, None, None, None, "range", None)
    runner = Runner(rules, Recording(ROUNDS, None, 1000, np.arange(1, 11) * ROUNDS // 10), 1)
    chunks = [(0, time.thread_time())]
    states = runner.play(0, 0, lambda rounds: chunks.append((rounds, time.thread_time())))
    rounds, clock = np.transpose(chunks)
    first, second = np.diff(np.interp([0, ROUNDS / 2, ROUNDS], rounds.cumsum(), clock))
    return as_play(MARKET, runner, (0,)), np.concatenate(states), second / first


def exploration(learner):
    """The least share of random play that the learner's rule promises."""
    if isinstance(learner, ln.MeanBasedExp3):
        return ROUNDS**-learner.decay
    return learner.epsilon if isinstance(learner, ln.Exp3 | ln.EpsilonGreedy) else 0


def examine(learner):
    play, states, slowing = run(learner)
    mixes = np.array([mix for mix in play.strategies if mix is not None]).reshape(-1, 21)
    late = np.array([counts[0, 5:].sum(axis=0) for counts in play.counts])
    at_nash = tuple(late.argmax(axis=1)) in gt.pure_nash(MARKET.game())
    # Q-learning stops exploring by design, and may then rest anywhere.
    may_rest = at_nash or isinstance(learner, ln.QLearning)
    faults = {
        "NaN or infinity": not np.isfinite(states).all() or not np.isfinite(play.payoffs).all(),
        "subnormal numbers": ((states != 0) & (abs(states) < sys.float_info.min)).any(),
        "a strategy is no distribution": not np.allclose(mixes.clip(0).sum(axis=1), 1),
        "exploration has faded": late.min() < 0.95 * exploration(learner) / 21 * ROUNDS / 2,
        "frozen off the equilibrium": np.count_nonzero(late) == 2 and not may_rest,
        "slowed down": slowing > 2,
    }
    found = [fault for fault, present in faults.items() if present]
    print(
        f"{ln.spelling(learner)}: {', '.join(found) or 'sound'}. Second half: "
        f"{np.count_nonzero(late[0])} prices used, {late[:, 8].mean() / (ROUNDS / 2):.1%} at Nash, "
        f"{slowing:.2f} times the time of the first",
        flush=True,
    )
    return bool(found)


if __name__ == "__main__":
    names = sys.argv[1:] or [*ln.LEARNERS, "regret-matching:internal=true"]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        sys.exit(any(list(pool.map(examine, map(ln.learner_from, names)))))
