"""A body given by its geometry."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.geometry.body import Body, FloatingPosition, Heeled, Hydrostatics, Load, Number, Opening, Trimmed
from fleetopt.geometry.bonjean import BonjeanCurves
from fleetopt.geometry.distribution import Distribution
from fleetopt.geometry.edges import Edges
from fleetopt.geometry.meshes import surface
from fleetopt.geometry.waves import Layers, Waves
from series60 import Hull, Section
from series60.arrays import Array
from series60.family import Lines
from series60.hull import Floating
from series60.immersion import immersion_angle
from series60.levers import EXACT_ANGLES
from series60.sections import section_ends

if TYPE_CHECKING:
    from fleetopt.geometry.slabs import Slabs

Size = tuple[float, float, float, float]
"""Length, breadth, design draught and depth."""
SurfaceMesh = tuple[Array, Array]
"""Triangles, and the area of each that the sea can touch."""
BONJEAN_LEVELS = 401
FINE_SECTIONS = 600
"""For what is cut off at any x: spaces, and the buoyancy that bends her."""
UNDER_DECK = 1e-6
"""Of the depth: a waterplane is measured this much lower, so that the one at the deck is whole."""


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
        make_fine: Callable[[], Hull] | None = None,
        design_draught: float | None = None,
    ) -> None:
        self._make_fine, self.design_draught = make_fine, design_draught
        self.hull, self._make_mesh, self._waterline_length = hull, make_mesh, waterline_length
        self.length, self.breadth, self.depth = hull.length, hull.breadth, hull.depth
        self.aft_perpendicular, self.centreplane, self.baseline = hull.aft_perpendicular, centreplane, baseline
        self.draughts = (baseline, baseline + hull.depth)

    @classmethod
    def from_lines(cls, lines: Lines, size: Size, waterline_length: float | None = None) -> "HullBody":
        """A member of a family. Its waterline is by default as long as the hull."""
        return cls(
            lines.hull(*size),
            partial(_mesh_of, lines, size),
            waterline_length=waterline_length or size[0],
            make_fine=partial(_fine_hull, lines, size),
            design_draught=size[2],
        )

    @cached_property
    def surface_mesh(self) -> SurfaceMesh:
        return self._make_mesh()

    def hydrostatics(self, draughts: Array) -> Hydrostatics:
        triangles, areas = self.surface_mesh
        heights = np.sort(triangles[..., 2], axis=1)
        length, breadth, _ = np.array([self._waterline_extent(draught) for draught in draughts]).T
        water = self.hull.hydrostatics(draughts)
        return Hydrostatics(
            **vars(water),
            moment_to_trim=water.volume * (water.km_longitudinal - water.kb) / self.length,
            wetted_surface=np.array([areas @ surface.fraction_below(heights, draught) for draught in draughts]),
            waterline_length=length,
            waterline_breadth=breadth,
            midship_section_area=self._midship_areas(draughts),
        )

    def waterplanes(self, draughts: Array) -> Hydrostatics:
        water = self.hull.hydrostatics(draughts - UNDER_DECK * self.depth)
        return Hydrostatics.from_columns(**vars(water), midship_section_area=self._midship_areas(draughts))

    def km_changes(self, load: Load, position: FloatingPosition, waves: Waves) -> Array:
        return self._layers.km_changes(position.draught, position.trim / self.length, item(load.kg), waves)[None]

    def position(self, load: Load) -> FloatingPosition:
        volume, level = item(load.volume), self._level(load)
        afloat = self._floating(load, np.zeros(1))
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
            kb=self.hull.displaced(float(afloat.level[0]), float(afloat.slope[0]))[2],
        )

    def at_trim(self, load: Load, trim: Number) -> Trimmed:
        found, amidships = [], self.aft_perpendicular + self.length / 2
        for volume, slope in (loads := np.broadcast(load.volume, trim / self.length)):
            level, lcb, kb = self.hull.at_slope(volume, slope)
            water = self.hull.hydrostatics(draught := level + slope * amidships)
            found.append((draught, lcb, kb, water.lcf[0], water.waterplane_area[0]))
        return Trimmed(*np.array(found).T.reshape(-1, *loads.shape))

    def heeled(self, load: Load, heels: Array, openings: Sequence[Opening] = (), free_trim: bool = True) -> Heeled:
        afloat, radians = self._floating(load, heels, free_trim), np.radians(heels)
        kn = afloat.kn + self.centreplane * np.cos(radians) + afloat.liquid_lever + load.liquid_rise * np.sin(radians)
        if not np.array_equal(np.abs(heels), self.heels):
            return Heeled(kn, np.nan, np.nan)
        low_side = -np.sign(heels[-1])
        deck_edge = self.hull.deck_edge[(self.hull.deck_edge[:, 1] - self.centreplane) * low_side > 0]
        points = np.reshape(
            [at for each in openings if not each.weathertight for at in each.points(self.centreplane)], (-1, 3)
        )
        return Heeled(kn, min(immersion_angle(afloat, deck_edge), 90.0), min(immersion_angle(afloat, points), 90.0))

    def buoyancy(self, load: Load, position: FloatingPosition) -> Distribution:
        """With LCB at LCG: her true trim would leave a moment over at the ends."""
        return self._bonjean.buoyancy(self.length, load.density, *self._bonjean.balance(self.length, load))

    @cached_property
    def slabs(self) -> "Slabs":
        from fleetopt.geometry.slabs import Slabs

        return Slabs.from_sections(self._fine.sections)

    @property
    def ends(self) -> tuple[float, float]:
        aft, fore = section_ends(*self._section_spans[:2])
        return float(aft[0]), float(fore[-1])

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

    def _midship_areas(self, draughts: Array) -> Array:
        midship = self.sections_near(np.array([self.aft_perpendicular + self.length / 2]))
        return self.section_areas(midship, draughts)[:, 0]

    @cached_property
    def _layers(self) -> Layers:
        return Layers.from_hull(self.hull, self.centreplane)

    @cached_property
    def _section_spans(self) -> Array:
        heights = [np.concatenate(section.outlines)[:, 1] for section in self.hull.sections]
        return np.array([(s.x, s.weight, z.min(), z.max()) for s, z in zip(self.hull.sections, heights, strict=True)]).T

    @cached_property
    def _bonjean(self) -> BonjeanCurves:
        _, _, bottom, top = self._section_spans
        levels = np.linspace(bottom.min(), 1.01 * top.max() - 0.01 * bottom.min(), BONJEAN_LEVELS)
        ends = section_ends(*np.array([(each.x, each.weight) for each in self._fine.sections]).T)
        areas = Edges.from_sections(self._fine.sections).areas_below(levels)
        return BonjeanCurves(np.column_stack(ends).ravel(), levels, np.repeat(areas, 2, axis=0))

    @cached_property
    def _fine(self) -> Hull:
        return self._make_fine() if self._make_fine else self.hull

    def _floating(self, load: Load, heels: Array, free_trim: bool = True) -> Floating:
        return self.hull.floating(
            item(load.displacement),
            heels,
            kg=item(load.kg) - load.liquid_rise,
            lcg=None if load.lcg is None else item(load.lcg),
            tcg=self.centreplane + load.tcg,
            free_trim=free_trim,
            density=load.density,
            liquids=load.liquids,
        )

    def _level(self, load: Load) -> float:
        """The draught at even keel."""
        return float(self.hull.floating(item(load.volume), [0.0], free_trim=False, density=1.0).level[0])

    def _waterline_extent(self, draught: float) -> Array:
        triangles, areas = self.surface_mesh
        points = surface.waterline(triangles[areas > 0], draught)
        return np.asarray(np.ptp(points, axis=0)) if len(points) else np.zeros(3)


def _fine_hull(lines: Lines, size: Size) -> Hull:
    return lines.refined(FINE_SECTIONS).hull(*size)


def _mesh_of(lines: Lines, size: Size) -> SurfaceMesh:
    triangles = lines.mesh(*size)
    # Where the form has no breadth, as under the counter, its mesh is a thin plate that is no part of the ship.
    return triangles, surface.areas(triangles) * (np.abs(triangles[..., 1]).max(axis=1) > 1e-5 * size[1])
