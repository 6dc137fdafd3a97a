"""The numbers of a column of centres or trims, in fleetopt's own direction."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.io.tables.cells import Row
from fleetopt.io.tables.directions import AXES, is_side_column, split_side
from fleetopt.io.tables.header import Header
from series60.arrays import Array

_HEADS_SIDES = re.compile(r"(?i)side|[psfa] ?/ ?[psfa]|port ?/ ?st\w+")


@dataclass(frozen=True)
class Signs:
    """What a table says of the direction of one column."""

    name: str
    sides: Array
    """For each row, 1 or −1 by its letter, and 0 if it has none."""
    stated: int | None
    """−1 if the heading or the title counts the column the other way, and 1 if it counts as fleetopt does."""
    letter_column: int | None

    @property
    def are_given(self) -> bool:
        return self.stated is not None or bool(self.sides.any())

    def applied(self, values: Array, places: Sequence[Row], header: Header) -> Array:
        lettered, sizes = self.sides != 0, np.nan_to_num(values)
        agreement = (self.sides * np.sign(sizes))[lettered & (sizes != 0)]
        # Some tables give both a sign and a letter. Then the two must tell the same story in every row.
        signed = bool((sizes[lettered] < 0).any())
        if signed and np.ptp(agreement):
            row = places[int((lettered & (sizes < 0)).argmax())]
            raise InputError(f"{header.sheet.place(row.number)}: {self.name} has a sign and a side. Give only one.")
        sign = agreement[0] if signed else self.stated
        if sign is None and lettered.any() and (bare := ~lettered & (sizes != 0)).any():
            raise InputError(
                f"{header.sheet.place(places[int(bare.argmax())].number)}: {self.name} has no side, and in other "
                f"rows it has. Add {' or '.join(AXES[self.name].letters).upper()}."
            )
        return np.where(lettered, self.sides * np.abs(values), (sign or 1) * values) + 0.0


def take_signs(
    header: Header, rows: list[Row], name: str, column: int, used: Collection[int], title: str, warnings: list[str]
) -> Signs:
    """The signs of a column. Letters that share a cell with their number are taken out of ``rows``."""
    axis, beside = AXES[name], _letter_column(header, rows, name, column, used)
    sides = np.zeros(len(rows))
    for index, row in enumerate(rows):
        number, side = split_side(row.at(column), axis)
        if side is not None:
            rows[index] = row.with_cells({column: number})
        sides[index] = side or (beside is not None and axis.side(str(row.at(beside)))) or 0
    in_heading = axis.of_heading(header.headings[column])
    stated = in_heading or axis.of_title(title, name)
    if len(stated) > 1 and not sides.any():
        raise InputError(
            f"{header.place}: the {'heading' if in_heading else 'title'} counts {name} as positive both ways. "
            f'Write one, such as "{name} (positive {axis.name})".'
        )
    if stated == {-1} and name != "trim" and not sides.any():
        warnings.append(
            f"{header.sheet.source}: {name} is counted the other way, so its sign is turned. "
            f"In a ship file and in the results it is positive {axis.name}."
        )
    return Signs(name, sides, stated.pop() if len(stated) == 1 else None, beside)


def _letter_column(header: Header, rows: Sequence[Row], name: str, column: int, used: Collection[int]) -> int | None:
    """A column of letters belongs to the numbers before it, or else to those after it, or else has a heading."""

    def heading(at: int) -> str:
        return header.headings[at] if at < len(header.headings) else ""

    taken = {header.matches[other][0].column + 1 for other in AXES.keys() & header.matches.keys()}
    headed = [at for at, text in enumerate(header.headings) if name == "tcg" and _HEADS_SIDES.fullmatch(text)]
    for at in [column + 1, *(each for each in (column - 1, *headed) if each >= 0 and each not in taken)]:
        if at in used:
            continue
        cells = [row.at(at) for row in rows]
        if is_side_column(cells, AXES[name]):
            return at
        odd = [row for row in rows if row.at(at) not in ("", "-") and AXES[name].side(str(row.at(at))) is None]
        letters = sum(bool(re.fullmatch(r"[^\W\d_]{1,3}\.?", str(cell))) for cell in cells if cell != "m")
        if odd and at == column + 1 and not heading(at) and 2 * letters > len(cells) - cells.count(""):
            raise InputError(
                f'{header.sheet.place(odd[0].number)}: "{str(odd[0].at(at))[:60]}" stands beside {name}, and is not '
                f"{' or '.join(AXES[name].letters).upper()}. Write one of those, or give the column a heading."
            )
    return None
