"""Which column of a table holds which field, and in what unit."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from fleetopt.io.tables.cells import Cell
from fleetopt.io.tables.directions import AXES
from fleetopt.io.tables.numerals import FULL_WIDTH, read_numeral
from fleetopt.io.tables.units import factor, is_unit

_SYNONYMS = [
    "draught, draft, mean draught, mean draft, draught amidships, draft amidships, t",
    "breadth, beam, width",
    "half breadth, half beam, half width",
    "displacement, displ, disp, displt, Δ",
    "volume, vol, displaced volume, displacement volume, volume of displacement, displ vol, ∇",
    "kg, vcg, zg",
    "lcg, xg",
    "tcg, yg",
    "kb, vcb",
    "km, kmt, tkm, transverse km, km transverse, trans km",
    "bm, bmt",
    "waterplane area, waterpl area, wp area, awp, wpa, aw, awl",
    "mct, mtc, mctc, mct1cm, mt1cm, mtcm, moment to change trim, moment to change trim 1 cm, moment to trim 1 cm",
    "tpc, tpcm, tp1cm, tpc immersion, immersion tpc, tonnes per cm, tonnes per cm immersion",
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
    r"\b(?:moulded|molded|mld|abl|(?:above|from) (?:base ?line|base|bl|keel)|(?:from|of) (?:cl|cent(?:re|er) ?line)"
    r"|(?:from|(?:fwd |forward )?of) (?:ap|a\.p|aft perp\w*))\b\.?",
    re.I,
)
_SIDE_OF_HEEL = re.compile(r"(?i)[ _](?:to )?(?:starboard|starb|stbd|stb|sb|port|ps|heel)\.?$")
_NUMBERED = re.compile(r"(?:([^\W\d_]\D*?)[\s_=:@]*)?([-+−]?[.,]?\d.*)")
_LONGEST = 200
_MAX_WORDS_IN_A_UNIT = 5
_UNDER_1000 = {"draught", "trim", "heel", "kn", "kb", "km", "bm", "kg", "vcg", "lcg", "tcg", "lcb", "lcf", "tpc"}
"""Of any ship, in metres, degrees and t/cm."""
_PER_CENTIMETRE = {"tpc", "mct"}
"""The name says so, and booklets often leave it out of the unit."""

Renaming = tuple[tuple[str, str], ...]
"""Pairs of a file's heading and the heading that it stands for."""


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
    qualifiers: Sequence[str] = ()
    """Patterns of words that a heading may add, the preferred first. The caller must give them their meaning."""

    def names(self) -> list[str]:
        """What the column may be called, best first, as ``squashed`` gives them."""
        return _names(self.name, *self.synonyms)

    @property
    def largest(self) -> float:
        return 1000.0 if self.name in _UNDER_1000 else math.inf

    @property
    def is_amount(self) -> bool:
        """Whether it is something that rows add up to, as mass is, and not a property that they may share."""
        shared = any(factor(self.unit, unit) for unit in ("m", "deg", "t/m3", "m3/t", "kn")) or "$" in self.unit
        return not (self.text or shared or self.name in ("displacement", "volume", "tpc", "mct", "waterplane_area"))


class Match(NamedTuple):
    """A column that may hold a field. Of several, the one with the least rank is meant."""

    rank: tuple[bool, int, bool, int]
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
    found: dict[str, list[Match]] = {}
    for column, heading in enumerate(headings):
        if not 0 < len(heading) <= _LONGEST or read_numeral(heading):
            continue
        options = [(Match(rank, column, unit), field.name) for field in fields for rank, unit in _fits(heading, field)]
        if options:
            match, name = min(options)
            found.setdefault(name, []).append(match)
    return {name: sorted(matches) for name, matches in found.items()}


def renamed(heading: str, columns: Renaming, fields: Sequence[Field]) -> tuple[str, str] | None:
    """The user's key for a heading, and the heading that takes its place. It keeps its unit unless given another."""
    if not (columns and 0 < len(heading) <= _LONGEST):
        return None
    readings = _readings(heading.translate(FULL_WIDTH))
    whole = [pair for pair in columns if squashed(pair[0]) == squashed(heading)]
    for old, new in whole or [pair for pair in columns if squashed(pair[0]) in dict(readings)]:
        wanted = [field.unit for field in fields if squashed(new) in field.names() and field.unit]
        suffixes = [unit for _, unit in readings if unit and any(factor(unit, each) for each in wanted)]
        unit = dict(readings).get(squashed(old)) or readings[0][1] or next(iter(suffixes), "")
        return old, f"{new} ({unit})" if new and unit and not _BRACKETS.search(new) else new
    return None


