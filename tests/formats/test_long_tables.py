import itertools
import random

import numpy as np
import pytest

import gametheory as gt

GAME = gt.Game(
    [[[3, 0], [1250.5, -1]], [[1, 5], [0, 0.5]]],
    players=["Ann", "Bo"],
    actions=[["Up", "Down"], ["0.5", "2"]],
)
HEADER = "Ann,Bo,u1,u2\n"
ROWS = "Up,0.5,3,1\nUp,2,0,5\nDown,0.5,1250.5,0\nDown,2,-1,0.5\n"
CLEAN = HEADER + ROWS


def columns(text, *order):
    return "\n".join(",".join(line.split(",")[k] for k in order) for line in text.splitlines())


NAMED = "Ann,Bo,Payoff of Ann,Payoff of Bo\n" + ROWS
SAME_GAME = {
    "clean": CLEAN,
    "any headings": "Ann,Bo,x,y\n" + ROWS,
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "tabs in a .csv file": CLEAN.replace(",", "\t"),
    "letter case and spaces": CLEAN.replace("Up,2", " UP ,2").replace("Down,2", "down,2"),
    "spellings of a price": CLEAN.replace("Down,0.5", "Down,.50").replace("Down,2", "Down,2.0"),
    "title and blank rows": "Profits, in euros\n\n" + CLEAN.replace("\n", "\n,,,\n"),
    "two header rows": "Actions,,Payoffs,\n" + CLEAN,
    "merged cells": CLEAN.replace("Up,2", ",2").replace("Down,2", ",2"),
    "pandas' index": "," + HEADER + "".join(f"{k},{x}\n" for k, x in enumerate(ROWS.split())),
    "payoffs swapped": columns(NAMED, 0, 1, 3, 2),
    "payoffs beside actions": columns(NAMED, 0, 2, 1, 3),
    "payoffs first": columns(NAMED, 2, 3, 0, 1),
}


@pytest.mark.parametrize("variant", SAME_GAME)
def test_a_long_table_as_people_save_it(read, variant):
    assert read(SAME_GAME[variant]) == GAME


def test_a_column_of_remarks_is_left_out_aloud(read):
    text = CLEAN.replace("u2", "u2,Notes").replace("0,5\n", "0,5,check this\n")
    assert read(text, warns="cell E1: left out the column 'Notes'") == GAME


@pytest.mark.parametrize("shape", [(3,), (2, 3, 4), (2, 1, 2, 3), (6000, 2)])
def test_any_number_of_players_in_any_order(read, shape):
    tables = np.random.default_rng(0).integers(-9, 9, (len(shape), *shape))
    profiles = [profile[::-1] for profile in itertools.product(*map(range, shape[::-1]))]
    if shape[0] < 10:
        random.Random(0).shuffle(profiles)
    headings = [f"s{i}" for i in range(len(shape))]
    headings += ["payoff"] if len(shape) == 1 else [f"g{i}" for i in range(len(shape))]
    rows = [[*(f"a{a}" for a in profile), *map(str, tables[:, *profile])] for profile in profiles]
    game = read("\n".join(map(",".join, [headings, *rows])))
    order = np.ix_(*([int(label[1:]) for label in row] for row in game.actions))
    assert game.floats.tolist() == [table[order].tolist() for table in tables]


def test_letter_case_can_tell_actions_apart(read, refusal):
    text = "a,b,u1,u2\nL,x,1,1\nl,x,2,2\nL,y,3,3\nl,Y,4,4\n"
    assert read(text).actions == (("L", "l"), ("x", "y"))
    assert "('l', 'y') is missing" in refusal(text.rpartition("l,Y")[0])


def test_numbered_headings_are_matched(read):
    game = read("action 1,action 2,payoff 2,payoff 1\nx,y,20,10")
    assert game.floats.ravel().tolist() == [10, 20]


def test_one_payoff_column_needs_zero_sum(read, refusal):
    text = columns(CLEAN, 0, 1, 2)
    assert "zero_sum=True (--zero-sum)" in refusal(text)
    assert read(text, zero_sum=True).floats.tolist() == [
        [[3, 0], [1250.5, -1]],
        [[-3, 0], [-1250.5, 1]],
    ]


def test_a_numbered_zero_sum_table_is_no_matrix(read, refusal):
    text = ",p,q,payoff\n0,5,5,1\n1,5,6,2\n2,6,5,3\n3,6,6,4"
    assert "--zero-sum" in refusal(text)
    assert read(text, zero_sum=True).floats[0].tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("corner", ["", "name"])
def test_a_matrix_of_four_columns_is_no_long_table(read, refusal, corner):
    # Its first two columns hold every profile of a 2 x 1 game.
    text = f"{corner},a,b,c\nx,0,1,2\ny,0,3,4"
    assert "--zero-sum" in refusal(text)
    assert read(text, zero_sum=True).shape == (2, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("Up,2,0,5\n", ""), "the profile ('Up', '2') is missing"),
        (CLEAN.replace("Down,2,-1,0.5\n", ""), "the profile ('Down', '2') is missing"),
        (
            CLEAN + "Up,2,0,5",
            "cell A6: the profile ('Up', '2') is doubled; it first stands in row 3",
        ),
        (CLEAN.replace("Down,2", "Down,0.5"), "cell A5: the profile ('Down', '0.5') is doubled"),
        (CLEAN.replace("Down,2", "Dwon,2"), "only in row"),
        (CLEAN.replace("Down,0.5", ",0.5"), "doubled"),
        (CLEAN.replace("Up,0.5", ",0.5"), "cell A2: the action is missing"),
        (CLEAN.replace("0,5\n", "0\n"), "cell D3: a payoff is missing"),
        (CLEAN.replace("3,1", "3,n/a"), "cell D2: 'n/a' is not a number"),
        (CLEAN.replace("-1", "(1)"), "minus sign"),
        (CLEAN.replace("1250.5", "1250,5"), "cell E4: '0' has no heading"),
        (CLEAN.replace("1250.5", '"1,250"').replace("0.5\n", "5\n"), "cell C4: in '1,250'"),
        (CLEAN + CLEAN, "cell C6: 'u1' is not a number"),
        (ROWS, "looks like data"),
        ("a,b,c,payoff\nx,y,1,2\nx,z,1,3", "names 1 payoff columns"),
        ("Ann,Bo,Bo payoff,other payoff\n" + ROWS, "another order"),
    ],
)
def test_faults_name_the_place(refusal, text, message):
    assert message in refusal(text)


def test_sparse_rows_take_no_table(refusal):
    header = ",".join([*(f"a{i}" for i in range(20)), *(f"u{i}" for i in range(20))])
    rows = [",".join([f"x{k}"] * 20 + ["0"] * 20) for k in range(100)]
    assert "is missing" in refusal("\n".join([header, *rows]))
