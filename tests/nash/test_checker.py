"""The checker accepts true claims about equilibria, says what they prove, and rejects others."""

import json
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


def test_an_enclosure_is_never_stated_tighter_than_it_is(irrational):
    result = check(irrational, "nash-enclosure", profile=near("0.41421356"), error="1/3000000")
    assert "within 3.33334e-7 of it" in result.statements[0]


def test_an_accepted_enclosure_holds_an_equilibrium():
    """Move profiles, bounds and payoffs. The solver's list is the judge of what is accepted."""
    rng, verdicts = np.random.default_rng(0), []
    for seed in range(25):
        game = gt.generators.covariant((2, 2, 2), seed=seed, correlation=-0.45)
        profile = gt.nash_equilibria(game).equilibria[-1]
        nudges = rng.integers(-(10**6), 10**6, (3, 2, 2, 2)) // 10 ** rng.integers(0, 4)
        other = gt.Game(np.array(game.numerators) + nudges)
        listed = gt.nash_equilibria(other)
        assert listed.complete
        for _ in range(12):
            shifts = [
                Fraction(int(k), 10 ** int(rng.integers(3, 7))) for k in rng.integers(-9, 9, 3)
            ]
            moved = [
                [p + shift, q - shift] if p and q else [p, q]
                for (p, q), shift in zip(profile, shifts, strict=True)
            ]
            error = Fraction(1, 2 ** int(rng.integers(2, 14)))
            verdicts.append(check(other, "nash-enclosure", profile=moved, error=error).valid)
            distance = min(np.abs(np.array(x) - np.array(moved)).max() for x in listed)
            assert distance <= error or not verdicts[-1]
    assert 10 < sum(verdicts) < len(verdicts) - 10


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)


def test_junk_anywhere_in_a_claim_is_rejected(irrational):
    claims = [
        {"kind": "nash", "profiles": [near(0)]},
        {"kind": "nash-enclosure", "profile": near("0.41421356"), "error": "1/10000000"},
        {"kind": "nash-regret", "profile": near("1/2"), "regret": "1/8"},
    ]
    data = json.loads(json.dumps(gt.Certificate(irrational, claims).to_dict()))
    assert gt.check_certificate(data).valid
    junk = [None, True, 0.5, -1, "", "1/0", "1e-9", "9" * 5000, {}, [[]], [None] * 2, "nash"]
    for holder, key in places(data["claims"]):
        original = holder[key]
        for holder[key] in junk:
            assert gt.check_certificate(data).valid is (holder[key] == original)
        holder[key] = original
