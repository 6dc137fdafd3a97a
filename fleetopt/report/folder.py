"""The files of ``--out``: the result, its tables, its figures and the report page."""

import json
from collections.abc import Mapping

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fleetopt.core.results import Result
from fleetopt.core.table import Table
from fleetopt.core.version import VERSION
from fleetopt.core.warning import Routine
from fleetopt.core.words import printable
from fleetopt.plot.chart import Chart
from fleetopt.plot.rendering import render
from fleetopt.report import sheets
from fleetopt.report.pages import page_of

REPORT = "report.html"
MAX_ROWS_ON_A_PAGE = 300
MAX_FOLDED_ROWS_PRINTED = 60
"""A longer table that is folded is printed only if the reader has opened it."""


def report_files(result: Result, figure_format: str) -> dict[str, str | bytes]:
    page = page_of(result)
    files: dict[str, str | bytes] = dict(page.files())
    blocks = [block for entry in page.blocks for block in (entry() if callable(entry) else [entry])]
    files["result.json"] = json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n"
    if tables := [block for block in blocks if isinstance(block, Table) and block.name]:
        files |= {f"{table.name}.csv": sheets.as_csv(table) for table in tables}
        files["tables.xlsx"] = sheets.as_workbook(tables)
    charts = [block for block in blocks if isinstance(block, Chart)]
    drawings: dict[str, Markup] = {}
    probes: dict[str, Mapping[str, object]] = {}
    for chart, (images, probe) in zip(charts, render(charts, [figure_format, "svg"]), strict=True):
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
