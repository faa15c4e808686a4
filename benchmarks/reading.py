"""Is reading linear? A million profiles against a hundred thousand, and refusals past a limit.

Times are CPU seconds. Workbooks are slower to read, so they are measured at a tenth of the size.
"""

import tempfile
import time
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np

import gametheory as gt

FORMATS = [
    ("nfg", "payoffs"),
    ("nfg", "outcomes"),
    ("gam", None),
    ("json", None),
    ("csv", "matrix"),
    ("csv", "long"),
    ("xlsx", "matrix"),
]


def reading_time(path: Path, layout: str | None, rows: int) -> float:
    """The time to read a random game of `rows` x 1000 profiles with payoffs such as -123.456."""
    tables = np.random.default_rng(0).integers(-(10**6), 10**6, (2, rows, 1000))
    game = gt.Game.from_integers(tables, 1000)
    gt.write_game(game, path, layout=layout)
    times = []
    for _ in range(1 if rows == 1000 else 2):
        start = time.process_time()
        found = gt.read_game(path)
        times.append(time.process_time() - start)
        assert found == game
    return min(times)


def refusal_time(path: Path, text: str) -> float:
    """The time until a file is refused."""
    path.write_text(text)
    start = time.process_time()
    with suppress(gt.LimitError):
        gt.read_game(path)
        raise AssertionError(f"{path} was read")
    return time.process_time() - start


def main() -> None:
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as folder:
        for ending, layout in FORMATS:
            path, rows = Path(folder, f"game.{ending}"), 10 if ending == "xlsx" else 100
            small, large = (reading_time(path, layout, size) for size in (rows, 10 * rows))
            print(
                f"{ending} {layout or ''}".strip()
                + f": {rows * 10_000:,} profiles in {large:.2f} s, {rows * 1000:,} in "
                f"{small:.2f} s, ratio {large / small:.1f} (linear is 10)",
                flush=True,
            )
        refusals = {
            "a header that promises 1e12 profiles": ("a.gam", "2 1000000 1000000"),
            "1e999999999": ("a.gam", "1 1 1e999999999"),
            "a million open brackets": ("a.json", "[" * 10**6),
            "11 million rows": ("a.csv", "a,b,u1,u2\n" + "x,y,1,2\n" * 11_000_000),
        }
        for name, (file, text) in refusals.items():
            print(f"refusing {name}: {refusal_time(Path(folder, file), text):.3f} s")


if __name__ == "__main__":
    main()
