"""Resuming, and what a folder is protected from."""

import errno
import json
import os
import shutil

import numpy as np
import pytest

import gametheory as gt
import learners as ln
from learners.engine.runner import Runner
from learners.sweeps import records, store


@pytest.fixture
def settings(dilemma):
    def build(learners=("exp3", "epsilon-greedy"), source=dilemma, **changes):
        keys = {"rounds": 500, "seeds": 4} | changes
        return [ln.Setting(source, name, labels={"who": name}, **keys) for name in learners]

    return build


def test_a_run_is_what_simulate_gives_for_its_seed(settings, dilemma, tmp_path):
    results = ln.sweep(settings(seeds=[9, 2]), out=tmp_path)
    play = ln.simulate(dilemma, "exp3", rounds=500, seeds=[9, 2])
    found = [run.values["payoff"] for run in results.runs(who="exp3")]
    assert np.allclose(found, play.tail_payoffs.mean(axis=1))
    assert found[0] != found[1]


def test_the_number_of_workers_changes_no_byte(settings, tmp_path, snapshot):
    for workers in (1, 3):
        ln.sweep(settings(seeds=9), out=tmp_path / str(workers), workers=workers)
    assert snapshot(tmp_path / "1") == snapshot(tmp_path / "3")


def test_more_seeds_and_settings_reuse_the_old_runs(settings, tmp_path, snapshot):
    ln.sweep(settings(["exp3"], seeds=3), out=tmp_path / "grown")
    results = ln.sweep(settings(seeds=5), out=tmp_path / "grown")
    assert (results.computed, results.reused) == (7, 3)
    ln.sweep(settings(seeds=5), out=tmp_path / "fresh")
    assert snapshot(tmp_path / "grown") == snapshot(tmp_path / "fresh")


def test_fewer_seeds_delete_no_run(settings, tmp_path):
    ln.sweep(settings(seeds=4), out=tmp_path)
    assert set(ln.sweep(settings(seeds=2), out=tmp_path).table().seed) == {0, 1}
    assert ln.sweep(settings(seeds=4), out=tmp_path).computed == 0


def test_one_setting_under_two_labels_is_played_once(dilemma, tmp_path):
    twins = [ln.Setting(dilemma, "exp3", rounds=99, seeds=n, labels={"n": n}) for n in (2, 3)]
    results = ln.sweep(twins, out=tmp_path)
    assert (results.computed, len(results.table())) == (3, 10)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"rounds": 501}, "rounds: 500 there, 501 here"),
        ({"learners": ["exp3:epsilon=0.2", "epsilon-greedy"]}, "learners"),
        ({"learners": ["exp3"]}, "learners"),
        ({"options": {"noise": ln.UniformNoise(0.1)}}, "noise"),
        ({"source": gt.Game([[[3, 0], [5, 2]], [[3, 5], [0, 1]]])}, "game"),
        ({"measures": [lambda play: {}]}, "measures"),
    ],
)
def test_a_folder_of_other_settings_is_left_alone(settings, tmp_path, snapshot, change, message):
    ln.sweep(settings(), out=tmp_path)
    before = snapshot(tmp_path)
    with pytest.raises(gt.GameError, match=f"other settings.*{message}"):
        ln.sweep(settings(**change), out=tmp_path)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("name", ["runs.csv", "curves.csv", "sweep.json", "runs/notes.txt"])
def test_a_users_file_is_never_replaced(settings, tmp_path, snapshot, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(gt.GameError, match="no sweep wrote"):
        ln.sweep(settings(), out=tmp_path)
    assert snapshot(tmp_path) == {name: b"mine"}


def test_other_files_may_share_the_folder(settings, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert ln.sweep(settings(), out=tmp_path).computed == 8
    assert (tmp_path / "notes.txt").read_text() == "mine"
    for path, message in [("notes.txt", "is a file"), ("notes.txt/below", "cannot use")]:
        with pytest.raises(gt.GameError, match=message):
            ln.sweep(settings(), out=tmp_path / path)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content, other: b"",
        lambda content, other: content[:-20],
        lambda content, other: bytes(len(content)),
        lambda content, other: content.replace(b'"payoff": [', b'"payoff": [1'),
        lambda content, other: b"[]\n{}",
        lambda content, other: other,
    ],
    ids=["empty", "cut", "zeros", "one digit", "other JSON", "another seed's"],
)
def test_a_damaged_run_is_played_again(settings, tmp_path, snapshot, damage):
    ln.sweep(settings(), out=tmp_path)
    before = snapshot(tmp_path)
    path = next(tmp_path.glob("runs/*/1.jsonl"))
    path.write_bytes(damage(path.read_bytes(), path.with_stem("2").read_bytes()))
    with pytest.raises(gt.GameError, match=r"1\.jsonl is missing or damaged"):
        ln.open_sweep(tmp_path)
    assert ln.sweep(settings(), out=tmp_path).computed == 1
    assert snapshot(tmp_path) == before


