"""The answers to what rule sets ask of a ship besides her GZ curve. See ``criteria.questions``."""

from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any, cast

import numpy as np

from criteria.damage import GmLimit, LeastGm, MarpolDamage, WorstDamage
from criteria.questions import Answer, Question
from criteria.small_ships import SternFreeboard
from criteria.waves import InService, KmChanges, LevelWaterplane, Service, Waterplane
from fleetopt.geometry.body import FloatingPosition, Load, MissingDataError, Number
from fleetopt.geometry.waves import Waves
from fleetopt.ship.model import LoadingCondition, Ship
from series60 import FlotationError
from series60.arrays import Array, vector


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


@answer.register
def _stern_freeboard(question: SternFreeboard, afloat: Answers) -> Number:
    body = afloat.ship.body
    return body.baseline + body.depth - body.draught_at(afloat.position, body.aft_perpendicular)


@answer.register
def _level_waterplane(question: LevelWaterplane, afloat: Answers) -> Waterplane:
    body, need = afloat.ship.body, f"sgisc needs it for {question.needed_for}."
    try:
        water = body.waterplanes(np.array(question.draughts) + body.baseline)
    except FlotationError as error:
        if not question.needed_for:
            return Waterplane(*np.full(5, np.nan))
        raise MissingDataError(f'condition "{afloat.condition.name}": {error} {need}') from error
    if np.isnan(water.kb).all() and np.isfinite(water.volume).any():
        raise MissingDataError("sgisc needs KB in her hydrostatic table, and it has none.")
    inertia = (water.km - water.kb) * water.volume
    return Waterplane(
        water.volume, water.kb - body.baseline, inertia, water.waterplane_area, water.midship_section_area
    )


@answer.register
def _km_changes(question: KmChanges, afloat: Answers) -> Array | None:
    waves = vector(question.lengths), vector(question.heights), vector(question.crests)
    try:
        return afloat.ship.body.km_changes(afloat.load, afloat.position, Waves(*waves))
    except MissingDataError:
        return None


@answer.register
def _in_service(question: InService, afloat: Answers) -> Service:
    ship, body, position = afloat.ship, afloat.ship.body, afloat.position
    if not np.any(ship.particulars.get("speed", 0.0)):
        raise MissingDataError("sgisc needs her service speed, on which three of its verdicts turn. Set speed.")
    draughts = (ship.limits.load_line, ship.design_draught, body.design_draught)
    full = next((each for each in draughts if each is not None), None)
    place = (ship.bridge.x - body.aft_perpendicular, ship.bridge.z - body.baseline) if ship.bridge else None
    kb = body.waterplanes(vector(position.draught)).kb if np.isnan(position.kb).all() else position.kb
    return Service((_deepest(afloat) if full is None else full) - body.baseline, kb - body.baseline, place)


def _deepest(afloat: Answers) -> float:
    """The draught of her deepest condition, or else of the most that she may carry."""
    from fleetopt.analysis.equilibrium import Equilibrium

    ship = afloat.ship
    draughts = [Equilibrium(ship, each).position.draught for each in ship.conditions.values()]
    if not draughts and (most := ship.limits.max_displacement):
        draughts = [ship.body.position(Load(most, ship.density)).draught]
    return float(max(draughts, default=afloat.position.draught))
