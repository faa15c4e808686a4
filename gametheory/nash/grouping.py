"""Equilibria as they are found, and their convex sets and components.

With two players, extreme equilibria are the edges of a graph between the players' vertices. Its
maximal complete bipartite subgraphs are the maximal convex sets of equilibria, and its connected
components are those of the set of all equilibria.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from .clock import Clock
from .polytope import Profile, Strategy, Weights, members, strategy
from .results import ConvexSet

# An equilibrium, or a convex set, by the numbers that a `Ledger` gave to its strategies.
Key = tuple[int, ...]
Block = tuple[tuple[int, ...], ...]


class Ledger:
    """Numbers each distinct strategy once, so that all later work is on small integers."""

    def __init__(self, shape: Sequence[int]) -> None:
        self.shape = shape
        self.errors: dict[Key, Fraction | None] = {}
        self.blocks: list[Block] = []
        self._numbers: dict[tuple[int, tuple[int, ...], Weights], int] = {}
        self._strategies: list[Strategy] = []
        self._order: list[tuple[int, tuple[int, ...], list[float]]] = []

    def add(
        self, profile: Sequence[Weights], sets: Sequence[Sequence[int]], error: Fraction | None
    ) -> Key:
        """Record an equilibrium, given as coprime weights on the actions in `sets`."""
        key = tuple(map(self._number, range(len(profile)), profile, sets))
        self.errors.setdefault(key, error)
        return key

    def _number(self, player: int, weights: Weights, actions: Sequence[int]) -> int:
        support = tuple([a for a, weight in zip(actions, weights, strict=True) if weight])
        weights = tuple(filter(None, weights))
        number = self._numbers.setdefault((player, support, weights), len(self._numbers))
        if number == len(self._strategies):
            total = sum(weights)
            self._strategies.append(strategy(weights, support, self.shape[player]))
            self._order.append((len(support), support, [-weight / total for weight in weights]))
        return number

    def profile(self, key: Key) -> Profile:
        """The strategies of these numbers."""
        return tuple(map(self._strategies.__getitem__, key))

    def convex_set(self, block: Block) -> ConvexSet:
        """The strategies of these numbers, each player's in order."""
        return tuple(
            self.profile(tuple(sorted(side, key=self._order.__getitem__))) for side in block
        )

    def in_order(self) -> list[Key]:
        """The equilibria, those with fewest actions first."""
        ranked = sorted(range(len(self._order)), key=self._order.__getitem__)
        rank = {number: place for place, number in enumerate(ranked)}
        sizes = [size for size, _, _ in self._order]
        return sorted(
            self.errors, key=lambda key: (sum([sizes[k] for k in key]), [rank[k] for k in key])
        )


def components(keys: Sequence[Key], links: Iterable[Sequence[Key]]) -> list[list[Key]]:
    """`keys` in groups, such that the members of each link are in one group."""
    parent = {key: key for key in keys}

    def root(key: Key) -> Key:
        while parent[key] != key:
            parent[key] = parent[parent[key]]
            key = parent[key]
        return key

    for first, *rest in links:
        for key in rest:
            parent[root(key)] = root(first)
    groups = defaultdict(list)
    for key in keys:
        groups[root(key)].append(key)
    return list(groups.values())


def sharing_a_strategy(keys: Iterable[Key]) -> Iterable[list[Key]]:
    """For two players, equilibria that share a strategy are joined by a segment of equilibria."""
    sharing = defaultdict(list)
    for key in keys:
        for number in key:
            sharing[number].append(key)
    return sharing.values()


def stars(edges: Iterable[Key]) -> list[Block]:
    """Convex sets that cover the edges, in linear time. They need not be maximal."""
    partners, owners = defaultdict(list), defaultdict(list)
    for x, y in edges:
        partners[x].append(y)
    for x, ys in partners.items():
        owners[tuple(sorted(ys))].append(x)
    return [(tuple(xs), ys) for ys, xs in owners.items()]


def maximal_bicliques(edges: Sequence[Key], clock: Clock) -> list[Block]:
    """The maximal convex sets: their sides are the intersections of neighbourhoods."""
    covering = stars(edges)
    if len(covering) == 1:
        return covering
    ys = sorted({y for _, y in edges})
    bit = {y: 1 << k for k, y in enumerate(ys)}
    masks = [(xs, sum(bit[y] for y in partners)) for xs, partners in covering]
    closed: set[int] = set()
    for _, mask in masks:
        clock.tick()
        closed |= {mask, *(mask & other for other in closed)}
    blocks: list[Block] = []
    for side in sorted(closed - {0}):
        clock.tick()
        owners = tuple(x for xs, mask in masks if mask & side == side for x in xs)
        blocks.append((owners, tuple(ys[k] for k in members(side))))
    return blocks