def test_a_damaged_manifest_loses_no_run_and_no_protection(settings, tmp_path, snapshot):
    ln.sweep(settings(), out=tmp_path)
    before = snapshot(tmp_path)
    (tmp_path / "sweep.json").write_text("{")
    with pytest.raises(gt.GameError, match="other settings"):
        ln.sweep(settings(rounds=9), out=tmp_path)
    assert ln.sweep(settings(), out=tmp_path).computed == 0
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("pattern", ["sweep.json", "runs/*/0.jsonl"])
def test_a_newer_format_is_refused(settings, tmp_path, pattern):
    ln.sweep(settings(), out=tmp_path)
    path = next(tmp_path.glob(pattern))
    newer = path.read_bytes().replace(b'"version": 1', b'"version": 2', 1)
    path.write_bytes(newer)
    with pytest.raises(gt.GameError, match="format version 2"):
        ln.sweep(settings(), out=tmp_path)
    assert path.read_bytes() == newer


def test_versions_are_recorded_and_a_change_is_announced(settings, tmp_path, monkeypatch):
    run = next(ln.sweep(settings(), out=tmp_path).runs())
    manifest = json.loads((tmp_path / "sweep.json").read_text())
    assert run.software == manifest["software"]
    assert run.software["numpy"] == np.__version__
    assert manifest["settings"][0]["setting"]["learners"][0]["state"]["epsilon"] == 0.05
    monkeypatch.setitem(records.software(), "gamecheck", "99")
    with pytest.warns(UserWarning, match=f"runs from gamecheck {run.software['gamecheck']}"):
        ln.sweep(settings(), out=tmp_path)


@pytest.mark.parametrize("part", ["engine", "numpy"])
def test_runs_of_an_engine_that_played_otherwise_are_not_added_to(
    settings, tmp_path, snapshot, monkeypatch, part
):
    play = Runner.play
    with monkeypatch.context() as older:
        older.setitem(records.software(), part, "older")
        older.setattr(Runner, "play", lambda self, row, seed, go: play(self, row, seed + 9, go))
        ln.sweep(settings(), out=tmp_path)
    before = snapshot(tmp_path)
    for more in (settings(seeds=5), settings(("exp3", "epsilon-greedy", "mwu"))):
        with pytest.raises(gt.GameError, match=f"{part} older there .* not mixed"):
            ln.sweep(more, out=tmp_path)
    assert snapshot(tmp_path) == before


def test_other_software_that_plays_alike_costs_one_run_a_setting(settings, tmp_path, monkeypatch):
    with monkeypatch.context() as older:
        older.setitem(records.software(), "engine", "older")
        ln.sweep(settings(), out=tmp_path)
    played, play = [], Runner.play

    def counted(self, row, seed, report):
        played.append(seed)
        play(self, row, seed, report)

    monkeypatch.setattr(Runner, "play", counted)
    assert ln.sweep(settings(seeds=5), out=tmp_path).reused == 8
    assert played == [0, 0, 4, 4]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_disk_that_fills_in_mid_write(settings, tmp_path, snapshot, monkeypatch, workers):
    room = [3]

    def open_until_full(path, mode, **options):
        if "w" in mode and not room[0]:
            with open(path, mode) as file:
                file.write(b'{"format": "gamech')
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        room[0] -= "w" in mode
        return open(path, mode, **options)

    with monkeypatch.context() as patch:
        patch.setattr(store, "open", open_until_full, raising=False)
        with pytest.raises(gt.GameError, match=r"No space left.*finished runs are kept"):
            ln.sweep(settings(), out=tmp_path / "full", workers=workers)
    assert ln.sweep(settings(), out=tmp_path / "full").reused == 3
    ln.sweep(settings(), out=tmp_path / "fresh")
    assert snapshot(tmp_path / "full") == snapshot(tmp_path / "fresh")


def test_a_disk_too_full_for_the_table_keeps_the_old_one(settings, tmp_path, monkeypatch):
    ln.sweep(settings(seeds=2), out=tmp_path)
    before, replace = (tmp_path / "runs.csv").read_bytes(), os.replace

    def replace_until_full(source, target):
        if str(target).endswith("runs.csv"):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace_until_full)
        with pytest.raises(gt.GameError, match="No space left"):
            ln.sweep(settings(), out=tmp_path)
    assert (tmp_path / "runs.csv").read_bytes() == before
    assert ln.sweep(settings(), out=tmp_path).computed == 0


def test_a_folder_can_move(settings, tmp_path):
    table = ln.sweep(settings(), out=tmp_path / "here").table()
    shutil.move(tmp_path / "here", tmp_path / "there")
    assert ln.open_sweep(tmp_path / "there").table().equals(table)
