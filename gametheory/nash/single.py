"""One Nash equilibrium, for games too large to list them all."""

from fractions import Fraction
from functools import reduce
from typing import Literal

import numpy as np

from ..arguments import as_choice, as_index
from ..errors import GameError, LimitError, SolverError
from ..exact.numbers import Number
from ..game import Game, require_game
from ..progress import progress
from .clock import Clock, Stopped
from .lemke_howson import any_path, is_constant_sum, lemke_howson, minimax
from .logit import Branch
from .polynomial import System
from .polytope import Profile, strategy
from .reduction import is_robust
from .results import NashEquilibrium, regret_of

# The precision, over the narrowest range of a player's payoffs, that stands for the limit.
_LIMIT = 1e9


def nash_equilibrium(
    game: Game,
    *,
    method: Literal["auto", "lemke-howson", "lp", "logit"] = "auto",
    label: int | None = None,
    time_limit: Number | None = None,
) -> NashEquilibrium:
    """One Nash equilibrium.

    - "lemke-howson", for two players, is exact. With `label`, it follows the lexicographic path
      that drops that label: player 0's actions come first, then player 1's. Without, it takes
      whichever path ends soon.
    - "lp", for two players and a constant sum, is exact. Its one linear program runs to its end.
    - "logit" follows quantal response equilibria to their limit. The answer is exact, enclosed
      or has a stated regret: see `error`.
    - "auto" is "lp" if it applies and there is no time limit, else the first that applies.

    Raises `LimitError` if nothing is found within `time_limit` seconds.

    >>> pennies = Game([[[2, -1], [-1, 1]], [[-2, 1], [1, -1]]], actions=[["H", "T"]] * 2)
    >>> nash_equilibrium(pennies)
    Nash equilibrium (exact, by lp)
      player    strategy        payoff
      Player 0  H: 2/5, T: 3/5  1/5
      Player 1  H: 2/5, T: 3/5  -1/5
    """
    require_game(game)
    chosen = as_choice(method, ("auto", "lemke-howson", "lp", "logit"), "method")
    clock, two = Clock(time_limit), game.n_players == 2
    balanced = two and is_constant_sum(game.numerators, game.denominators)
    if chosen == "auto" and label is None and not two:
        chosen = "logit"
    elif chosen == "auto":
        chosen = "lp" if balanced and label is None and time_limit is None else "lemke-howson"
    if chosen != "logit" and not two:
        raise GameError(f"method {chosen!r} needs two players, not {game.n_players}; use 'logit'")
    if chosen == "lp" and not balanced:
        raise GameError("method 'lp' needs a constant-sum game; use 'lemke-howson'")
    if label is not None:
        if chosen != "lemke-howson":
            raise GameError(f"label belongs to method 'lemke-howson', not to {chosen!r}")
        label = as_index(label, sum(game.shape), "label")
    with progress("Steps towards an equilibrium") as clock.advance:
        try:
            profile, error = _find(game, chosen, label, clock)
        except Stopped as stop:
            raise LimitError(f"no equilibrium was found: {stop}. Raise time_limit.") from None
    robust = not game.radius or (error is not None and is_robust(game, profile, clock))
    return NashEquilibrium(game, profile, error, chosen, robust)


def _find(
    game: Game, method: str, label: int | None, clock: Clock
) -> tuple[Profile, Fraction | None]:
    """A profile and its error, by a method that applies to the game."""
    if method == "logit":
        return _logit_limit(game, clock)
    if method == "lp":
        pair = minimax(game.numerators)
    elif label is None:
        pair = any_path(game.numerators, clock)
    else:
        pair = lemke_howson(game.numerators, label, clock)
    return tuple(strategy(w, range(len(w)), len(w)) for w in pair), Fraction(0)


def quick_equilibria(game: Game, clock: Clock) -> list[tuple[Profile, Fraction | None]]:
    """Some pure equilibria if there are any, else a mixed one, each with its error."""
    best = [table == table.max(axis=i, keepdims=True) for i, table in enumerate(game.numerators)]
    pure = np.unravel_index(np.flatnonzero(reduce(np.logical_and, best))[:100], game.shape)
    return [
        (
            tuple(strategy([1], [a], m) for a, m in zip(actions, game.shape, strict=True)),
            Fraction(0),
        )
        for actions in zip(*pure, strict=True)
    ] or [_find(game, "lemke-howson" if game.n_players == 2 else "logit", None, clock)]


def _logit_limit(game: Game, clock: Clock) -> tuple[Profile, Fraction | None]:
    branch = Branch(game, clock)
    mixed, sharpness = [], 0.0
    for point in branch.follow(_LIMIT / max(branch.narrowest, 1e-6)):
        mixed, sharpness = branch.strategies(point), float(np.expm1(point[-1]))
    if sharpness < 1e3:
        raise SolverError("the logit branch was lost far from its limit")
    # In a degenerate game, probabilities may fade only like a root of the precision.
    floors = (1e-12, 1e-7, 1e-5, 1e-3)
    supports = [tuple(tuple(np.flatnonzero(p > f).tolist()) for p in mixed) for f in floors]
    for support in dict.fromkeys(filter(all, supports)):
        system = System(game.numerators, support)
        start = system.unknowns([p.tolist() for p in mixed])
        if (root := system.root_near(start, clock)) and root.equilibrium:
            guesses = [(root.point, root.error)]
        else:
            simple = [[Fraction(x).limit_denominator(k) for x in start] for k in (30, 10**3, 10**6)]
            guesses = [(guess, Fraction(0)) for guess in simple if system.verdict(guess)]
        for guess, error in guesses:
            if np.abs(np.array(guess, float) - start).max(initial=0) < 1e-3:
                return system.profile(guess), error
    profile = tuple(
        strategy([round(x * 10**12) for x in p.tolist()], range(len(p)), len(p)) for p in mixed
    )
    return profile, None if regret_of(game, profile) else Fraction(0)
