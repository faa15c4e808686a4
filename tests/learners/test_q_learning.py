import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt
import learners as ln

DILEMMA = gt.Game([[[3, 0], [4, 1]], [[3, 4], [0, 1]]])
QUICK = ln.QLearning(decay=2e-3)


def transcribed(learner, table, actions, player):
    """The last Q-table, every round's greedy action, and the rounds in which a policy changed."""
    own = np.moveaxis(table[player], player, 0).reshape(table.shape[1 + player], -1)
    first = own.mean(axis=1) / (1 - learner.discount)
    shape = table.shape[1:] * learner.memory
    q = np.zeros((*shape, len(own))) + (first if learner.initial is None else learner.initial)
    state, greedy, changes = (0,) * len(shape), [], [0]
    for t, profile in enumerate(map(tuple, actions), 1):
        following, action = profile * learner.memory, profile[player]
        greedy.append(q[state].argmax())
        target = table[player][profile] + learner.discount * q[following].max()
        q[state][action] = (1 - learner.rate) * q[state][action] + learner.rate * target
        if q[state].argmax() != greedy[-1]:
            changes.append(t)
        state = following
    return q, np.array(greedy), changes


@pytest.mark.parametrize(
    "learner",
    [
        ln.QLearning(decay=5e-4),
        ln.QLearning(rate=0.4, discount=0.5, decay=0, epsilon=0.3, initial=2),
        ln.QLearning(decay=5e-4, memory=0),
    ],
    ids=ln.spelling,
)
@pytest.mark.parametrize("player", [0, 2])
def test_q_learning_follows_its_formula(uneven, learner, player):
    rounds, m = 4000, uneven.shape[player]
    play = ln.simulate(uneven, learner, rounds=rounds, checkpoints=rounds, scaling="none")
    q, greedy, _ = transcribed(learner, uneven.floats, play.actions[0], player)
    np.testing.assert_allclose(play.q_values[player][0], q)
    np.testing.assert_array_equal(play.policies[player][0], q.argmax(axis=-1))

    epsilon = learner.epsilon * np.exp(-learner.decay * np.arange(rounds))[:, None]
    mixes = (1 - epsilon) * np.eye(m)[greedy] + epsilon / m
    np.testing.assert_allclose(play.strategies[player][0, :-1], mixes[1:], atol=1e-10)
    strays, chance = play.actions[0, :, player] != greedy, epsilon * (m - 1) / m
    assert abs(strays.sum() - chance.sum()) < 4 * np.sqrt(chance.sum())


def test_a_run_stops_after_exactly_so_many_rounds_without_a_change():
    options = {"rounds": 20_000, "seeds": range(3), "scaling": "none"}
    play = ln.simulate(DILEMMA, QUICK, patience=700, **options)
    unstopped = ln.simulate(DILEMMA, QUICK, **options)
    assert play.stopped.all() and not unstopped.stopped.any()
    for row, length in enumerate(play.lengths):
        actions = unstopped.actions[row, :length]
        changes = sorted(
            t for i in (0, 1) for t in transcribed(QUICK, DILEMMA.floats, actions, i)[2]
        )
        assert length == changes[-1] + 700 and np.diff(changes).max() <= 700
        np.testing.assert_array_equal(play.actions[row, :length], actions)
        kept = min(length, 1000)
        np.testing.assert_array_equal(play.tail_actions[row, -kept:], actions[-kept:])
        assert (play.actions[row, length:] == -1).all() and np.isnan(play.payoffs[row, -1]).all()
        assert play.block_lengths[row].sum() == play.counts[0][row].sum() == length


def test_the_limit_cycle_is_what_greedy_play_repeats():
    market = bg.Market(bg.preset("O3").demand, bg.grid("1.45", "1.95", 5), costs=[1, 1])
    learner = ln.QLearning(decay=2e-4)
    play = ln.simulate(market, learner, rounds=10**6, seeds=range(8), patience=60_000, every=None)
    cycles, table = ln.limit_cycles(play), market.game().floats
    assert max(len(cycle.actions) for cycle in cycles) > 1
    for tail, cycle in zip(play.tail_actions, cycles, strict=True):
        length = len(cycle.actions)
        np.testing.assert_array_equal(np.roll(tail[-length:], 1, axis=0), cycle.actions)
        np.testing.assert_allclose(cycle.payoffs, table[:, *cycle.actions.T].T)

    response = ln.forced_deviation(play, player=1, rounds=6)
    for row, path in enumerate(response.actions):
        policy = np.stack([p[row] for p in play.policies], axis=-1)
        assert path[1, 0] == policy[*path[0]][0]
        assert path[1, 1] == table[1, path[1, 0]].argmax()
        np.testing.assert_array_equal(path[2:], policy[*path[1:-1].T])
        steady = response.baseline_actions[row]
        np.testing.assert_array_equal(steady[1:], policy[*steady[:-1].T])
    assert (ln.forced_deviation(play, action=4).actions[:, 1, 0] == 4).all()
    assert "deviates at step 1" in str(response) and "cycle of length" in str(cycles[0])


def test_pretraining_hands_over_its_table_and_its_clock():
    trained = ln.QLearning(discount=0, decay=1e-3, initial=0, pretrain=3000)
    options = {"rounds": 1, "seeds": [0, 1], "scaling": "none"}
    play = ln.simulate(DILEMMA, [trained, ln.QLearning(discount=0, initial=0)], **options)
    assert (play.policies[0] == 1).all() and (play.q_values[0][..., 1] > 0.9).all()
    assert np.count_nonzero(play.q_values[1]) <= 2
    np.testing.assert_allclose(play.strategies[0][:, 0, 0], np.exp(-3.001) / 2)
    assert (play.q_values[0][0] != play.q_values[0][1]).any()


def test_rounds_without_the_rival_are_situations_of_their_own():
    learner = ln.QLearning(initial=0)
    play = ln.simulate(bg.preset("O3"), learner, rounds=5000, entry=[0, 4999])
    # Only the first round starts from a situation in which both firms are present.
    assert play.q_values[0].shape == (1, 21, 21, 21) and np.count_nonzero(play.q_values[0]) <= 1


def test_a_table_that_cannot_fit_is_refused():
    many = bg.preset("O2", players=10)
    with pytest.raises(gt.LimitError, match="memory=0"):
        ln.simulate(many, "q-learning", rounds=10)
    assert ln.simulate(many, "q-learning:memory=0", rounds=10).q_values[9].shape == (1, 21)


def test_only_q_learners_have_cycles():
    with pytest.raises(gt.GameError, match="player 1 is not a Q-learner"):
        ln.limit_cycles(ln.simulate(DILEMMA, "q-learning,exp3", rounds=10))
