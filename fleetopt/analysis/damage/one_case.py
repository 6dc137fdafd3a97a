"""One case of flooding."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fleetopt.analysis.damage.breaches import with_voids
from fleetopt.analysis.damage.flooding import HEELS, Flooded, Heeling, ResidualCurves, body_of, permeabilities, shaped
from fleetopt.analysis.damage.intact import Intact, subdivision_of
from fleetopt.analysis.ranges import heels
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.errors import suggestion
from fleetopt.core.named_list import NamedList
from fleetopt.core.ranges import Range
from fleetopt.core.results import Records, Result
from fleetopt.core.warning import Routine
from fleetopt.ship.model import Ship
from series60.arrays import Array

WATERTIGHT = "No openings are given, so she is taken to be watertight at every heel."
FINAL_STAGE = Routine("Only the final stage of flooding is computed, with no cross-flooding, and s is a cargo ship's.")


@dataclass(frozen=True, kw_only=True, repr=False)
class FloodResult(Result):
    """Metres, tonnes and degrees, with heel positive to starboard. NaN stands for what a lost ship does not have."""

    name: str
    condition: str
    flooded: dict[str, float]
    """Each space's permeability."""
    outcome: str
    """One of "floats", "floods" (through an opening, at rest), "capsizes" and "sinks"."""
    displacement: float
    heel: float
    draught_aft: float
    draught_fore: float
    """On the centreplane at the perpendiculars, at her heel."""
    gm: float
    """Upright, at her intact displacement less what is spilled."""
    range: float
    max_gz: float
    opening: dict[str, float | str | None] | None
    """The one that is under water at rest, or else that ends her range."""
    s: float
    criteria: NamedList[CriterionResult] = field(default_factory=NamedList)
    """Of MARPOL or the Load Line Convention, if one is named."""
    angles: Array
    gz: Array
    case: Flooded = field(repr=False)
    heeling: Heeling = field(repr=False)

    main_table = "gz"

    @property
    def affirmative(self) -> bool:
        return all(each.passed for each in self.criteria) if self.criteria else self.s > 0

    def _tables(self) -> dict[str, Records]:
        return {"gz": ({"angle": angle, "gz": gz} for angle, gz in zip(self.angles, self.gz, strict=True))}


def flood(ship: Ship, names: Sequence[str], condition: str | None, angles: Range | None) -> FloodResult:
    """With SOLAS's permeabilities."""
    ship, warnings = with_spaces(ship, names), [*ship.warnings, FINAL_STAGE]
    known = [*ship.conditions, *subdivision_of(ship).conditions]
    if condition is None and (len(ship.conditions) > 1 or not known):
        raise ship.error(f"name the condition with --condition. {suggestion('', known) if known else 'She has none.'}")
    intact = Intact.named(ship, condition or known[0])
    spaces = {name: _permeability(ship, name, intact.draught, warnings) for name in names}
    case = Flooded(ship, intact.holed(names), spaces)
    with ship.explaining(f'condition "{intact.name}"'):
        both = [case.heeling(side) for side in (1.0, -1.0)]
    s = ResidualCurves.of(both).residuals().s
    return described(
        case, both[int(s[1] < s[0] - 1e-9)], intact.name, angles, warnings + [WATERTIGHT] * (not ship.openings)
    )


def with_spaces(ship: Ship, names: Sequence[str]) -> Ship:
    """Checks that she has these to flood. One may be a void, as other results name it."""
    body_of(ship)
    if any(name.startswith("void from") and name not in ship.spaces for name in names):
        ship = with_voids(ship, [])
    for name in names:
        if name not in ship.spaces:
            raise ship.error(f'she has no space "{name}" to flood. {suggestion(name, ship.spaces)}')
        shaped(ship, name)
    return ship


def described(
    case: Flooded, heeling: Heeling, condition: str, angles: Range | None, warnings: list[str]
) -> FloodResult:
    ship, body, found = case.ship, body_of(case.ship), ResidualCurves.of([heeling]).residuals()
    heel, end, is_drowned = float(found.heel[0]), float(found.end[0]), bool(found.is_drowned[0])
    with ship.explaining(f'condition "{condition}"'):
        at_rest = None if math.isnan(heel) else case.floating(np.array([heeling.side * heel]))
        at = heels(angles, "0:60:5", body, warnings)
        at = at * (heeling.side if angles is None else 1.0) + 0.0
        gz = [case.levers(each)[0] if (each := case.floating(np.array([angle]))) else math.nan for angle in at]
    draughts, opening = [math.nan] * 2, None
    outcome = "sinks" if not heeling.afloat else "capsizes" if math.isnan(heel) else "floats" if at_rest else "sinks"
    if at_rest:
        ends = body.aft_perpendicular + np.array([0.0, body.length])
        radians = math.radians(at_rest.angles[0])
        draughts = (
            (at_rest.level[0] + at_rest.slope[0] * ends - body.centreplane * math.sin(radians)) / math.cos(radians)
        ).tolist()
        if is_drowned or found.ends_at_opening[0]:
            opening = _lowest(case, heeling.side * (heel if is_drowned else end), is_drowned)
        outcome = "floods" if is_drowned and opening else outcome
    return FloodResult(
        name=ship.name,
        condition=condition,
        flooded=case.spaces,
        outcome=outcome,
        displacement=case.load.displacement,
        heel=heeling.side * heel + 0.0,
        draught_aft=draughts[0],
        draught_fore=draughts[1],
        gm=heeling.gm if heeling.afloat else math.nan,
        range=end - heel,
        max_gz=float(found.max_gz[0]),
        opening=opening,
        s=float(found.s[0]),
        angles=at,
        gz=np.array(gz),
        case=case,
        heeling=heeling,
        warnings=warnings,
        inputs=ship.inputs,
    )


def _permeability(ship: Ship, name: str, draught: float, warnings: list[str]) -> float:
    """Between the subdivision's draughts. Without them, the deepest's if she is at it, or else the greatest."""
    values = permeabilities(ship.spaces[name])
    if initial := subdivision_of(ship).conditions:
        return float(np.interp(-draught, [-each.draught for each in initial.values()], values))
    deepest = next(each for each in (ship.limits.load_line, ship.design_draught, math.inf) if each is not None)
    if np.ptp(values) == 0 or draught >= deepest - 0.1:
        return values[0]
    warnings.append(
        f'The permeability of "{name}" varies with the draught, and {max(values):g} is taken. Give one value.'
    )
    return max(values)


def _lowest(case: Flooded, heel: float, any_kind: bool) -> dict[str, float | str | None] | None:
    """None if her range ends because she loses her balance in trim."""
    openings = [each for each in case.openings if any_kind or not each.weathertight]
    points = [(each, at) for each in openings for at in each.points(case.ship.body.centreplane)]
    if not points or not (afloat := case.floating(np.array([heel]))):
        return None
    heights = afloat.heights(np.array([at for _, at in points]))[0]
    if heights.min() > case.ship.body.breadth * math.radians(HEELS[1]):
        return None
    opening, (x, y, z) = points[int(heights.argmin())]
    kind = "weathertight" if opening.weathertight else "unprotected"
    return {"x": float(x), "y": float(y), "z": float(z), "kind": kind, "space": opening.space}
