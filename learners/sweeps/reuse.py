"""Which runs a folder lacks, and whether new ones may stand beside those that it has."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from gametheory.errors import GameError

from .records import release, software
from .results import Names
from .store import Entry, Store
from .work import Record


@dataclass(frozen=True)
class Survey:
    """What a folder holds. Both lists have, for each setting, a flag for each seed."""

    missing: list[bytearray] = field(default_factory=list)
    witnesses: list[bytearray] = field(default_factory=list)
    """One stored run for each setting and each other software that played it."""
    releases: set[str] = field(default_factory=set)
    """The other versions of gamecheck that wrote runs."""

    @property
    def count(self) -> int:
        """The number of missing runs."""
        return sum(map(sum, self.missing))


def survey(store: Store, entries: Sequence[Entry], names: Names) -> Survey:
    """Read every stored run of these settings once, and add it to `names`."""
    found = Survey()
    earlier: dict[str, list[Sequence[int]]] = {}
    for entry in entries:
        # One game under two names is played once.
        twins, seen = earlier.setdefault(entry.key, []), [software()]
        missing, witnesses = bytearray(len(entry.seeds)), bytearray(len(entry.seeds))
        for k, seed in enumerate(entry.seeds):
            record = store.read(entry.key, seed)
            if record is None:
                missing[k] = not any(seed in seeds for seeds in twins)
                continue
            names.add(record)
            if record["software"] not in seen:
                seen.append(record["software"])
                witnesses[k] = True
        twins.append(entry.seeds)
        found.missing.append(missing)
        found.witnesses.append(witnesses)
        found.releases.update(set(map(release, seen)) - {release(software())})
    return found


def require_same(store: Store, replayed: Record) -> None:
    """Refuse to go on unless a run that was played again equals the stored one.

    Versions cannot tell: most upgrades change no result, and one changed random draw changes all.
    """
    stored = store.read(replayed["key"], replayed["seed"])
    if stored is None or _results(stored) == _results(replayed):
        return
    changes = ", ".join(
        f"{name} {stored['software'].get(name, 'unrecorded')} there and {version} here"
        for name, version in replayed["software"].items()
        if stored["software"].get(name) != version
    )
    raise GameError(
        f"{store.folder} holds runs from other software ({changes}), and playing one of them "
        "again gives another result. Old and new runs are not mixed, and nothing was changed: "
        "choose another folder, or go back to that software."
    )


def _results(record: Record) -> str:
    return json.dumps([record["values"], record["curves"]], sort_keys=True)
