"""Which of a study's constraints belong to which rule set."""

from typing import NamedTuple

from fleetopt.solve.problem import Evaluation
from fleetopt.study.definition import StudyDefinition


class Origin(NamedTuple):
    rule_set: str
    condition: str | None
    """None for a damage rule, which judges the ship and no one loading of her."""


def rule_set_names(study: StudyDefinition) -> list[str]:
    """Those in force at sea."""
    return [each.name for each in study.rules]


def names_in_force(study: StudyDefinition) -> str:
    """``imo+solas``. A ship with no sea leg is judged by her river rules."""
    if study.rules and study.ship_model and not study.ship_model.given.service.at_sea:
        return "+".join(each.name for each in study.river_rules)
    return study.rule_names


def origin_of(constraint: str, study: StudyDefinition) -> Origin | None:
    """From an id such as ``ballast.imo.gm`` or ``solas.index``. ``ballast.trim`` belongs to no rule set."""
    if constraint in study.settings.constraints:
        return None
    names = [*rule_set_names(study), *(each.name for each in study.river_rules)]
    first, _, rest = constraint.partition(".")
    second, _, criterion = rest.partition(".")
    if criterion and second in names:
        return Origin(second, first)
    return Origin(first, None) if rest and first in names else None


def rule_constraints(study: StudyDefinition, evaluation: Evaluation) -> dict[str, Origin]:
    """By id, in the order of the evaluation."""
    return {each.id: origin for each in evaluation.constraints if (origin := origin_of(each.id, study))}


def rows_by_rule_set(study: StudyDefinition, evaluation: Evaluation) -> dict[str, list[int]]:
    """The places of each set's criteria among the evaluation's constraints."""
    rows: dict[str, list[int]] = {}
    for row, each in enumerate(evaluation.constraints):
        if origin := origin_of(each.id, study):
            rows.setdefault(origin.rule_set, []).append(row)
    return rows
