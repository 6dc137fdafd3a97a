"""A table of numbers that is printed in blocks, one under another: its pages, or one block for each trim."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fleetopt.core.errors import InputError
from fleetopt.io.tables.cells import Row
from fleetopt.io.tables.header import Header, as_text
from fleetopt.io.tables.headings import Field, match_fields
from fleetopt.io.tables.numerals import read_numeral

MAX_BLOCKS = 2_000


class Block(NamedTuple):
    rows: list[Row]
    caption: str = ""
    """The lines of text between the block before and this one."""
    foot: str = ""
    """The lines of text under the whole table."""


def under(header: Header) -> Iterator[Row]:
    """The rows under the headings, less those that repeat them."""
    sheet = header.sheet
    repeats = [row.cells for row in sheet.head[header.index : header.start]]
    return (row for row in itertools.chain(sheet.head[header.start :], sheet.rest) if row.cells not in repeats)


def split(header: Header, fields: Sequence[Field]) -> list[Block]:
    blocks: list[Block] = []
    lines: list[Row] = []
    for is_text, run in itertools.groupby(under(header), key=lambda row: _is_text(row, header, fields)):
        if is_text:
            lines = list(run)
        elif len(blocks) < MAX_BLOCKS:
            blocks.append(Block(list(run), as_text(lines)))
            lines = []
        else:
            raise InputError(f"{header.sheet.source}: the table has more than the limit of {MAX_BLOCKS:,} blocks.")
    return [each._replace(foot=as_text(lines)) for each in blocks] or [Block([])]


def _is_text(row: Row, header: Header, fields: Sequence[Field]) -> bool:
    """A line such as "Page 2" or "Trim, −1.0, m". A row of numbers with a garbled cell is not one."""
    filled = [cell for cell in row.cells if cell != ""]
    if read_numeral(filled[0]) or not re.search(r"[^\W\d_]{3}|^#", str(filled[0])):
        return False
    if sum(read_numeral(cell) is not None for cell in filled) > (len(header.headings) > 2 or "rim" in str(filled[0])):
        return False
    if len(match_fields(list(map(str, filled)), fields).keys() - {"trim"}) > 1:
        raise InputError(
            f"{header.sheet.place(row.number)}: these headings differ from those in {header.sheet.line} "
            f"{header.row.number}. Give each table a sheet or a file of its own."
        )
    return True
