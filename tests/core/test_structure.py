import itertools
from fractions import Fraction as F

import numpy as np
import pytest

import bertrand_games as bg
import gametheory as gt
from gametheory import generators

TESTS = [
    *(lambda g, k=k: gt.potential(g, kind=k) for k in ("exact", "weighted", "ordinal")),
    *(
        lambda g, k=k: gt.supermodularity(g, kind=k)
        for k in ("differences", "log", "single-crossing")
    ),
    gt.symmetry,
    gt.constant_sum,
]


@pytest.fixture(scope="module")
def varied(random_games):
    games = [game for game in random_games if game.floats[0].size <= 25]
    for seed, shape in itertools.product(range(6), [(2, 2), (3, 3), (2, 2, 2)]):
        shared = generators.potential(shape, seed=seed, low=1, high=5)
        rising = generators.supermodular(shape, seed=seed, high=2).floats.astype(int)
        pairs = generators.integer(shape, seed=seed, high=1).floats.astype(int)
        games += [
            shared,
            gt.Game.from_integers(shared.numerators, [3, 5, 7][: len(shape)]),
            gt.Game(shared.floats**3),
            gt.Game(rising),
            gt.Game(2 ** (rising - rising.min()).astype(object)),
            gt.Game(rising, values=[range(m, 0, -1) for m in shape]),
            gt.Game(pairs + 1),
            generators.symmetric(shape, seed=seed),
            generators.zero_sum(shape, seed=seed),
        ]
    return games


@pytest.mark.parametrize("test", TESTS)
def test_the_checker_confirms_both_answers_and_rejects_the_opposite(varied, test):
    answers = set()
    for game in varied:
        result = test(game)
        verdict = result.certificate.check()
        assert verdict.valid, verdict.reason
        assert (": yes" in str(result)) == result.holds
        data = result.certificate.to_dict()
        [claim] = data["claims"]
        claim |= (
            {"holds": not result.holds} if "holds" in claim else {"value": None if result else 0}
        )
        assert not gt.check_certificate(data)
        answers.add(result.holds)
    assert answers == {True, False}


@pytest.mark.parametrize("test", TESTS)
def test_robust_answers_survive_any_move_within_the_radius(varied, perturbed, test):
    robust = 0
    for seed, exact in enumerate(varied):
        game = gt.Game(exact.numerators, radius=F(1, 4))
        if (result := test(game)).robust:
            assert test(perturbed(game, seed)).holds == result.holds
            robust += 1
    assert 0 < robust < len(varied)


def test_weights_that_only_three_pairs_together_rule_out():
    a, b, c = np.indices((2, 2, 2))
    assert gt.potential(
        gt.Game([a * b + a * c, 2 * (a * b + b * c), 3 * (a * c + b * c)]), kind="weighted"
    ).weights == (1, 2, 3)
    result = gt.potential(
        gt.Game([a * b + a * c, a * b + b * c, a * c + 2 * b * c]), kind="weighted"
    )
    assert (result.holds, len(result.cycles)) == (False, 3)
    assert result.certificate.check()


def test_markets():
    def all_or_nothing(*prices):
        return bg.Market(bg.AllOrNothing(), prices=prices, costs=[0, 0]).game()

    for test in (gt.potential, gt.supermodularity):
        assert test(all_or_nothing(0.1, 0.2))
        assert not test(all_or_nothing(0.1, 0.2, 0.3))
        assert test(bg.preset("O2", players=3).game())
        assert not test(bg.preset("O3").game())
    above_cost = gt.supermodularity(bg.preset("O3").game().restrict([range(1, 21)] * 2), kind="log")
    assert above_cost.holds and above_cost.robust


@pytest.mark.parametrize("shape", [(4,), (3, 3), (3, 3, 3), (2, 2, 2, 2)])
def test_generators_keep_their_promises(shape):
    for seed in range(10):
        assert gt.potential(generators.potential(shape, seed=seed))
        assert gt.supermodularity(generators.supermodular(shape, seed=seed))
        assert gt.symmetry(generators.symmetric(shape, seed=seed))
        assert gt.constant_sum(generators.zero_sum(shape, seed=seed)).value == 0
        solvable = generators.dominance_solvable(shape, seed=seed)
        assert gt.iterated_dominance(solvable, by="pure").reduced_game().shape == (1,) * len(shape)
    assert generators.uniform(shape, seed=1) == generators.uniform(shape, seed=1)
    assert generators.uniform(shape, seed=1) != generators.uniform(shape, seed=2)


@pytest.mark.parametrize("correlation", [-0.5, 0, 0.8])
def test_covariant_games_have_their_correlation(correlation):
    payoffs = generators.covariant((20, 20, 20), seed=0, correlation=correlation).floats
    wanted = correlation + (1 - correlation) * np.eye(3)
    assert np.cov(payoffs.reshape(3, -1)) == pytest.approx(wanted, abs=0.06)


def test_classics_have_their_textbook_equilibria():
    found = {name: gt.pure_nash(generators.classic(name)) for name in generators.CLASSICS}
    assert found["prisoners-dilemma"] == [(1, 1)]
    assert found["travellers-dilemma"] == [(0, 0)]
    assert found["chicken"] == [(0, 1), (1, 0)]
    assert found["stag-hunt"] == found["battle-of-the-sexes"] == [(0, 0), (1, 1)]
    assert found["shapley"] == found["matching-pennies"] == found["rock-paper-scissors"] == []
