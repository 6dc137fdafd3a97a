"""What is asked of a buoyant body, whether geometry, tables or a fitted family answers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fleetopt.geometry.distribution import Distribution
from fleetopt.geometry.waves import Waves
from series60 import LeverCurve, hull
from series60.arrays import Array
from series60.hull import Liquid, liquid_shift, righting_levers

Number: TypeAlias = Any
"""A float or, in the optimiser's batch, an array with one for each design. Only the body knows which."""

UPRIGHT_GZ = 1e-6
"""m: a smaller GZ at no heel is rounding, not a list."""
LOPSIDED = 1e-4
"""Over the breadth: a smaller difference between the two sides' KN comes from the mesh, not from the ship."""


class MissingDataError(ValueError):
    """The ship's description lacks what a calculation needs. The message says what to add."""


class Opening(NamedTuple):
    """A way in for the sea: x, the distance to port of the centreplane, and z (m)."""

    x: float
    y: float
    z: float
    weathertight: bool = False
    """Then it floods her only if it is under water at rest, after damage."""
    space: str | None = None
    """The one that it leads to."""
    mirrored: bool = True
    """Whether it has a twin on the other side."""

    def points(self, centreplane: float) -> list[tuple[float, float, float]]:
        return [(self.x, centreplane + side * self.y, self.z) for side in (1, -1)[: 1 + self.mirrored]]


@dataclass(frozen=True)
class Load:
    """What a body must float, in tonnes and metres. ``kg`` includes the free-surface correction."""

    displacement: Number
    density: Number
    """Of the water, t/m³."""
    kg: Number = 0.0
    lcg: Number | None = None
    """None puts G over the centre of buoyancy: at ``trim`` if that is given, or else at even keel."""
    trim: float | None = None
    tcg: float = 0.0
    """To port of the centreplane."""
    liquids: Sequence[Liquid] = ()
    """Those that shift truly. The centres above have them lying level."""

    @property
    def volume(self) -> Number:
        return self.displacement / self.density

    @property
    def liquid_rise(self) -> float:
        """The part of ``kg`` that stands for those liquids upright. Their shift takes its place as she heels."""
        return float(sum(each.density * each.level.inertia[0] / self.displacement for each in self.liquids))

    def liquid_levers(self, heels: Array, slope: float) -> Array:
        """What they add to KN at a fixed trim, which is given over the length."""
        shift = liquid_shift(self.liquids, np.radians(heels), np.full(len(heels), slope))[1] / self.displacement
        return np.asarray(shift + self.liquid_rise * np.sin(np.radians(heels)))


@dataclass(frozen=True)
class FloatingPosition:
    """A body upright under one load. NaN stands for what its tables leave out."""

    draught: Number
    """Midway between the perpendiculars."""
    trim: Number
    """The draught forward less the draught aft, m."""
    km: Number
    waterplane_area: Number = math.nan
    half_draught_breadth: Number = math.nan
    kb: Number = math.nan

    @property
    def draughts(self) -> tuple[float, float] | None:
        """At the aft and fore perpendiculars, if the tables have them."""
        return None if math.isnan(self.draught) else (self.draught - self.trim / 2, self.draught + self.trim / 2)


class Trimmed(NamedTuple):
    """A body that is held upright at a trim. Its waterplane is that at even keel."""

    draught: Number
    lcb: Number
    kb: Number
    lcf: Number
    waterplane_area: Number


@dataclass(frozen=True)
class Hydrostatics(hull.Hydrostatics):
    """The kernel's particulars, and the others that a booklet prints. NaN stands for what tables leave out."""

    moment_to_trim: Array
    """By one metre, in water of unit density."""
    wetted_surface: Array
    waterline_length: Array
    waterline_breadth: Array
    midship_section_area: Array

    @classmethod
    def from_columns(cls, **known: Array) -> "Hydrostatics":
        return cls(**{each.name: np.full(len(known["draught"]), np.nan) for each in fields(cls)} | known)


@dataclass(frozen=True)
class Heeled:
    """A body heeled from upright to one side. The angles of immersion are positive, and 90° at most."""

    kn: Array
    """From the centreplane at z = 0, for each heel. It includes the shift of liquids, less their ``liquid_rise``."""
    deck_edge_angle: float
    flooding_angle: float


@dataclass(frozen=True)
class GzCurve:
    """The curve's heels, and the angles of immersion, run towards one side."""

    curve: LeverCurve
    deck_edge_angle: Number
    flooding_angle: Number
    side: float = 1.0
    """1 if that is starboard, −1 if port."""


