"""A body given by a stability booklet's tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from fleetopt.geometry.body import Body, FloatingPosition, Heeled, Hydrostatics, Load, Opening
from fleetopt.geometry.bonjean import BonjeanCurves
from fleetopt.geometry.distribution import Distribution
from series60 import FlotationError
from series60.arrays import Array

COLUMNS = ("draught", "volume", "lcb", "kb", "km", "km_longitudinal", "waterplane_area", "lcf", "moment_to_trim")
"""Of the hydrostatic table, as ``Hydrostatics`` names them."""
NOTABLE_TRIM = 0.002
"""Of the length: a trim this far from the tables' earns a warning."""


class TrimTable:
    """Rows of values against a key, at one trim or several.

    They are joined by shape-preserving cubics along the key, and by straight lines between trims. Beyond its
    trims the nearest serves; beyond its keys nothing does. A column with a gap is unknown.
    """

    def __init__(self, trims: Array, keys: Array, values: Array) -> None:
        self.trims = np.unique(trims)
        self._unknown = np.where(np.isnan(values).any(axis=0), np.nan, 0.0)
        rows = [np.flatnonzero(trims == trim)[np.argsort(keys[trims == trim])] for trim in self.trims]
        self._curves = [PchipInterpolator(keys[each], np.nan_to_num(values[each])) for each in rows]

    def span(self, trim: float) -> tuple[float, float]:
        ends = np.array([curve.x[[0, -1]] for _, curve in self._around(trim)])
        return float(ends[:, 0].max()), float(ends[:, 1].min())

    def covers(self, key: float, trim: float) -> bool:
        low, high = self.span(trim)
        return low - 1e-9 * abs(low) <= key <= high + 1e-9 * abs(high)

    def __call__(self, key: float, trim: float) -> Array:
        return np.asarray(sum(fraction * curve(key) for fraction, curve in self._around(trim)) + self._unknown)

    def _around(self, trim: float) -> list[tuple[float, PchipInterpolator]]:
        place = float(np.interp(trim, self.trims, np.arange(len(self.trims))))
        return [(1 - abs(place - index), self._curves[index]) for index in {math.floor(place), math.ceil(place)}]


@dataclass(frozen=True)
class Lookup:
    """A table that is entered with the draught or with the volume, and the name by which messages know it."""

    name: str
    key: str
    table: TrimTable

    def __call__(self, state: Mapping[str, float], trim: float) -> Array:
        if not self.table.covers(state[self.key], trim):
            (low, high), unit = self.table.span(trim), "m" if self.key == "draught" else "m³"
            raise FlotationError(
                f"Her {self.key} of {state[self.key]:,.6g} {unit} is outside {self.name}, "
                f"which runs from {low:,.6g} to {high:,.6g} {unit}."
            )
        return self.table(state[self.key], trim)


