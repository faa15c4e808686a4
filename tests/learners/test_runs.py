"""What decides a run, and what is recorded of it."""

import tracemalloc

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt
import learners as ln
from learners.engine import runner

EVERYONE = [*map(ln.learner_from, ln.LEARNERS), ln.RegretMatching(internal=True)]
EVERYONE[list(ln.LEARNERS).index("q-learning")] = ln.QLearning(memory=0, decay=2e-3, pretrain=50)
CROWD = bg.preset("O2", players=len(EVERYONE))
RULES = {
    "rounds": 1500,
    "noise": ln.UniformNoise(0.05),
    "entry": [0, 1, 700] + [0] * (len(EVERYONE) - 3),
}


@pytest.fixture(scope="module")
def crowd():
    return ln.simulate(CROWD, EVERYONE, seeds=[3, 2**100, 0, 8], counterfactuals=True, **RULES)


def test_a_run_depends_on_its_own_seed_only(crowd, assert_same_run):
    single = ln.simulate(CROWD, EVERYONE, seeds=[0], counterfactuals=True, **RULES)
    assert_same_run(crowd, single, rows=(2, 0))
    assert (crowd.actions[0] != crowd.actions[2]).any(axis=0).all()


def test_workers_change_nothing(crowd, assert_same_run):
    play = ln.simulate(CROWD, EVERYONE, seeds=crowd.seeds, workers=3, counterfactuals=True, **RULES)
    for row in range(4):
        assert_same_run(crowd, play, rows=(row, row))


@pytest.mark.parametrize("name, value", [("_CHUNK_SECONDS", 0), ("_FIRST_CHUNK", 10**6)])
def test_chunks_change_nothing(crowd, assert_same_run, monkeypatch, name, value):
    monkeypatch.setattr(runner, name, value)
    play = ln.simulate(CROWD, EVERYONE, seeds=[3], counterfactuals=True, **RULES)
    assert_same_run(crowd, play)


@pytest.mark.parametrize(
    "recording",
    [{"every": 7, "checkpoints": 1}, {"every": None, "tail": 1}, {"checkpoints": 1500, "tail": 77}],
)
def test_recording_changes_nothing(crowd, recording):
    play = ln.simulate(CROWD, EVERYONE, seeds=[3], **RULES, **recording)
    actions = crowd.actions[0]
    kept = actions[:: play.every] if play.every else actions[:0]
    np.testing.assert_array_equal(play.actions[0], kept)
    np.testing.assert_array_equal(play.tail_actions[0], actions[-recording.get("tail", 1000) :])
    for ours, theirs in zip(play.counts, crowd.counts, strict=True):
        np.testing.assert_array_equal(ours[0].sum(axis=0), theirs[0].sum(axis=0))


def test_a_longer_run_starts_like_a_shorter_one(crowd):
    play = ln.simulate(CROWD, EVERYONE, seeds=[3], **RULES | {"rounds": 801})
    np.testing.assert_array_equal(play.actions[0], crowd.actions[0, :801])


def test_the_random_streams_are_pinned():
    """Stored sweeps and published seeds mean these runs. Player 0 draws two numbers a round."""
    words = np.random.SeedSequence(11).generate_state(24, np.uint64)
    game = gt.Game([np.zeros((50, 50))] * 2)
    play = ln.simulate(game, ln.EpsilonGreedy(epsilon=1), rounds=20, seeds=[11])
    for player in (0, 1):
        stream = np.random.SFC64()
        stream.state = stream.state | {"state": {"state": words[12 * player :][:4]}}
        expected = np.random.Generator(stream).random(40)[1::2] * 50
        np.testing.assert_array_equal(play.actions[0, :, player], expected.astype(int))


