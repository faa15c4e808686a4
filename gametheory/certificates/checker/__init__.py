"""The certificate checker: exact arithmetic from the standard library, and no solver.

Nothing in this folder imports anything outside it but the standard library. A referee can copy
the folder anywhere and run `python -m checker FILE`.

`table.py` reads the game. Each other file confirms the claims of one topic, and returns a
sentence that says exactly what they prove.
"""

from collections.abc import Callable
from typing import Any

from . import correlated, elimination, nash, pure_nash, structure
from .table import Rejected, Table, fields, items, require

FORMAT = "gamecheck-certificate"
VERSION = 1

CHECKS: dict[str, Callable[[Table, Any], str]] = {
    **pure_nash.CHECKS,
    **elimination.CHECKS,
    **nash.CHECKS,
    **correlated.CHECKS,
    **structure.CHECKS,
}


def confirm(certificate: Any) -> list[str]:
    """One sentence per claim. Raises `Rejected` at the first one that is not proved."""
    name, version, data, claims = fields(certificate, "format", "version", "game", "claims")
    require(name == FORMAT and type(version) is int and version == VERSION, "unknown format")
    game = Table(data)
    require(items(claims, "claims"), "the certificate makes no claim")
    sentences = []
    for position, claim in enumerate(claims):
        kind = claim.get("kind") if isinstance(claim, dict) else None
        require(isinstance(kind, str), f"claim {position} does not name its kind")
        require(kind in CHECKS, f"claim {position} is of the unknown kind {str(kind)[:40]!r}")
        try:
            sentences.append(CHECKS[str(kind)](game, claim))
        except Rejected as error:
            raise Rejected(f"claim {position} ({kind}): {error}") from None
    return sentences
