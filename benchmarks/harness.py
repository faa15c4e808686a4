"""What the benchmark scripts share: the baselines, timing and one way to report a ratio."""

import importlib.util
import math
import os
import sys
import time
from collections.abc import Callable
from types import ModuleType


def yardstick() -> ModuleType:
    """The plain floating-point baselines, from the file that GAMECHECK_YARDSTICK names."""
    path = os.environ.get("GAMECHECK_YARDSTICK", "")
    spec = importlib.util.spec_from_file_location("yardstick", path)
    if spec is None or spec.loader is None or not os.path.isfile(path):
        sys.exit("Set GAMECHECK_YARDSTICK to the baseline file; see docs/benchmarks.md.")
    module = sys.modules["yardstick"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def best_of(work: Callable[[], object], repeat: int = 3) -> float:
    """The least wall time of `repeat` calls, in seconds."""
    best = math.inf
    for _ in range(repeat):
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def report(name: str, ours: float, theirs: float, target: float | None = None) -> None:
    """Print two times and the speed-up `theirs / ours`, against its target if it has one."""
    ratio = theirs / ours
    verdict = (
        ""
        if target is None
        else f" (target {target:.3g}x: {'met' if ratio >= target else 'MISSED'})"
    )
    print(f"{name}: {ours:.4g} s against {theirs:.4g} s, {ratio:.3g}x{verdict}", flush=True)
