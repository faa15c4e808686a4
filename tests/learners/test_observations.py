"""What learners are shown: scaling, noise, entry and bias."""

import numpy as np
import pytest
from scipy import stats

import bertrand_games as bg
import gametheory as gt
import learners as ln

O2 = bg.preset("O2")


class Witness:
    """Plays `actions` in turn and keeps what it is told. Copying it gives itself."""

    def __init__(self, *actions, feedback="bandit"):
        self.actions, self.feedback, self.told = actions, feedback, []

    def __deepcopy__(self, memo):
        return self

    def choose(self):
        return self.actions[len(self.told) % len(self.actions)]

    def update(self, action, *told):
        self.told.append(told)

    def column(self, k):
        return np.array([told[k] for told in self.told])


def test_each_kind_of_feedback_shows_what_it_says_and_no_more(uneven):
    lineup = [Witness(4), Witness(2, feedback="full"), Witness(1, feedback="actions")]
    ln.simulate(uneven, lineup, rounds=1, scaling="none")
    table = uneven.floats
    assert lineup[0].told == [(table[0, 4, 2, 1],)]
    np.testing.assert_array_equal(lineup[1].column(1), [table[1, 4, :, 1]])
    assert lineup[2].told == [(table[2, 4, 2, 1], (4, 2, 1))]


@pytest.mark.parametrize(
    "scaling, low, high, rewards",
    [
        ("range", (-2, 7), (6, 14), [[0, 1], [0, 0]]),
        ("none", (0, 0), (1, 1), [[-2, 6], [7, 7]]),
        ((-2, 14), (-2, -2), (14, 14), [[0, 0.5], [9 / 16, 9 / 16]]),
        (([0, 7], 8), (0, 7), (8, 8), [[-0.25, 0.75], [0, 0]]),
    ],
)
def test_scaling_is_applied_and_recorded(scaling, low, high, rewards):
    lineup = [Witness(0, 1), Witness(0)]
    play = ln.simulate(gt.Game([[[-2], [6]], [[7], [7]]]), lineup, rounds=2, scaling=scaling)
    assert play.scaling == ln.Scaling(low, high)
    assert [one.column(0).tolist() for one in lineup] == rewards
    assert play.tail_payoffs.tolist() == [[[-2, 7], [6, 7]]]


def test_uniform_noise_is_uniform_and_independent():
    lineup = [Witness(8, feedback="full"), Witness(8)]
    play = ln.simulate(O2, lineup, rounds=3000, noise="uniform:0.1", scaling="none")
    table = O2.game().floats
    errors = np.c_[lineup[0].column(1) - table[0, :, 8], lineup[1].column(0) - table[1, 8, 8]]
    assert stats.kstest(errors.ravel(), stats.uniform(-0.1, 0.2).cdf).pvalue > 1e-3
    assert abs(np.corrcoef(np.c_[errors[1:], errors[:-1]].T) - np.eye(44)).max() < 0.09
    np.testing.assert_array_equal(lineup[0].column(0), lineup[0].column(1)[:, 8])
    np.testing.assert_allclose(play.payoffs, table[0, 8, 8])


def test_bernoulli_sales_are_whole_and_keep_the_mean():
    lineup = [Witness(8, feedback="full"), Witness(4)]
    ln.simulate(O2, lineup, rounds=4000, noise=ln.BernoulliSales(), scaling="none")
    prices = np.linspace(0, 1, 21)[1:]
    sales, demand = lineup[0].column(1)[:, 1:] / prices, 0.48 - 0.9 * prices + 0.6 * 0.2
    np.testing.assert_allclose(sales, sales.round(), atol=1e-12)
    assert set(sales[:, 7].round()) == {0, 1} and set(sales[:, -1].round()) == {-1, 0}
    np.testing.assert_allclose(sales.mean(axis=0), demand, atol=0.035)


@pytest.mark.parametrize("noise", [None, "uniform:0.3", "bernoulli"])
@pytest.mark.parametrize("name", ["O2'", "O3'"])
def test_scaled_rewards_stay_in_the_unit_interval(name, noise):
    lineup = [Witness(*range(21), feedback="full"), Witness(*range(21), 0, feedback="full")]
    ln.simulate(bg.preset(name), lineup, rounds=600, noise=noise, entry=[0, 30])
    for one in lineup:
        rewards = one.column(1)
        assert rewards.min() >= -1e-12 and rewards.max() <= 1 + 1e-12 and np.ptp(rewards) > 0.3


def test_an_absent_firm_is_absent_from_demand():
    lineup = [Witness(10, feedback="actions"), Witness(4, 5)]
    options = {"rounds": 6, "entry": [1, 3], "scaling": "none", "checkpoints": 6, "joint": True}
    play = ln.simulate(bg.preset("O3"), lineup, watch=[[range(21)] * 2], **options)
    assert play.actions[0].T.tolist() == [[-1, 10, 10, 10, 10, 10], [-1, -1, -1, 4, 5, 4]]
    own, rival = np.exp((2 - np.array([1.5, 1.2])) / 0.25)
    alone, together = 0.5 * own / (1 + own), 0.5 * own / (1 + own + rival)
    np.testing.assert_allclose(lineup[0].column(0)[:3], [alone, alone, together])
    np.testing.assert_allclose(play.payoffs[0, :3], [[0, 0], [alone, 0], [alone, 0]])
    assert lineup[0].column(1)[:, 1].tolist() == [-1, -1, 4, 5, 4] and len(lineup[1].told) == 3
    assert play.hits[0, :, 0].tolist() == [0, 0, 0, 1, 1, 1] and play.joint.sum() == 3


def test_an_entrants_clock_starts_when_it_enters():
    options = {"rounds": 40, "checkpoints": 40, "scaling": "none", "counterfactuals": True}
    late = ln.simulate(O2, [Witness(8), ln.MWU()], entry=[0, 25], **options)
    punctual = ln.simulate(O2, [Witness(8), ln.MWU()], **options)
    assert np.isnan(late.strategies[1][0, :24]).all()
    np.testing.assert_array_equal(late.strategies[1][0, 25:], punctual.strategies[1][0, :15])
    np.testing.assert_array_equal(late.reward_sums[1][0, 25:], punctual.reward_sums[1][0, :15])
    np.testing.assert_array_equal(late.actions[0, 25:], punctual.actions[0, :15])


def test_a_bias_holds_a_learner_until_the_rewards_outweigh_it():
    play = ln.simulate(gt.Game([[0, 1]]), "fictitious-play", rounds=20, bias=[[10.5, 0]])
    assert play.actions[0, :, 0].tolist() == [0] * 11 + [1] * 9


def test_a_bias_adds_to_the_first_q_values():
    learner = ln.QLearning(memory=0, epsilon=0, initial=1)
    play = ln.simulate(gt.Game([[0, 1, 1]]), learner, rounds=1, bias=[[3, 0, 2]])
    np.testing.assert_allclose(play.q_values[0], [[0.85 * 4 + 0.15 * 0.95 * 4, 1, 3]])
