"""Which column of a table holds which field, and in what unit."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fleetopt.io.tables.cells import Cell
from fleetopt.io.tables.numerals import FULL_WIDTH, read_numeral
from fleetopt.io.tables.units import factor, is_unit

_SYNONYMS = [
    "draught, draft, mean draught, mean draft, draught amidships, draft amidships, t",
    "breadth, beam, width",
    "half breadth, half beam, half width",
    "displacement, displ, disp, displt, Δ",
    "volume, vol, displaced volume, ∇",
    "kg, vcg, zg",
    "lcg, xg",
    "tcg, yg",
    "kb, vcb",
    "km, kmt, tkm",
    "bm, bmt",
    "waterplane area, awp, wpa, aw",
    "mct, mtc, mctc, mct1cm",
    "heel, angle, heel angle, angle of heel",
    "free surface moment, fsm, fs moment, free surface",
    "mass, weight, wt",
    "deadweight, dwt",
    "block coefficient, cb",
    "name, item, description",
    "origin, from",
    "destination, to",
    "distance, dist",
    "stowage factor, sf",
    "freight, freight rate",
    "count, quantity, qty",
]
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
# Words that say only what fleetopt assumes anyway. Any other, such as "from midships", stops the reading.
_ASSUMED = re.compile(
    r"\b(?:moulded|molded|mld|abl|(?:above|from) (?:base ?line|base|bl|keel)|(?:from|fwd of|forward of) ap)\b\.?", re.I
)
_NUMBERED = re.compile(r"(?:([^\W\d_]\D*?)[\s_=:@]*)?([-+−]?[.,]?\d.*)")
_LONGEST = 200
_MAX_WORDS_IN_A_UNIT = 5


@dataclass(frozen=True)
class Field:
    """A column that a reader wants. Its numbers are converted to ``unit``; money is written ``$``, as in ``$/t``."""

    name: str
    unit: str = ""
    synonyms: Sequence[str] = ()
    text: bool = False
    required: bool = True
    gaps: bool = False
    """Whether a required column may have empty cells."""

    def names(self) -> list[str]:
        """What the column may be called, best first, as ``squashed`` gives them."""
        own = [squashed(name) for name in (self.name, *self.synonyms)]
        groups = ([squashed(name) for name in group.split(",")] for group in _SYNONYMS)
        return own + [name for group in groups if own[0] in group for name in group]


class Match(NamedTuple):
    """A column that may hold a field. Of several, the one with the least rank is meant."""

    rank: tuple[bool, bool, int]
    column: int
    unit: str


class Numbered(NamedTuple):
    """A heading such as ``KN 10° (m)``: its words, its number with any unit, and the unit in brackets."""

    column: int
    label: str
    number: Cell
    unit: str


def squashed(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold()) or name


def match_fields(headings: Sequence[str], fields: Sequence[Field]) -> dict[str, list[Match]]:
    """The columns that match each field, best first. A column goes to the one field that it fits best."""
    names = {field.name: field.names() for field in fields}
    found: dict[str, list[Match]] = {}
    for column, heading in enumerate(headings):
        readings = list(_readings(heading.translate(FULL_WIDTH))) if 0 < len(heading) <= _LONGEST else []
        options = []
        for field in fields:
            for name, unit in [(squashed(heading), "")] if heading in field.synonyms else readings:
                if name in names[field.name]:
                    misfit = bool(unit) and (field.text or factor(unit, field.unit) is None)
                    order = names[field.name].index(name)
                    options.append((Match((misfit, order > len(field.synonyms), order), column, unit), field.name))
        if options:
            match, name = min(options)
            found.setdefault(name, []).append(match)
    return {name: sorted(matches) for name, matches in found.items()}


def numbered_headings(cells: Sequence[Cell]) -> list[Numbered]:
    """The run of two or more neighbouring headings that are numbers, all with the same words before them."""
    found = []
    for column, cell in enumerate(cells):
        if not isinstance(cell, str):
            found.append(Numbered(column, "", cell, ""))
        elif len(cell) <= _LONGEST and (parts := _NUMBERED.fullmatch(_BRACKETS.sub("", cell).strip(" '"))):
            number = parts[2].replace("_", " ")
            if read_numeral(number):
                found.append(Numbered(column, squashed(parts[1] or ""), number, _bracketed(cell)))
    labels = Counter(heading.label for heading in found)
    run = [heading for heading in found if heading.label == labels.most_common(1)[0][0]]
    between = cells[run[0].column : run[-1].column + 1] if run else []
    return run if len(run) >= 2 and sum(cell != "" for cell in between) == len(run) else []


def units_row(cells: Sequence[Cell]) -> list[str] | None:
    """The units, if this is a row of units under the headings."""
    units = [_BRACKETS.sub(r"\1", str(cell)).strip() for cell in cells]
    given = [unit for unit in units if unit.strip("-–")]
    if any(read_numeral(cell) for cell in cells if cell != "1"):
        return None
    known = sum(is_unit(unit) and unit != "1" for unit in given)
    return units if known and 2 * known >= len(given) else None


def title_units(title: str) -> list[str]:
    """The units that a title names, as in "All dimensions in mm" or "Distances (km)"."""
    named = _BRACKETS.findall(title) + re.findall(r"(?i)\b(?:in|units?:)\s+((?:long |nautical )?[^\s,;.()]+)", title)
    # In capitals, KM and KG are heights; a lone letter is more often a word or a mark than a unit.
    return [unit for unit in named if is_unit(unit) and re.search(r"^[mt]$|^(?!K[MGN]$).*[^\W\d_]{2}", unit)]


def _readings(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to part a heading into a name and a unit."""
    heading = re.sub(r"(?i)^([KB]M) ?\(([TL])\)", r"\1\2", heading)
    unit = _bracketed(heading)
    words = _ASSUMED.sub("", _BRACKETS.sub(" ", heading)).strip()
    yield squashed(words.rstrip("°%")), unit or words[len(words.rstrip("°%")) :]
    for gap in list(re.finditer(r"[\s_,/]+(?:in[\s_]+)?", words))[-_MAX_WORDS_IN_A_UNIT:]:
        suffix = words[gap.end() :]
        for tail in (suffix, f"/{suffix}") if gap[0] == "/" else (suffix,):
            if suffix and not suffix.isdecimal() and is_unit(tail) and unit.casefold() in ("", suffix.casefold()):
                yield squashed(words[: gap.start()]), tail


def _bracketed(heading: str) -> str:
    units = (_ASSUMED.sub("", part).strip(" ,-–") for part in _BRACKETS.findall(heading))
    return " ".join(dict.fromkeys(unit for unit in units if unit))
