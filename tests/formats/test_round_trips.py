import csv
import math
import re
import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gametheory as gt

HOSTILE = [
    *("=1+1", "'=1", "'", "+a", "-", "-1", "@x", "#N/A", "# a", '"', "\\", 'a\\"', " \\ ", "a/b"),
    *("a,b", "a;b", "a\tb", "a|b", "a\nb", "\r", "", " a", "A", "a", "{", "}", "“a”", "sep=;"),
    *("3, 1", "(1, 2)", "0,5", "0.5", "0.50", "1", "1/3", "1e999999999", "payoff", "Total", "```"),
    *(
        "é",
        "e\u0301",
        "\u200b",
        "\x1b[31m",
        "\0",
        "価格",
        "<b>",
        "$x$",
        "_x000D_",
        "_x005F_",
        "a: b",
    ),
]
labels = st.sampled_from(HOSTILE) | st.text(max_size=4)
numbers = (
    st.integers(-9, 9)
    | st.integers(-(10**30), 10**30)
    | st.fractions(max_denominator=12)
    | st.builds(
        lambda top, power: top * Fraction(10) ** power,
        st.integers(-9999, 9999),
        st.integers(-25, 3),
    )
)


@st.composite
def games(draw, players):
    shape = draw(st.lists(st.integers(1, 3), min_size=players[0], max_size=players[1]))

    def some(strategy, count):
        return draw(st.lists(strategy, min_size=count, max_size=count))

    def maybe(make):
        return make() if draw(st.booleans()) else None

    pool, size = some(numbers, 5), (len(shape), *shape)
    picks = np.random.default_rng(draw(st.integers(0, 99))).integers(5, size=size)
    return gt.Game(
        np.array(pool, dtype=object)[picks],
        players=maybe(lambda: some(labels, len(shape))),
        actions=maybe(lambda: [some(labels, m) for m in shape]),
        values=maybe(lambda: [some(numbers, m) for m in shape]),
        title=maybe(lambda: draw(labels)) or "",
        radius=draw(st.sampled_from([0, 0, "1e-20"])),
    )


def write(game, path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        gt.write_game(game, path, **options)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.filterwarnings("ignore::gametheory.RoundingWarning")
@pytest.mark.filterwarnings("error::gametheory.FormatWarning")
@pytest.mark.parametrize(
    ("ending", "layout"),
    [
        *(("json", None), ("gam", None), ("nfg", "payoffs"), ("nfg", "outcomes")),
        *((ending, layout) for ending in ("csv", "tsv", "xlsx") for layout in ("matrix", "long")),
    ],
)
def test_whatever_is_not_kept_is_named(tmp_path, ending, layout):
    path = tmp_path / f"game.{ending}"

    @settings(
        max_examples=25 if ending == "xlsx" else 60, derandomize=True, deadline=None, database=None
    )
    @given(games((2, 2) if layout == "matrix" else (1, 3)))
    def check(game):
        said = write(game, path, layout=layout)
        back = gt.read_game(path)
        exact = back.denominators == game.denominators and all(
            map(np.array_equal, back.numerators, game.numerators)
        )
        assert exact or ending == "gam"
        assert np.allclose(back.floats, game.floats, rtol=1e-15, atol=0)
        lost = {
            "exact payoffs": not exact,
            "the radius": back.radius != game.radius,
            "the title": back.title != game.title,
            "player labels": back.players != game.players,
            "action labels": back.actions != game.actions,
            "action values": game.values not in (None, back.values),
        }
        assert {name: name in said for name in lost} == lost
        assert ending != "json" or back == game

    check()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ending", ["nfg", "csv", "tsv", "xlsx"])
@pytest.mark.parametrize("players", [2, 3])
def test_odd_labels_and_prices_survive(tmp_path, ending, players):
    odd = ["=1+1", "'=1", "-1", 'a "b", c;', "(1, 2)", "a\\", "価格", "A", "a"]
    tables = np.arange(players * 9 * 2 ** (players - 1)).reshape(players, 9, *[2] * (players - 1))
    prices = [[Fraction(k, 3) for k in range(-1, 8)], *[[0.5, 1000]] * (players - 1)]
    for labelling in ({"actions": [odd, *[odd[:2]] * (players - 1)]}, {"values": prices}):
        game = gt.Game(tables / 8, players=odd[:players], **labelling)
        gt.write_game(game, tmp_path / f"g.{ending}")
        assert gt.read_game(tmp_path / f"g.{ending}") == game


@pytest.mark.parametrize("layout", ["matrix", "long"])
def test_no_cell_of_a_csv_file_is_a_formula(tmp_path, layout):
    actions = [["=1+1", "@SUM(A1)", " =2", "\t=3"], ["-1+2", "+x", "a;=1", "-1"]]
    write(
        gt.Game(-np.ones((2, 4, 4)), players=["=a", "-b"], actions=actions),
        tmp_path / "g.csv",
        layout=layout,
    )
    with open(tmp_path / "g.csv", newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {cell for cell in cells if re.match(r"\s*[-+=@]", cell)} == {"-1"}


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "g.nfg"
    path.write_text("old")
    with pytest.raises(gt.GameError, match="Unicode"):
        gt.write_game(gt.Game([[1]], title="\ud800"), path)
    with warnings.catch_warnings(), pytest.raises(gt.FormatWarning, match="radius"):
        warnings.simplefilter("error")
        gt.write_game(gt.Game([[1]], radius=1), path)
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [("g.nfg", "old")]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("g.doc", {}, "cannot tell the format"),
        ("g.csv", {"layout": "matrix"}, "needs two players"),
        ("g.nfg", {"layout": "long"}, "'payoffs' or 'outcomes'"),
        ("g.json", {"layout": "long"}, "only one layout"),
        ("no/g.json", {}, "cannot write"),
    ],
)
def test_bad_requests_to_write(tmp_path, name, options, message):
    with pytest.raises(gt.GameError, match=message):
        gt.write_game(gt.Game([[1]]), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_latex_matrix():
    game = gt.Game(
        [[["-1/3", 0.5]], [[2, 0]]],
        players=["A&B", "C"],
        actions=[["[x]"], [r"\input{a}", "~^_$%#"]],
        title="<1>",
    )
    assert gt.to_latex(game).splitlines() == [
        r"\begin{tabular}{l|cc}",
        r"\multicolumn{3}{c}{\textless{}1\textgreater{}} \\",
        r"A\&B \textbackslash{} C & \textbackslash{}input\{a\} & "
        r"\textasciitilde{}\textasciicircum{}\_\$\%\# \\ \hline",
        r"{[}x{]} & $-\frac{1}{3},\ 2$ & $0.5,\ 0$ \\",
        r"\end{tabular}",
    ]


def test_latex_says_when_it_rounds():
    text = gt.to_latex(gt.Game([[math.pi, "2e-9/3", 100]], radius="1e-15"))
    assert text.startswith("% Payoffs are rounded to 6 digits, from values within 1e-15")
    assert re.findall(r"\$(.*)\$", text) == ["3.14159", r"6.66667 \cdot 10^{-10}", "100"]
