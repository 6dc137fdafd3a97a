"""The files of ``--out``: the result, its tables, its figures and the report page."""

import json
from collections.abc import Callable, Mapping, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fleetopt.core.results import Result
from fleetopt.core.table import Table
from fleetopt.core.version import VERSION
from fleetopt.core.warning import Routine
from fleetopt.core.words import printable
from fleetopt.plot.chart import Chart
from fleetopt.plot.rendering import rendering
from fleetopt.report import sheets
from fleetopt.report.page import Block
from fleetopt.report.pages import page_of

REPORT = "report.html"
MAX_ROWS_ON_A_PAGE = 300
MAX_FOLDED_ROWS_PRINTED = 60
"""A longer table that is folded is printed only if the reader has opened it."""


def report_files(
    result: Result, figure_format: str, exported: Callable[[], Mapping[str, str | bytes]]
) -> dict[str, str | bytes]:
    """``exported`` makes further files. It and the slow blocks run while other processes draw what is ready."""
    page, kinds = page_of(result), [figure_format, "svg"]
    with rendering(ready := [each for each in page.blocks if isinstance(each, Chart)], kinds) as finish_ready:
        blocks = [block for entry in page.blocks for block in (entry() if callable(entry) else [entry])]
        late = [each for each in blocks if isinstance(each, Chart) and each not in ready]
        with rendering(late, kinds) as finish_late:
            files = {**exported(), **page.files(), **_data_files(result, blocks)}
            rendered = list(zip([*late, *ready], [*finish_late(), *finish_ready()], strict=True))
    drawings: dict[str, Markup] = {}
    probes: dict[str, Mapping[str, object]] = {}
    for chart, (images, probe) in rendered:
        files[f"{chart.name}.{figure_format}"], svg = images[figure_format], images["svg"].decode()
        drawings[chart.name] = Markup(svg[svg.index("<svg") :])
        if probe:
            probes[chart.name] = probe
    templates = Environment(loader=PackageLoader("fleetopt.report"), autoescape=True, undefined=StrictUndefined)
    html = templates.get_template("report.html").render(
        page=page,
        blocks=blocks,
        warnings=[each for each in result.warnings if not isinstance(each, Routine)],
        routine=[each for each in result.warnings if isinstance(each, Routine)],
        affirmative=result.affirmative,
        drawings=drawings,
        probes=probes,
        most_printed=MAX_FOLDED_ROWS_PRINTED,
        most_rows=MAX_ROWS_ON_A_PAGE,
        version=VERSION,
    )
    files[REPORT] = printable(html)
    return files


def _data_files(result: Result, blocks: Sequence[Block]) -> dict[str, str | bytes]:
    files: dict[str, str | bytes] = {"result.json": json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n"}
    if tables := [block for block in blocks if isinstance(block, Table) and block.name]:
        files |= {f"{table.name}.csv": sheets.as_csv(table) for table in tables}
        files["tables.xlsx"] = sheets.as_workbook(tables)
    return files