class Body(ABC):
    """Metres, tonnes and degrees. A load that has no answer raises ``series60.FlotationError``.

    Every body floats upright. What else it cannot answer raises ``MissingDataError``.
    """

    length: Number
    breadth: Number = math.nan
    depth: Number = math.nan
    aft_perpendicular: float = 0.0
    centreplane: float = 0.0
    baseline: float = 0.0
    """The z of the keel: 0, unless a file's origin is elsewhere. Draughts and heights are measured from z = 0."""
    draughts: tuple[float, float]
    """The minimum and the maximum draught at which the body is known."""
    design_draught: Number | None = None
    """That of a family's member."""
    heels: Array = np.zeros(1)
    """The heels, from 0, at which a curve is computed before it is judged."""
    max_heel: float = 0.0
    """0 for a body without cross curves."""
    has_flooding_angles: bool = False
    has_deck_edge: bool = True

    @abstractmethod
    def position(self, load: Load) -> FloatingPosition: ...

    def hydrostatics(self, draughts: Array) -> Hydrostatics:
        raise MissingDataError("her tables have no draughts, so there are no hydrostatics by draught.")

    def at_trim(self, load: Load, trim: Number) -> Trimmed:
        raise MissingDataError("holding her at a trim needs her lines.")

    def waterplanes(self, draughts: Array) -> Hydrostatics:
        """Just the volume, KB, KM and the areas of waterplane and midship section. A batch takes a draught each."""
        return self.hydrostatics(draughts)

    def km_changes(self, load: Load, position: FloatingPosition, waves: Waves) -> Array:
        """KM balanced in a wave less KM in calm water, by hull, wave and place of the crest. NaN for no balance."""
        raise MissingDataError("GM in a wave needs her sections. Give her a hull file.")

    def heeled(self, load: Load, heels: Array, openings: Sequence[Opening] = (), free_trim: bool = True) -> Heeled:
        """KN at any heels, and NaN beyond ``max_heel``. The angles of immersion need ``±self.heels``."""
        raise MissingDataError("GZ needs cross curves, and she has none. Give her a [hull], as a ship file does.")

    def buoyancy(self, load: Load, position: FloatingPosition) -> Distribution:
        """Along the ship, in tonnes."""
        raise MissingDataError(
            "shear and bending need her sections or Bonjean curves. Give tables.bonjean or hull.bonjean."
        )

    @property
    def ends(self) -> tuple[float, float]:
        """The x of the stern and of the bow."""
        return self.aft_perpendicular, self.aft_perpendicular + self.length

    def displacements(self, density: float) -> tuple[float, float]:
        """The minimum and the maximum at which the body is known."""
        low, high = self.draughts
        volumes = self.hydrostatics(np.array([max(low, self.baseline + 0.01 * (high - low)), high])).volume
        return density * float(volumes[0]), density * float(volumes[1])

    def draught_at(self, position: FloatingPosition, x: Number) -> Number:
        return position.draught + position.trim * ((x - self.aft_perpendicular) / self.length - 0.5)

    def waterline_length(self, load: Load) -> Number:
        return self.length

    def profile(self, draught: Number) -> tuple[Number, Number]:
        """The side area above water (m²), and the height of its centre above the water."""
        freeboard = np.maximum(self.depth - draught, 0.0)
        return self.length * freeboard, freeboard / 2

    def warnings(self, load: Load) -> list[str]:
        """Where the body's data serve this load badly."""
        return []

    def gz(self, load: Load, heels: Array) -> Array:
        """At heels that are positive to starboard, whichever way she lists."""
        return righting_levers(heels, self.heeled(load, heels).kn, load.kg, load.tcg).ravel()

    def gz_curves(self, load: Load, position: FloatingPosition, openings: Sequence[Opening]) -> list[GzCurve]:
        """The curve towards her list and, if body, liquids or openings are not symmetric, the other side's too."""
        upright, is_symmetric = float(self.gz(load, np.zeros(1))[0]), self.is_symmetric(load)
        is_symmetric &= all(each.mirrored or each.weathertight for each in openings)
        first = -1.0 if upright > UPRIGHT_GZ else 1.0
        is_odd = is_symmetric and abs(upright) <= UPRIGHT_GZ
        heeled = {side: self.heeled(load, side * self.heels, openings) for side in (first, -first)[: 2 - is_odd]}
        gz = {
            side: righting_levers(side * self.heels, each.kn, load.kg, load.tcg).ravel()
            for side, each in heeled.items()
        }
        curves = []
        for side in (first, -first)[: 2 - is_symmetric]:
            angles, levers = self.heels, gz[side]
            if not is_odd:  # She rolls to windward on the other side's curve.
                angles, levers = np.concatenate([-angles[:0:-1], angles]), np.concatenate([gz[-side][:0:-1], levers])
            curve = LeverCurve.through(angles, side * levers, position.km - load.kg)
            curves.append(GzCurve(curve, heeled[side].deck_edge_angle, heeled[side].flooding_angle, side))
        return curves

    def is_symmetric(self, load: Load) -> bool:
        heels = self.heels[-1] * np.arange(1, 6) / 5
        starboard, port = (self.heeled(replace(load, tcg=0.0), side * heels).kn for side in (1, -1))
        return bool(np.abs(starboard + port).max() < LOPSIDED * self.breadth)
