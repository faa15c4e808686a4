"""A key changes with whatever can change a result, and with nothing else."""

import functools
import threading

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt
import learners as ln
from learners.sweeps.keys import Describer
from learners.sweeps.plan import entries_of


def key(source, learners="exp3", **keys):
    return entries_of([ln.Setting(source, learners, rounds=50, **keys)], Describer())[0].key


def test_spellings_labels_and_seeds_play_no_part(dilemma):
    renamed = gt.Game(dilemma.floats, title="other", actions=[["C", "D"]] * 2)
    same = [
        key(renamed, labels={"a": 1}, seeds=[5]),
        key(dilemma, [ln.Exp3(epsilon=0.05), "exp3:rate=0.01"]),
        key(dilemma, options={"entry": [0, 0], "tail": 1000, "noise": None}),
    ]
    assert set(same) == {key(dilemma)}


def test_every_setting_plays_a_part(dilemma):
    market = bg.preset("O2")
    keys = [
        key(dilemma),
        key(gt.Game(dilemma.floats / 2)),
        key(gt.Game(dilemma.floats, values=[[1, 2]] * 2)),
        key(gt.Game(np.array(dilemma.numerators, object) * 10**30)),
        key(dilemma, ["exp3", "mwu"]),
        key(dilemma, ["mwu", "exp3"]),
        key(dilemma, options={"bias": [[0, 1], None]}),
        key(dilemma, options={"scaling": (0, 9)}),
        key(market),
        key(bg.preset("O2'")),
        key(market, options={"entry": [0, 5]}),
        key(market, options={"noise": ln.UniformNoise(0.1)}),
        key(market, options={"noise": ln.UniformNoise(0.2)}),
    ]
    assert len(set(keys)) == len(keys)


CODE = """
LEVEL = 1
def helper(x): return x + 2
def measure(play, scale=3): return {"x": [helper(LEVEL) * scale for _ in range(4)]}
class Mine:
    step = 5
    def __init__(self): self.start_at = 6
    def choose(self): return 7
"""


@pytest.mark.parametrize("digit", "1234567")
def test_editing_a_users_code_makes_a_new_key(digit):
    def described(code):
        scope = {"__name__": "notebook"}
        exec(code, scope)
        return Describer()([scope["measure"], scope["Mine"]()])

    assert described(CODE) == described("# a comment\n" + CODE)
    assert described(CODE) != described(CODE.replace(digit, "9"))


def test_closures_and_partials_are_told_apart():
    def closure(level):
        return lambda play: level

    made = [closure(1), closure(2), functools.partial(closure, 1), functools.partial(closure, 2)]
    assert len({str(Describer()(function)) for function in made}) == 4


def test_what_cannot_be_described_is_refused():
    with pytest.raises(gt.GameError, match="holds a lock"):
        Describer()(functools.partial(print, threading.Lock()))
