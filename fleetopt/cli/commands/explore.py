from importlib.util import find_spec
from typing import Annotated

import typer

from fleetopt.cli import common
from fleetopt.core.errors import InputError


def command(
    study: common.Study,
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, show_default=False, help="By default, a free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
    changes: common.Set = None,
) -> None:
    """Move variables, prices and limits in the browser, and watch the feasible region follow."""
    if find_spec("bokeh") is None:
        raise InputError(
            'explore needs the extra fleetopt[explore]. In fleetopt\'s folder, run: pip install ".[explore]"'
        )
    from fleetopt.api.study import read_study
    from fleetopt.explorer.server import serve

    serve(read_study(study, common.settings(changes)), port, open_browser=not no_browser)
