"""A body given by a stability booklet's tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from fleetopt.core.warning import Routine
from fleetopt.geometry.body import Body, FloatingPosition, Heeled, Hydrostatics, Load, Opening
from fleetopt.geometry.bonjean import BonjeanCurves
from fleetopt.geometry.booklet_tables import COLUMNS, Lookup, Printed, Role, Slip, TrimTable, derived, mended
from fleetopt.geometry.distribution import Distribution
from series60 import FlotationError
from series60.arrays import Array

NOTABLE_TRIM = 0.002
"""Of the length: a trim this far from the tables' earns a warning."""
USUAL_TRIM = 0.01
"""Of the length: up to this, it is ordinary to use tables for even keel."""
USUAL_LAST_HEEL = 60.0
"""Degrees. No built-in rule asks for more of the curve."""


@dataclass(kw_only=True)
class BookletBody(Body):
    """The hydrostatic lookups give ``COLUMNS``, and ``cross_curves`` gives KN at ``angles``, which lack 0."""

    length: float
    breadth: float
    depth: float
    aft_perpendicular: float
    tables: Mapping[Role, Printed]
    slips: Sequence[Slip] = ()
    """They are left in the tables as they are printed."""
    stated_waterline_length: float | None = None
    bonjean: BonjeanCurves | None = None

    def __post_init__(self) -> None:
        table = self.tables["hydrostatics"]
        columns = derived(table, self.length)
        values = np.column_stack([columns[name] for name in COLUMNS])
        self.by_draught, self.by_volume = (
            Lookup(table.name, key, TrimTable(table.trims, columns[key], values), table.note)
            for key in ("draught", "volume")
        )
        self._lookups: dict[Role, Lookup] = {
            role: each.lookup() for role, each in self.tables.items() if role != "hydrostatics"
        }
        self.cross_curves, self.angles = self._lookups["cross_curves"], self.tables["cross_curves"].angles
        self.max_heel = float(self.angles[-1])
        self.has_flooding_angles = "flooding_angles" in self.tables
        self.has_deck_edge = "deck_edge_angles" in self.tables
        last = min(self.max_heel, 90.0)
        self.heels: Array = np.linspace(0.0, last, math.ceil(2 * last) + 1)
        spans = [self.by_draught.table.span(0.0)]
        for lookup in self._lookups.values():
            low, high = lookup.table.span(0.0)
            spans.append((low, high) if lookup.key == "draught" else (self._draught(low), self._draught(high)))
        self.draughts = (max(low for low, _ in spans), min(high for _, high in spans))
        self._corrected: dict[tuple[int, ...], BookletBody] = {}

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
        return FloatingPosition(draught, trim, state["km"], state["waterplane_area"], self.breadth, state["kb"])

    def heeled(self, load: Load, heels: Array, openings: Sequence[Opening] = (), free_trim: bool = True) -> Heeled:
        """The spline runs through KN − KM·sin φ, which is small, and level when upright."""
        trim, volume = self._trim(load), load.volume
        state, known, wanted = self._state(volume, trim), np.radians(self.angles), np.radians(np.abs(heels))
        residual = self._read("cross_curves", state, trim) - state["km"] * np.sin(known)
        spline = CubicSpline([0.0, *known], [0.0, *residual], bc_type=((1, 0.0), "not-a-knot"))
        kn = np.sign(heels) * (spline(wanted) + state["km"] * np.sin(wanted))
        kn += load.liquid_levers(heels, trim / self.length)
        wall_sided = math.degrees(math.atan(2 * max(self.depth - state["draught"], 0.0) / self.breadth))
        return Heeled(
            np.where(np.abs(heels) <= self.max_heel, kn, np.nan),
            min(float(self._read("deck_edge_angles", state, trim)[0]), 90.0) if self.has_deck_edge else wall_sided,
            min(float(self._read("flooding_angles", state, trim)[0]), 90.0) if self.has_flooding_angles else 90.0,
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
        beyond: dict[float, list[str]] = {}
        for name, lookup in (("KM", self.by_volume), ("KN", self.cross_curves)):
            nearest = float(np.clip(trim, *lookup.table.trims[[0, -1]]))
            if abs(trim - nearest) > NOTABLE_TRIM * self.length:
                beyond.setdefault(nearest, []).append(name)
        for nearest, names in beyond.items():
            used = f"{' and '.join(names)} {'are those' if names[1:] else 'is that'} at "
            used += f"a trim of {nearest:.2f} m" if nearest else "even keel"
            if nearest or abs(trim) > USUAL_TRIM * self.length:
                found.append(f"Her trim is {trim:z.2f} m, but {used}, the nearest in the tables.")
            else:
                found.append(Routine(f"She is trimmed, and {used}."))
        if self.max_heel < 90:
            text = f"The cross curves end at {self.max_heel:g}°, and so does every measure of the curve."
            found.append(Routine(text) if self.max_heel >= USUAL_LAST_HEEL else text)
        return found

    def slips_under(self, load: Load) -> list[Slip]:
        """Those in the rows that are read for this load."""
        if not self.slips:
            return []
        trim = self._trim(load)
        state = self._state(load.volume, trim)

        def is_read(slip: Slip) -> bool:
            table = (self._lookups.get(slip.role) or self.by_volume).table
            # Her trim is found from LCB at every trim.
            at_trim = slip.role == "hydrostatics" and load.lcg is not None
            at_trim = at_trim or slip.trim is None or slip.trim in table.trims[list(table.fractions(trim))]
            return at_trim and slip.reaches(state[self.tables[slip.role].measure])

        return list(filter(is_read, self.slips))

    def corrected(self, slips: Sequence[Slip], which: int) -> "BookletBody":
        """With one of the corrections of each of these slips. ValueError if her displacement then does not rise."""
        if (key := (which, *map(id, slips))) not in self._corrected:
            self._corrected[key] = replace(self, tables=mended(self.tables, slips, which), slips=())
        return self._corrected[key]

    def _read(self, role: Role, state: Mapping[str, float], trim: float) -> Array:
        """The cubics over draught and over volume differ by a hair, which must not put her beyond a table's end."""
        lookup = self._lookups[role]
        if lookup.key == "draught" and not lookup.table.covers(state["draught"], trim):
            end = float(np.clip(state["draught"], *lookup.table.span(trim)))
            beyond = state["volume"] - self.by_draught.table(end, trim)[COLUMNS.index("volume")]
            if beyond * np.sign(state["draught"] - end) <= 1e-9 * state["volume"]:
                return lookup.table(end, trim)
        return lookup(state, trim)

    def _state(self, volume: float, trim: float) -> dict[str, float]:
        return dict(zip(COLUMNS, self.by_volume({"volume": volume}, trim).tolist(), strict=True))

    def _sinkage(self, lcf: float, trim: float) -> float:
        """How much deeper she is amidships than the tables say: trim that they lack turns her about the LCF."""
        turn = (trim - np.clip(trim, *self.by_volume.table.trims[[0, -1]])) / self.length
        return float(np.nan_to_num(turn * (self.aft_perpendicular + self.length / 2 - lcf)))

    def _draught(self, volume: float) -> float:
        """The draught within the table at which ``hydrostatics`` comes nearest to this volume."""

        def excess(draught: float) -> float:
            return float(self.by_draught.table(draught, 0.0)[COLUMNS.index("volume")]) - volume

        low, high = self.by_draught.table.span(0.0)
        if low >= high or excess(low) >= 0:
            return low
        return high if excess(high) <= 0 else float(brentq(excess, low, high, xtol=1e-13))

    def _trim(self, load: Load) -> float:
        if load.lcg is None:
            return load.trim or 0.0
        trim = self._balancing_trim(load.volume, load.lcg, load.kg)
        if abs(trim) > 0.1 * self.length:
            draught = self._draught(load.volume)
            near = [each.text for each in self.slips if each.role == "hydrostatics" and each.reaches(draught)]
            cause = " ".join(near) or "Is it from the tables' origin?"
            raise FlotationError(f"An LCG of {load.lcg:g} m trims her by {trim:.1f} m. {cause}")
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
