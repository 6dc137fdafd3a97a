from pathlib import Path
from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    example: Annotated[str | None, typer.Argument(help="The example to copy.")] = None,
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="Where to put it.")] = None,
    as_json: common.Json = False,
    out: common.Out = None,
) -> None:
    """Copy a commented example to edit, or list the examples."""
    from fleetopt.api.catalogues import new

    result = new(example, folder)
    common.finish(result, as_json, out)
