"""A table of offsets made into a closed surface."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.interpolate import PchipInterpolator, make_interp_spline

from fleetopt.core.warning import Routine
from fleetopt.geometry.meshes.mesh import Mesh
from series60.arrays import Array

KNUCKLE = 50.0
"""Degrees: a section that turns by more than this at a point has a corner there."""
FEWEST_FAIRED_STATIONS = 8
"""A table with fewer is taken for a barge of flat plates."""
POINTS_BETWEEN = 6
"""The straight pieces that stand for a curve between two offsets, or between two stations."""
MAX_LEVELS = 160
MAX_STATIONS = 400
"""Of the surface; a table with more keeps its own."""
NOTABLE_FAIRING = 0.01
"""Of the volume, up to the deck or to half the depth."""


def loft(stations: Array, sections: Sequence[Array], fair: bool | None, warnings: list[str]) -> tuple[Mesh, Array]:
    """The hull through sections (rows of half-breadth and z, from the keel up) at rising stations.

    Faired, it follows shape-preserving cubics (PCHIP), which neither overshoot nor bend a flat side. Neighbouring
    sections are joined at equal shares of their height, so the keel and the deck edge stay lines of the surface.

    Unless ``fair`` says, a hull with enough stations is faired along its length. Its sections are faired too if they
    are samples at common waterlines; points that were picked for each section are taken as its polygon.

    Also returned is the multiple of each face's area that is wetted.
    """
    along = len(stations) >= FEWEST_FAIRED_STATIONS if fair is None else fair
    port = _port_side(stations, sections, along, along and (fair or _share_waterlines(sections)))
    if along:
        straight = _port_side(stations, sections, False, False)
        top, middle = port[..., 2].max(), (port[..., 2].min() + port[..., 2].max()) / 2
        volumes = {level: (_volume(port, level), _volume(straight, level)) for level in (middle, top)}
        changes = {level: curved / flat - 1 for level, (curved, flat) in volumes.items() if flat > 0}
        level = max(changes, key=lambda each: abs(changes[each]), default=None)
        if level is not None and abs(changes[level]) > NOTABLE_FAIRING:
            note = (
                f"the offsets were joined by curves, which hold {abs(changes[level]) * 100:.1f} % "
                f"{'more' if changes[level] > 0 else 'less'} up to {'the deck' if level == top else 'half the depth'} "
                "than straight lines do. If she is built of flat plates, give fair = false."
            )
            warnings.append(Routine(note) if fair else note)
    mesh = _skinned(np.concatenate([port, port[:, ::-1] * [1, -1, 1]], axis=1))
    return mesh, _wetted(port, mesh)


def _port_side(stations: Array, sections: Sequence[Array], along: bool, across: bool) -> Array:
    """Station, level, and x, y or z; with curves along the ship and across her, or straight."""
    trimmed = [_side(section) for section in sections]
    if along or len({len(section) for section in trimmed}) > 1:
        grid = _at_common_levels(trimmed, [_faired(section) for section in trimmed] if across else trimmed)
    else:
        grid = np.array(trimmed)
    x = _subdivided(stations, max(1, min(POINTS_BETWEEN, MAX_STATIONS // len(stations))))
    side = (PchipInterpolator(stations, grid) if along else make_interp_spline(stations, grid, k=1))(x)
    return np.dstack([np.broadcast_to(x[:, None], side.shape[:2]), side])


def _volume(port: Array, level: float) -> float:
    """Of one side, under a level."""
    y, z = port[..., 1], port[..., 2]
    wet, rises = np.minimum(z, level), np.diff(z)
    fraction = ((wet[:, :-1] + wet[:, 1:]) / 2 - z[:, :-1]) / np.where(rises == 0, 1.0, rises)
    return float(np.trapezoid(((y[:, :-1] + fraction * np.diff(y)) * np.diff(wet)).sum(axis=1), port[:, 0, 0]))


def _share_waterlines(sections: Sequence[Array]) -> bool:
    """Keel and deck points are left out: a table gives those at each station's own height."""
    heights = [section[1:-1, 1] for section in sections]
    return len(np.unique(np.concatenate(heights))) <= 1.5 * max(map(len, heights))


