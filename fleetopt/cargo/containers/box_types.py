"""Container types as users write them: ``20x14`` is a 20 ft box of 14 t, and ``40x27R`` a 40 ft reefer of 27 t."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fleetopt.cargo.containers.containers import HEAVIEST_BOX
from fleetopt.core.errors import InputError
from fleetopt.core.ranges import parse_number

MAX_TYPES = 100
LIGHTEST_BOX = 0.1
AMOUNT_RANGE = (1e-6, 1e9)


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
