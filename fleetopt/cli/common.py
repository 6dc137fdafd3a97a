"""The options that commands share, and the way each of them ends."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand, TyperGroup

from fleetopt.core.errors import InputError
from fleetopt.core.words import printable

if TYPE_CHECKING:
    from fleetopt.core.results import Result


class FigureFormat(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


def hide_flag_types(app: typer.Typer) -> None:
    """Typer's help would show ``<bool>`` after each flag, as if it took a value."""
    app.info.cls = _Group
    for command in app.registered_commands:
        command.cls = _Command


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


def _with_bare_flags(parameters: list[Any]) -> list[Any]:
    for each in parameters:
        if getattr(each, "is_flag", False):
            each.metavar = ""
    return parameters


def _writable(folder: Path | None) -> Path | None:
    if folder is not None:
        from fleetopt.io.output import check_folder

        check_folder(folder)
    return folder


Json = Annotated[bool, typer.Option("--json", help="Print the result as one JSON document.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", callback=_writable, help="Write the result, tables, figures and report here."),
]
Figures = Annotated[
    FigureFormat, typer.Option("--figures", case_sensitive=False, help="The format of the figures in --out.")
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a dotted key of the file. Repeatable."),
]
Rules = Annotated[
    str | None,
    typer.Option("--rules", metavar="NAMES", help="Rule sets, such as imo,prs, in place of the file's."),
]
AlsoRules = Annotated[
    str | None,
    typer.Option("--rules", metavar="NAMES", help="Rule sets that the load must pass too. They need cross curves."),
]
Study = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file, an example's name, or an earlier result.json.")
]
Objective = Annotated[
    str | None, typer.Option("--objective", metavar="NAME", help="npv, npvi, irr, rfr, or min:FORMULA or max:FORMULA.")
]
Seed = Annotated[
    int | None, typer.Option("--seed", metavar="N", help="The same seed gives the same result. By default 0.")
]
Solver = Annotated[
    str | None, typer.Option("--solver", metavar="local|global", help="SLSQP from many starts, or evolution as well.")
]
Continuous = Annotated[bool, typer.Option("--continuous", help="Do not go on to integers.")]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Processes to use. By default, one a core.")
]
Scheduler = Annotated[str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")]


def assignments(texts: list[str] | None, option: str) -> dict[str, str]:
    """Repeated ``KEY=VALUE`` options by key."""
    found: dict[str, str] = {}
    for text in texts or []:
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f'{option} {text}: write a key, "=" and its value.')
        if option == "--vary" and key.strip() in found:
            raise InputError(f"--vary {key} is given twice. Put all its values in one list.")
        found[key.strip()] = value
    return found


def settings(texts: list[str] | None) -> dict[str, object]:
    """The values of ``--set``."""
    from fleetopt.core.toml_text import parse_value

    return {key: parse_value(value) for key, value in assignments(texts, "--set").items()}


def finish(result: "Result", as_json: bool, out: Path | None, figures: FigureFormat = FigureFormat.PNG) -> NoReturn:
    """Save and show a result, and exit with 0 if the answer is yes, or 1 if it is no."""
    report = None
    try:
        # Files first, since a reader of the output may stop reading. If they fail, the result is still shown.
        if out is not None:
            from fleetopt.api.output import save

            report = save(result, out, figures.value)
    finally:
        with _reader_may_leave():
            if as_json:
                print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
            else:
                from fleetopt.report.pages import page_of
                from fleetopt.report.terminal import show

                show(page_of(result))
        _warn(result.warnings, as_json)
    if report is not None:
        with _reader_may_leave():
            print(f"\nReport: {report.absolute()}", file=sys.stderr if as_json else sys.stdout)
    raise typer.Exit(0 if result.affirmative else 1)


def _warn(warnings: list[str], as_json: bool) -> None:
    from fleetopt.core.warning import Routine

    lines = [f"Warning: {printable(each)}" for each in warnings if not isinstance(each, Routine)]
    if (count := len(warnings) - len(lines)) and not as_json:
        lines.append(f"{count} routine note{'s are' if count > 1 else ' is'} in --json and in the report of --out.")
    with suppress(OSError):
        print(*lines, sep="\n", end="\n" * bool(lines), file=sys.stderr)


@contextmanager
def _reader_may_leave() -> Iterator[None]:
    """A closed pipe, as after ``| head``, changes neither the answer nor the exit status."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # What is left in the buffer would fail again as Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"The standard output cannot be written: {error.strerror}.") from error
