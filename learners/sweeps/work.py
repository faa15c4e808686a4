"""What a worker does, on this machine or another: play a run and measure it."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from gametheory.errors import GameError

from ..engine.runner import Runner
from ..simulation import as_play
from .plan import Batch, Setting, check
from .records import Series, software, stored_column, stored_curve

Record = dict[str, Any]


def perform(batch: Batch, advance: Callable[[int], None]) -> Iterator[Record]:
    """The record of each run as it ends. `advance` hears of the rounds played, and may raise."""
    setting = batch.setting
    # This is `simulate`, with its checks done once and without a thread for each run.
    rules, kept = check(setting)
    for seed in batch.seeds:
        runner = Runner(rules, kept, 1)
        runner.play(0, seed, advance)
        play = as_play(setting.source, runner, (seed,))
        yield {"key": batch.key, "seed": seed, "software": software(), **_measure(setting, play)}


def _measure(setting: Setting, play: Any) -> dict[str, Any]:
    values: dict[str, Any] = {}
    curves: dict[str, Any] = {}
    for measure in setting.measures:
        found = measure(play)
        if not isinstance(found, Mapping) or not all(isinstance(name, str) for name in found):
            raise GameError(
                f"a measure must return a dict of names and values, not {type(found).__name__}"
            )
        for name, value in found.items():
            is_curve, what = isinstance(value, Series), f"the measure {name!r}"
            if name in (curves if is_curve else (*values, *setting.labels, "seed", "player")):
                raise GameError(
                    f"{what} has the name of another {'curve' if is_curve else 'column'}"
                )
            if is_curve:
                curves[name] = stored_curve(value, play.n_players, what)
            else:
                values[name] = stored_column(value, play.n_players, what)
    return {"values": values, "curves": curves}
