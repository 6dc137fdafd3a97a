"""A damaged surface gives the figures of the sound one, or is refused."""

from itertools import pairwise

import numpy as np
import pytest
import trimesh

import fleetopt
from fleetopt import InputError
from fleetopt.core.warning import Routine
from fleetopt.geometry.meshes import closing

BOX_KM = 5 / 2 + 20**2 / (12 * 5)
CUP = [(-10, 10), (-10, 0), (10, 0), (10, 10)]


def plates(*lines, x=(0, 100)):
    """Lines in (y, z), drawn out along the ship."""
    pairs = [pair for line in lines for pair in pairwise(line)]
    quads = np.array([[(x[0], *a), (x[0], *b), (x[1], *b), (x[1], *a)] for a, b in pairs], dtype=float)
    return quads[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)


def ends(*places):
    return np.array([[(x, *CUP[k]) for k in face] for x in places for face in ((0, 1, 2), (0, 2, 3))], dtype=float)


def mirrored(*lines):
    return [*lines, *([(-y, z) for y, z in line] for line in lines)]


def upright(path, draught, **options):
    notes = []
    water = fleetopt.read_hull(path, notes=notes, **{"sections": 20} | options).hydrostatics(draught)
    return [water.volume[0], water.km[0]], notes


OPEN_BOXES = {
    "keel plate": mirrored([(0, 0), (10, 0), (10, 10)], [(0, 0), (0, -1)]),
    "spray rails": mirrored([(0, 0), (10, 0), (10, 2), (10, 10)], [(10, 2), (10.5, 2)]),
    "drooping rails under the deck": mirrored([(0, 0), (10, 0), (10, 9), (10, 10)], [(10, 9), (10.6, 8.7)]),
    "bilge keels": mirrored([(0, 0), (10, 0), (10, 10)], [(10, 0), (10.5, -0.5)]),
    "twin skegs": mirrored([(0, 0), (4, 0), (10, 0), (10, 10)], [(4, 0), (4, -2)]),
    "crack and sliver": mirrored(
        [(0, 0), (8.99, 0)], [(9, 0), (9.03, 0), (10, 0), (10, 10)], [(9.03, 0), (9.03, 0.02)]
    ),
    "missing strakes": mirrored([(0, 0), (10, 0), (10, 3)], [(10, 3.5), (10, 10)]),
    "centre bulkhead": mirrored([(0, 0), (10, 0), (10, 10)], [(0, 0), (0, 10)]),
    "tween deck": mirrored([(0, 0), (10, 0), (10, 4), (10, 10)], [(0, 4), (10, 4)]),
    "stringers": mirrored([(0, 0), (10, 0), (10, 4), (10, 10)], [(7, 4), (10, 4)]),
    "sheer strake drawn twice": [CUP, [(10.002, 8), (10.002, 10)]],
    "skin drawn twice": [CUP, [(y + 0.001, z + 0.0012) for y, z in CUP]],
    "untrimmed plates": [[(-10.5, 0), (10.5, 0)], *mirrored([(10, -0.5), (10, 10)])],
    "flanged deck edge": mirrored([(0, 0), (10, 0), (10, 10), (10.4, 10)]),
}


@pytest.mark.parametrize("closed_ends", [(100,), *(pytest.param(x, marks=pytest.mark.slow) for x in ((0, 100), ()))])
@pytest.mark.parametrize("name", OPEN_BOXES)
def test_an_open_deck_is_closed_from_edge_to_edge(mesh_file, name, closed_ends):
    path = mesh_file(np.concatenate([plates(*OPEN_BOXES[name]), ends(*closed_ends).reshape(-1, 3, 3)]))
    found, notes = upright(path, 5)
    assert found == pytest.approx([10000, BOX_KM], rel=3e-4)
    assert [isinstance(note, Routine) for note in notes if "open deck" in note] == [False]


