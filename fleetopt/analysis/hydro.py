"""Hydrostatics, cross curves and Bonjean curves."""

from dataclasses import dataclass, field

import numpy as np

from fleetopt.analysis.capacities import SpaceCapacity, capacities
from fleetopt.analysis.ranges import heels, round_draughts
from fleetopt.core.errors import InputError
from fleetopt.core.named_list import NamedList
from fleetopt.core.ranges import Range, parse_range
from fleetopt.core.results import Records, Result
from fleetopt.geometry.body import Hydrostatics, Load
from fleetopt.geometry.hull_body import HullBody
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import Sounding
from series60 import Section
from series60.arrays import Array, vector

MAX_LEVERS = 100_000
"""Draughts times angles."""
MAX_DRAUGHTS = 1_000
DRAWN_STATIONS = 21


@dataclass(frozen=True, kw_only=True)
class Waterline:
    """Upright at even keel. Metres and tonnes; form coefficients are on the waterline's length and breadth."""

    draught: float
    volume: float
    displacement: float
    lcb: float
    kb: float
    km: float
    km_longitudinal: float
    waterplane_area: float
    lcf: float
    tpc: float
    """t/cm."""
    mct: float
    """t·m/cm, with GML taken as BML."""
    wetted_surface: float
    waterline_length: float
    waterline_breadth: float
    block_coefficient: float
    prismatic_coefficient: float
    midship_coefficient: float
    waterplane_coefficient: float


@dataclass(frozen=True)
class CrossCurves:
    angles: Array
    displacements: Array
    kn: Array
    """A row a draught."""
    free_trim: bool


@dataclass(frozen=True)
class Bonjean:
    x: Array
    draughts: Array
    areas: Array
    """Immersed section areas, a row a draught."""


@dataclass(frozen=True, kw_only=True, repr=False)
class HydroResult(Result):
    name: str
    length: float
    breadth: float
    depth: float
    water_density: float
    hydrostatics: list[Waterline]
    cross_curves: CrossCurves | None
    bonjean: Bonjean | None
    """None for a booklet's tables, which have no sections."""
    spaces: NamedList[SpaceCapacity]
    ship: Ship = field(repr=False)
    sections: list[Section] = field(repr=False)

    main_table = "hydrostatics"

    def _tables(self) -> dict[str, Records]:
        tables = super()._tables()
        if curves := self.cross_curves:
            tables["cross_curves"] = (
                {"displacement": curves.displacements[row], "angle": curves.angles[column], "kn": kn}
                for (row, column), kn in np.ndenumerate(curves.kn)
            )
        if bonjean := self.bonjean:
            tables["bonjean"] = (
                {"x": bonjean.x[column], "draught": bonjean.draughts[row], "area": area}
                for (row, column), area in np.ndenumerate(bonjean.areas)
            )
        tables["capacities"] = (
            {"name": each.name, **{key: getattr(each, key)[row] for key in Sounding._fields}}
            for each in self.spaces
            for row in range(len(each.level))
        )
        return tables


def tabulate(ship: Ship, draughts: Range | None, angles: Range | None, level_trim: bool) -> HydroResult:
    """Cross curves are at free trim, with G on the baseline under the even-keel centre of buoyancy."""
    body, warnings = ship.body, list(ship.warnings)
    levels = round_draughts(ship) if draughts is None else vector(parse_range(draughts, "--draughts"))
    at = heels(angles, "0:90:10", body, warnings)
    if len(levels) > MAX_DRAUGHTS or len(levels) * len(at) > MAX_LEVERS:
        raise InputError(f"--draughts: the limits are {MAX_DRAUGHTS:,} draughts, and {MAX_LEVERS:,} times angles.")
    if len(levels) > 1 and levels[0] == body.baseline:
        warnings.append(f"The draught of {levels[0]:g} m is the keel's, and is left out.")
        levels = levels[1:]
    with ship.explaining("--draughts"):
        water = body.hydrostatics(levels)
    cross_curves = None
    if body.max_heel or angles is not None:
        kn = [_cross_curve(ship, *each, at, level_trim) for each in zip(levels, water.volume.tolist(), strict=True)]
        cross_curves = CrossCurves(at, water.volume * ship.density, np.array(kn), not level_trim)
    else:
        warnings.append("She has no cross curves, so there are only hydrostatics. They need a [hull].")
    if levels.max() > body.baseline + body.depth:
        warnings.append(f"A draught of {levels.max():g} m is above the deck, at {body.baseline + body.depth:.3f} m.")

    bonjean, sections = None, []
    if isinstance(body, HullBody):
        sections = body.sections_near(body.aft_perpendicular + np.linspace(0, body.length, DRAWN_STATIONS))
        bonjean = Bonjean(vector([each.x for each in sections]), levels, body.section_areas(sections, levels))
    elif level_trim:
        warnings.append("--level-trim has no effect on a booklet's cross curves.")
    return HydroResult(
        name=ship.name,
        length=body.length,
        breadth=body.breadth,
        depth=body.depth,
        water_density=ship.density,
        hydrostatics=_waterlines(water, ship),
        cross_curves=cross_curves,
        bonjean=bonjean,
        spaces=NamedList(capacities(ship)),
        ship=ship,
        sections=sections,
        warnings=warnings,
        inputs=ship.inputs,
    )


def _cross_curve(ship: Ship, draught: float, volume: float, angles: Array, level_trim: bool) -> Array:
    with ship.explaining(f"a draught of {draught:g} m"):
        return ship.body.heeled(Load(volume, 1.0, ship.body.baseline), angles, free_trim=not level_trim).kn


def _waterlines(water: Hydrostatics, ship: Ship) -> list[Waterline]:
    columns = dict(vars(water))
    moment, section = columns.pop("moment_to_trim"), columns.pop("midship_section_area")
    # A booklet has no waterline to measure, and a body under water has none at all.
    length = np.nan_to_num(water.waterline_length, nan=ship.body.waterline_length(Load(water.volume[0], 1.0)))
    breadth = np.nan_to_num(water.waterline_breadth, nan=ship.body.breadth)
    length, breadth, draught = (
        np.where(x > 0, x, np.nan) for x in (length, breadth, water.draught - ship.body.baseline)
    )
    columns |= {
        "displacement": water.volume * ship.density,
        "tpc": water.waterplane_area * ship.density / 100,
        "mct": moment * ship.density / 100,
        "block_coefficient": water.volume / (length * breadth * draught),
        "prismatic_coefficient": water.volume / (length * np.where(section > 0, section, np.nan)),
        "midship_coefficient": section / (breadth * draught),
        "waterplane_coefficient": water.waterplane_area / (length * breadth),
    }
    return [Waterline(**{key: float(each[row]) for key, each in columns.items()}) for row in range(len(draught))]
