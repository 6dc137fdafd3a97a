"""The page of ``rules``."""

import json

from fleetopt.analysis.rule_catalogue import RuleSetEntry, RulesResult, Setting
from fleetopt.core.criterion_results import SENSES
from fleetopt.core.table import Column, Table
from fleetopt.report.page import Page


def page(result: RulesResult) -> Page:
    if len(result.rule_sets) == 1:
        return _one(result.rule_sets[0])
    rows = [(each.name, each.title, each.edition, each.sourcing) for each in result.rule_sets]
    return Page(
        "Rule sets",
        [
            'Name them in a file, as rules = ["imo", "grain"], or with --rules imo,grain.',
            "The path of a .toml file names a rule set of your own.",
            "For the criteria and settings of one: fleetopt rules NAME",
        ],
        [Table("Built in", [*map(Column, ["Name", "What it is", "Edition", "Source"])], rows, "rule_sets")],
    )


def _one(rule_set: RuleSetEntry) -> Page:
    criteria = [(each.id, each.label, SENSES[each.sense], each.unit, each.source) for each in rule_set.criteria]
    tables = [Table("Criteria", [*map(Column, ["Name", "What", "Must be", "Unit", "Source"])], criteria, "criteria")]
    if rule_set.settings:
        settings = [(each.name, _default(each), each.meaning) for each in rule_set.settings]
        title = f"Settings, under [rule_settings.{rule_set.name}]"
        tables.append(Table(title, [*map(Column, ["Name", "Default", "Meaning"])], settings, "settings"))
    return Page(f"{rule_set.name}: {rule_set.title}", [*filter(None, [rule_set.edition, rule_set.sourcing])], tables)


def _default(setting: Setting) -> str | None:
    """As TOML writes it, which for these values is as JSON does."""
    if setting.required:
        return "must be given"
    return None if setting.default is None else json.dumps(setting.default)