def _side(section: Array) -> Array:
    """The section without repeated points, and without its flat of bottom and deck, which closing it restores."""
    rises = np.flatnonzero(np.diff(section[:, 1]))
    if not len(rises):
        return section[[section[:, 0].argmax()] * 2]
    side = section[rises[0] : rises[-1] + 2]
    return np.asarray(side[np.append(True, np.diff(side, axis=0).any(axis=1))])


def _subdivided(knots: Array, pieces: int) -> Array:
    return np.interp(np.arange((len(knots) - 1) * pieces + 1) / pieces, np.arange(len(knots)), knots)


def _faired(side: Array) -> Array:
    steps = np.diff(side, axis=0)
    if len(side) < 3:
        return side
    turns = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))))
    # A section also has a corner where it leaves the centreplane.
    corners = np.flatnonzero((turns > np.radians(KNUCKLE)) | (side[1:-1, 0] == 0)) + 1
    girth = np.append(0.0, np.cumsum(np.hypot(*steps.T)))
    curves = [side[:1]]
    for first, last in pairwise([0, *corners, len(side) - 1]):
        run = slice(first, last + 1)
        curves.append(PchipInterpolator(girth[run], side[run])(_subdivided(girth[run], POINTS_BETWEEN))[1:])
    return np.concatenate(curves)


def _climb(side: Array) -> Array:
    """The fraction of the section's height that is climbed at each point. A level step counts for a hair."""
    climbed = np.append(0.0, np.cumsum(np.abs(np.diff(side, axis=0)) @ [1e-6, 1.0] + 1e-12))
    return np.asarray(climbed / climbed[-1])


def _at_common_levels(offsets: Sequence[Array], curves: Sequence[Array]) -> Array:
    """Station, level, and y or z. The levels are those of the offsets, with more where a bilge needs them."""
    levels = np.unique(np.concatenate([_climb(each) for each in offsets]).round(7))
    levels = levels[np.linspace(0, len(levels) - 1, min(len(levels), MAX_LEVELS)).round().astype(int)]
    if any(len(curve) > len(given) for curve, given in zip(curves, offsets, strict=True)):
        levels = np.union1d(levels, np.linspace(0.0, 1.0, 65) ** 2)
    return np.array([np.column_stack([np.interp(levels, _climb(each), axis) for axis in each.T]) for each in curves])


def _skinned(rings: Array) -> Mesh:
    """Rings (station, point, axis) joined, and closed at each end by strips from side to side."""
    index = np.arange(rings.shape[0] * rings.shape[1]).reshape(rings.shape[:2])
    following, half = np.roll(index, -1, axis=1), rings.shape[1] // 2
    corners = np.stack([index[:-1], following[:-1], following[1:], index[1:]], axis=2)
    ends = index[[0, -1]]
    across = ends[:, ::-1]
    strips = np.stack([ends[:, : half - 1], ends[:, 1:half], across[:, 1:half], across[:, : half - 1]], axis=2)
    # Mirrored diagonals keep the mesh symmetric.
    quads = [corners[:, :half], np.roll(corners[:, half:], 1, axis=2), strips]
    faces = np.concatenate([each.reshape(-1, 4) for each in quads])[:, [[0, 1, 2], [0, 2, 3]]]
    return Mesh(rings.reshape(-1, 3), faces.reshape(-1, 3))


def _wetted(port: Array, mesh: Mesh) -> Array:
    """The strips that close the surface reach from side to side, even over a tunnel or between two hulls.

    There a second strip lies on the first and takes its area away again, so it counts as -1.
    """
    z = port[..., 2]
    is_loop = np.isclose(z[:, 0], z[:, -1])
    top = np.ones((len(z) - 1, z.shape[1]))
    top[is_loop[:-1] & is_loop[1:], -1] = -1.0
    quads = np.concatenate([top.ravel(), np.ones(top.size), np.sign(np.diff(z[[0, -1]])).ravel()])
    # Where the offsets are 0, the two sides meet in a plate that is no part of the ship.
    return np.asarray(np.repeat(quads, 2) * mesh.triangles[..., 1].any(axis=1))
