import importlib.util
import sys
import time

import pytest

import gametheory as gt
from proofs_check.cli.main import main

# A user's module. Its measure can be held at one seed, so that a test acts in mid-sweep.
USER_MODULE = """
import os
import threading
import time

import learners as ln
import proofs_check as pc


def release_and_interrupt(*_):
    threading.Timer(0.2, os.remove, [os.environ["HOLD_MARKER"]]).start()
    raise KeyboardInterrupt


def last_moves(play):
    marker = os.environ.get("HOLD_MARKER")
    if marker and play.seeds[0] == 5 and not os.path.exists(marker):
        with open(marker + ".new", "w") as file:
            file.write(str(os.getpid()))
        os.replace(marker + ".new", marker)
        while os.path.exists(marker):
            time.sleep(0.02)
    return {"last": play.tail_actions[0, -1], "end": ln.Series([1, 2], play.tail_payoffs[0, -2:])}


def experiment():
    return pc.Experiment(
        games=["O2"],
        learners=["exp3", "epsilon-greedy"],
        rounds=3000,
        seeds=12,
        curves=["price_index"],
        points=4,
        measures=[last_moves],
    )
"""


@pytest.fixture
def user_module(tmp_path, monkeypatch):
    path = tmp_path / "home" / "my_study.py"
    path.parent.mkdir()
    path.write_text(USER_MODULE)
    spec = importlib.util.spec_from_file_location("my_study", path)
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "my_study", module)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def dilemma():
    return gt.Game([[[3, 0], [5, 1]], [[3, 5], [0, 1]]])


@pytest.fixture
def snapshot():
    def files(folder):
        paths = (path for path in folder.rglob("*") if path.is_file())
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}

    return files


@pytest.fixture
def wait_for():
    def wait(condition):
        deadline = time.monotonic() + 100
        while not condition():
            assert time.monotonic() < deadline, "the awaited state never came"
            time.sleep(0.01)

    return wait


@pytest.fixture
def command(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["run", *map(str, arguments)])
        return stop.value.code, *capsys.readouterr()

    return run
