import threading
from dataclasses import dataclass

import numpy as np
import pytest

import gametheory as gt
import learners as ln

DILEMMA = gt.Game([[[3, 0], [4, 1]], [[3, 4], [0, 1]]])
FAVOURITE = 0


class Restless:
    """Moves to its next action whenever a reward is below `aspiration`."""

    def __init__(self, aspiration=0.6):
        self.aspiration, self.action = aspiration, 0

    def start(self, actions, rng):
        self.actions = actions

    def choose(self):
        return self.action

    def update(self, action, reward):
        self.action = (action + (reward < self.aspiration)) % self.actions

    def strategy(self):
        return np.eye(self.actions)[self.action]


class Dice(Restless):
    def start(self, actions, rng):
        self.actions, self.rng = actions, rng

    def choose(self):
        return self.rng.integers(self.actions)


def stay(state, m, t, rng):
    return int(state[1])


def move_on(state, m, t, action, reward):
    state[1] = (action + (reward < state[0])) % m


def certain(state, m, t, out):
    for a in range(m):
        out[a] = a == state[1]


@dataclass(frozen=True, kw_only=True)
class CompiledRestless(ln.Learner):
    kernel = ln.Kernel(stay, move_on, certain)
    aspiration: float = 0.6

    def initial_state(self, seat):
        return np.array([self.aspiration, 0])


def compiled(choose, state=(0.0, 0.0)):
    class Mine(ln.Learner):
        kernel = ln.Kernel(choose, move_on)

        def initial_state(self, seat):
            return state

    return Mine()


@pytest.mark.parametrize("aspiration", [0.6, 0.8])
def test_a_rule_plays_the_same_plain_or_compiled(uneven, assert_same_run, aspiration):
    plain, quick = (
        ln.simulate(uneven, [mine, "exp3", mine], rounds=1000, noise="uniform:5")
        for mine in (Restless(aspiration), CompiledRestless(aspiration=aspiration))
    )
    assert_same_run(plain, quick)
    assert len(np.unique(plain.actions[0, :, 0])) > 2


def test_every_run_and_seat_gets_its_own_copy_and_generator(assert_same_run):
    mine = Dice()
    play = ln.simulate(DILEMMA, mine, rounds=200, seeds=range(4), workers=2)
    assert not hasattr(mine, "rng")
    assert len({row.tobytes() for run in play.actions for row in run.T}) == 8
    assert_same_run(play, ln.simulate(DILEMMA, mine, rounds=200, seeds=[3]), rows=(3, 0))
    assert "Dice" in str(play)


def test_choose_and_update_are_enough():
    class Cooperator:
        def choose(self):
            return 0

        def update(self, action, reward):
            pass

    play = ln.simulate(DILEMMA, [Cooperator(), ln.MWU()], rounds=2000)
    assert play.strategies[0] is None and (play.tail_actions == [0, 1]).all()


@pytest.mark.parametrize("method", ["start", "choose", "update", "strategy"])
def test_a_learners_exception_reaches_the_caller(method):
    broken = type("Broken", (Restless,), {method: lambda *_: 1 / 0})
    endless = {"rounds": 10**15, "every": None, "checkpoints": [5]}
    with pytest.raises(ZeroDivisionError):
        ln.simulate(DILEMMA, ["mwu", broken()], seeds=range(3), workers=2, **endless)


@pytest.mark.parametrize(
    "members, message",
    [
        ({"choose": lambda self: 2}, r"player 1 \(Broken\) chose 2, .* from 0 to 1"),
        ({"choose": lambda self: 1.0}, "chose 1.0"),
        ({"choose": lambda self: None}, "chose None"),
        ({"update": lambda self, reward: None}, r"update\(action, reward\)"),
        ({"feedback": "full"}, r"update\(action, reward, rewards\)"),
        ({"feedback": "all"}, "feedback of Broken"),
        ({"strategy": lambda self: [0.5, 0.6]}, "2 probabilities that sum to 1"),
        ({"__init__": lambda self: setattr(self, "x", threading.Lock())}, "cannot be copied"),
    ],
)
def test_a_plain_learners_mistake_is_named(members, message):
    with pytest.raises(gt.GameError, match=message):
        ln.simulate(DILEMMA, ["mwu", type("Broken", (Restless,), members)()], rounds=10)


def test_a_plain_learner_takes_no_bias():
    with pytest.raises(gt.GameError, match="sets its own bias"):
        ln.simulate(DILEMMA, Restless(), rounds=10, bias=[[0, 1], None])


def asserting(state, m, t, rng):
    assert t < 5
    return 0


@pytest.mark.parametrize(
    "choose, message",
    [
        (lambda state, m, t, rng: t, r"player 0 \(Mine\) chose 2"),
        (lambda state, m, t, rng: state[1], "an action is an int"),
        (lambda state, m, t, rng: len(state), "only indexing"),
        (lambda state, m, t, rng: np.random.randint(m), "ignore the run's seed"),
        (asserting, "asserting has a raise or an assert"),
    ],
)
def test_a_compiled_learners_mistake_is_named(choose, message):
    with pytest.raises(gt.GameError, match=message):
        ln.simulate(DILEMMA, compiled(choose), rounds=10)


def test_a_state_must_be_a_row_of_numbers():
    with pytest.raises(gt.GameError, match="one-dimensional"):
        ln.simulate(DILEMMA, compiled(stay, state=None), rounds=10)


def test_a_kernel_sees_a_constant_that_has_changed(monkeypatch, tmp_path):
    ln.simulate(DILEMMA, "mwu", rounds=1)
    monkeypatch.setenv("GAMECHECK_CACHE", str(tmp_path))  # so that numba really compiles both
    mine = compiled(lambda state, m, t, rng: FAVOURITE)
    for favourite in (0, 1):
        monkeypatch.setitem(globals(), "FAVOURITE", favourite)
        assert (ln.simulate(DILEMMA, mine, rounds=3).actions == favourite).all()
