import json
from pathlib import Path

import pytest

import bertrand_games as bg
import gametheory as gt
from proofs_check.cli.market_flags import market_from_flags

SAMPLE = Path(__file__).parents[1] / "samples" / "market-v1.toml"
CAFES = bg.Market(bg.Linear([0.48, 0.5], 0.9, "2/3"), bg.grid(0, 1, 21), [0, 0.2])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_version_1_sample(encoding, tmp_path):
    path = tmp_path / "market.toml"
    path.write_text(SAMPLE.read_text("utf-8"), encoding, newline="\r\n")
    market = bg.read_market(path)
    assert (market, market.title) == (CAFES, "Two cafés")


def test_descriptions_round_trip_through_json(random_markets):
    for market in random_markets(40):
        assert bg.market_from(json.loads(json.dumps(bg.describe_market(market)))) == market


def test_equal_markets_have_one_description():
    spelled_out = {
        "demand": "Linear",
        "alpha": ["12/25", 0.48],
        "beta": 0.9,
        "gamma": "0.60",
        "prices": ["0:1:21", [k / 20 for k in range(21)]],
        "title": "mine",
        "firms": "2",
        "version": "1",
    }
    descriptions = [bg.describe_market(bg.market_from(x)) for x in (spelled_out, {"preset": "o2"})]
    assert json.dumps(descriptions[0]) == json.dumps(descriptions[1])


def test_keys_override_a_preset_which_then_loses_its_name():
    assert bg.market_from({"preset": "O2", "firms": 4}).title == "O2"
    changed = bg.market_from({"preset": "O2", "costs": [0, 0.2]})
    assert (changed, changed.title) == (bg.preset("O2'"), "")
    assert bg.market_from({"preset": "O2", "costs": [0, 0, 0.1]}).n_players == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('preset = "O2"\ncost = 1', "unknown key 'cost'. Did you mean 'costs'"),
        ('preset = "O2"\nGamma = 1', "Did you mean 'gamma'"),
        ('preset = "O2"\nmu = 1', "linear demand takes no 'mu'"),
        ('preset = "O2"\ndemand = "logit"', "O2 has linear demand"),
        ("version = 2\nnew_key = 1", "has version 2, and this gamecheck reads version 1"),
        ('demand = "logit"\nmu = 1', "needs quality, outside, prices"),
        ('demand = "lineal"', "demand must be one of 'all-or-nothing', 'linear'"),
        ("", "give a preset, or demand"),
        ("[market]\npreset = 'O2'", "unknown key 'market'"),
        ('preset = "O2"\ncosts = "0,2"', "costs: '0,2' is not a finite number"),
        ('preset = "O2"\ncosts = true', "expected a number, not true"),
        ('preset = "O2"\nfirms = 2.5', "whole number of at least 1, not 2.5"),
        ('preset = "O2"\nprices = "0:1:0.05"', "not the step"),
        ('preset = "O2"\nprices = {low = 0, hihg = 1, count = 3}', "Did you mean 'high'"),
        ('preset = "O2"\nprices = {low = 0, high = 1}', "prices needs count"),
        ('preset = "O3\'"\nfirms = 3', "differ"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(text, message, tmp_path):
    path = tmp_path / "shop.toml"
    path.write_text(text)
    with pytest.raises(gt.GameError, match=f"shop.toml: .*{message}"):
        bg.read_market(path)


def test_flags():
    demand = "linear:alpha=0.48,0.5, beta=0.9,gamma=2/3"
    assert market_from_flags(firms=None, demand=demand, prices="0:1:21", costs="0, 0.2") == CAFES
    market = market_from_flags(firms=2, demand="standard", prices="0.1,0.2;0:1:3", costs=None)
    assert market == bg.Market(bg.AllOrNothing(), [[0.1, 0.2], [0, 0.5, 1]])


@pytest.mark.parametrize(
    ("demand", "message"),
    [("linear:1,2,3", "needs a name"), ("logit:mu=1,mu=2", "twice"), ("logit:nu=1", "unknown key")],
)
def test_bad_flags(demand, message):
    with pytest.raises(gt.GameError, match=message):
        market_from_flags(firms=None, demand=demand, prices="0:1:3", costs=None)
