"""Container types as users write them.

In an option, ``20x14`` is a 20 ft box of 14 t, and ``40x27R`` a 40 ft reefer of 27 t. In a load list, a box has the
trade's name, such as ``40HC``, or a size and type code of ISO 6346, such as ``22G1``.
"""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fleetopt.cargo.containers.containers import HEAVIEST_BOX
from fleetopt.core.errors import InputError
from fleetopt.core.ranges import parse_number

MAX_TYPES = 100
LIGHTEST_BOX = 0.1
AMOUNT_RANGE = (1e-6, 1e9)
RATING = 30.5
"""t. The usual maximum gross mass of a container, 30,480 kg, rounded. It is recalled; a load list may state its own."""

HIGH_CUBE, LONG, SPECIAL = "high cubes", "45 ft boxes", "open, flat, tank or wide boxes"
_ISO_CODE = re.compile(r"([24L])([0245689CDEFLMNP])([ABGHKNPRSTUV][0-9A-Z]|[0-9]{2})")
_TRADE_NAME = re.compile(r"(20|40|45)(?:FT|FEET|FOOT)?([A-Z]*)")
_DRY = ("", "GP", "DC", "DV", "DR", "DRY", "ST", "STD", "SD", "BU", "BK", "VH", "VT")
_REEFERS = ("RF", "RE", "RT", "REEFER")
_HIGH_CUBES, _HIGH_REEFERS = ("HC", "HQ", "HIGHCUBE"), ("RH", "HR", "RQ", "HCRF", "HCR")
_SPECIALS = ("OT", "UT", "FR", "FL", "PF", "PL", "TK", "TN", "PW", "HCPW", "HW")


class BoxCode(NamedTuple):
    """What a load list's name for a box says of it."""

    length: int
    """20 or 40 ft: the place that it takes."""
    reefer: bool
    unmodelled: frozenset[str]
    """Those of HIGH_CUBE, LONG and SPECIAL that it is."""


def parse_code(text: str) -> BoxCode | None:
    """None if it names no box of 20, 40 or 45 ft. In ISO's codes 45G1 is a 40 ft high cube, and L5G1 is 45 ft."""
    name = re.sub(r"[\s'’′\"_/-]", "", text.upper())
    trade, iso = _TRADE_NAME.fullmatch(name), _ISO_CODE.fullmatch(name)
    if trade and (kind := trade[2]) in (*_DRY, *_REEFERS, *_HIGH_CUBES, *_HIGH_REEFERS, *_SPECIALS):
        feet, reefer = int(trade[1]), kind in _REEFERS + _HIGH_REEFERS
        high, special = kind.startswith(_HIGH_CUBES + _HIGH_REEFERS), kind in _SPECIALS
    elif iso and iso[3] not in (*_HIGH_CUBES, *_HIGH_REEFERS):
        # The type of 1984 is two digits, of which the first is 3 for a reefer, and 5 to 7 for open, flat and tank.
        feet, reefer = {"2": 20, "4": 40, "L": 45}[iso[1]], iso[3][0] in "R3"
        high, special = iso[2] in "456DEFMNP", iso[3][0] in "UPTKN567" or iso[2].isalpha()
    else:
        return None
    marks = {HIGH_CUBE: high, LONG: feet == 45, SPECIAL: special}
    return BoxCode(min(feet, 40), reefer, frozenset(mark for mark, has in marks.items() if has))


class ContainerType(NamedTuple):
    length: int
    weight: float
    reefer: bool

    @property
    def name(self) -> str:
        return f"{self.length}x{self.weight:g}{'R' * self.reefer}"


def parse_types(names: Iterable[str], option: str) -> list[ContainerType]:
    types: list[ContainerType] = []
    for name in names:
        parts = re.fullmatch(r"(20|40)[x×]([0-9]+(?:\.[0-9]+)?)t?(r?)", name.strip().lower())
        if not parts or not LIGHTEST_BOX <= float(parts[2]) <= HEAVIEST_BOX:
            raise InputError(
                f'{option}: "{name[:40]}" is not a container type. Write 20 or 40, x, a weight from {LIGHTEST_BOX:g} '
                f"to {HEAVIEST_BOX:g} t, and R for a reefer: 20x14 or 40x27R."
            )
        if (kind := ContainerType(int(parts[1]), float(parts[2]), bool(parts[3]))) in types:
            raise InputError(f"{option}: {kind.name} is given twice.")
        if len(types) == MAX_TYPES:
            raise InputError(f"{option}: there are more types than the limit of {MAX_TYPES}.")
        types.append(kind)
    if not types:
        raise InputError(f"{option}: no container type is given.")
    return types


def parse_amounts(given: str | Mapping[str, float], option: str) -> dict[ContainerType, float]:
    """A number for each type, from a mapping or from text such as ``20x14=2,40x22=1``."""
    items = given.split(",") if isinstance(given, str) else [f"{name}={amount}" for name, amount in given.items()]
    pairs = [item.partition("=")[::2] for item in items]
    amounts = {}
    for kind, (_, text) in zip(parse_types([name for name, _ in pairs], option), pairs, strict=True):
        if text == "":
            raise InputError(f"{option}: {kind.name} needs a number, as in {kind.name}=100.")
        amounts[kind] = amount = parse_number(text, f"{option} {kind.name}")
        if amount and not AMOUNT_RANGE[0] <= amount <= AMOUNT_RANGE[1]:
            raise InputError("{}: {} must be 0, or from {:g} to {:g}.".format(option, kind.name, *AMOUNT_RANGE))
    if not any(amounts.values()):
        raise InputError(f"{option}: at least one number must be above 0.")
    return amounts
