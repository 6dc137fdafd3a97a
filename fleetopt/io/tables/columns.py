"""The columns under a table's headings, in the units and directions that were asked for."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine
from fleetopt.io.tables.blocks import Block
from fleetopt.io.tables.body import NumberColumn, data_rows, read_numbers, read_texts
from fleetopt.io.tables.cells import Row
from fleetopt.io.tables.directions import AXES
from fleetopt.io.tables.header import MAX_NAMED, Header, as_text
from fleetopt.io.tables.headings import Field, Match, resembles
from fleetopt.io.tables.numerals import read_numeral
from fleetopt.io.tables.records import Grid, Records, Title
from fleetopt.io.tables.signs import take_signs
from fleetopt.io.tables.units import factor
from series60.arrays import Array

_OFTEN_COUNTED = ("wl", "waterline", "st", "sta", "stn", "station", "frame")


def read_records(header: Header, block: Block, fields: Sequence[Field], warnings: list[str]) -> Records:
    return _read(header, block, fields, warnings)[0]


def read_numbered(
    header: Header, block: Block, fields: Sequence[Field], headings: Field, values: Field, warnings: list[str]
) -> Grid:
    """``headings`` and ``values`` say what the numbers of the grid are."""
    # A grid seldom has room for units of its own, and then follows its title or its named columns.
    stated = header.title_units + [matches[0].unit for matches in header.matches.values() if matches[0].unit]
    across, down = [], []
    for heading in header.numbered:
        name = f'the value under "{header.headings[heading.column]}"'
        inline = getattr(read_numeral(heading.number), "unit", "")
        of_heading = heading.unit if heading.unit and factor(heading.unit, headings.unit) else ""
        of_values = heading.unit if factor(heading.unit, values.unit) or not of_heading else ""
        of_heading = inline or of_heading or _implied(header, stated, "the headings", headings.unit, warnings)
        of_values = of_values or _implied(header, [*stated, inline], "the values", values.unit, warnings)
        _check_unit(header, heading.column, of_values, values.unit, warnings)
        across.append(NumberColumn("a heading", heading.column, of_heading, headings.unit, headings.largest))
        down.append(NumberColumn(name, heading.column, of_values, values.unit, values.largest))
    records, numbers, columns = _read(header, block, fields, warnings, across, down)
    if len(set(numbers)) < len(numbers):
        raise InputError(f"{header.place}: two columns have the same number as their heading.")
    first = header.numbered[0]
    unit = getattr(read_numeral(first.number), "unit", "")
    if first.label in _OFTEN_COUNTED and not unit and (np.diff(numbers) == 1).all():
        warnings = [f"{header.place}: the headings are taken as distances. If they only count the lines, replace them."]
        records = replace(records, warnings=records.warnings + warnings)
    units = {key: given for key, each in (("headings", across), ("values", down)) if (given := each[0].given_unit)}
    records = replace(records, units=records.units | units)
    corner = as_text([Row(0, header.row.cells[: first.column])])
    return Grid(records, np.array(numbers), np.column_stack(columns), first.label, corner)


def _read(
    header: Header,
    block: Block,
    fields: Sequence[Field],
    warnings: list[str],
    across: Sequence[NumberColumn] = (),
    down: Sequence[NumberColumn] = (),
) -> tuple[Records, list[float], list[Array]]:
    """The named columns, and for a grid its headings and the columns under them."""
    sheet = header.sheet
    found = [(field, _only_match(header, field)) for field in fields if field.name in header.matches]
    numeric = []
    for field, match in found:
        if not field.text:
            unit = match.unit or _implied(header, header.title_units, field.name, field.unit, warnings)
            _check_unit(header, match.column, unit, field.unit, warnings)
            numeric.append(NumberColumn(field.name, match.column, unit, field.unit, field.largest))
    by_column = {match.column: field for field, match in found} | {each.column: Field("", "m") for each in down}
    _check_mapped(header, by_column, fields)
    shown = _unmerged(header, block.rows, by_column)
    rows, remarks = data_rows(sheet, header.widest, shown, [*numeric, *down], warnings)
    title = Title(header.title, block.caption, block.foot or as_text(remarks), sheet.name, sheet.siblings)
    signs = {
        each.name: take_signs(header, rows, each.name, each.column, by_column, title.text, warnings)
        for each in numeric
        if each.name in AXES
    }
    numbers = {heading.column: heading.number for heading in header.numbered}
    top = Row(header.row.number, [numbers.get(column, "") for column in range(len(header.headings))])
    arrays = read_numbers(sheet, [(column, rows) for column in (*numeric, *down)] + [(c, [top]) for c in across])

    read = {column.name: array for column, array in zip(numeric, arrays, strict=False)}
    read |= {name: each.applied(read[name], rows, header) for name, each in signs.items()}
    columns: dict[str, Array | list[str]] = {}
    for field, match in found:
        column = read_texts(sheet, rows, field.name, match.column) if field.text else read[field.name]
        empty = np.array([not text for text in column]) if field.text else np.isnan(column)
        if field.required and empty.any() and not field.gaps:
            raise InputError(f"{sheet.place(rows[empty.argmax()].number)}: {field.name} is empty.")
        if not empty.all():
            columns[field.name] = column
    letters = {each.letter_column for each in signs.values()}
    _note_unused(header, fields, rows, {*by_column, *header.mapped, *letters}, warnings)
    records = Records(
        source=sheet.source,
        row_numbers=[row.number for row in rows],
        columns=columns,
        units={column.name: column.given_unit for column in numeric if column.given_unit},
        warnings=list(dict.fromkeys(warnings)),
        headings={field.name: header.headings[match.column] for field, match in found},
        directed=frozenset(name for name, each in signs.items() if each.are_given),
        title=title,
        line=sheet.line,
    )
    grid = arrays[len(numeric) :]
    return records, [float(heading[0]) for heading in grid[len(down) :]], grid[: len(down)]


def _unmerged(header: Header, rows: Iterable[Row], fields: dict[int, Field]) -> Iterator[Row]:
    """The rows as the sheet shows them. Text that is merged across is a caption, and stays in its first cell."""
    for row in rows:
        shown = {}
        for column, (value, from_above) in row.merged.items():
            if (field := fields.get(column)) and from_above and field.is_amount and read_numeral(value):
                raise InputError(
                    f"{header.sheet.place(row.number)}: {field.name} is merged with the cell above, so it may count "
                    "once or for each row. Unmerge the cells, and give each row its own figure."
                )
            if from_above or (field and not field.text and read_numeral(value)):
                shown[column] = value
        yield row.with_cells(shown) if shown else row


def _only_match(header: Header, field: Field) -> Match:
    best, *others = header.matches[field.name]
    if others and others[0].rank == best.rank:
        first, second = header.headings[best.column], header.headings[others[0].column]
        raise InputError(
            f'{header.place}: both "{first}" and "{second}" give {field.name}. '
            "Remove or rename one, or choose with the key columns."
        )
    return best


def _check_mapped(header: Header, used: Collection[int], fields: Sequence[Field]) -> None:
    for column, old in header.mapped.items():
        if header.headings[column] and column not in used:
            raise InputError(
                f'{header.place}: columns maps "{old}" to "{header.headings[column]}", which is not a column of this '
                f"table. Choose from: {', '.join(field.name for field in fields)}."
            )


def _implied(header: Header, stated: Sequence[str], name: str, wanted: str, warnings: list[str]) -> str:
    """The unit of numbers that have none of their own, from those stated elsewhere in the file."""
    fitting = {scale: unit for unit in stated if unit and wanted and (scale := factor(unit, wanted))}
    if len(fitting) > 1:
        raise InputError(
            f"{header.place}: {name} may be in {' or '.join(fitting.values())}. Give the unit in each heading."
        )
    for scale, unit in fitting.items():
        if scale != 1:
            warnings.append(
                f"{header.place}: no unit is given for {name}, so {unit} is taken from the rest of the table."
            )
        return unit
    return ""


def _check_unit(header: Header, column: int, given: str, wanted: str, warnings: list[str]) -> None:
    if given and factor(given, wanted) is None:
        raise InputError(
            f'{header.place}: "{given}" in the heading "{header.headings[column]}" is not a unit that can be '
            f"converted to {wanted or 'a plain number'}. Correct it, or map the heading with the key columns."
        )
    if re.search(r"(?i)(?<!long )(?<!metric )\btons?\b", given):
        warnings.append(f'{header.place}: tons are taken as tonnes of 1000 kg. Write "LT" for long tons.')


def _note_unused(
    header: Header, fields: Sequence[Field], rows: Sequence[Row], used: set[int | None], warnings: list[str]
) -> None:
    """Name the columns that were not read, lest one be an optional field mistyped."""
    unused = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell != ""} - used)
    absent = [field for field in fields if field.name not in header.matches]
    rivals = {match.column for matches in header.matches.values() for match in matches}
    names, doubtful = [], []
    for column in unused[: MAX_NAMED * 5]:
        heading = header.headings[column][:60] if column < len(header.headings) else ""
        if not heading and any(abs(each.column - column) == 1 for each in header.numbered):
            raise InputError(f"{header.place}: column {column + 1} has no heading.")
        if column not in rivals and (meant := next((each.name for each in absent if resembles(heading, each)), None)):
            doubtful.append(f'"{heading}" (did you mean "{meant}"?)')
        else:
            names.append(f'"{heading}"' if heading else f"column {column + 1}")
    if names or doubtful:
        shown = ", ".join([*doubtful, *names][:MAX_NAMED]) + ", ..." * (len(unused) > MAX_NAMED)
        text = f"{header.sheet.source}: these columns are not used: {shown}."
        warnings.append(text if doubtful else Routine(text))
