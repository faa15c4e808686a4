"""The checker accepts true claims about equilibria, says what they prove, and rejects others."""

from fractions import Fraction

import numpy as np
import pytest

import gametheory as gt

BATTLE = gt.Game([[[3, 0], [0, 2]], [[2, 0], [0, 3]]])
MIXED = [["3/5", "2/5"], ["2/5", "3/5"]]
EVEN = [["1/2", "1/2"]] * 2


def check(game, kind, **claim):
    return gt.Certificate(game, [{"kind": kind, **claim}]).check()


def test_a_list_is_not_said_to_be_whole():
    [sentence] = check(BATTLE, "nash", profiles=[MIXED]).statements
    assert "does not prove that there are no others" in sentence


@pytest.mark.parametrize(
    ("profiles", "reason"),
    [
        ([MIXED, EVEN], "deviating from profile 1"),
        ([MIXED, MIXED], "twice"),
        ([[[1, 0], [0, 1]]], "deviating"),
        ([[[2, 0], [1, 0]]], "sum to 1"),
        ([[[2, -1], [1, 0]]], "negative"),
        ([[[1], [1, 0]]], "length 2"),
    ],
)
def test_false_lists(profiles, reason):
    assert reason in check(BATTLE, "nash", profiles=profiles).reason


def test_regret():
    assert check(BATTLE, "nash-regret", profile=EVEN, regret="1/4")
    assert "1/4" in check(BATTLE, "nash-regret", profile=EVEN, regret="1/5").reason


def near(p):
    return [[1 - Fraction(p), Fraction(p)]] * 3


@pytest.mark.parametrize(
    ("p", "error", "reason"),
    [
        ("0.41421356", "1e-7", None),
        ("0.41421356", "1e-9", "too far"),
        ("0.415", "1e-7", "too far"),
        ("0.41421356", "0.3", "contraction"),
        ("0.41421356", "0.5", "out of range"),
        ("0.41421356", "0", "out of range"),
        ("1", "1e-7", "pure"),
    ],
)
def test_enclosures(irrational, p, error, reason):
    result = check(irrational, "nash-enclosure", profile=near(p), error=Fraction(error))
    assert result.valid if reason is None else reason in result.reason


def test_an_enclosure_must_beat_the_unused_actions(irrational):
    profile = near("0.41421356")
    profile[0] = [*profile[0], 0]
    for bonus, valid in ((-1, True), (0, True), (1, False)):
        game = gt.Game([np.concatenate([t, t[:1] + bonus]) for t in irrational.numerators])
        assert check(game, "nash-enclosure", profile=profile, error="1/10000000").valid is valid


def test_an_enclosure_needs_a_regular_root():
    result = check(gt.Game(np.zeros((2, 2, 2), int)), "nash-enclosure", profile=EVEN, error="1/99")
    assert "singular" in result.reason
