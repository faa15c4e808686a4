"""The cereal market where PyBLP is not installed."""

import sys
from pathlib import Path

import pytest

import bertrand_games as bg
import gametheory as gt

SAMPLE = (Path(__file__).parents[1] / "samples" / "cereal-estimate-v1.json").read_text()


@pytest.fixture(autouse=True)
def cache_file(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pyblp", None)
    monkeypatch.setenv("GAMECHECK_CACHE", str(tmp_path))
    return tmp_path / "cereal-estimate.json"


def test_the_message_says_what_to_install():
    with pytest.raises(bg.MissingExtraError, match=r"pip install pyblp"):
        bg.market_from({"demand": "cereal"})


def test_the_version_1_sample_plays_and_admits_that_it_did_not_converge(cache_file):
    cache_file.write_text(SAMPLE)
    market = bg.cereal_market("made-up", prices=[0.05, 0.11])
    assert market.shares([0.1, 0.1]) == pytest.approx([1 / 3, 1 / 3])
    assert "converged: false" in str(market)
    assert "Merger prices run from 0.12 to 0.12, with 2 outside the grid" in str(market)


def test_prices_that_miss_the_first_order_conditions_are_no_benchmark(cache_file):
    # The sample's equilibrium is exact, and its merger prices are only roughly right.
    cache_file.write_text(SAMPLE)
    with pytest.raises(gt.GameError, match="found no merger prices"):
        bg.benchmarks(bg.cereal_market())


def test_a_newer_cache_is_refused_and_left_alone(cache_file):
    cache_file.write_text(newer := SAMPLE.replace('"version": 1', '"version": 2'))
    with pytest.raises(gt.GameError, match="has version 2"):
        bg.cereal_estimate()
    assert cache_file.read_text() == newer
