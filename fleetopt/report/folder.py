"""Everything that ``--out`` writes: the result, its tables, its figures and the report page."""

import json
from collections.abc import Mapping
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

import fleetopt
from fleetopt.core.errors import InputError
from fleetopt.core.results import Result
from fleetopt.io.output import write_files
from fleetopt.report import figures, sheets
from fleetopt.report.page import Chart, Page, Table, page_of, printable

MAX_ROWS_ON_A_PAGE = 300


def save(result: Result, folder: str | Path, figure_format: str = "png") -> Path:
    """Write what ``--out`` writes, with figures as png, svg or pdf. Returns the path of the report."""
    if figure_format not in ("png", "svg", "pdf"):
        raise InputError(f'The figure format is "{figure_format}", and must be png, svg or pdf.')
    return write_folder(Path(folder), result, page_of(result), figure_format)


def write_folder(folder: Path, result: Result, page: Page, figure_format: str = "png") -> Path:
    files: dict[str, str | bytes] = dict(page.files())
    blocks = [block for entry in page.blocks for block in (entry() if callable(entry) else [entry])]
    files["result.json"] = json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n"
    if tables := [block for block in blocks if isinstance(block, Table) and block.name]:
        files |= {f"{table.name}.csv": sheets.as_csv(table) for table in tables}
        files["tables.xlsx"] = sheets.as_workbook(tables)
    drawings: dict[str, Markup] = {}
    probes: dict[str, Mapping[str, object]] = {}
    for chart in (block for block in blocks if isinstance(block, Chart)):
        with figures.drawn(chart) as figure:
            files[f"{chart.name}.{figure_format}"] = figures.image(figure, figure_format)
            svg = figures.image(figure, "svg").decode()
            drawings[chart.name] = Markup(svg[svg.index("<svg") :])
            if chart.probe:
                probes[chart.name] = chart.probe(figure)
    templates = Environment(loader=PackageLoader("fleetopt.report"), autoescape=True, undefined=StrictUndefined)
    html = templates.get_template("report.html").render(
        page=page,
        blocks=blocks,
        warnings=result.warnings,
        affirmative=result.affirmative,
        drawings=drawings,
        probes=probes,
        most_rows=MAX_ROWS_ON_A_PAGE,
        version=fleetopt.__version__,
    )
    files["report.html"] = printable(html)
    write_files(folder, files, result.inputs)
    return folder / "report.html"
