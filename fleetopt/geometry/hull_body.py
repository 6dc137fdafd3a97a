"""A body given by its geometry."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.geometry.body import Body, FloatingPosition, Heeled, Hydrostatics, Load, Opening
from fleetopt.geometry.bonjean import BonjeanCurves
from fleetopt.geometry.distribution import Distribution
from fleetopt.geometry.meshes import surface
from series60 import Hull, Section
from series60.arrays import Array
from series60.family import Lines
from series60.hull import immersion_angle
from series60.levers import EXACT_ANGLES

Size = tuple[float, float, float, float]
"""Length, breadth, design draught and depth."""
SurfaceMesh = tuple[Array, Array]
"""Triangles, and the area of each that the sea can touch."""
BONJEAN_LEVELS = 401
LOPSIDED = 1e-4
"""Over the breadth: a smaller difference between the two sides' KN comes from the mesh, not from the ship."""


class HullBody(Body):
    """A hull's sections, with its surface. Without a ``waterline_length``, that is measured at each load."""

    heels, max_heel = EXACT_ANGLES, 180.0

    def __init__(
        self,
        hull: Hull,
        make_mesh: Callable[[], SurfaceMesh],
        *,
        centreplane: float = 0.0,
        baseline: float = 0.0,
        waterline_length: float | None = None,
    ) -> None:
        self.hull, self._make_mesh, self._waterline_length = hull, make_mesh, waterline_length
        self.length, self.breadth, self.depth = hull.length, hull.breadth, hull.depth
        self.aft_perpendicular, self.centreplane, self.baseline = hull.aft_perpendicular, centreplane, baseline
        self.draughts = (baseline, baseline + hull.depth)

    @classmethod
    def from_lines(cls, lines: Lines, size: Size, waterline_length: float | None = None) -> "HullBody":
        """A member of a family. Its waterline is by default as long as the hull."""
        return cls(lines.hull(*size), partial(_mesh_of, lines, size), waterline_length=waterline_length or size[0])

    @cached_property
    def surface_mesh(self) -> SurfaceMesh:
        return self._make_mesh()

    def hydrostatics(self, draughts: Array) -> Hydrostatics:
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

    def position(self, load: Load) -> FloatingPosition:
        volume, level = item(load.volume), self._level(load)
        afloat = self.hull.floating(volume, [0.0], kg=item(load.kg), lcg=load.lcg, density=1.0)
        if volume >= self.hull.enclosed_volume * (1 - 1e-9):  # Just awash, she has no waterplane to right her.
            top = float(self._section_spans[3].max())
            return FloatingPosition(top, 0.0, float(self.hull.hydrostatics(top).kb[0]), 0.0, self.breadth)
        half_draught_breadth = float(self.hull.immersed_sections((level + self.baseline) / 2)[1].max())
        return FloatingPosition(
            draught=float(afloat.level[0] + afloat.slope[0] * (self.aft_perpendicular + self.length / 2)),
            trim=float(afloat.slope[0] * self.length),
            km=float(afloat.km[0]),
            waterplane_area=float(self.hull.hydrostatics(level).waterplane_area[0]),
            half_draught_breadth=half_draught_breadth or self.breadth,
        )

    def heeled(self, load: Load, heels: Array, openings: Sequence[Opening] = (), free_trim: bool = True) -> Heeled:
        tcg = self.centreplane + load.tcg
        afloat = self.hull.floating(
            item(load.volume), heels, kg=item(load.kg), lcg=load.lcg, tcg=tcg, free_trim=free_trim, density=1.0
        )
        kn = afloat.kn + self.centreplane * np.cos(np.radians(heels))
        if not np.array_equal(np.abs(heels), self.heels):
            return Heeled(kn, np.nan, np.nan)
        low_side = -np.sign(heels[-1])
        deck_edge = self.hull.deck_edge[(self.hull.deck_edge[:, 1] - self.centreplane) * low_side > 0]
        points = np.reshape(openings, (-1, 3)) * [1, low_side, 1] + [0, self.centreplane, 0]
        return Heeled(kn, min(immersion_angle(afloat, deck_edge), 90.0), min(immersion_angle(afloat, points), 90.0))

    def buoyancy(self, load: Load, position: FloatingPosition) -> Distribution:
        """Each section's, spread over the length that it stands for."""
        x, lengths, _, _ = self._section_spans
        areas = self._bonjean.areas_at(self.draught_at(position, x))
        return Distribution(x - lengths / 2, x + lengths / 2, load.density * lengths * areas)

    @property
    def ends(self) -> tuple[float, float]:
        x, lengths, _, _ = self._section_spans
        return float((x - lengths / 2).min()), float((x + lengths / 2).max())

    def waterline_length(self, load: Load) -> float:
        return self._waterline_length or float(self._waterline_extent(self._level(load))[0]) or self.hull.length

    def profile(self, draught: float) -> tuple[float, float]:
        _, lengths, bottom, top = self._section_spans
        low, high = np.maximum(bottom - draught, 0.0), np.maximum(top - draught, 0.0)
        area = float(lengths @ (high - low))
        return area, float(lengths @ (high**2 - low**2)) / 2 / area if area else 0.0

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
        return np.array([(s.x, s.weight, z.min(), z.max()) for s, z in zip(self.hull.sections, heights, strict=True)]).T

    @cached_property
    def _bonjean(self) -> BonjeanCurves:
        x, _, bottom, top = self._section_spans
        levels = np.linspace(bottom.min(), 1.01 * top.max() - 0.01 * bottom.min(), BONJEAN_LEVELS)
        return BonjeanCurves(x, levels, self.hull.immersed_sections(levels)[0].T)

    def _is_symmetric(self, load: Load) -> bool:
        heels = np.array([15.0, 30.0, 50.0, 70.0, 90.0])
        starboard, port = (self.heeled(replace(load, tcg=0.0), side * heels).kn for side in (1, -1))
        return bool(np.abs(starboard + port).max() < LOPSIDED * self.breadth)

    def _level(self, load: Load) -> float:
        """The draught at even keel."""
        return float(self.hull.floating(item(load.volume), [0.0], free_trim=False, density=1.0).level[0])

    def _waterline_extent(self, draught: float) -> Array:
        points = surface.waterline(self.surface_mesh[0], draught)
        return np.asarray(np.ptp(points, axis=0)) if len(points) else np.zeros(3)


def _mesh_of(lines: Lines, size: Size) -> SurfaceMesh:
    triangles = lines.mesh(*size)
    # Where the form has no breadth, as under the counter, its mesh is a thin plate that is no part of the ship.
    return triangles, surface.areas(triangles) * (np.abs(triangles[..., 1]).max(axis=1) > 1e-5 * size[1])
