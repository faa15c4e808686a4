from fractions import Fraction

import pytest

import gametheory as gt

ACTIONS = [["Up", "Down"], ["Left", "Right"]]
GAME = gt.Game([[[3, 0], [1250.5, -1]], [[1, 5], [0, 0.5]]], actions=ACTIONS)
ZERO_SUM = gt.Game([[[3.5, 0], [1250, -1]], [[-3.5, 0], [-1250, 1]]], actions=ACTIONS)
CLEAN = ',Left,Right\nUp,"3, 1","0, 5"\nDown,"1250.5, 0","-1, 0.5"\n'

SAME_GAME = {
    "clean": CLEAN,
    "utf-16 with tabs": "\tLeft\tRight\r\nUp\t3, 1\t0, 5\r\nDown\t1250.5, 0\t-1, .5".encode(
        "utf-16"
    ),
    "windows dash": CLEAN.replace("-", "–").encode("cp1252"),
    "typographic": CLEAN.replace("-", "−").replace(" ", "\u00a0").replace("Up", "\u200bUp"),
    "full width": CLEAN.replace("3, 1", "（３，１）"),
    "brackets": ',Left,Right\nUp,"(3,1)","[0, 5]"\nDown,"( 1250.5 ; 0 )","(-1,1/2)"',
    "one clear pair settles the others": CLEAN.replace("3, 1", "3,1"),
    "decimal commas": ";Left;Right\nUp;3, 1;0, 5\nDown;1.250,5, 0;-1, 0,5",
    "semicolons twice": ';Left;Right\nUp;"3;1";"0;5"\nDown;"(1 250,5; 0)";"-1;0,5"',
    "semicolons in cells": ",Left,Right\nUp,3;1,0;5\nDown,1250.5;0,-1;0.5",
    "bars and spaces": ",Left,Right\nUp,3|1,0 5\nDown,1250.5 | 0,-1|½",
    "money": ";Left;Right\nUp;$3, $1;0 €, 5 €\nDown;$1,250.50, $0;-$1, 50%",
    "no quotes": ",Left,Right\nUp,3, 1,0, 5\nDown,1250.5, 0,-1, 0.5",
    "brackets without quotes": ",Left,Right\nUp,(3,1),(0,5)\nDown,(1250.5,0),(-1,0.5)",
    "two columns to a label": ",Left,,Right,\nUp,3,1,0,5\nDown,1250.5,0,-1,0.5",
    "title": "My game,,\n\n" + CLEAN,
    "title with a comma": "My game, version 2\n" + CLEAN,
    "title as wide as the table": "My game, version 2, final\n" + CLEAN,
    "metadata": "Author,Me\nVersion,2\n\n" + CLEAN.replace(",Left", "x,Left"),
    "comments": "# a, b, c, d\n" + CLEAN.replace("Down", "# more\nDown"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n , ,\n\n"),
    "margins": "\n" + "".join(f",,{line},,\n" for line in CLEAN.splitlines()),
    "spacer": ',Left,,Right\nUp,"3, 1",,"0, 5"\nDown,"1250.5, 0",,"-1, 0.5"',
    "stray spaces": ' , Left , Right \n Up , "3, 1" , " 0,  5"\nDown,"1250.5 , 0","-1, 0.5" ',
    "declared delimiter": "sep=:\n:Left:Right\nUp:3, 1:0, 5\nDown:1250.5, 0:-1, 0.5",
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("variant", SAME_GAME)
def test_a_matrix_as_people_save_it(read, variant):
    assert read(SAME_GAME[variant]) == GAME


@pytest.mark.parametrize(
    "text",
    [
        "Ann \\ Bo" + CLEAN,
        "Ann/Bo" + CLEAN,
        ',,Bo,\n,,Left,Right\nAnn,Up,"3, 1","0, 5"\n,Down,"1250.5, 0","-1, 0.5"',
    ],
)
def test_names_of_players(read, text):
    assert read(text) == gt.Game(GAME.floats, players=["Ann", "Bo"], actions=ACTIONS)


def test_notes_below_are_left_out_aloud(read):
    assert read(CLEAN + "\nSource: me\nmore", warns="cell A5: left out 'Source: me'") == GAME


@pytest.mark.parametrize(
    "text",
    [
        ",Left,Right\nUp,3.5,0\nDown,1250,-1",
        "Pennies\nname;Left;Right\nUp;3,5;0\nDown;1.250;−1",
        ',Left,Right\nUp,3 1/2,0\nDown,"1,250.0",-1',
        "\tLeft\tRight\nUp\t3½\t0\nDown\t1'250\t-1E0",
    ],
)
def test_single_numbers_need_zero_sum(read, refusal, text):
    assert "zero_sum=True (--zero-sum)" in refusal(text)
    assert read(text, zero_sum=True) == ZERO_SUM


@pytest.mark.parametrize("text", [";a;b\nx;3,1;0,5", ',a,b\nx,"3,1","0,5"', ",a,b\nx,3,1,0,5"])
def test_is_3_comma_1_one_number_or_two(read, refusal, text):
    message = refusal(text)
    assert "cell B2: is '3,1' two payoffs or one number?" in message
    assert 'decimal="." (--decimal .)' in message
    assert 'decimal="," (--decimal ,)' in message
    assert read(text, decimal=".").floats.tolist() == [[[3, 0]], [[1, 5]]]
    assert read(text, decimal=",", zero_sum=True).floats.tolist() == [[[3.1, 0.5]], [[-3.1, -0.5]]]


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        (";a;b\nx;1,250;7", 1250, 1.25),
        (";a;b\nx;1.250;7", 1.25, 1250),
        ("\ta\tb\nx\t1.250\t7", 1.25, 1250),
    ],
)
def test_is_it_a_thousands_separator(read, refusal, text, point, comma):
    assert "cell B2" in refusal(text, zero_sum=True)
    assert read(text, zero_sum=True, decimal=".").payoff(0, (0, 0)) == point
    assert read(text, zero_sum=True, decimal=",").payoff(0, (0, 0)) == comma


