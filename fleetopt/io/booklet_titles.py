"""What the words around a booklet's table say of its trim, its water and its pole."""

import math
import re
from typing import NamedTuple

from fleetopt.core.errors import InputError
from fleetopt.io.tables import Records
from fleetopt.io.tables.directions import TRIM
from fleetopt.io.tables.units import factor
from series60.hull import SEA_WATER

FRESH_WATER = 1.0
SALT, FRESH = r"(?:in )?(?:(?:salt|sea)[ _-]?water|salt|s\.?w\.?)", r"(?:in )?(?:fresh[ _-]?water|fresh|f\.?w\.?)"
DENSITY = r"(?:(?:at|s\.?g\.?|ρ|rho|density)[ =]*)?(?<!\d)(?:1[.,]0\d\d|0[.,]99\d)(?!\d)(?: ?t/m[3³])?"
"""These three may stand in a heading."""

_NUMBER = r"(?P<number>[-+−–]?(?:\d{1,6}(?:[.,]\d+)?|[.,]\d+))"
_UNIT = r"(?:mm|cm|m|metres?|meters?|ft|feet|°|deg|degrees?|м)(?![a-z])"
_SIDE = rf"(?:by |to )?(?:the )?(?:{TRIM.positive}|{TRIM.negative})(?![a-z])"
_TRIM = r"(?:trim(?:m|med|s)?|дифферент|przegłębienie|assiette|assetto|asiento)(?![a-z])"
_AFTER = rf"{_NUMBER} ?(?P<unit>{_UNIT})?[ (_]*(?P<side>{_SIDE}|[af](?![a-z.]))?"
_TRIMS = [
    rf"(?:(?P<before>{_SIDE}) )?{_TRIM}[ (_]*(?P<between>{_SIDE})?[ (\[,]*(?P<early>{_UNIT})?[ :=_()\]]*"
    rf"(?:of |is |(?P<dash>[-–]) )?{_AFTER}(?P<more> ?(?:to|and|[,;/…]|\.\.+) ?[-+−]?\d)?",
    rf"(?<![\w.,]){_NUMBER} ?(?P<unit>{_UNIT}) (?=(?:{_SIDE} )?{_TRIM}|by )(?:{_TRIM} ?)?(?P<side>{_SIDE})?",
]
_NOT_OF_THE_TABLE = rf"(?:moment (?:to|for) (?:change |alter )?|change (?:of|in) |per \w+ (?:of )?){_TRIM}|{_TRIM} corr"
_LEVEL = r"(?<![a-z])(?:(?:even|level)[ _-]?keel|(?:level|zero|no|without)[ _]trim|trim\W+(?:level|none|nil)|^level$)"
_NAME = rf"(?P<stem>\D*?){_AFTER}\)?"


class Trim(NamedTuple):
    metres: float
    directed: bool
    """Whether it is known to be positive by the bow. If not, it counts as the booklet does."""


def stated_trim(records: Records, length: float, continued: Trim | None) -> Trim | None:
    """From a block's caption, or else as in the block before, or else from the title or the sheet's name."""
    title = records.title
    trim = _trim_in(title.caption, records, length) or continued or _trim_in(title.above, records, length)
    trim = trim or _trim_in(title.sheet, records, length) or _trim_of_sheet(records, length)
    trim = trim or _trim_in(title.foot, records, length)
    if trim and not trim.directed and len(signs := TRIM.of_title(title.text, "trim")) == 1:
        return Trim(trim.metres * signs.pop(), True)
    return trim


