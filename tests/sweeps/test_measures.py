"""A user's measures, labels and learners, and how they reach the tables."""

import csv
from fractions import Fraction

import numpy as np
import pytest

import gametheory as gt
import learners as ln


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_every_kind_of_value_is_stored_exactly(dilemma, tmp_path):
    def measure(play):
        (seed,) = play.seeds
        curve = ln.Series([1, 5], [[seed / 3, np.nan], [-np.inf, 0.1]])
        late = {"late": True} if seed else {}
        return {"x": Fraction(1, 3), "own": np.array([seed, 7]), "gap": np.nan, "c": curve, **late}

    setting = ln.Setting(dilemma, "exp3", rounds=9, seeds=2, measures=[measure])
    results = ln.sweep([setting], out=tmp_path)
    table = results.table()
    assert list(table.columns) == ["seed", "player", "x", "own", "gap", "late"]
    assert list(table.x) == [1 / 3] * 4
    assert list(table.own) == [0, 7, 1, 7]
    assert table.gap.dtype == float
    assert [row["late"] for row in rows_of(tmp_path / "runs.csv")] == ["", "", "True", "True"]
    np.testing.assert_array_equal(results.curve("c").values[1], [[1 / 3, np.nan], [-np.inf, 0.1]])
    last = {"seed": "1", "player": "1", "curve": "c", "1": "", "5": "0.1"}
    assert rows_of(tmp_path / "curves.csv")[-1] == last


def test_text_is_no_formula_in_a_spreadsheet(dilemma, tmp_path):
    labels = {"name": "=1+1", "odd": 'a\r"b",\nü', "number": -2}
    setting = ln.Setting(
        dilemma, "exp3", rounds=9, seeds=1, labels=labels, measures=[lambda _: {"@x": "-cmd"}]
    )
    assert ln.sweep([setting], out=tmp_path).table().name[0] == "=1+1"
    row = rows_of(tmp_path / "runs.csv")[0]
    assert (row["name"], row["number"], row["'@x"]) == ("'=1+1", "-2", "'-cmd")
    assert row["odd"] == labels["odd"]


@pytest.mark.parametrize(
    "found, message",
    [
        (3, "must return a dict"),
        ({"x": [1, 2, 3]}, "list of 3 items"),
        ({"seed": 1}, "name of another column"),
        ({"x": ln.Series([1, 2], [1.0])}, "have shape"),
        ({"x": ln.Series([2, 1], [1.0, 2.0])}, "rising"),
    ],
)
def test_a_bad_measure_is_named_and_leaves_the_folder_usable(dilemma, tmp_path, found, message):
    with pytest.raises(gt.GameError, match=message):
        ln.sweep([ln.Setting(dilemma, "exp3", rounds=9, measures=[lambda _: found])], out=tmp_path)
    assert ln.sweep([ln.Setting(dilemma, "exp3", rounds=9)], out=tmp_path).computed == 10


def test_choosing_by_labels(dilemma, tmp_path):
    def measure(play):
        return {"c": ln.Series([0], [play.rounds]), "ragged": ln.Series(play.seeds, [0])}

    settings = [
        ln.Setting(dilemma, "exp3", rounds=n, seeds=2, labels={"size": n}, measures=[measure])
        for n in (5, 6)
    ]
    results = ln.sweep(settings, out=tmp_path)
    assert results.curve("c", size=6).values.tolist() == [[6], [6]]
    for name, labels, message in [
        ("c", {}, "choose by size"),
        ("c", {"size": 7}, "there are 5, 6"),
        ("c", {"sise": 5}, "Did you mean 'size'"),
        ("d", {"size": 5}, "curves are: c, ragged"),
        ("ragged", {"size": 5}, "differ between seeds"),
    ]:
        with pytest.raises(gt.GameError, match=message):
            results.curve(name, **labels)


class Stubborn:
    def __init__(self, action):
        self.action = action

    def choose(self):
        return self.action

    def update(self, action, reward):
        pass


def test_a_users_own_learners(dilemma, tmp_path):
    settings = [
        ln.Setting(dilemma, [Stubborn(0), Stubborn(a)], rounds=20, seeds=1) for a in range(2)
    ]
    assert list(ln.sweep(settings, out=tmp_path).table().payoff) == [3, 3, 0, 5]