def test_prices_become_values(read):
    game = read("p;0,5;1,25\n0,5;1, 1;2, 0\n1,25;0, 2;3, 3")
    assert game.values == ((Fraction(1, 2), Fraction(5, 4)),) * 2
    assert game.actions == (("0.5", "1.25"),) * 2
    assert read(',$5,$10\n$5,"1, 1","2, 0"').values == ((5,), (5, 10))
    assert read(',1,2\n1,"1, 1","2, 0"').values is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace('"0, 5"', ""), "cell C2: a payoff is missing"),
        (CLEAN.replace('"0, 5"', "0.5"), "cell C2: '0.5' is one number"),
        (CLEAN.replace('"0, 5"', '"1,000"'), "cell C2: '1,000' is one number"),
        (CLEAN.replace('"0, 5"', "03-Jan"), "cell C2: '03-Jan' looks like a date"),
        (CLEAN.replace('"0, 5"', "1/3/2024"), "cell C2: '1/3/2024' looks like a date"),
        (CLEAN.replace("0, 5", "0, 5, 1"), "cell C2: '0, 5, 1' is not two payoffs"),
        (CLEAN.replace('"3, 1","0, 5"', "tbd,tbd"), "cell B2"),
        (CLEAN.replace("0, 5", "0,5; 1"), "decimal mark"),
        (';a;b\nx;"0,5; 1";3,5', "cell C2: '3,5' could be one number"),
        (CLEAN.replace("Down", "Up"), "cell A3: the action 'Up' is doubled"),
        (CLEAN.replace("Right", "Left"), "cell C1: the action 'Left' is doubled"),
        (CLEAN.replace("Down", ""), "cell A3: the label of an action is missing"),
        (CLEAN.replace(",Right", ""), "cell C2: '0, 5' has no heading"),
        (CLEAN.removeprefix(","), "empty corner"),
        (CLEAN + "Middle\n", "cell B4: a payoff is missing"),
        (CLEAN + "\nSecond game\n" + CLEAN, "one table to a sheet"),
        (CLEAN.partition("\n")[2], "cell B1: '3, 1' looks like payoffs"),
        ('"3, 1","0, 5"\n"1, 0","1, 1"', "cell A1: '3, 1' looks like payoffs"),
        ('Left,Right\n"3, 1","0, 5"\n"1, 0","1, 1"', "cell A2: '3, 1' looks like payoffs"),
        (",Left,Right", "no payoffs"),
        (" \n\n", "empty"),
    ],
)
def test_faults_name_the_cell(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,5,6\n7,8,9", "cell A1: '1' looks like payoffs"),
        (",a,b\nx,1,2\ny,3,4\nTotal,4,6", "cell A4: 'Total' looks like a summary"),
        (",a,b,Row min\nx,1,2,1\ny,3,4,3", "cell D1: 'Row min' looks like a summary"),
    ],
)
def test_numbers_that_could_pass_for_something_else(read, refusal, text, message):
    assert message in refusal(text, zero_sum=True)
    assert read(text, zero_sum=True, layout="matrix").n_players == 2


def test_a_column_of_payoffs_is_not_taken_for_labels(read, refusal):
    text = "L,M,R\n0,-1,1\n1,0,-1\n-1,1,0"
    assert "cell A2: '0' looks like payoffs" in refusal(text, zero_sum=True)
    assert read(text, zero_sum=True, layout="matrix").shape == (3, 2)
    assert read("price,1,2\n1,0,1\n2,-1,0", zero_sum=True).shape == (2, 2)


def test_zero_sum_does_not_swallow_pairs(refusal):
    assert "cell B2: '3, 1' holds two numbers" in refusal(CLEAN, zero_sum=True)


def test_a_tie_lost_to_floating_point_is_noticed(read):
    game = read(f",a,b\nx,0.3,{0.1 + 0.2}", zero_sum=True, warns="rounding noise")
    assert game.payoff(0, (0, 1)) == Fraction("0.30000000000000004")
