"""A body given by its geometry."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fleetopt.geometry.body import Attitude, Gravity, Heeled, Hydrostatics
from fleetopt.geometry.meshes import surface
from series60 import Hull, Section
from series60.arrays import Array
from series60.hull import immersion_angle
from series60.levers import EXACT_ANGLES

SurfaceMesh = tuple[Array, Array]
"""Triangles, and the area of each that the sea can touch."""


class HullBody:
    """A hull's sections, with its skin. ``openings`` are pairs: rows of x, distance off the centreplane, and z."""

    def __init__(
        self, hull: Hull, surface_mesh: Callable[[], SurfaceMesh], *, centreplane: float = 0.0, baseline: float = 0.0
    ) -> None:
        self.hull, self._make_mesh = hull, surface_mesh
        self.length, self.breadth, self.depth = hull.length, hull.breadth, hull.depth
        self.aft_perpendicular, self.centreplane, self.baseline = hull.aft_perpendicular, centreplane, baseline
        self.openings: Array = np.empty((0, 3))
        self.heels: Array = EXACT_ANGLES
        self.max_heel = 180.0
        self.draughts = (baseline, baseline + hull.depth)

    @cached_property
    def surface_mesh(self) -> SurfaceMesh:
        return self._make_mesh()

    def particulars(self, draughts: Array) -> Hydrostatics:
        triangles, areas = self.surface_mesh
        heights = np.sort(triangles[..., 2], axis=1)
        length, breadth, _ = np.array([self._waterline_extent(draught) for draught in draughts]).T
        water = self.hull.hydrostatics(draughts)
        midship = self.sections_near(np.array([self.aft_perpendicular + self.length / 2]))
        return Hydrostatics(
            **vars(water),
            moment_to_trim=water.volume * (water.km_longitudinal - water.kb) / self.length,
            wetted_surface=np.array([areas @ surface.fraction_below(heights, draught) for draught in draughts]),
            waterline_length=length,
            waterline_breadth=breadth,
            midship_section_area=self.section_areas(midship, draughts)[:, 0],
        )

    def attitude(self, volume: float, gravity: Gravity) -> Attitude:
        afloat = self.hull.floating(volume, [0.0], kg=gravity.kg, lcg=gravity.lcg, density=1.0)
        level = float(self.hull.floating(volume, [0.0], free_trim=False, density=1.0).level[0])
        if volume >= self.hull.enclosed_volume * (1 - 1e-9):  # Just awash, she has no waterplane to right her.
            top = float(self._section_spans[2].max())
            return Attitude(top, 0.0, float(self.hull.hydrostatics(top).kb[0]), 0.0, self.length, self.breadth)
        return Attitude(
            draught=float(afloat.level[0] + afloat.slope[0] * (self.aft_perpendicular + self.length / 2)),
            trim=float(afloat.slope[0] * self.length),
            km=float(afloat.km[0]),
            waterplane_area=float(self.hull.hydrostatics(level).waterplane_area[0]),
            waterline_length=float(self._waterline_extent(level)[0]) or self.length,
            half_draught_breadth=float(self.hull.immersed_sections((level + self.baseline) / 2)[1].max()),
        )

    def heeled(self, volume: float, gravity: Gravity, heels: Array, free_trim: bool = True) -> Heeled:
        tcg = self.centreplane + gravity.tcg
        afloat = self.hull.floating(
            volume, heels, kg=gravity.kg, lcg=gravity.lcg, tcg=tcg, free_trim=free_trim, density=1.0
        )
        kn = afloat.kn + self.centreplane * np.cos(np.radians(heels))
        if not np.array_equal(np.abs(heels), self.heels):
            return Heeled(kn, np.nan, np.nan)
        low_side = -np.sign(heels[-1])
        deck_edge = self.hull.deck_edge[(self.hull.deck_edge[:, 1] - self.centreplane) * low_side > 0]
        openings = self.openings * [1, low_side, 1] + [0, self.centreplane, 0]
        return Heeled(kn, min(immersion_angle(afloat, deck_edge), 90.0), min(immersion_angle(afloat, openings), 90.0))

    def profile(self, draught: float) -> tuple[float, float]:
        weights, bottom, top = self._section_spans
        low, high = np.maximum(bottom - draught, 0.0), np.maximum(top - draught, 0.0)
        area = float(weights @ (high - low))
        return area, float(weights @ (high**2 - low**2)) / 2 / area if area else 0.0

    def sections_near(self, stations: Array) -> list[Section]:
        """The hull's own sections that lie nearest to these stations."""
        x = np.array([section.x for section in self.hull.sections])
        return [self.hull.sections[index] for index in np.unique(np.abs(x[:, None] - stations).argmin(axis=0))]

    def section_areas(self, sections: list[Section], draughts: Array) -> Array:
        """Bonjean's curves, with a row for each draught."""
        return Hull(sections, length=self.length, breadth=self.breadth, depth=self.depth).immersed_sections(draughts)[0]

    @cached_property
    def _section_spans(self) -> Array:
        heights = [np.concatenate(section.outlines)[:, 1] for section in self.hull.sections]
        return np.array([(s.weight, z.min(), z.max()) for s, z in zip(self.hull.sections, heights, strict=True)]).T

    def _waterline_extent(self, draught: float) -> Array:
        points = surface.waterline(self.surface_mesh[0], draught)
        return np.asarray(np.ptp(points, axis=0)) if len(points) else np.zeros(3)
