"""Bare limits on GM."""

from dataclasses import dataclass

from criteria.condition import Condition
from criteria.criterion import GM_SCALE, Criterion, at_least
from criteria.rule_set import RuleSet, setting
from series60 import LeverCurve


@dataclass(frozen=True)
class GmAlone(RuleSet):
    name = "gm"
    title = "A minimum GM and nothing else"
    short_title = "minimum"
    edition = "The practice of optimisation studies that have no GZ curve"
    sourcing = "Not a regulation. The default is the IS Code's 0.15 m."
    assumes_upright = True

    minimum: float = setting("The minimum GM, m.", 0.15)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        return [at_least("gm", ship.gm, self.minimum, "m", "GM", f"rule_settings.{self.name}.minimum", scale=GM_SCALE)]


@dataclass(frozen=True)
class RiverGm(GmAlone):
    name = "river"
    title = "A minimum GM in rivers"
    short_title = "minimum river"
    edition = "Oleksiewicz's Tab. 5.3, row 1, which gives no figure"
    sourcing = "The default of 0.50 m is assumed, from the Rhine rules for secured containers."

    minimum: float = setting("The minimum GM, m. Assumed.", 0.50)
