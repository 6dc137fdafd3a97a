"""What a user has chosen on the page, and the study that follows from it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath

import fleetopt
from fleetopt import InputError, Study
from fleetopt.explorer.dials import setting_dials, variable_dials

Span = tuple[float, float]
Window = tuple[Span, Span]
NO_AXIS = ""
"""The upward axis of a study that has one variable."""


@dataclass(frozen=True)
class Choices:
    design: Mapping[str, float]
    x: str
    y: str
    rules: tuple[str, ...]
    settings: Mapping[str, float] = field(default_factory=dict)
    """Only those that were changed, by dotted key."""
    window: Window | None = None
    """None asks for one that fits the feasible region."""

    @property
    def place(self) -> tuple[float, float]:
        """Of the design, on the map."""
        return self.design[self.x], self.design.get(self.y, 0.5)

    def shows(self, x: float, y: float) -> bool:
        return bool(self.window and all(low <= at <= high for at, (low, high) in zip((x, y), self.window, strict=True)))


class Subject:
    """The study that is explored. Every page shares it, and none changes it."""

    def __init__(self, study: Study) -> None:
        self.outline, document = study.outline(), study.to_dict()
        self.variables, self.settings = variable_dials(self.outline), setting_dials(document, self.outline)
        self.currency: str = document["currency"]
        self.rules = tuple(each for each in document["rules"] if each != "none")
        built_in = [each.name for each in fleetopt.rules().rule_sets] if self.outline.has_ship else []
        self.rule_sets = list(dict.fromkeys([*self.rules, *built_in]))
        """The rule sets that can be switched on, as the study's ``rules`` would name them."""
        # With each range written out and each constraint named, any one of their figures can be set alone.
        ranges = {
            f"variables.{name}": {"min": each.lower, "max": each.upper, "start": each.start, "whole": each.integer}
            for name, each in self.outline.variables.items()
            if self.is_free(name)
        }
        self._study = study.replace({**ranges, "constraints": document["constraints"]})

    def is_free(self, name: str) -> bool:
        return self.outline.variables[name].lower < self.outline.variables[name].upper

    def study(self, choices: Choices) -> Study:
        """With the chosen design as its start. No key or text of a page gets in, so a page can name no file."""
        changes: dict[str, object] = {key: self.settings[key].written(each) for key, each in choices.settings.items()}
        for name, value in choices.design.items():
            changes[f"variables.{name}.start" if self.is_free(name) else f"variables.{name}"] = value
        rules = None if choices.rules == self.rules else list(choices.rules) or "none"
        return self._study.replace(changes, rules=rules)

    def span(self, choices: Choices, name: str) -> Span:
        """A free variable's bounds as they now are, or the reach of a fixed one."""
        if name == NO_AXIS:
            return 0.0, 1.0
        dial, value = self.variables[name], choices.design[name]
        if not self.is_free(name):
            return min(dial.low, value), max(dial.high, value)
        moved = choices.settings
        low, high = moved.get(f"variables.{name}.min", dial.low), moved.get(f"variables.{name}.max", dial.high)
        return (math.ceil(low), math.floor(high)) if dial.integer else (low, high)

    def with_variable(self, choices: Choices, name: str, value: float) -> Choices:
        dial, (low, high) = self.variables[name], self.span(choices, name)
        if self.is_free(name) and not low <= value <= high:
            raise InputError(
                f"{dial.label} is {value:g}, and must be from {low:g} to {high:g}. To go further, add a slider for "
                f"variables.{name}.{'min' if value < low else 'max'}."
            )
        return replace(choices, design={**choices.design, name: value})

    def with_setting(self, choices: Choices, key: str, value: float) -> Choices:
        settings = {**choices.settings, key: value}
        return replace(choices, settings={key: new for key, new in settings.items() if new != self.settings[key].value})

    def at(self, choices: Choices, x: float, y: float) -> Choices:
        """With the design at a place on the map: within the bounds, and with counts in integers."""
        design = dict(choices.design)
        for name, place in ((choices.x, x), (choices.y, y)):
            if name != NO_AXIS:
                low, high = self.span(choices, name)
                value = min(max(place, low), high)
                design[name] = float(round(value)) if self.variables[name].integer else value
        return replace(choices, design=design)


def rule_name(entry: str) -> str:
    """A user's rule set is named after its file."""
    return PurePath(entry).stem.removeprefix("python:")
