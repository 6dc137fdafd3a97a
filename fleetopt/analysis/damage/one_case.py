"""One case of flooding."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fleetopt.analysis.damage.flooding import (
    HEELS,
    Flooded,
    Heeling,
    Residuals,
    body_of,
    initial_load,
    permeabilities,
    shaped,
)
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.ranges import heels
from fleetopt.core.errors import suggestion
from fleetopt.core.ranges import Range
from fleetopt.core.results import Records, Result
from fleetopt.core.warning import Routine
from fleetopt.geometry.body import Load
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.spaces import DRY
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array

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
    range: float
    max_gz: float
    opening: dict[str, float | str | None] | None
    """The one that is under water at rest, or else that ends her range."""
    s: float
    angles: Array
    gz: Array
    case: Flooded = field(repr=False)
    heeling: Heeling = field(repr=False)

    main_table = "gz"

    @property
    def affirmative(self) -> bool:
        return self.s > 0

    def _tables(self) -> dict[str, Records]:
        return {"gz": ({"angle": angle, "gz": gz} for angle, gz in zip(self.angles, self.gz, strict=True))}


def flood(ship: Ship, names: Sequence[str], condition: str | None, angles: Range | None) -> FloodResult:
    body, warnings = body_of(ship), [*ship.warnings, FINAL_STAGE]
    for name in names:
        if name not in ship.spaces:
            raise ship.error(f'she has no space "{name}" to flood. {suggestion(name, ship.spaces)}')
        shaped(ship, name)
    condition, load, draught = _start(ship, condition, names)
    case = Flooded(ship, load, {name: _permeability(ship, name, draught, warnings) for name in names})
    with ship.explaining(f'condition "{condition}"'):
        both = [case.heeling(side) for side in (1.0, -1.0)]
        found = Residuals.of(both)
        worse = int(found.s[1] < found.s[0] - 1e-9)
        heeling, heel, end = both[worse], float(found.heel[worse]), float(found.end[worse])
        at_rest = None if math.isnan(heel) else case.floating(np.array([heeling.side * heel]))
        at = heels(angles, "0:60:5", body, warnings)
        at = at * (heeling.side if angles is None else 1.0) + 0.0
        gz = [case.levers(each)[0] if (each := case.floating(np.array([angle]))) else math.nan for angle in at]
    draughts, opening = [math.nan] * 2, None
    outcome = "sinks" if not heeling.floats else "capsizes" if math.isnan(heel) else "floats" if at_rest else "sinks"
    if at_rest:
        ends = body.aft_perpendicular + np.array([0.0, body.length])
        radians = math.radians(at_rest.angles[0])
        draughts = (
            (at_rest.level[0] + at_rest.slope[0] * ends - body.centreplane * math.sin(radians)) / math.cos(radians)
        ).tolist()
        if found.is_drowned[worse] or found.ends_at_opening[worse]:
            opening = _lowest(
                case, heeling.side * (heel if found.is_drowned[worse] else end), bool(found.is_drowned[worse])
            )
        outcome = "floods" if found.is_drowned[worse] and opening else outcome
    if not ship.openings:
        warnings.append("No openings are given, so she is taken to be watertight at every heel.")
    return FloodResult(
        name=ship.name,
        condition=condition,
        flooded=case.spaces,
        outcome=outcome,
        displacement=load.displacement,
        heel=heeling.side * heel + 0.0,
        draught_aft=draughts[0],
        draught_fore=draughts[1],
        range=end - heel,
        max_gz=float(found.max_gz[worse]),
        opening=opening,
        s=float(found.s[worse]),
        angles=at,
        gz=np.array(gz),
        case=case,
        heeling=heeling,
        warnings=warnings,
        inputs=ship.inputs,
    )


def _start(ship: Ship, name: str | None, holed: Sequence[str]) -> tuple[str, Load, float]:
    """The condition's name, its load without the liquid of the holed tanks, and its intact draught."""
    initial = ship.subdivision.conditions if ship.subdivision else {}
    known = [*ship.conditions, *initial]
    if name is None and (len(ship.conditions) > 1 or not known):
        raise ship.error(f"name the condition with --condition. {suggestion('', known) if known else 'She has none.'}")
    if (name := name or known[0]) in ship.conditions:
        intact = Equilibrium(ship, ship.conditions[name])
        return name, _holed(intact, holed), intact.position.draught
    if name not in initial:
        raise ship.error(f'she has no condition "{name}". {suggestion(name, known)}')
    return name, initial_load(ship, initial[name]), initial[name].draught


def _holed(intact: Equilibrium, holed: Sequence[str]) -> Load:
    ship, weights, fills = intact.ship, intact.weights, intact.condition.fills
    lcg = weights.lcg
    if lcg is None:
        lcg = float(body_of(ship).hull.hydrostatics(intact.position.draught).lcb[0])
    lost = [
        name
        for name in holed
        if name in fills and (ship.spaces[name].kind not in DRY or fills[name].free_surface != "none")
    ]
    whole = Weight("Intact", weights.mass, intact.kg, lcg, weights.tcg, weights.free_surface_moment)
    # What stays in the other tanks is taken off here, and comes back as fills that shift.
    solid = Weights(
        [
            whole,
            *(
                replace(each, mass=-each.mass, free_surface_moment=-each.free_surface_moment)
                for each in intact.contents
            ),
        ]
    )
    kept = {name: fill for name, fill in fills.items() if name not in lost}
    return Equilibrium(
        ship, LoadingCondition(name="holed", weights=solid, fills=kept, density=intact.condition.density)
    ).load


def _permeability(ship: Ship, name: str, draught: float, warnings: list[str]) -> float:
    """Between the subdivision's draughts. Without them, the deepest's if she is at it, or else the greatest."""
    values = permeabilities(ship.spaces[name])
    if ship.subdivision:
        return float(np.interp(-draught, [-each.draught for each in ship.subdivision.conditions.values()], values))
    if np.ptp(values) == 0 or draught >= (ship.limits.load_line or ship.design_draught or math.inf) - 0.1:
        return values[0]
    warnings.append(
        f'The permeability of "{name}" varies with the draught, and {max(values):g} is taken. Give one value.'
    )
    return max(values)


def _lowest(case: Flooded, heel: float, any_kind: bool) -> dict[str, float | str | None] | None:
    """None if her range ends because she loses her balance in trim."""
    points = [(each, at) for each in case.openings if any_kind or not each.weathertight for at in case.points([each])]
    if not points or not (afloat := case.floating(np.array([heel]))):
        return None
    heights = afloat.heights(np.array([at for _, at in points]))[0]
    if heights.min() > case.ship.body.breadth * math.radians(HEELS[1]):
        return None
    opening, (x, y, z) = points[int(heights.argmin())]
    kind = "weathertight" if opening.weathertight else "unprotected"
    return {"x": float(x), "y": float(y), "z": float(z), "kind": kind, "space": opening.space}
