"""All Nash equilibria of a game."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import Literal

import numpy as np

from ..arguments import as_choice
from ..display import abridged
from ..errors import GameError, LimitError, SolverError
from ..exact.numbers import Number
from ..exact.tables import over_one_denominator
from ..game import Game, require_game
from ..progress import progress
from . import many_players, two_players
from .clock import Clock, Stopped
from .degeneracy import degeneracy
from .grouping import Block, Key, Ledger, components, maximal_bicliques, sharing_a_strategy, stars
from .lemke_howson import any_path, is_constant_sum
from .polytope import Profile
from .reduction import is_large, list_is_robust, restricted, survivors
from .results import NashEquilibria
from .single import find_one

Method = Literal["auto", "vertices", "supports"]

# Kept back from the time limit for each equilibrium, to sort and group it.
_SECONDS_EACH = 2e-5
# The work that `degenerate` may take beyond the search itself: about a second.
_DEGENERACY_WORK = 100_000_000


def nash_equilibria(
    game: Game, *, method: Method = "auto", time_limit: Number | None = None
) -> NashEquilibria:
    """Every Nash equilibrium, with a proof behind `complete`.

    For one or two players: every extreme equilibrium, in exact fractions, degenerate games
    included. "vertices", the default, searches a best-response polytope; "supports" is as
    complete, and slower. The work grows exponentially: 20 actions each is near the end.

    For more players, "supports" solves each support's polynomial system. A rational solution
    is exact, and others are enclosed. The list is complete only if it is proved finite and whole.

    After `time_limit` seconds the result has what was found, and `complete` is false. A large
    game then starts with a search for any one equilibrium.

    >>> battle = Game([[[3, 0], [0, 2]], [[2, 0], [0, 3]]], actions=[["Opera", "Match"]] * 2)
    >>> nash_equilibria(battle)
    3 Nash equilibria (complete; nondegenerate game)
         Player 0                Player 1                payoffs
      0  Opera                   Opera                   3, 2
      1  Match                   Match                   2, 3
      2  Opera: 3/5, Match: 2/5  Opera: 2/5, Match: 3/5  6/5, 6/5
    """
    search = _Search(require_game(game), method, Clock(time_limit))
    with progress(search.method.capitalize()) as search.clock.advance:
        try:
            for _ in search.run():
                search.clock.deadline -= _SECONDS_EACH
                search.clock.tick()
        except Stopped as stop:
            search.stopped = str(stop)
        return search.result()


def iter_nash_equilibria(game: Game, *, method: Method = "auto") -> Iterator[Profile]:
    """The profiles of `nash_equilibria`, one at a time, as the search meets them.

    For one or two players, an iterator that ends has given every extreme equilibrium. For more,
    only `nash_equilibria` tells whether the list is complete, and which profiles are exact.

    >>> next(iter_nash_equilibria(Game([[[1, 0], [0, 0]], [[1, 0], [1, 0]]])))
    ((Fraction(1, 1), Fraction(0, 1)), (Fraction(1, 1), Fraction(0, 1)))
    """
    search = _Search(require_game(game), method, Clock())

    def profiles() -> Iterator[Profile]:
        try:
            yield from map(search.ledger.profile, search.run())
        except Stopped as stop:
            raise LimitError(f"{stop}.") from None

    return profiles()


class _Search:
    def __init__(self, game: Game, method: str, clock: Clock) -> None:
        self.game, self.clock, self.ledger = game, clock, Ledger(game.shape)
        self.method = as_choice(method, ("auto", "vertices", "supports"), "method")
        if self.method == "auto":
            self.method = "vertices" if game.n_players <= 2 else "supports"
        if self.method == "vertices" and game.n_players > 2:
            raise GameError(f"method 'vertices' needs two players, not {game.n_players}")
        self.sets: Sequence[Sequence[int]] = [range(size) for size in game.shape]
        self.stopped = ""
        self.spare: tuple[Profile, Fraction | None] | None = None
        self.unsettled: list[many_players.Unsettled] = []
        self.verdicts: dict[int, bool] = {}

    def run(self) -> Iterator[Key]:
        """Fill the ledger, and yield each new equilibrium."""
        game, clock = self.game, self.clock
        if game.n_players == 1:
            best = np.flatnonzero(game.numerators[0] == game.numerators[0].max()).tolist()
            yield from (self.ledger.add([(1,)], [(a,)], Fraction(0)) for a in best)
            return
        if clock.seconds < math.inf and is_large(game.numerators):
            method = "lemke-howson" if game.n_players == 2 else "logit"
            with suppress(Stopped, SolverError):
                self.spare = find_one(game, method, None, clock.share(0.5))
        self.sets = survivors(game, clock)
        tables = restricted(game, self.sets)
        if game.n_players == 2:
            yield from (self.ledger.add(p, self.sets, Fraction(0)) for p in self._pairs(tables))
            return
        for outcome in many_players.by_supports(tables, clock):
            if isinstance(outcome, many_players.Unsettled):
                self.unsettled.append(outcome)
                continue
            keys = []
            for profile in outcome.profiles:
                known = len(self.ledger.errors)
                keys.append(self._add(profile, self.sets, outcome.error))
                if len(self.ledger.errors) > known:
                    yield keys[-1]
            self.ledger.blocks.append(tuple(tuple(set(side)) for side in zip(*keys, strict=True)))

    def _pairs(self, tables: list[np.ndarray]) -> Iterator[two_players.Pair]:
        if self.method == "supports":
            return two_players.by_supports(tables, self.clock)
        if min(tables[0].shape) > 6 and is_constant_sum(tables, self.game.denominators):
            return two_players.by_interchange(tables, any_path(tables, self.clock), self.clock)
        # What is learnt about degeneracy holds only for the polytopes of the whole game.
        whole = tables[0].shape == self.game.shape
        return two_players.by_vertices(tables, self.clock, self.verdicts if whole else {})

    def _add(self, profile: Profile, sets: Sequence[Sequence[int]], error: Fraction | None) -> Key:
        weights = [tuple(over_one_denominator(mixed)[0]) for mixed in profile]
        return self.ledger.add(weights, sets, error)

    def result(self) -> NashEquilibria:
        game, ledger = self.game, self.ledger
        if self.spare and (self.stopped or self.unsettled):
            self._add_spare(*self.spare)
        keys = ledger.in_order()
        groups, blocks = self._group(keys)
        note = "; ".join(filter(None, [self.stopped, *self._doubts()]))
        profiles = {key: ledger.profile(key) for key in keys}
        return NashEquilibria(
            game=game,
            equilibria=tuple(profiles.values()),
            errors=tuple(ledger.errors[key] for key in keys),
            complete=not note,
            note=note,
            convex_sets=tuple(map(ledger.convex_set, blocks)),
            components=tuple(tuple(profiles[key] for key in group) for group in groups),
            robust=not game.radius or (not note and self._robust(len(keys))),
            degenerate=True
            if game.n_players <= 2 and len(groups) < len(keys)
            else self._degenerate(),
            method=self.method,
        )

    def _robust(self, count: int) -> bool:
        sets = self.sets
        if self.game.n_players == 1:
            try:
                sets = survivors(self.game, self.clock)
            except Stopped:
                return False
        return list_is_robust(self.game, sets, count, self.clock)

    def _add_spare(self, profile: Profile, error: Fraction | None) -> None:
        """Add the equilibrium found first, unless the search has met it again."""
        if error != 0:
            mine = np.concatenate([np.array(mixed, float) for mixed in profile])
            for key in self.ledger.errors:
                other = [float(p) for mixed in self.ledger.profile(key) for p in mixed]
                if np.abs(mine - other).max() < 1e-6:
                    return
        key = self._add(profile, [range(size) for size in self.game.shape], error)
        self.ledger.blocks.append(tuple((number,) for number in key))

    def _group(self, keys: list[Key]) -> tuple[list[list[Key]], list[Block]]:
        if self.game.n_players == 1:
            return [keys], [(tuple(number for (number,) in keys),)]
        if self.game.n_players > 2:
            blocks = {frozenset(product(*block)): block for block in self.ledger.blocks}
            covered = {key for corners in blocks if len(corners) > 1 for key in corners}
            place = {key: k for k, key in enumerate(keys)}
            kept = [c for c in blocks if len(c) > 1 or not c <= covered]
            kept.sort(key=lambda corners: sorted(map(place.__getitem__, corners)))
            lone = [
                tuple((k,) for k in key)
                for key in keys
                if frozenset([key]) not in blocks and key not in covered
            ]
            return components(keys, map(list, kept)), [blocks[c] for c in kept] + lone
        groups, sets = components(keys, sharing_a_strategy(keys)), []
        for group in groups:
            try:
                sets += maximal_bicliques(group, self.clock)
            except Stopped as stop:
                self.stopped = self.stopped or f"{stop} while convex sets were being merged"
                sets += stars(group)
        return groups, sets

    def _degenerate(self) -> bool | None:
        if self.game.n_players != 2:
            return None if self.game.n_players > 2 or self.stopped else False
        try:
            work = _DEGENERACY_WORK * (10 if self.verdicts else 1)
            return degeneracy(self.game, self.clock, self.verdicts, work)
        except Stopped:
            return None

    def _doubts(self) -> Iterator[str]:
        for proved, text in (
            (True, "a continuum of equilibria is only sampled on"),
            (False, "there may be more, or a continuum, on"),
        ):
            names = [self._name(u.support) for u in self.unsettled if u.continuum == proved]
            if names:
                yield f"{text} the support{'s' * (len(names) > 1)} {abridged(names, 4)}"

    def _name(self, support: Sequence[Sequence[int]]) -> str:
        sides = zip(self.game.actions, self.sets, support, strict=True)
        return " x ".join(
            f"{{{', '.join(labels[kept[a]] for a in actions)}}}" for labels, kept, actions in sides
        )
