"""What a sweep costs beyond its simulations, and whether its memory grows with the seeds.

python benchmarks/sweeps.py [time] [memory]
"""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import bertrand_games as bg
import learners as ln
import proofs_check as pc
from learners.sweeps.local import usable_cores

LEARNERS = ["epsilon-greedy", "ucb-tuned", "exp3", "thompson"]
ROUNDS, SEEDS = 250_000, 10


def compare(name, sweep, alone, repeat=3):
    """Print the ratios of the least wall and CPU times, measured in turns."""
    best = {}
    for _, work in itertools.product(range(repeat), (sweep, alone)):
        with tempfile.TemporaryDirectory() as folder:
            wall, cpu = time.perf_counter(), sum(os.times()[:4])
            work(folder)
            spent = time.perf_counter() - wall, sum(os.times()[:4]) - cpu
        best[work] = tuple(map(min, spent, best.get(work, spent)))
    wall, cpu = (ours / theirs for ours, theirs in zip(best[sweep], best[alone], strict=True))
    print(
        f"{name}: {best[sweep][0]:.3g} s against {best[alone][0]:.3g} s, {wall:.2f}x "
        f"(CPU time {cpu:.2f}x; at most 1.2x: {'met' if wall <= 1.2 else 'MISSED'})",
        flush=True,
    )


def in_python(name, games, learners, workers, seeds=SEEDS, **keys):
    """From the description to the DataFrame, against `simulate` with nothing else to do."""

    def sweep(folder):
        experiment = pc.Experiment(
            games=games, learners=learners, matching="pairs", rounds=ROUNDS, seeds=seeds, **keys
        )
        pc.run_experiment(experiment, out=folder, workers=workers)

    def alone(_):
        for game in games:
            for pair in itertools.combinations_with_replacement(learners, 2):
                ln.simulate(
                    bg.preset(game), pair, rounds=ROUNDS, seeds=range(seeds), workers=workers
                )

    compare(f"{name}, workers={workers}", sweep, alone)


def python(code):
    return subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True)


def command(folder, **keys):
    """Run the command, and return its peak memory in MB."""
    path = Path(folder) / "experiment.toml"
    path.write_text("".join(f"{key} = {value!r}\n" for key, value in keys.items()))
    peak = python(
        "import atexit, resource\n"
        "atexit.register(lambda: print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss))\n"
        "from proofs_check.cli.main import main\n"
        f"main(['run', {str(path)!r}, '--out', {folder!r}])"
    ).stdout.split()[-1]
    return int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def times():
    pc.run_experiment(pc.Experiment(games=bg.PRESETS, learners=LEARNERS, rounds=10, seeds=1))
    for workers in sorted({1, usable_cores()}):
        in_python("O2, 10 pairs x 10 seeds", ["O2"], LEARNERS, workers)
        in_python("the quickest learner, 100 seeds", ["O2"], LEARNERS[:1], workers, seeds=100)
        in_python("O2 with a curve", ["O2"], LEARNERS, workers, curves=["price_index"])
    script = (
        "import itertools, bertrand_games as bg, learners as ln\n"
        "for game in bg.PRESETS:\n"
        f"  for pair in itertools.combinations_with_replacement({LEARNERS}, 2):\n"
        f"    ln.simulate(bg.preset(game), pair, rounds={ROUNDS}, seeds=range({SEEDS}),"
        f" workers={usable_cores()})"
    )
    compare(
        "gamecheck run on the paper's 500 duopoly runs, against a script, both from their start",
        lambda folder: command(folder, games=list(bg.PRESETS), learners=LEARNERS, matching="pairs"),
        lambda _: python(script),
        repeat=2,
    )


def memory():
    peaks = {}
    for seeds in (1, 200, 2000):  # the first fills the compiler's cache
        with tempfile.TemporaryDirectory() as folder:
            peaks[seeds] = command(
                folder, games=["O2"], learners=LEARNERS[:1], seeds=seeds, curves=["price_index"]
            )
    print(
        f"peak memory: {peaks[200]:.0f} MB at 200 seeds, {peaks[2000]:.0f} MB at 2,000, "
        f"{peaks[2000] / peaks[200]:.2f}x"
    )


if __name__ == "__main__":
    os.environ["GAMECHECK_PROGRESS"] = "0"
    # Memory comes first: a child's peak starts from the size of the process that forked it.
    for part, run in {"memory": memory, "time": times}.items():
        if part in sys.argv[1:] or not sys.argv[1:]:
            run()