@dataclass(kw_only=True)
class BookletBody(Body):
    """The hydrostatic lookups give ``COLUMNS``, and ``cross_curves`` gives KN at ``angles``, which lack 0."""

    length: float
    breadth: float
    depth: float
    aft_perpendicular: float
    by_draught: Lookup
    by_volume: Lookup
    cross_curves: Lookup
    angles: Array
    flooding_angles: Lookup | None = None
    deck_edge_angles: Lookup | None = None
    stated_waterline_length: float | None = None
    bonjean: BonjeanCurves | None = None

    def __post_init__(self) -> None:
        self.max_heel = float(self.angles[-1])
        self.has_flooding_angles, self.has_deck_edge = bool(self.flooding_angles), bool(self.deck_edge_angles)
        last = min(self.max_heel, 90.0)
        self.heels: Array = np.linspace(0.0, last, math.ceil(2 * last) + 1)
        spans = [self.by_draught.table.span(0.0)]
        for lookup in filter(None, (self.cross_curves, self.flooding_angles, self.deck_edge_angles)):
            low, high = lookup.table.span(0.0)
            spans.append((low, high) if lookup.key == "draught" else (self._draught(low), self._draught(high)))
        self.draughts = (max(low for low, _ in spans), min(high for _, high in spans))

    def hydrostatics(self, draughts: Array) -> Hydrostatics:
        columns = np.array([self.by_draught({"draught": draught}, 0.0) for draught in draughts]).T
        return Hydrostatics.from_columns(**dict(zip(COLUMNS, columns, strict=True)))

    def volume(self, draught: float, trim: float) -> float:
        """At a draught amidships."""
        lcf = self.by_draught({"draught": draught}, trim)[COLUMNS.index("lcf")]
        return float(self.by_draught({"draught": draught - self._sinkage(lcf, trim)}, trim)[COLUMNS.index("volume")])

    def position(self, load: Load) -> FloatingPosition:
        trim = self._trim(load)
        state = self._state(load.volume, trim)
        draught = state["draught"] + self._sinkage(state["lcf"], trim)
        return FloatingPosition(draught, trim, state["km"], state["waterplane_area"], self.breadth)

    def heeled(self, load: Load, heels: Array, openings: Sequence[Opening] = (), free_trim: bool = True) -> Heeled:
        """The spline runs through KN − KM·sin φ, which is small, and level when upright."""
        trim, volume = self._trim(load), load.volume
        state, known, wanted = self._state(volume, trim), np.radians(self.angles), np.radians(np.abs(heels))
        residual = self.cross_curves(state, trim) - state["km"] * np.sin(known)
        spline = CubicSpline([0.0, *known], [0.0, *residual], bc_type=((1, 0.0), "not-a-knot"))
        kn = np.sign(heels) * (spline(wanted) + state["km"] * np.sin(wanted))
        kn += load.liquid_levers(heels, trim / self.length)
        wall_sided = math.degrees(math.atan(2 * max(self.depth - state["draught"], 0.0) / self.breadth))
        return Heeled(
            np.where(np.abs(heels) <= self.max_heel, kn, np.nan),
            min(float(self.deck_edge_angles(state, trim)[0]), 90.0) if self.deck_edge_angles else wall_sided,
            min(float(self.flooding_angles(state, trim)[0]), 90.0) if self.flooding_angles else 90.0,
        )

    def buoyancy(self, load: Load, position: FloatingPosition) -> Distribution:
        """The Bonjean curves are balanced afresh: a small difference from the hydrostatics would bend her."""
        if self.bonjean is None:
            return super().buoyancy(load, position)
        return self.bonjean.buoyancy(self.length, load.density, *self.bonjean.balance(self.length, load))

    def waterline_length(self, load: Load) -> float:
        return self.stated_waterline_length or self.length

    def warnings(self, load: Load) -> list[str]:
        trim, found = self._trim(load), []
        if load.lcg is not None and math.isnan(self._balancing_trim(load.volume, load.lcg, load.kg)):
            found.append("The LCG is not used: the tables need LCB, with MCT or several trims. She is at even keel.")
        for lookup in (self.by_volume, self.cross_curves):
            nearest = float(np.clip(trim, *lookup.table.trims[[0, -1]]))
            if abs(trim - nearest) > NOTABLE_TRIM * self.length:
                found.append(f"Her trim is {trim:.2f} m, but {lookup.name} goes no further than {nearest:z.2f} m.")
        if self.max_heel < 90:
            found.append(f"The cross curves end at {self.max_heel:g}°, and so does every measure of the curve.")
        return found

    def _state(self, volume: float, trim: float) -> dict[str, float]:
        return dict(zip(COLUMNS, self.by_volume({"volume": volume}, trim).tolist(), strict=True))

    def _sinkage(self, lcf: float, trim: float) -> float:
        """How much deeper she is amidships than the tables say: trim that they lack turns her about the LCF."""
        turn = (trim - np.clip(trim, *self.by_volume.table.trims[[0, -1]])) / self.length
        return float(np.nan_to_num(turn * (self.aft_perpendicular + self.length / 2 - lcf)))

    def _draught(self, volume: float) -> float:
        return self._state(float(np.clip(volume, *self.by_volume.table.span(0.0))), 0.0)["draught"]

    def _trim(self, load: Load) -> float:
        if load.lcg is None:
            return load.trim or 0.0
        trim = self._balancing_trim(load.volume, load.lcg, load.kg)
        if abs(trim) > 0.1 * self.length:
            raise FlotationError(f"An LCG of {load.lcg:g} m trims her by {trim:.1f} m. Is it from the tables' origin?")
        return 0.0 if math.isnan(trim) else trim

    def _balancing_trim(self, volume: float, lcg: float, kg: float) -> float:
        """The trim at which B is under G, or NaN if the tables cannot tell."""
        table = self.by_volume.table
        trims = np.array([trim for trim in table.trims if table.covers(volume, trim)] or [0.0])
        states = [self._state(volume, trim) for trim in trims]
        lcb, kb, stiffness = (np.array([each[key] for each in states]) for key in ("lcb", "kb", "moment_to_trim"))
        balanced = lcb - np.nan_to_num(kg - kb) * trims / self.length
        if np.isnan(balanced).any():
            return math.nan
        beyond = lcg - np.clip(lcg, balanced[0], balanced[-1])
        rate = np.ptp(trims) / np.ptp(balanced) if np.ptp(balanced) else volume / stiffness[0]
        return float(np.interp(lcg, balanced, trims) + beyond * rate)
