"""From --demand, --prices, --costs and --firms to a market."""

from typing import Any

import bertrand_games as bg
from gametheory.errors import GameError


def market_from_flags(
    *, firms: int | None, demand: str, prices: str | None, costs: str | None
) -> "bg.Market | bg.CerealMarket":
    """The market that the flags describe. Several numbers after one name are one for each firm.

    >>> flags = {"firms": None, "prices": "0.5:2:21", "costs": "0.5,1"}
    >>> market = market_from_flags(demand="logit:quality=1.5,2,outside=0,mu=0.25", **flags)
    >>> market == bg.preset("O3-asym")
    True
    """
    model, _, settings = demand.partition(":")
    description: dict[str, Any] = {"demand": model}
    if firms is not None:
        description["firms"] = firms
    if costs is not None:
        description["costs"] = _one_or_each(costs.split(","))
    if prices is not None:
        grids = [own if ":" in own else own.split(",") for own in prices.split(";")]
        description["prices"] = _one_or_each(grids)
    for name, values in _settings(settings):
        if name in description:
            raise GameError(f"--demand: {name} is given twice")
        description[name] = _one_or_each(values)
    return bg.market_from(description, where="the market flags")


def _one_or_each(values: list[Any]) -> Any:
    return values[0] if len(values) == 1 else values


def _settings(text: str) -> list[tuple[str, list[str]]]:
    settings: list[tuple[str, list[str]]] = []
    # Learners' settings are separated by colons, so those are taken here too.
    for piece in text.replace(":", ",").split(",") if text.strip() else []:
        name, equals, value = piece.rpartition("=")
        if equals:
            settings.append((name.strip().lower(), []))
        elif not settings:
            raise GameError(
                f"--demand: {piece!r} needs a name, as in linear:alpha=0.48,beta=0.9,gamma=0.6"
            )
        settings[-1][1].append(value.strip())
    return settings
