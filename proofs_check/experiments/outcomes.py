"""What an experiment measures in each run: prices, profits and the competition indices."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

import bertrand_games as bg
from learners.measures.running import median_of_counts
from learners.sweeps.records import Series

CURVES = ("price", "mean_price", "profit", "price_index", "profit_index", "share", "time_average")


@dataclass(frozen=True)
class Scales:
    """What turns a game's actions and payoffs into prices and indices."""

    prices: tuple[np.ndarray, ...]
    """Per player, each action's number. NaN in a game whose actions have none."""
    benchmarks: "bg.Benchmarks | None" = None
    defined: tuple[str, ...] = ()
    """The indices whose denominators are not zero."""

    def price_index(self, prices: np.ndarray) -> np.ndarray:
        """The index of prices [..., player], or NaN."""
        if self.benchmarks is None or "price_index" not in self.defined:
            return np.full(prices.shape, np.nan)
        return self.benchmarks.price_index(prices)

    def profit_index(self, profits: np.ndarray) -> np.ndarray:
        """The index of profits [..., player], or NaN."""
        if self.benchmarks is None or "profit_index" not in self.defined:
            return np.full(profits.shape[:-1], np.nan)
        return self.benchmarks.profit_index(profits)


@dataclass(frozen=True)
class Outcome:
    """The columns of every experiment, over the last rounds that the engine kept.

    Fields that follow from the game are not compared, which keeps them out of a run's key.
    """

    continuous: bool
    scales: Scales = field(compare=False)

    def __call__(self, play: Any) -> dict[str, Any]:
        actions = play.tail_actions[0, -play.lengths[0] :]
        counts = [
            np.bincount(own[own >= 0], minlength=size)
            for own, size in zip(actions.T, play.shape, strict=True)
        ]
        prices = np.array(list(map(median_of_counts, self.scales.prices, counts)))
        profits = np.array([own.mean() for own in play.tail_payoffs[0, -len(actions) :].T])
        values = {
            "action": [own.argmax() if own.any() else None for own in counts],
            "price": prices,
            "profit": profits,
            "price_index": self.scales.price_index(prices),
            "profit_index": self.scales.profit_index(profits),
        }
        for target in play.watch[:1]:
            inside = [np.isin(own, list(kept)) for own, kept in zip(actions.T, target, strict=True)]
            values["share"] = np.all(inside, axis=0).mean()
        return values


def rounds_played(play: Any) -> dict[str, Any]:
    """When the stopping rule ended the run."""
    return {"rounds_played": play.lengths[0]}


@dataclass(frozen=True)
class Curves:
    """The same measures over time: at evenly spaced rounds, each over the `window` before it."""

    names: tuple[str, ...]
    points: int
    window: int
    scales: Scales = field(compare=False)

    def ends(self, rounds: int) -> np.ndarray:
        """The rounds that are sampled. The last is `rounds`."""
        points = min(self.points, rounds)
        steps = np.arange(1, points + 1)
        return rounds // points * steps + rounds % points * steps // points

    def checkpoints(self, rounds: int) -> np.ndarray:
        """Where the engine must close a block, so that whole blocks make up each window."""
        ends = self.ends(rounds)
        return np.union1d(ends, ends[ends > self.window] - self.window)

    def __call__(self, play: Any) -> dict[str, Series]:
        ends = self.ends(play.rounds)
        last, first = (
            np.searchsorted(play.checkpoints, at, side="right") for at in (ends, ends - self.window)
        )
        lengths = play.block_lengths[0]

        def total(blocks: np.ndarray, since: Any = first) -> np.ndarray:
            running = np.zeros((len(blocks) + 1, *blocks.shape[1:]), np.result_type(blocks, int))
            np.cumsum(blocks, axis=0, out=running[1:])
            return running[last] - running[since]

        def curve(name: str) -> np.ndarray:
            if name == "price_index":
                return self.scales.price_index(curve("price"))
            if name == "profit_index":
                return self.scales.profit_index(curve("profit"))
            if name == "profit":
                earned = np.nan_to_num(play.payoffs[0]) * lengths[:, None]
                return total(earned) / total(lengths)[:, None]
            if name in ("share", "time_average"):
                since = first if name == "share" else 0
                return total(play.hits[0, :, 0], since) / total(lengths, since)
            average = median_of_counts if name == "price" else _means
            counts = (total(own[0]) for own in play.counts)
            return np.column_stack(list(map(average, self.scales.prices, counts)))

        # A window after the stopping rule, or before a firm's entry, has no rounds: NaN.
        with np.errstate(invalid="ignore"):
            return {name: Series(ends, curve(name)) for name in self.names}


def _means(prices: np.ndarray, counts: np.ndarray) -> np.ndarray:
    return (counts * prices).sum(axis=-1) / counts.sum(axis=-1)