def test_summaries_agree_with_the_actions(uneven, alternatives):
    marks, sets = [1, 10, 999, 2500], [[[0, 4, 8], [0, 1, 2], [1]], [range(9), [2], [0, 1]]]
    bias = np.arange(9) / 4
    play = ln.simulate(
        uneven,
        "exp3,mwu:rate=0.01,thompson",
        rounds=3000,
        seeds=[1, 2],
        bias=[bias, None, None],
        checkpoints=marks,
        tail=1100,
        joint=True,
        watch=sets,
        counterfactuals=True,
    )
    assert play.checkpoints.tolist() == [*marks, 3000] and play.shape == (9, 3, 2)
    actions = play.actions[1]
    paid = uneven.floats[:, *actions.T].T
    np.testing.assert_array_equal(play.tail_payoffs[1], paid[-1100:])
    for block, (start, end) in enumerate(zip([0, *marks], play.checkpoints, strict=True)):
        joint = np.zeros(uneven.shape, int)
        np.add.at(joint, tuple(actions[start:end].T), 1)
        np.testing.assert_array_equal(play.joint[1, block], joint)
        np.testing.assert_allclose(play.payoffs[1, block], paid[start:end].mean(axis=0))
        assert play.hits[1, block].tolist() == [joint[np.ix_(*one)].sum() for one in sets]
        for i, m in enumerate(uneven.shape):
            taken, could = (
                np.eye(m)[actions[:end, i]],
                alternatives(uneven.floats, actions[:end], i),
            )
            np.testing.assert_array_equal(play.counts[i][1, block], taken[start:].sum(axis=0))
            np.testing.assert_allclose(play.counterfactuals[i][1, block], taken.T @ could)
            rewards = (could - uneven.floats[i].min()) / np.ptp(uneven.floats[i])
            sums = rewards.sum(axis=0) + (bias if i == 0 else 0)
            np.testing.assert_allclose(play.reward_sums[i][1, block], sums)


def test_a_market_plays_like_its_table():
    market = bg.preset("O2'")
    lineup, options = "mwu,exp3", {"rounds": 300, "scaling": (-1, 1)}
    by_formula, by_table = (ln.simulate(x, lineup, **options) for x in (market, market.game()))
    np.testing.assert_array_equal(by_formula.actions, by_table.actions)
    np.testing.assert_allclose(by_formula.tail_payoffs, by_table.tail_payoffs, atol=1e-15)


@pytest.mark.parametrize("name", ln.LEARNERS)
def test_a_lone_player_finds_the_best_of_many_actions(name):
    payoffs = np.zeros(130)  # more than fit in a byte
    payoffs[129] = 1
    tuned = {"q-learning": ":memory=0:decay=1e-3:initial=20", "mean-based-exp3": ":rate=9"}
    play = ln.simulate(gt.Game([payoffs]), name + tuned.get(name, ""), rounds=20_000, every=3)
    assert np.bincount(play.actions[0, -1000:, 0]).argmax() == 129


@pytest.mark.parametrize("name", ln.LEARNERS)
def test_a_player_with_one_action_plays_it(name):
    play = ln.simulate(gt.Game([[[1, 2]], [[0, 5]]]), name, rounds=200)
    assert (play.actions[..., 0] == 0).all() and play.counts[1][0, :, 1].sum() > 50


@pytest.mark.parametrize("firms", [1, 24, 32])
def test_any_number_of_firms_plays_without_a_table(firms):
    market = bg.preset("O2").alone(0) if firms == 1 else bg.preset("O2", players=firms)
    play = ln.simulate(market, "mwu:rate=10", rounds=2000, tail=3)
    for profile, paid in zip(play.tail_actions[0], play.tail_payoffs[0], strict=True):
        prices = [market.values[i][a] for i, a in enumerate(profile)]
        np.testing.assert_allclose(paid, np.array(market.profits(prices), float))
    best = 8 if firms > 1 else 5  # the Nash price 0.4, and the lone firm's 0.25
    assert np.median(play.actions[0, -200:]) == best


def test_memory_is_flat_without_actions():
    def peak(rounds, every):
        tracemalloc.start()
        try:
            ln.simulate(bg.preset("O2"), "epsilon-greedy", rounds=rounds, every=every)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1, None)  # compiles
    short = peak(10_000, None)
    assert peak(2_000_000, None) < 1.2 * short < short + 3_000_000 < peak(2_000_000, 1)


def test_the_record_is_read_only_and_prints(crowd):
    with pytest.raises(ValueError, match="read-only"):
        crowd.counts[0][0] = 0
    text = str(crowd)
    assert "4 seeds of 1,500 rounds" in text and "regret-matching:internal=true" in text
