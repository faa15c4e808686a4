"""The entry point: it gathers the subcommands and turns errors into exit statuses."""

import functools
import importlib
import inspect
import io
import os
import sys
import warnings
from collections.abc import Callable
from typing import Annotated, Any

import typer

from gametheory.errors import GameError, SolverError

from .common import note

SUBCOMMANDS = ("verify", "solve", "check", "learn", "run", "reproduce", "convert")

LimitOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=N",
        help="Change a size limit, such as profiles=1e8. May be repeated.",
        show_default=False,
    ),
]


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"gamecheck {version('gamecheck')}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Check game theory by computer.

    \b
    gamecheck verify                        check every statement of the paper
    gamecheck solve table.csv               solve your game exactly
    gamecheck solve O2 --certificate c.json solve a market, and keep the proof
    gamecheck check c.json                  confirm the proof without a solver
    gamecheck learn O2 --learners mwu,exp3  see whether play converges
    gamecheck reproduce --quick --out out   rerun the paper's experiments

    Exit status: 0 success, 1 a failed check, 2 bad input, 3 a solver failure.
    """


def _with_limits(command: Callable[..., None]) -> Callable[..., None]:
    """`command` with the option --limit."""

    @functools.wraps(command)
    def run(*, limit: list[str] | None = None, **arguments: Any) -> None:
        from gametheory import limits

        for setting in limit or []:
            name, _, value = setting.partition("=")
            name = name.strip().replace("-", "_")
            setattr(limits, name, value)
            # Worker processes read their limits from the environment.
            os.environ[f"GAMECHECK_LIMIT_{name.upper()}"] = value
        command(**arguments)

    signature = inspect.signature(command, eval_str=True)
    option = inspect.Parameter(
        "limit", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=LimitOption
    )
    run.__signature__ = signature.replace(parameters=[*signature.parameters.values(), option])  # type: ignore[attr-defined]
    return run


def _application(wanted: str) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_top)
    # Loading only the subcommand that runs keeps the start quick.
    for name in [wanted] if wanted in SUBCOMMANDS else SUBCOMMANDS:
        module = importlib.import_module(f".{name}", __package__)
        app.command(name)(_with_limits(getattr(module, name)))
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run the command, and exit with its status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            _application(arguments[0] if arguments else "")(arguments, prog_name="gamecheck")
    except (GameError, OSError) as error:
        note(f"error: {error}")
        sys.exit(2)
    except MemoryError:
        note("error: out of memory. Try a smaller game, or record fewer rounds.")
        sys.exit(2)
    except SolverError as error:
        note(f"error: a solver failed: {error}")
        sys.exit(3)
    except KeyboardInterrupt:
        sys.exit(130)
