"""Units as people write them in the headings of tables, and the factors between them."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from criteria.condition import GRAVITY

Dimension = tuple[int, ...]
"""Powers of length, mass, time, angle, power and containers."""

_NUMBER, _LENGTH, _MASS, _TIME, _ANGLE, _POWER, _BOXES = (
    tuple(int(axis == which) for axis in range(6)) for which in range(-1, 6)
)
_VOLUME, _SPEED, _MOMENT = (3, 0, 0, 0, 0, 0), (1, 0, -1, 0, 0, 0), (1, 1, 0, 0, 0, 0)

# Sizes in metres, tonnes, hours, degrees and kW. "mt" and "kt" have two meanings, and the column decides.
_UNITS: list[tuple[str, float, Dimension]] = [
    ("m metre metres meter meters м", 1.0, _LENGTH),
    ("cm см", 0.01, _LENGTH),
    ("mm millimetres millimeters мм", 0.001, _LENGTH),
    ("km kilometres kilometers км", 1000.0, _LENGTH),
    ("ft foot feet", 0.3048, _LENGTH),
    ("in inch inches", 0.0254, _LENGTH),
    ("nm nmi", 1852.0, _LENGTH),
    ("sqm", 1.0, (2, 0, 0, 0, 0, 0)),
    ("cbm", 1.0, _VOLUME),
    ("cbft cuft cft", 0.3048**3, _VOLUME),
    ("l litre litres liter liters", 0.001, _VOLUME),
    ("t te mt tonne tonnes ton tons т", 1.0, _MASS),
    ("kg кг", 0.001, _MASS),
    ("g", 1e-6, _MASS),
    ("kt", 1000.0, _MASS),
    ("lt", 1.0160469088, _MASS),
    ("lb lbs", 0.00045359237, _MASS),
    ("kilonewton", 1 / GRAVITY, _MASS),
    ("meganewton", 1000 / GRAVITY, _MASS),
    ("tm mt тм", 1.0, _MOMENT),
    ("s sec seconds", 1 / 3600, _TIME),
    ("min minutes", 1 / 60, _TIME),
    ("h hr hrs hour hours ч", 1.0, _TIME),
    ("d day days", 24.0, _TIME),
    ("wk week weeks", 168.0, _TIME),
    ("month months", 730.0, _TIME),
    ("a y yr year years annum", 8760.0, _TIME),
    ("tpa tpy", 1 / 8760, (0, 1, -1, 0, 0, 0)),
    ("kn kt kts knot knots уз", 1852.0, _SPEED),
    ("kmh kph", 1000.0, _SPEED),
    ("° deg degs degree degrees град", 1.0, _ANGLE),
    ("rad radian radians", math.degrees(1.0), _ANGLE),
    ("kw квт", 1.0, _POWER),
    ("mw", 1000.0, _POWER),
    ("teu teus", 1.0, _BOXES),
    ("feu ffe", 2.0, _BOXES),
    ("% percent pct", 0.01, _NUMBER),
    ("1000 thousand", 1e3, _NUMBER),
    ("million", 1e6, _NUMBER),
    # Money has no unit here: a study is in whichever one currency its user chooses.
    ("1 pcs money currency $ us$ usd € eur £ gbp", 1.0, _NUMBER),
]
_PHRASES = {
    r"nautical miles?|n\.m\.?": "nm",
    r"metric ton(?:ne)?s?": "t",
    r"long tons?": "lt",
    r"(?:cubic|cu\.?) (\w+)": r"\g<1>3",
    r"(?:square|sq\.?) (\w+)": r"\g<1>2",
    r"per\b": "/",
}
_LONGEST = 40
_MAX_TERMS = 4


@lru_cache(maxsize=1024)
def factor(given: str, wanted: str) -> float | None:
    """What a number in the unit ``given`` is multiplied by to be in ``wanted``; None if it cannot be."""
    if given == wanted:
        return 1.0
    for (size, dimension), (wanted_size, wanted_dimension) in itertools.product(_meanings(given), _meanings(wanted)):
        if dimension == wanted_dimension:
            return size / wanted_size
    return None


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    return any(_meanings(text))


def _meanings(text: str) -> Iterator[tuple[float, Dimension]]:
    """Each size and dimension that the text can stand for. An underscore is a product or a quotient."""
    # "Mt" is a million tonnes to some and one metric ton to others.
    if len(text) > _LONGEST or re.search(r"\bMt(?![a-z])", text):
        return
    # Only its letter case tells a force from knots, and from the lever KN.
    text = re.sub(
        r"(?<![A-Za-z])([kM])N(?=m?(?![A-Za-z]))", lambda m: f"{'kilo' if m[1] == 'k' else 'mega'}newton ", text
    )
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).lower().replace("^", "").replace("_per_", "/")
    for phrase, symbol in _PHRASES.items():
        text = re.sub(rf"\b(?:{phrase})", symbol, text)
    terms = re.findall(r"([\s/_·⋅*×.-]*)([^\s/_·⋅*×.-]+)", text)
    if len(terms) > _MAX_TERMS:
        return
    for choice in itertools.product(*(_term_meanings(joint, word) for joint, word in terms)):
        powers = zip(_NUMBER, *(dimension for _, dimension in choice), strict=True)
        yield math.prod(size for size, _ in choice), tuple(map(sum, powers))


def _term_meanings(joint: str, word: str) -> list[tuple[float, Dimension]]:
    symbol, exponent = (word[:-1], int(word[-1])) if re.fullmatch(r"\D+[234]", word) else (word, 1)
    signs = [-1] if "/" in joint else [1, -1] if "_" in joint else [1]
    return [
        (size ** (sign * exponent), tuple(sign * exponent * power for power in dimension))
        for symbols, size, dimension in _UNITS
        if symbol in symbols.split()
        for sign in signs
    ]
