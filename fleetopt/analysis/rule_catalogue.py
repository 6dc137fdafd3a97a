"""List the rule sets, or describe one."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from criteria import Condition, RuleSet
from criteria.questions import placeholder
from fleetopt.analysis.user_rules import UserRules
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Records, Result
from fleetopt.core.table import record_of
from series60 import LeverCurve

NO_RULES = "none"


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
    settings: NamedList[Setting]
    criteria: NamedList[CriterionEntry]
    """With the default settings, for a ship with containers on deck."""


@dataclass(frozen=True, kw_only=True, repr=False)
class RulesResult(Result):
    rule_sets: NamedList[RuleSetEntry]

    main_table = "rule_sets"

    def _tables(self) -> dict[str, Records]:
        return super()._tables() | {
            "criteria": (record_of(each) for rules in self.rule_sets for each in rules.criteria)
        }


def describe_own(rule_set: UserRules) -> RuleSetEntry:
    settings = [Setting(key, value, value is None, "") for key, value in rule_set.settings.items()]
    return _entry(dataclasses.replace(rule_set, settings=dict.fromkeys(rule_set.settings, 1.0)), settings)


def describe_built_in(kind: Any) -> RuleSetEntry:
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
        for each in rule_set.criteria(curve, Condition(**facts, ask=placeholder))
    ]
    return RuleSetEntry(
        rule_set.name, rule_set.title, rule_set.edition, rule_set.sourcing, NamedList(settings), NamedList(criteria)
    )
