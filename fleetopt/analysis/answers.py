"""The answers to what rule sets ask of a ship besides her GZ curve. See ``criteria.questions``."""

from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any, cast

from criteria.damage import GmLimit, LeastGm, MarpolDamage, WorstDamage
from criteria.questions import Answer, Question
from fleetopt.geometry.body import FloatingPosition, Load, MissingDataError
from fleetopt.ship.model import LoadingCondition, Ship


@dataclass(frozen=True, eq=False)
class Answers:
    """``Condition.ask`` for a ship afloat. Each answer is computed when it is first asked for."""

    ship: Ship
    condition: LoadingCondition
    load: Load
    position: FloatingPosition
    _known: dict[Question[Any], Any] = field(default_factory=dict, init=False, repr=False)

    def __call__(self, question: Question[Answer], /) -> Answer:
        if question not in self._known:
            with self.ship.explaining(f'condition "{self.condition.name}"'):
                self._known[question] = answer(question, self)
        return cast(Answer, self._known[question])


@singledispatch
def answer(question: Question[Any], afloat: Answers) -> Any:
    """Each kind of question registers its function here. One that needs ``Equilibrium`` imports it where it is used."""
    raise MissingDataError(f"a rule set asks for {type(question).__name__}, which nothing computes.")


@answer.register
def _least_gm(question: LeastGm, afloat: Answers) -> GmLimit:
    from fleetopt.analysis.damage.conditions import least_gm

    return least_gm(afloat)


@answer.register
def _worst_damage(question: MarpolDamage, afloat: Answers) -> WorstDamage | None:
    from fleetopt.analysis.damage.conditions import worst_damage

    return worst_damage(afloat)
