"""A GZ curve and a ship's facts to named margins."""

from criteria.catalogue import RULE_SETS
from criteria.condition import Condition
from criteria.criterion import Criterion, at_least, at_most
from criteria.rule_set import RuleSet

__all__ = ["RULE_SETS", "Condition", "Criterion", "RuleSet", "at_least", "at_most"]