@pytest.mark.slow
def test_a_tender_ship_with_rails_fails(mesh_file, ship_file, cli):
    hull = {"file": mesh_file(plates(*OPEN_BOXES["spray rails"])).name}
    run = cli("check", ship_file({"displacement": 10250.0, "kg": 9.1}, hull=hull), "--json")
    assert (run.status, run.json["conditions"][0]["gm"]) == (1, pytest.approx(BOX_KM - 9.1))


def test_a_wrong_closure_is_caught_by_the_rays(mesh_file, monkeypatch):
    """The ends are paired from the bottom up here, which joins the keel plate to a deck edge."""
    monkeypatch.setattr(closing, "_across_gaps", lambda ends, *_: np.argsort(ends.points[:, 1])[None, :2])
    monkeypatch.setattr(closing, "_across_decks", lambda *_: np.empty((0, 2), dtype=int))
    with pytest.raises(InputError, match=r"rays cast through it disagree about .* at x = "):
        upright(mesh_file(plates(*OPEN_BOXES["keel plate"])), 5)


@pytest.mark.parametrize("closed_ends", [(0, 100), ()])
def test_a_lost_bilge_is_refused_by_place(mesh_file, closed_ends):
    holed = plates([(-10, 10), (-10, 0), (7, 0)], [(10, 3), (10, 10)], x=(40, 60))
    whole = [plates([(-10, 10), (-10, 0), (7, 0), (10, 0), (10, 3), (10, 10)], x=x) for x in ((0, 40), (60, 100))]
    with pytest.raises(InputError, match=r"could not be mended.* x = 4\d\S* to (5\d|60)\S*, y = [78]"):
        upright(mesh_file(np.concatenate([holed, *whole, ends(*closed_ends).reshape(-1, 3, 3)])), 5, sections=100)


def test_an_absurd_block_coefficient_is_refused(mesh_file):
    """A plane that stands for the sea, left in the file, would be measured as her breadth."""
    with pytest.raises(InputError, match=r"block coefficient of 0\.04"):
        upright(mesh_file(plates([*CUP, CUP[0]], [(-250, 5), (250, 5)])), 5, forward="x", up="z")


def blocks(xs, ys, zs, is_solid):
    """One closed shell round the cells of a grid whose middles are solid."""
    edges = [np.array(each, dtype=float) for each in (xs, ys, zs)]
    solid = np.pad(is_solid(*np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in edges), indexing="ij")), 1)
    faces = []
    for axis in range(3):
        for cell in np.argwhere(np.diff(solid, axis=axis)):
            spans = [
                [each[k], each[k]] if at == axis else each[k - 1 : k + 1]
                for at, (each, k) in enumerate(zip(edges, cell, strict=True))
            ]
            corners = np.unique([(x, y, z) for x in spans[0] for y in spans[1] for z in spans[2]], axis=0)
            faces += [corners[[0, 1, 3]], corners[[0, 3, 2]]]
    return np.array(faces)


def semi_submersible():
    def is_solid(x, y, z):
        corner, rim = (abs(x) > 28) & (abs(y) > 28), (abs(x) > 28) | (abs(y) > 28)
        return np.where(z < 8, rim, corner | (z > 30))

    return blocks([-40, -28, 28, 40], [-40, -28, 28, 40], [0, 8, 30, 36], is_solid)


@pytest.mark.parametrize("form", ["sound", "holed", "in parts"])
def test_the_water_between_columns_is_not_buoyant(mesh_file, shapes, form):
    triangles, spans = semi_submersible(), [(-40, -28), (28, 40)]
    if form == "holed":
        triangles = triangles[~((triangles[..., 2] == 36) & (np.abs(triangles[..., :2]) < 29).all(axis=2)).all(axis=1)]
    if form == "in parts":
        parts = [shapes.box(x, y, (4, 33)) for x in spans for y in spans] + [shapes.box((-40, 40), (-40, 40), (30, 36))]
        parts += [shapes.box(*sides, (0, 8)) for span in spans for sides in ((span, (-40, 40)), ((-28, 28), span))]
        triangles = np.concatenate(parts)
    found, notes = upright(mesh_file(triangles), 18)
    pontoon, columns = (80**2 - 56**2) * 8, 4 * 12**2 * 10
    km = (pontoon * 4 + columns * 13 + 4 * (12**4 / 12 + 12**2 * 34**2)) / (pontoon + columns)
    assert found == pytest.approx([pontoon + columns, km])
    assert any("open to the sea" in note for note in notes) == (form != "sound")


