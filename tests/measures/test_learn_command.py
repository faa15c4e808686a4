import json

import pytest

import gametheory as gt
import learners as ln
from proofs_check.cli.main import main


@pytest.fixture
def learn(capsys):
    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as stopped:
            main(["learn", *map(str, arguments)])
        out, err = capsys.readouterr()
        assert stopped.value.code == status, err
        return json.loads(out) if "--json" in arguments else out if status == 0 else err

    return run


def test_mwu_converges_in_o2_with_default_options(learn):
    verdict = learn("O2", "--learners", "mwu,mwu").splitlines()[-1]
    assert verdict.startswith("Play converged") and "0.95" in verdict and "95%" in verdict


def test_mean_based_exp3_is_not_there_yet(learn):
    text = learn("O2", "--learners", "mean-based-exp3", "--rounds", "5e4", "--seeds", 3)
    assert text.splitlines()[-1].startswith("Not yet")


def test_json_holds_every_measure_and_agrees_with_the_library(learn):
    import bertrand_games as bg

    options = ["--noise", "uniform:0.1", "--entry", "0,500", "--rounds", "4_000", "--seed", 7]
    data = learn("O2", *options, "--seeds", 2, "--audit", "--regret", "--theorem", "--json")
    play = ln.simulate(
        bg.preset("O2"), "mwu", rounds=4000, seeds=[7, 8], noise="uniform:0.1", entry=[0, 500]
    )
    expected = ln.convergence(play, [[8], [8]]).time_average.per_seed[:, -1]
    assert data["convergence"]["time_average"]["final"] == expected.tolist()
    assert data["target"] == [[8], [8]] and data["audit"]["within"] == [True, True]
    assert data["theorem"]["constants"]["delta"] == "3/4000"
    assert data["entry_times"]["profiles"] == [441, 64, 9, 1]
    assert data["regret"]["cce_gap"]["mean"][-1] > 0 and data["notes"] == {}


def test_ten_firms_need_no_table(learn):
    data = learn("O2", "--firms", 10, "--rounds", 2000, "--seeds", 2, "--regret", "--json")
    assert data["target"] == [[8]] * 10 and len(data["indices"]["price"]["mean"][-1]) == 10
    assert "limit profiles" in learn("O2", "--firms", 10, "--theorem", status=2)


def test_the_nash_target_is_a_set_of_profiles(learn):
    data = learn("O3", "--target", "nash", "--rounds", 100, "--json")
    assert data["target"] == [[9, 9], [10, 10]]


def test_more_rounds_of_elimination_than_the_engine_can_watch(learn):
    market = ["--demand", "all-or-nothing", "--prices", "0.002:0.3:70"]
    data = learn(*market, "--rounds", 200, "--seeds", 1, "--json")
    assert len(data["entry_times"]["profiles"]) > 63


def test_a_game_in_which_everything_survives_says_so(learn):
    text = learn("matching-pennies", "--rounds", 100, "--theorem")
    assert "any play converges" in text and "holds for any play" in text


def test_figures_keep_labels_as_text(learn, tmp_path):
    labels = [[r"$\frac$", "_b"]] * 2
    game = gt.Game([[[1, 1], [0, 0]]] * 2, actions=labels, players=["_$", "$"], title=r"$\x$")
    gt.write_game(game, tmp_path / "game.json")
    learn(tmp_path / "game.json", "--rounds", 300, "--audit", "--plot", tmp_path / "run.png")
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    legend = ln.plot_play(ln.simulate(game, "mwu", rounds=9)).axes[0].get_legend()
    assert len(legend.get_texts()) == 4


def test_the_figure_draws_prices_levels_and_curves(staggered):
    result = ln.convergence(staggered, [[2], [2]])
    prices, shares = ln.plot_play(staggered, result, levels={"Nash": (0.4, 0.4)}).axes
    drawn = {line.get_label(): line.get_ydata() for line in (*prices.lines, *shares.lines)}
    assert drawn["Firm 1: mwu"][-1] == pytest.approx(ln.running_values(staggered).mean[-1, 1])
    assert drawn["Nash"][0] == 0.4
    assert drawn["time average: not yet"][-1] == result.time_average.mean[-1]


def test_list_and_help_name_every_learner(learn):
    listed, manual = learn("--list"), learn("--help")
    assert all(name in listed and name in manual for name in ln.LEARNERS)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--learners mwv", "Did you mean 'mwu'"),
        ("--learners mwu,mwu,mwu", "--firms 3"),
        ("--rounds 1.5", "--rounds"),
        ("--rounds many", "--rounds"),
        ("--seeds 0", "--seeds"),
        ("--seeds 1000000000000", "limit"),
        ("--entry 0", "length 2"),
        ("--entry 0,2e6", "entry of player 1"),
        ("--threshold 95", "--threshold"),
        ("--target ce", "--target"),
        ("--beta 0.1", "--theorem"),
        ("--theorem --beta 0.1", "beta must lie"),
        ("--plot run.gif", ".png"),
        ("--plot nowhere/run.png", "no such folder"),
    ],
)
def test_bad_input_is_refused_before_playing(learn, monkeypatch, options, message):
    monkeypatch.setattr(ln, "simulate", lambda *_, **__: pytest.fail("it played"))
    assert message in learn("O2", *options.split(), status=2)
