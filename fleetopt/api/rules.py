"""List the rule sets, or describe one."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from criteria import RULE_SETS, Condition, RuleSet
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.results import Result
from fleetopt.io.rule_files import read_rule_file
from fleetopt.io.rule_sets import is_rule_file
from series60 import LeverCurve


@dataclass(frozen=True)
class Setting:
    name: str
    default: object
    required: bool
    meaning: str


@dataclass(frozen=True)
class CriterionEntry:
    id: str
    label: str
    sense: str
    unit: str
    source: str


@dataclass(frozen=True)
class RuleSetEntry:
    name: str
    title: str
    edition: str
    sourcing: str
    settings: list[Setting]
    criteria: list[CriterionEntry]
    """With the default settings, for a ship with containers on deck."""


@dataclass(frozen=True, kw_only=True)
class RulesResult(Result):
    rule_sets: list[RuleSetEntry]


def rules(name: str | Path | None = None) -> RulesResult:
    """Every built-in rule set; or the one of this name; or a user's own file, which is thereby checked."""
    if name is None:
        return RulesResult(rule_sets=[_built_in(kind) for kind in RULE_SETS.values()])
    if is_rule_file(str(name)):
        own, warnings = read_rule_file(Path(name))
        settings = [Setting(key, value, value is None, "") for key, value in own.settings.items()]
        entry = _entry(dataclasses.replace(own, settings=dict.fromkeys(own.settings, 1.0)), settings)
        return RulesResult(rule_sets=[entry], warnings=warnings, inputs=(Path(name),))
    if str(name).lower() not in RULE_SETS:
        raise InputError(f'"{name}" is not a rule set or a .toml file. {suggestion(str(name), RULE_SETS)}')
    return RulesResult(rule_sets=[_built_in(RULE_SETS[str(name).lower()])])


def _built_in(kind: Any) -> RuleSetEntry:
    settings = []
    for each in dataclasses.fields(kind):
        required = each.default is dataclasses.MISSING
        settings.append(Setting(each.name, None if required else each.default, required, each.metadata["meaning"]))
    return _entry(kind(**{each.name: 1.0 for each in settings if each.required}), settings)


def _entry(rule_set: RuleSet, settings: list[Setting]) -> RuleSetEntry:
    # Which criteria a rule set has depends on no number of the ship's, so any ship shows them.
    facts: dict[str, Any] = {
        each.name: 1.0 for each in dataclasses.fields(Condition) if each.default is dataclasses.MISSING
    }
    curve = LeverCurve([0.0, 90.0], np.zeros(2), np.zeros(2))
    criteria = [
        CriterionEntry(f"{rule_set.name}.{each.id}", each.label, each.sense, each.unit, each.source)
        for each in rule_set.criteria(curve, Condition(**facts))
    ]
    return RuleSetEntry(rule_set.name, rule_set.title, rule_set.edition, rule_set.sourcing, settings, criteria)