def stated_densities(text: str) -> set[float]:
    """In t/m³. A figure outweighs the words "fresh water" and "sea water"."""
    text = re.sub(r"(?i)(?:fresh[ -]?water|f\.?w\.?) allowance", "", text)
    named = (
        rf"(?<![a-z])(?:densit\w*|dichte|плотность|s\.?g|spec\w*\.? grav\w*|rho|ρ|γ)(?![a-z])[^\d\n]{{0,30}}{_NUMBER}"
    )
    patterns = (named, rf"{_NUMBER} ?\(?(?:t|mt|tonnes?|kg)/(?:m\^?[3³]|cu)", rf"(?:{SALT}|{FRESH})\W{{1,3}}{_NUMBER}")
    figures = [_number(match) for each in patterns for match in re.finditer(each, text, re.I)]
    if found := {value / scale for value in figures for scale in (1, 1000) if 0.95 < value / scale < 1.3}:
        return found
    words = {SEA_WATER: SALT, FRESH_WATER: FRESH}
    return {value for value, each in words.items() if re.search(rf"(?i)(?<![a-z])(?:{each})(?![a-z])", text)}


def densities_of_heading(heading: str) -> set[float]:
    figure = re.search(DENSITY, heading, re.I)
    return stated_densities(f"density {figure[0]}" if figure else heading)


def stated_pole(title: str) -> float:
    """The KG for which cross curves are said to be drawn, m. 0 if none is."""
    found = re.search(rf"(?i)(?<![a-z])(?:kg|vcg|pole)(?![a-z])[^\d\n]{{0,25}}?{_NUMBER} ?(?P<unit>{_UNIT})?", title)
    return _number(found) * (factor(found["unit"] or "m", "m") or 0.0) if found else 0.0


def _trim_in(text: str, records: Records, length: float) -> Trim | None:
    found: set[Trim | None] = set()
    for whole in text.splitlines():
        line = " ".join(re.sub(_NOT_OF_THE_TABLE, " ", TRIM.without_statements(whole), flags=re.I).split())
        matches = next(filter(None, (list(re.finditer(each, line, re.I)) for each in _TRIMS)), [])
        found |= {_trim(match, length) for match in matches}
        if not matches and re.search(rf"{_TRIM}\D{{0,25}}[\d.,]*\d ?{_UNIT}", line, re.I):
            found.add(None)
        elif not matches and re.search(_LEVEL, line, re.I):
            found.add(Trim(0.0, True))
        if None in found or len(found) > 1:
            raise InputError(
                f'{records.source}: it is not clear from "{whole[:100]}" which trim the table is for. '
                'Write one trim, as in "Trim 1.5 m by the stern", or give the table a column "trim".'
            )
    return found.pop() if found else None


def _trim_of_sheet(records: Records, length: float) -> Trim | None:
    """A number in a sheet's name is a trim if it has a side, or if among its sisters are 0 or a sign."""
    own = re.fullmatch(_NAME, records.title.sheet, re.I)
    if not own or re.search(r"(?i)sheet|page|tab|blatt|лист|arkusz|feuil|hoja", own["stem"]):
        return None
    names = filter(None, (re.fullmatch(_NAME, each, re.I) for each in records.title.sheets))
    signed = any(
        _number(each) == 0 or (each["number"][0] in "+-−–" and not each["stem"][-1:].isalpha())
        for each in names
        if each["stem"] == own["stem"]
    )
    level = any(re.search(_LEVEL, each, re.I) for each in records.title.sheets)
    return _trim(own, length) if own["side"] or signed or level else None


def _trim(match: re.Match[str], length: float) -> Trim | None:
    """None if the words can be read in two ways."""
    parts, value = match.groupdict(), _number(match)
    unit = parts.get("unit") or parts.get("early") or "m"
    value = value * scale if (scale := factor(unit, "m")) else length * math.tan(math.radians(value))
    before, after = parts.get("before") or parts.get("between"), parts.get("side")
    if parts.get("more") or (parts.get("dash") and not (before or after) and value):
        return None
    if after:
        return Trim(abs(value) * (TRIM.side(after) or 0) + 0.0, True)
    if before:  # "Trim by the stern: −1 m" is by the bow to some, and by the stern to others.
        return None if value < 0 else Trim(value * (TRIM.side(before) or 0) + 0.0, True)
    return Trim(value + 0.0, value == 0)


def _number(match: re.Match[str]) -> float:
    return float(match["number"].translate(str.maketrans(",−–", ".--")))
