"""The numbers of a study that a slider can move, with a label and a range for each."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import fleetopt
from fleetopt import InputError
from fleetopt.api.study import Outline

FIXED_REACH = 0.25
"""A fixed variable's slider reaches this fraction of its value each way."""
MAX_ROWS = 30
"""A longer table of the route has no sliders."""
MAX_FIRST = 10
_NUMERIC_LIMIT = re.compile(r"(.*(?:<=|>=|==))\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*")
# Those that are shown from the start: the label, the unit with ¤ for the currency, and the least top of the slider.
_FIRST = {
    "economics.fuel_price": ("fuel price", "¤/t", 1000),
    "economics.carbon_price": ("carbon price", "¤/t", 300),
    "economics.freight_factor": ("factor on freight rates", "", 2),
    "economics.discount_rate": ("discount rate", "", 0.2),
    "prices.steel": ("price of 1,000 t of steel, built", "¤", 0),
    "route.demand_factor": ("factor on demand", "", 2),
    "route.interval.max": ("longest calling interval", "days", 0),
    "route.river.max_draught": ("river draught limit", "m", 0),
    "route.sea.max_draught": ("sea draught limit", "m", 0),
    "limits.length_breadth.min": ("minimum L/B", "", 0),
    "limits.breadth_depth.max": ("maximum B/D", "", 0),
}


@dataclass(frozen=True)
class Dial:
    key: str
    """A variable's name, or a setting's dotted key."""
    label: str
    unit: str
    value: float
    low: float
    high: float
    integer: bool = False
    comparison: str = ""
    """For the limit of a user's constraint: its text up to the number."""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def step(self) -> float:
        return max(10.0 ** math.floor(math.log10((self.high - self.low) / 100)), float(self.integer))

    def parse(self, text: str) -> float:
        """A comma is refused, since it may stand for thousands or for decimals."""
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f'{self.label}: "{text[:40]}" is not a number. Write one such as 1250.5.')
        if self.integer and value % 1:
            raise InputError(f"{self.label} is {value:g}, and must be an integer.")
        return value

    def written(self, value: float) -> float | str:
        """As a study file has it."""
        return f"{self.comparison} {value!r}" if self.comparison else round(value) if self.integer else value


def variable_dials(outline: Outline) -> dict[str, Dial]:
    dials = {}
    for name, each in outline.variables.items():
        reach = 0.0 if each.lower < each.upper else max(FIXED_REACH * abs(each.start), each.integer) or 1.0
        low, high = each.lower - reach, each.upper + reach
        if each.integer and math.ceil(low) < math.floor(high):
            low, high = math.ceil(low), math.floor(high)
        described = outline.quantities[name]
        dials[name] = Dial(name, words(described.label), described.unit, each.start, low, high, each.integer)
    return dials


def setting_dials(document: Mapping[str, Any], outline: Outline) -> dict[str, Dial]:
    """Every number of a study's document, the limits in its own constraints, and the rule sets' settings."""
    numbers = dict(_numbers({"rule_settings": _rule_defaults()}, "")) if outline.has_ship else {}
    unused = ("format", "variables", *["hull"] * (not outline.has_ship))
    numbers |= _numbers({key: table for key, table in document.items() if key not in unused}, "")
    dials = []
    for key, value in numbers.items():
        name = key.removeprefix("constants.")
        label, unit, top = _FIRST.get(key, (words(name).replace(".", ": "), document["units"].get(name, ""), 0))
        unit = unit.replace("¤", document["currency"])
        dials.append(Dial(key, label, unit, value, *_reach(value, top), isinstance(value, int)))
    for name, text in document["constraints"].items():
        if (match := _NUMERIC_LIMIT.fullmatch(text)) and "." not in name and "[" not in name:
            limit = float(match[2])
            dials.append(Dial(f"constraints.{name}", match[1], "", limit, *_reach(limit), comparison=match[1]))
    for name, variable in variable_dials(outline).items():
        if (bounds := outline.variables[name]).lower < bounds.upper:
            for end, word, value in (("min", "minimum", bounds.lower), ("max", "maximum", bounds.upper)):
                label = f"{word} {variable.label}"
                dials.append(Dial(f"variables.{name}.{end}", label, variable.unit, value, *_reach(value)))
    return {each.key: each for each in dials}


def first_shown(dials: Mapping[str, Dial]) -> list[str]:
    """The user's own constants and limits, and the prices and limits that most often decide a fleet."""
    own = [[key for key in dials if key.startswith(table)][:MAX_FIRST] for table in ("constants.", "constraints.")]
    return [*own[0], *own[1], *(key for key in _FIRST if key in dials)]


def words(name: str) -> str:
    """A name without its underscores. A formula stays as it was written."""
    return name.replace("_", " ") if re.fullmatch(r"[\w.\[\]]+", name) else name


def _reach(value: float, top: float = 0.0) -> tuple[float, float]:
    return min(2 * value, 0.0), max(2 * value, top, float(value == 0))


def _rule_defaults() -> dict[str, dict[str, object]]:
    return {rules.name: {each.name: each.default for each in rules.settings} for rules in fleetopt.rules().rule_sets}


def _numbers(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, float]]:
    for name, value in table.items():
        if type(value) in (int, float):
            yield prefix + name, value
        elif isinstance(value, dict):
            yield from _numbers(value, f"{prefix}{name}.")
        elif prefix == "route." and isinstance(value, list) and len(value) <= MAX_ROWS:
            for index, row in enumerate(value, start=1):
                yield from _numbers(row, f"{prefix}{name}[{index}].")