def resembles(heading: str, field: Field) -> bool:
    """Whether a heading is nearly a field's name, or has that name among its words."""
    name = re.split(r"[(\[]", heading)[0]
    words = {squashed(word) for word in re.split(r"[\s_]", name) if len(word) > 2}
    return squashed(field.name) in words or bool(get_close_matches(squashed(name), field.names(), n=1, cutoff=0.65))


def numbered_headings(cells: Sequence[Cell]) -> list[Numbered]:
    """The run of two or more neighbouring headings that are numbers, all with the same words before them."""
    found = []
    for column, cell in enumerate(cells):
        if not isinstance(cell, str):
            found.append(Numbered(column, "", cell, ""))
        elif len(cell) <= _LONGEST and (parts := _NUMBERED.fullmatch(_BRACKETS.sub("", cell).strip(" '"))):
            number = _SIDE_OF_HEEL.sub("", parts[2]).replace("_", " ")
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


@lru_cache(maxsize=1024)
def _names(*given: str) -> list[str]:
    own = [squashed(name) for name in given]
    groups = ([squashed(name) for name in group.split(",")] for group in _SYNONYMS)
    return own + [name for group in groups if own[0] in group for name in group]


def _fits(heading: str, field: Field) -> Iterator[tuple[tuple[bool, int, bool, int], str]]:
    """The rank and the unit of each way in which a heading names a field."""
    names, plain = field.names(), heading.translate(FULL_WIDTH)
    bare, qualified = _unqualified(plain, field.name, tuple(field.qualifiers))
    for name, unit in [(squashed(heading), "")] if heading in field.synonyms else _readings(bare):
        if field.name == "volume" and name in _names("displacement") and unit and factor(unit, "m3"):
            name = "volume"
        # "x aft" is the end of something, and not an LCG that is counted aft.
        if name in names and (len(name) > 1 or not qualified):
            if field.name in _PER_CENTIMETRE and unit and factor(f"{unit}/cm", field.unit):
                unit = f"{unit}/cm"
            misfit = bool(unit) and (field.text or factor(unit, field.unit) is None)
            yield (misfit, qualified, names.index(name) > len(field.synonyms), names.index(name)), unit


@lru_cache(maxsize=4096)
def _unqualified(heading: str, name: str, qualifiers: tuple[str, ...]) -> tuple[str, int]:
    """The heading less its words of direction and its qualifiers, and 0 if it had none."""
    bare = AXES[name].without(heading) if name in AXES else heading
    rank = int(bare != heading)
    for order, pattern in enumerate(qualifiers, start=1):
        bare, count = re.subn(rf"(?i)(?<![a-z])(?:{pattern})(?![a-z])", " ", bare)
        rank = order if count else rank
    return " ".join(bare.split()), rank


@lru_cache(maxsize=4096)
def _readings(heading: str) -> list[tuple[str, str]]:
    """Each way to part a heading into a name and a unit."""
    heading = re.sub(r"(?i)^([KB]M) ?\(([TL])\)", r"\1\2", heading)
    heading = re.sub(r"(?i)^immersion \((tpc)\)", r"\1", heading)
    unit = _bracketed(heading)
    words = _ASSUMED.sub("", _BRACKETS.sub(" ", heading)).strip()
    found = [(squashed(words.rstrip("°%")), unit or words[len(words.rstrip("°%")) :])]
    for gap in list(re.finditer(r"[\s_,/]+(?:in[\s_]+)?", words))[-_MAX_WORDS_IN_A_UNIT:]:
        suffix = words[gap.end() :]
        for tail in (suffix, f"/{suffix}") if gap[0] == "/" else (suffix,):
            if suffix and not suffix.isdecimal() and is_unit(tail) and unit.casefold() in ("", suffix.casefold()):
                found.append((squashed(words[: gap.start()]), tail))
    return found


def _bracketed(heading: str) -> str:
    units = (_ASSUMED.sub("", part).strip(" ,;:-–") for part in _BRACKETS.findall(heading))
    return " ".join(dict.fromkeys(unit for unit in units if unit))
