"""What is asked of a buoyant body, whether geometry or a booklet's tables answer."""

from dataclasses import dataclass
from typing import Protocol

from series60.arrays import Array


@dataclass(frozen=True)
class Gravity:
    """The centre of gravity (m), with ``kg`` raised by the free-surface correction."""

    kg: float
    lcg: float | None = None
    """None puts G over the centre of buoyancy: at ``trim`` if that is given, or else at even keel."""
    trim: float | None = None
    tcg: float = 0.0
    """To port of the centreplane."""


@dataclass(frozen=True)
class Hydrostatics:
    """Upright at even keel, with a value for each draught. NaN stands for what a booklet leaves out."""

    draught: Array
    volume: Array
    lcb: Array
    kb: Array
    km: Array
    km_longitudinal: Array
    waterplane_area: Array
    lcf: Array
    moment_to_trim: Array
    """By one metre, in water of unit density."""
    wetted_surface: Array
    waterline_length: Array
    waterline_breadth: Array
    midship_section_area: Array


@dataclass(frozen=True)
class Attitude:
    """A body floating upright under one load."""

    draught: float
    """Midway between the perpendiculars."""
    trim: float
    """The draught forward less the draught aft, m."""
    km: float
    waterplane_area: float
    waterline_length: float
    half_draught_breadth: float


@dataclass(frozen=True)
class Heeled:
    """A body heeled from upright to one side. The angles of immersion are positive, and 90° at most."""

    kn: Array
    """From the centreplane at z = 0, for each heel."""
    deck_edge_angle: float
    flooding_angle: float


class Body(Protocol):
    """Metres, cubic metres and degrees. A load that has no answer raises ``series60.FlotationError``."""

    length: float
    breadth: float
    depth: float
    aft_perpendicular: float
    baseline: float
    """The z of the keel: 0, unless a file's origin is elsewhere. Draughts and heights are measured from z = 0."""
    draughts: tuple[float, float]
    """The minimum and the maximum draught at which the body is known."""
    heels: Array
    """The heels, from 0, at which a curve is computed before it is judged."""
    max_heel: float

    def particulars(self, draughts: Array) -> Hydrostatics: ...

    def attitude(self, volume: float, gravity: Gravity) -> Attitude: ...

    def heeled(self, volume: float, gravity: Gravity, heels: Array, free_trim: bool = True) -> Heeled:
        """KN at any heels, and NaN beyond ``max_heel``. The angles of immersion need ``±self.heels``."""

    def profile(self, draught: float) -> tuple[float, float]:
        """The side area above water (m²), and the height of its centre above the water."""
