import sys
from fractions import Fraction

import numpy as np
import pytest

import gametheory as gt


def random_game(shape, seed=0, **labels):
    tables = np.random.default_rng(seed).integers(-999, 999, (len(shape), *shape))
    return gt.Game.from_integers(tables, 100, **labels)


SHAPES = [(3,), (2, 3), (1, 2), (2, 3, 4), (2, 2, 2), (3, 1, 2, 2)]


def assert_same_payoffs(game, payoffs_at):
    for profile in np.ndindex(game.shape):
        assert list(payoffs_at(profile)) == game.floats[:, *profile].tolist()


def test_nashpy():
    nashpy = pytest.importorskip("nashpy")
    game = random_game((2, 3))
    other = gt.to_nashpy(game)
    assert_same_payoffs(game, lambda at: other[np.eye(2)[at[0]], np.eye(3)[at[1]]])
    assert gt.from_nashpy(other) == game
    assert gt.from_nashpy(nashpy.Game([[1, 2]])) == gt.Game([[[1, 2]], [[-1, -2]]])
    with pytest.raises(gt.GameError, match=r"expected a nashpy\.Game, not a gametheory\.Game"):
        gt.from_nashpy(game)


@pytest.mark.parametrize("shape", SHAPES)
def test_quantecon(shape, tmp_path):
    theory = pytest.importorskip("quantecon.game_theory")
    game = random_game(shape)
    other = gt.to_quantecon(game)
    assert_same_payoffs(game, lambda at: other[at] if at[1:] else [other[at[0]]])
    assert gt.from_quantecon(other) == game
    if len(shape) > 1 and hasattr(theory, "from_gam"):
        gt.write_game(game, tmp_path / "g.gam")
        assert gt.from_quantecon(theory.from_gam(str(tmp_path / "g.gam"))) == game


@pytest.mark.parametrize("shape", SHAPES)
def test_openspiel(shape):
    pytest.importorskip("pyspiel")
    game = random_game(
        shape, actions=["abcd"[:m].replace("", " ").split() for m in shape], title="é"
    )
    other = gt.to_openspiel(game)

    def play(profile):
        state = other.new_initial_state()
        state.apply_actions(list(profile))
        return state.returns()

    assert_same_payoffs(game, play)
    assert gt.from_openspiel(other) == game


def test_openspiels_own_games():
    spiel = pytest.importorskip("pyspiel")
    game = gt.from_openspiel(spiel.load_game("matrix_rps"))
    assert game.payoff(0, (game.actions[0].index("Paper"), game.actions[1].index("Rock"))) == 1
    blotto = gt.from_openspiel(spiel.load_game("blotto(coins=4,fields=3)"))
    assert blotto.shape == (15, 15)
    assert (blotto.floats[0] == -blotto.floats[0].T).all()
    assert blotto.floats.any()
    with pytest.raises(gt.GameError, match="one-shot"):
        gt.from_openspiel(spiel.load_game("kuhn_poker"))


@pytest.mark.parametrize("shape", SHAPES)
def test_gambit(shape, tmp_path):
    gambit = pytest.importorskip("pygambit")
    tables = np.random.default_rng(0).integers(-99, 99, (len(shape), *shape))
    game = gt.Game.from_integers(tables, 21, title='a "b"')
    others = [gt.to_gambit(game)]
    for layout in ("payoffs", "outcomes"):
        gt.write_game(game, tmp_path / "g.nfg", layout=layout)
        others.append(gambit.read_nfg(str(tmp_path / "g.nfg")))
    for other in others:
        for i, table in enumerate(other.to_arrays()):
            assert all(Fraction(table[at]) == game.payoff(i, at) for at in np.ndindex(shape))
        assert gt.from_gambit(other) == game


def test_gambit_gets_labels_that_it_accepts():
    pytest.importorskip("pygambit")
    with pytest.warns(gt.FormatWarning, match="'Café' becomes 'Cafe'"):
        other = gt.to_gambit(gt.Game([[1, 2, 3]], actions=[["Café", "Cafe", "a\\"]]))
    assert gt.from_gambit(other).actions == (("Cafe", "Cafe (2)", "a/"),)


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "nashpy", None)
    with pytest.raises(gt.GameError, match="pip install nashpy"):
        gt.to_nashpy(random_game((2, 2)))


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (gt.Game([[["1/3"]], [[0]]]), "rounded"),
        (gt.Game([[[2**60 + 1]], [[0]]]), "rounded"),
        (gt.Game([[[1]], [[0]]], radius="1e-9"), "radius"),
    ],
)
def test_changed_numbers_are_reported(game, message):
    pytest.importorskip("nashpy")
    with pytest.warns(gt.FormatWarning, match=message):
        gt.to_nashpy(game)


@pytest.mark.filterwarnings("error")
def test_floats_go_out_as_they_came_in():
    floats = np.random.default_rng(0).normal(size=200)
    assert gt.to_pandas(gt.Game([floats]))["Player 0 payoff"].tolist() == floats.tolist()


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_pandas_and_back_through_its_csv(tmp_path, shape, index):
    game = random_game(shape)
    gt.to_pandas(game).to_csv(tmp_path / "g.csv", index=index)
    assert gt.read_game(tmp_path / "g.csv") == game


def test_pandas_can_be_exact():
    frame = gt.to_pandas(gt.Game([[["1/3"]], [[2]]], players=["A", "A"], radius=1), exact=True)
    assert frame.to_numpy().tolist() == [["0", "0", Fraction(1, 3), 2]]
    assert frame.attrs["radius"] == 1
