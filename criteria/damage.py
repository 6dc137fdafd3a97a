"""Damage stability as rule sets, which hold each loading condition to it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from criteria.condition import Condition
from criteria.criterion import GM_SCALE, Criterion, at_least, at_most
from criteria.questions import Question
from criteria.rule_set import Routine, RuleSet
from series60 import LeverCurve
from series60.arrays import Value

DRAUGHT_ROUNDING = 0.005
"""m: a curve's draughts are stated to the centimetre."""


class GmLimit(NamedTuple):
    """The least-GM curve at one condition. Metres."""

    gm: float
    """NaN if no GM gives her the required index."""
    draught: float
    """In water of the density that the curve is for."""
    deepest: float
    """Where the curve ends."""
    attained: float = math.nan
    required: float = math.nan
    cautions: Sequence[str] = ()


class WorstDamage(NamedTuple):
    """Of all the cases of one condition, as functions of its KG with the free-surface correction."""

    margin: Callable[[Value], Value]
    cautions: Callable[[float], list[str]]


@dataclass(frozen=True)
class LeastGm(Question[GmLimit]):
    def placeholder(self) -> GmLimit:
        return GmLimit(1.0, 1.0, 1.0)


@dataclass(frozen=True)
class MarpolDamage(Question[WorstDamage | None]):
    """None stands for a condition in ballast, to which the rule does not apply."""

    def placeholder(self) -> WorstDamage:
        return WorstDamage(lambda kg: 7.0 - kg, lambda _: [])


@dataclass(frozen=True)
class Solas(RuleSet):
    name = "solas"
    title = "Damage stability of a cargo ship: the least GM that gives her the subdivision index"
    edition = "SOLAS II-1, regulations 5-1 to 7-3, as amended for 2020. Name imo beside it for the intact criteria."
    sourcing = "Seen in the Russian Register's rules, which restate it. No published index was available as a check."
    assumes_upright = True

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        limit, clause = ship.ask(LeastGm()), "SOLAS II-1/5-1"
        draught = at_most("draught", np.full(len(curve), limit.draught), limit.deepest, "m", "draught", clause)
        draught = draught.measured_by(draught.margin + DRAUGHT_ROUNDING / limit.deepest, draught.margin_per_limit)
        if math.isnan(limit.gm):
            return [at_least("index", limit.attained, limit.required, "", "attained index", "SOLAS II-1/6.1"), draught]
        return [at_least("gm", ship.gm, limit.gm, "m", "GM for damage", clause, GM_SCALE), draught]

    def cautions(self, ship: Condition) -> list[str]:
        return list(ship.ask(LeastGm()).cautions)


@dataclass(frozen=True)
class Marpol(RuleSet):
    name = "marpol"
    title = "Damage stability of an oil tanker: she survives every breach of the side and bottom"
    edition = "MARPOL Annex I, regulation 28. Name imo beside it for the intact criteria."
    sourcing = "Seen in French law and the Russian Register's rules, which restate it."

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        worst = ship.ask(MarpolDamage())
        margin, label = (worst.margin(ship.kg), "least margin after damage") if worst else (1.0, "exempt in ballast")
        return [at_least("survival", margin, 0.0, "", label, "MARPOL I/28", scale=1.0)]

    def cautions(self, ship: Condition) -> list[str]:
        worst = ship.ask(MarpolDamage())
        return worst.cautions(float(ship.kg)) if worst else [Routine("MARPOL's damage rule does not apply in ballast.")]