@pytest.mark.parametrize(
    ("is_air", "volume"),
    [
        (lambda x, y, z: (abs(x - 50) < 45) & (abs(y) < 8) & (z > 1) & ((z < 9) | (abs(x - 50) < 10)), 10000),
        (lambda x, y, z: (abs(x - 50) < 45) & (abs(y) < 8) & (abs(y) > 1) & (z > 1), 10000),
        (lambda x, y, z: (x < 95) & (abs(y) < 8) & (z > 1), 10000 - 95 * 16 * 4),
        (lambda x, y, z: (z > 1) & (abs(x - 50) < 45) & ((abs(y) < 8) | (abs(x - 50) < 10)), 10000 - 4 * (1440 + 80)),
        (lambda x, y, z: (abs(x - 50) < 10) & (abs(y) < 8), 10000 - 20 * 16 * 5),
    ],
    ids=["hold with a hatch", "twin holds", "dock", "deck between casings", "moonpool"],
)
def test_a_hollow_is_dry_only_if_the_sea_cannot_reach_it(mesh_file, is_air, volume):
    shell = blocks([0, 5, 40, 60, 95, 100], [-10, -8, -1, 1, 8, 10], [0, 1, 9, 10], lambda *at: ~is_air(*at))
    assert upright(mesh_file(shell), 5, up="z")[0][0] == pytest.approx(volume)


@pytest.mark.parametrize("seam", [(7.995, 8), (9.995, 10)])
def test_a_seam_in_a_flat_bottom_is_not_the_centreplane(mesh_file, seam):
    half = plates([(0, 0), (seam[0], 0)], [*{(seam[1], 0): 0, (10, 0): 0}, (10, 10)])
    assert upright(mesh_file(half), 5)[0] == pytest.approx([10000, BOX_KM], rel=1e-6)


def test_a_half_hull_that_ends_at_its_waterline_has_z_up(mesh_file):
    half = plates([(0, -5), (10, -5), (10, 0)], x=(0, 100))
    transom = np.array([[(0, 0, -5), (0, 10, -5), (0, 10, 0)], [(0, 0, -5), (0, 10, 0), (0, 0, 0)]])
    assert upright(mesh_file(np.concatenate([half, transom])), -1)[0][0] == pytest.approx(8000)


@pytest.mark.parametrize(("shift", "heights"), [(0, (9, 10)), (0, (5.5, 6)), (30, (9, 10))])
def test_a_platform_does_not_move_the_centreplane(mesh_file, shapes, shift, heights):
    hull = np.concatenate([shapes.box(), shapes.box((40, 60), (10, 12), heights)]) + np.array([0, shift, 0])
    result = fleetopt.hydro(mesh_file(hull), draughts=[5], angles=[5])
    heel = np.radians(5)
    kn = np.sin(heel) * (BOX_KM + (BOX_KM - 2.5) * np.tan(heel) ** 2 / 2)
    assert result.cross_curves.kn[0, 0] == pytest.approx(kn)
    assert [f"y = {shift}.000" in note for note in result.warnings if "centreplane" in note] == [True] * bool(shift)


