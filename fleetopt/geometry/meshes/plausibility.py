"""Signs that a hull is not as its user meant. Some real hulls show each of them, so they are warnings."""

import numpy as np

from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.imported import GivenDimensions, ImportedHull

LONGEST_USUAL, DEEPEST_USUAL = 420.0, 40.0
"""m. Ships in service reach 400 m and some 35 m."""


def of_unit(shape: ImportedHull) -> list[str]:
    hull = shape.hull
    if hull.length < LONGEST_USUAL and hull.depth < DEEPEST_USUAL:
        return []
    size = f"{hull.length:.4g} × {hull.breadth:.4g} × {hull.depth:.4g} m"
    return [f'the hull is {size}, larger than ships are. If the file is in feet, give unit = "ft" or --unit ft.']


def of_up(shape: ImportedHull) -> list[str]:
    """A ship's waterplane grows with her draught."""
    low, high = shape.hull.hydrostatics(shape.baseline + np.array([0.2, 0.8]) * shape.hull.depth).waterplane_area
    if not 0 < high < 0.9 * low:
        return []
    return ['the hull narrows upwards, and may be upside down. If so, give up = "-z"; if not, up = "z".']


def of_forward(shape: ImportedHull) -> list[str]:
    """A ship may end in a transom aft, but seldom forward alone."""
    x = np.array([section.x for section in shape.hull.sections])
    widths = np.array([np.ptp(np.concatenate(section.outlines)[:, 0]) for section in shape.hull.sections])
    aft, fore = (widths[np.abs(x - end) <= 0.01 * np.ptp(x)].max() for end in (x.min(), x.max()))
    if fore < max(2 * aft, 0.3 * widths.max()):
        return []
    return ['the hull is blunt forward and sharp aft. If her bow is towards -x, give forward = "-x"; if not, "x".']


def of_parts(shape: ImportedHull, stated: GivenDimensions) -> list[str]:
    """Stray bodies, and stated dimensions that the surface belies."""
    found, extent = [], np.ptp(surface.bounds(shape.triangles), axis=0)
    if sum(section.weight for section in shape.hull.sections) < 0.85 * extent[0]:
        found.append(
            f"much of the {extent[0]:.4g} m that the file spans is empty. Remove anything that is not the ship, "
            "since her dimensions are measured on all of it."
        )
    if stated.breadth and not 0.9 < extent[1] / stated.breadth < 1.2:
        found.append(
            f"the hull is {extent[1]:.4g} m wide, but its breadth is given as {stated.breadth:g} m. It is not scaled."
        )
    if stated.depth and extent[2] < 0.9 * stated.depth:
        found.append(
            f"the hull is {extent[2]:.4g} m high, but its depth is given as {stated.depth:g} m. "
            "Nothing above the file's top is buoyant."
        )
    return found
