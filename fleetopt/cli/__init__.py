"""The ``fleetopt`` program."""

import atexit
import codecs
import gc
import io
import logging
import os
import sys
import traceback
import unicodedata
from contextlib import suppress
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from fleetopt.cli.common import hide_flag_types
from fleetopt.core.errors import InputError
from fleetopt.core.version import VERSION
from fleetopt.core.words import printable

COMMANDS = {
    "Design a fleet": ("optimise", "evaluate", "compare", "pareto", "map", "sweep"),
    "Explore a study": ("explore",),
    "Judge a ship": ("hydro", "check", "damage", "rules"),
    "Load a ship": ("load", "capacity", "stow"),
    "Begin": ("new",),
}
BAD_INPUT, OUR_FAULT = 2, 3
_SPELLED = {"°": " deg", "×": "x", "·": ".", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "£": "GBP", "€": "EUR"}


def _plain_letters(error: UnicodeError) -> tuple[str, int]:
    """For a console that lacks a letter: the nearest in ASCII."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    nearest = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _SPELLED.get(letter, nearest or "?"), error.start + 1


def _show_version(asked: bool) -> None:
    if asked:
        print(f"fleetopt {VERSION}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print it.")
    ] = False,
) -> None:
    """Ship and fleet design under real stability rules. Try: fleetopt optimise sea-river"""


def _app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, callback=_program)
    for group, names in COMMANDS.items():
        for name in names:
            command = import_module(f"fleetopt.cli.commands.{name}").command
            app.command(name, rich_help_panel=group)(command)
            if name == "optimise":
                app.command("optimize", hidden=True)(command)
    hide_flag_types(app)
    return app


def main() -> None:
    # The matrices are small, and BLAS threads cost more than they give. This must come before numpy is loaded.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries make a million lasting objects as they load, which the collector would go through again and again.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    codecs.register_error("fleetopt", _plain_letters)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fleetopt")
    for package in ("fleetopt", "series60"):
        logging.getLogger(package).setLevel(logging.INFO)
        logging.getLogger(package).addHandler(logging.StreamHandler())
    try:
        _app()(prog_name="fleetopt")
    except InputError as error:
        _fail(printable(str(error)), BAD_INPUT)
    except OSError as error:
        _fail(printable(f"{error.filename or 'The system failed'}: {error.strerror or error}."), BAD_INPUT)
    except MemoryError:
        _fail("There is not enough memory for this run.", BAD_INPUT)
    except Exception:  # Python would exit with 1, which here means that the answer is no.
        _fail(f"{traceback.format_exc()}\nThis is a fault in fleetopt, and no answer. Please report it.", OUR_FAULT)


def _fail(message: str, status: int) -> NoReturn:
    with suppress(OSError):
        print(message, file=sys.stderr)
    sys.exit(status)