def damaged(sound, rng):
    """A hull with some of: an open deck, no transom, cracks, lost patches, slivers and added plates."""
    low, high = sound.reshape(-1, 3).min(axis=0), sound.reshape(-1, 3).max(axis=0)
    size, normals = high - low, trimesh.triangles.normals(sound)[0]
    centres, kept, triangles = sound.mean(axis=1), np.ones(len(sound), dtype=bool), sound.copy()
    if rng.random() < 0.7:
        kept &= ~((normals[:, 2] > 0.9) & (centres[:, 2] > low[2] + 0.6 * size[2]))
    if rng.random() < 0.4:
        kept &= sound[..., 0].max(axis=1) > low[0]
    for _ in range(rng.integers(4)):
        reach = size * rng.uniform(0.02, [0.1, 0.15, 0.15])
        kept &= (np.abs(centres - rng.choice(centres)) > reach).any(axis=1)
    for _ in range(rng.integers(4)):
        axis = rng.integers(3)
        triangles[centres[:, axis] > rng.uniform(low[axis], high[axis])] += rng.normal(0, 2e-4 * size[1], 3)
    added = []
    for _ in range(rng.integers(6)):
        # A row of edges along the ship carries the plate: a sliver or a rail, outside or in, joined or adrift.
        start, length = rng.choice(centres), rng.uniform(0.05, 1) * size[0]
        edges = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2).reshape(-1, 2, 3)
        row = [edges[np.linalg.norm(edges[:, 0] - start, axis=1).argmin(), 0]]
        while row[-1][0] - row[0][0] < length:
            steps = edges[(edges[:, 0] == row[-1]).all(axis=1), 1] - row[-1]
            if not len(steps := steps[steps[:, 0] > 2 * np.linalg.norm(steps[:, 1:], axis=1)]):
                break
            ahead = row[-1] + steps[(np.linalg.norm(steps[:, 1:], axis=1) / steps[:, 0]).argmin()]
            row.append(edges[np.linalg.norm(edges[:, 0] - ahead, axis=1).argmin(), 0])
        angle, width = rng.uniform(0, 2 * np.pi), size[1] * rng.choice([0.001, 0.01, 0.03, 0.08])
        root = np.array(row) + rng.choice([0, 1e-3 * size[1]]) * rng.normal(size=3)
        tip = root + width * np.array([0, np.cos(angle), np.sin(angle)])
        added += [np.stack([root[:-1], root[1:], tip[1:]], axis=1), np.stack([root[:-1], tip[1:], tip[:-1]], axis=1)]
    triangles = np.concatenate([triangles[kept], *added])
    return np.where(rng.random((len(triangles), 1, 1)) < 0.2, triangles[:, ::-1], triangles)


def true_figures(exact, sound, draught):
    """Volume and KM, the second from how far the centre of buoyancy moves with a slight heel."""
    volume, centre = exact.under(sound, np.array([0, 0, 1.0]), draught)
    heeled = exact.under(sound, np.array([0, np.sin(1e-4), np.cos(1e-4)]), draught)[1]
    return [volume, centre[2] + (centre[1] - heeled[1]) / 1e-4]


def known_hulls(shapes):
    side = [(0, 0), (4, 0), (8, 0), (10, 0), (10, 2), (10, 4), (10, 6), (10, 8), (10, 10), (5, 10)]
    ring = [*side, (0, 10), *((-y, z) for y, z in side[:0:-1])]
    return [shapes.ship(), shapes.skinned([[(x, *point) for point in ring] for x in np.linspace(0, 100, 21)])]


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 150), marks=pytest.mark.slow)], ids=["few", "many"])
def test_random_damage_gives_the_true_figures_or_a_refusal(shapes, exact, mesh_file, seeds):
    hulls, refusals = known_hulls(shapes), []
    for seed in seeds:
        sound = hulls[seed % 2]
        try:
            found, _ = upright(mesh_file(damaged(sound, np.random.default_rng(seed))), 5, sections=60)
        except InputError as error:
            refusals.append(str(error))
        else:
            assert found == pytest.approx(true_figures(exact, sound, 5), rel=5e-3), seed
    assert all("could not be mended" in each and "x = " in each for each in refusals)
    assert len(refusals) <= len(seeds) / 3
