"""gamecheck check"""

from pathlib import Path
from typing import Annotated

import typer

from .common import JsonFlag, emit


def check(
    file: Annotated[Path, typer.Argument(help="A certificate, which contains its game.")],
    json: JsonFlag = False,
) -> None:
    """Confirm a certificate with exact arithmetic and no solver.

    Prints what it proves. The exit status is 1 if it is rejected.

    \b
    gamecheck solve O2 --certificate proof.json
    gamecheck check proof.json
    """
    from gametheory import check_certificate

    result = check_certificate(file)
    (emit if json else print)(result)
    if not result.valid:
        raise typer.Exit(1)
