import inspect
import json
from pathlib import Path

import pytest

import bertrand_games as bg
import gametheory as gt
from proofs_check.cli.game_options import READ_OPTIONS
from proofs_check.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples" / "games"


@pytest.fixture
def convert(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def convert(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["convert", *map(str, arguments)])
        return stop.value.code, *capsys.readouterr()

    return convert


def test_every_option_of_read_game_is_a_flag():
    assert set(READ_OPTIONS) == set(inspect.signature(gt.read_game).parameters) - {"path"}


@pytest.mark.parametrize(
    ("name", "flags", "shape"),
    [
        ("prisoners-dilemma.csv", [], [2, 2]),
        ("rock-paper-scissors.csv", ["--zero-sum"], [3, 3]),
        ("three-firms.csv", [], [2, 2, 2]),
        ("stag-hunt.nfg", [], [2, 2]),
    ],
)
def test_the_examples_convert(convert, name, flags, shape):
    status, out, _ = convert(EXAMPLES / name, "g.nfg", "--json", *flags)
    assert (status, json.loads(out)["shape"], json.loads(out)["warnings"]) == (0, shape, [])
    assert gt.read_game("g.nfg") == gt.read_game(EXAMPLES / name, zero_sum=bool(flags))


def test_the_flag_in_a_message_settles_it(convert):
    Path("in.txt").write_bytes(";Да;Нет\nЦена;3,1;0,5".encode("cp1251"))
    flags = []
    for flag in (["--encoding", "cp1251"], ["--decimal", "."]):
        status, _, error = convert("in.txt", "g.json", *flags)
        assert (status, " ".join(flag) in error, Path("g.json").exists()) == (2, True, False)
        flags += flag
    assert convert("in.txt", "g.json", *flags)[0] == 0
    assert gt.read_game("g.json") == gt.Game(
        [[[3, 0]], [[1, 5]]], actions=[["Цена"], ["Да", "Нет"]]
    )


def test_a_market_keeps_its_radius_in_json_and_says_when_it_cannot(convert):
    assert convert("O3", "g.json")[::2] == (0, "")
    assert gt.read_game("g.json") == bg.preset("O3").game()
    status, out, error = convert("O3", "g.csv", "--out-layout", "long", "--json")
    assert (status, "radius" in error, "radius" in json.loads(out)["warnings"][0]) == (
        0,
        True,
        True,
    )
    assert gt.read_game("g.csv").values == bg.preset("O3").game().values


def test_a_market_from_flags(convert):
    assert convert("--demand", "all-or-nothing", "--prices", "0.1,0.2,0.3", "g.json")[0] == 0
    assert gt.read_game("g.json").shape == (3, 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["O2"], "GAME OUT"),
        (["O2", "g.doc"], "--out-format json"),
        (["O2", "g.json", "--zero-sum"], "does not apply to a market"),
        ([EXAMPLES / "stag-hunt.nfg", "g.json", "--decimal", ","], "does not apply to a .nfg"),
        ([EXAMPLES / "three-firms.csv", "g.json", "--layout", "wide"], "'matrix' or 'long'"),
        (["missing.csv", "g.json"], "cannot read missing.csv"),
    ],
)
def test_bad_input_is_status_2(convert, arguments, message):
    status, out, error = convert(*arguments)
    assert (status, out) == (2, "")
    assert message in error
