"""Each compiled learner against its formula, written out plainly in NumPy.

A formula is a generator. From a run's history it yields the mixed strategy of every round.
"""

import functools

import numpy as np
import pytest
from scipy import special, stats

import bertrand_games as bg
import gametheory as gt
import learners as ln

ROUNDS = 1200  # past the round at which Exp3 renews its weights unprompted


def among_best(scores):
    best = scores == scores.max()
    return best / best.sum()


def hedge_rate(x, m, t):
    return x.rate * np.sqrt(8 * np.log(m) / (x.horizon or t))


def mwu(x, m, bias, history):
    sums = bias.copy()
    for t, (_, rewards) in enumerate(history, 1):
        yield special.softmax(hedge_rate(x, m, t) * sums)
        sums += rewards


def ftpl(x, m, bias, history):
    """Integrates, over the winner's perturbed score, its density times the others' CDFs."""
    sums, grid = bias.copy(), np.linspace(0, 1, 257)
    weights = np.r_[1, np.tile([4, 2], 127), 4, 1] / 768  # Simpson's rule in u = exp(-score)
    for t, (_, rewards) in enumerate(history, 1):
        tails = np.exp(hedge_rate(x, m, t) * (sums - sums.max()))
        below = 1 - tails[:, None] * grid
        rivals = np.where(np.eye(m, dtype=bool)[..., None], 1, below).prod(axis=1)
        yield tails * (rivals @ weights)
        sums += rewards


def mean_based_exp3(x, m, bias, history):
    estimates = bias.copy()
    for t, (action, rewards) in enumerate(history, 1):
        epsilon = (x.horizon or t) ** -x.decay
        p = (1 - epsilon) * special.softmax(x.rate * epsilon / m * estimates) + epsilon / m
        yield p
        estimates[action] += rewards[action] / p[action]


def exp3(x, m, bias, history):
    estimates = bias.copy()
    for action, rewards in history:
        p = (1 - x.epsilon) * special.softmax(x.rate * estimates) + x.epsilon / m
        yield p
        estimates += 1
        estimates[action] -= (1 - rewards[action]) / p[action]


def observations(m, bias, history):
    """Before each round: its number, and each action's count, sum and sum of squares."""
    counts, sums, squares = np.full(m, float(bias.any())), bias.copy(), bias**2
    for t, (action, rewards) in enumerate(history, 1):
        yield t, counts, sums, squares
        counts[action] += 1
        sums[action] += rewards[action]
        squares[action] += rewards[action] ** 2


def epsilon_greedy(x, m, bias, history):
    for _, n, sums, _ in observations(m, bias, history):
        greedy = among_best(sums / n if n.all() else 1.0 * (n == 0))
        yield (1 - x.epsilon) * greedy + x.epsilon / m


def ucb(x, m, bias, history):
    for t, n, sums, squares in observations(m, bias, history):
        if not n.all():
            yield among_best(1.0 * (n == 0))
            continue
        log, mean = np.log(max(t - 1, 1)), sums / n
        variance = squares / n - mean**2 + np.sqrt(2 * log / n)
        factor = 2 if isinstance(x, ln.UCB1) else np.minimum(1 / 4, variance)
        yield among_best(mean + np.sqrt(factor * log / n))


def thompson(x, m, bias, history):
    """Integrates, over quantiles of an action's sample, the chance that the others are below."""
    quantiles = stats.norm.ppf((np.arange(100) + 0.5) / 100)
    for _, n, sums, _ in observations(m, bias, history):
        precision = 1 / x.prior_sd**2 + n / x.noise**2
        mean = (x.prior_mean / x.prior_sd**2 + sums / x.noise**2) / precision
        samples = mean[:, None] + quantiles / np.sqrt(precision)[:, None]
        below = special.ndtr((samples[..., None] - mean) * np.sqrt(precision))
        p = np.where(np.eye(m, dtype=bool)[:, None], 1, below).prod(axis=2).mean(axis=1) + 1e-4
        yield p / p.sum()


def regret_matching(x, m, bias, history):
    regrets, last = np.tile(bias, (m, 1)), None
    for t, (action, rewards) in enumerate(history, 1):
        if x.internal and t > 1:
            gains = regrets[last].clip(0)
            p = gains / max(m * (t - 1), gains.sum())
            p[last] += 1 - p.sum()
        else:
            gains = (regrets.sum(axis=0) - (m - 1) * bias).clip(0)
            p = gains / gains.sum() if gains.any() else np.full(m, 1 / m)
        yield p
        regrets[action] += rewards - rewards[action]
        last = action


def fictitious_play(x, m, bias, history):
    sums = bias.copy()
    for _, rewards in history:
        yield among_best(sums)
        sums += rewards


def best_response(x, m, bias, history):
    p = among_best(bias)
    for action, rewards in history:
        yield p
        p = (1 - x.inertia) * among_best(rewards) + x.inertia * (np.arange(m) == action)


CASES = [
    (ln.MWU(rate=0.3), mwu),
    (ln.MWU(horizon=20_000), mwu),
    (ln.FTPL(rate=0.3), ftpl),
    (ln.FTPL(horizon=20_000), ftpl),
    (ln.MeanBasedExp3(), mean_based_exp3),
    (ln.MeanBasedExp3(rate=2, decay=0.4, horizon=500), mean_based_exp3),
    (ln.Exp3(), exp3),
    (ln.Exp3(epsilon=0.3, rate=0.03), exp3),
    (ln.EpsilonGreedy(epsilon=0.2), epsilon_greedy),
    (ln.UCB1(), ucb),
    (ln.UCBTuned(), ucb),
    (ln.Thompson(noise=0.8, prior_mean=0.2, prior_sd=0.3), thompson),
    (ln.RegretMatching(), regret_matching),
    (ln.RegretMatching(internal=True), regret_matching),
    (ln.FictitiousPlay(), fictitious_play),
    (ln.BestResponse(inertia=0.3), best_response),
]
RIVAL = ln.EpsilonGreedy(epsilon=0.7)


def assert_drawn_from(actions, mixes):
    """Counts stay within 4.5 standard deviations, by action and by rank of probability."""
    taken = np.eye(mixes.shape[1])[actions]
    assert (mixes[taken == 1] > 0).all()
    ranks = np.argsort(mixes, axis=1, kind="stable")
    by_rank = functools.partial(np.take_along_axis, indices=ranks, axis=1)
    for hits, p in (taken, mixes), (by_rank(taken), by_rank(mixes)):
        spread = np.sqrt((p * (1 - p)).sum(axis=0).clip(0))
        assert (abs((hits - p).sum(axis=0)) <= 4.5 * spread + 2).all()


@pytest.fixture
def follow(alternatives):
    """Plays a learner in seat 0, and holds its strategies and its draws against a formula."""

    def check(game, lineup, formula, bias=None, rounds=ROUNDS, **options):
        m, biases = game.shape[0], [bias] + [None] * (game.n_players - 1)
        # A span of 128 keeps sums of rewards exact, so that rounding decides no tie.
        options.setdefault("scaling", (-28, 100))
        play = ln.simulate(game, lineup, rounds=rounds, checkpoints=rounds, bias=biases, **options)
        low, span = play.scaling.low[0], play.scaling.span[0]
        rewards = (alternatives(game.floats, play.actions[0], 0) - low) / span
        own, start = play.actions[0, :, 0], np.zeros(m) if bias is None else bias
        expected = np.array(list(formula(lineup[0], m, start, zip(own, rewards, strict=True))))
        if play.strategies[0] is not None:
            np.testing.assert_allclose(play.strategies[0][0, :-1], expected[1:], atol=1e-7)
        assert_drawn_from(own, expected)

    return check


def test_every_learner_has_a_formula():
    # Q-learning's is in test_q_learning.py.
    assert {type(learner) for learner, _ in CASES} | {ln.QLearning} == set(ln.LEARNERS.values())


@pytest.mark.parametrize("biased", [False, True])
@pytest.mark.parametrize("learner, formula", CASES, ids=[ln.spelling(x) for x, _ in CASES])
def test_a_learner_follows_its_formula(follow, uneven, learner, formula, biased):
    bias = np.random.default_rng(2).normal(0.5, 0.5, 9) if biased else None
    follow(uneven, [learner, RIVAL, RIVAL], formula, bias)


@pytest.mark.parametrize(
    "learner, formula",
    [(ln.UCB1(), ucb), (ln.UCBTuned(), ucb), (ln.EpsilonGreedy(), epsilon_greedy)],
)
def test_shortcuts_change_no_choice_in_a_market_full_of_ties(follow, learner, formula):
    game = gt.Game((400 * bg.preset("O1").game().floats).round())
    follow(game, [learner, learner], formula, rounds=6000)


def test_exp3_follows_its_formula_at_a_high_rate(follow, uneven):
    # At this rate a replay doubles its rounding error every few rounds, so the runs are short.
    for seed in range(10):
        follow(uneven, [ln.Exp3(rate=0.15), RIVAL, RIVAL], exp3, rounds=150, seeds=[seed])


def test_exp3_takes_rewards_outside_the_unit_interval(follow, uneven):
    follow(uneven, [ln.Exp3(epsilon=0.3, rate=0.05), RIVAL, RIVAL], exp3, scaling=(10, 40))


def test_the_check_of_draws_notices_a_wrong_distribution():
    actions = np.random.default_rng(0).choice(2, ROUNDS, p=[0.6, 0.4])
    with pytest.raises(AssertionError):
        assert_drawn_from(actions, np.full((ROUNDS, 2), 0.5))


@pytest.mark.parametrize("name", ["ucb1", "ucb-tuned", "epsilon-greedy", "fictitious-play"])
def test_equal_statistics_tie_in_every_vector_lane(name):
    flat = gt.Game([np.full(23, 1)])
    play = ln.simulate(flat, name, rounds=47, seeds=range(400), checkpoints=[46], scaling=(0, 3))
    np.testing.assert_allclose(play.strategies[0][:, 0], 1 / 23)
    assert stats.chisquare(np.bincount(play.actions[:, 46, 0], minlength=23)).pvalue > 1e-4


def test_exp3_takes_up_an_action_whose_weight_had_underflowed():
    bias = [[0, -800]]  # a weight of exp(-800), which no double holds
    play = ln.simulate(gt.Game([[0, 1]]), ln.Exp3(rate=1), rounds=2000, bias=bias)
    assert play.strategies[0][0, 0].tolist() == [0.975, 0.025]
    assert play.tail_actions.mean() > 0.9
