"""Shapes, and a reference that shares nothing with the product: it clips tetrahedra, and knows no sections."""

import numpy as np
import pytest
import tomli_w
import trimesh
from scipy.optimize import brentq, fsolve


class Shapes:
    @staticmethod
    def box(x=(0, 100), y=(-10, 10), z=(0, 10)):
        return np.array(trimesh.creation.box(bounds=np.array([x, y, z], dtype=float).T).triangles)

    @staticmethod
    def skinned(rings):
        """Rings (ring, point, axis), anticlockwise in (y, z) and convex at the ends, joined and capped."""
        rings = np.asarray(rings, dtype=float)
        following = np.roll(rings, -1, axis=1)
        quads = np.stack([rings[:-1], following[:-1], following[1:], rings[1:]], axis=2).reshape(-1, 4, 3)
        ends = [
            [(ring[0], ring[k], ring[k + 1]) for k in range(1, len(ring) - 1)] for ring in (rings[0, ::-1], rings[-1])
        ]
        triangles = np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]], *ends])
        return triangles[trimesh.triangles.area(triangles) > 1e-12]

    @classmethod
    def barge(cls, stations):
        """Rows of x, half-breadth, bottom and deck."""
        return cls.skinned([[(x, b, low), (x, b, top), (x, -b, top), (x, -b, low)] for x, b, low, top in stations])

    @classmethod
    def ship(cls):
        """80 m, with a transom, a round bilge, flare and sheer; y is 0 along the keel and the deck's middle."""
        rings = []
        for x in np.linspace(0, 80, 21):
            half = 7 * (1 - 0.35 * max(1 - x / 24, 0) ** 2 - 0.95 * max(x / 32 - 1.5, 0) ** 2)
            keel, deck = 3 * max(1 - x / 16, 0) ** 2, 8 + 1.5 * (x / 40 - 1) ** 2
            turn = np.linspace(0, np.pi / 2, 9)
            port = np.column_stack([0 * turn + x, half * np.sin(turn) ** 0.5, deck - (deck - keel) * np.cos(turn)])
            port[-1, 2] = deck
            rings.append([*port, (x, 0, deck), *(port[:0:-1] * [1, -1, 1])])
        return cls.skinned(rings)


class Exact:
    @staticmethod
    def under(triangles, normal, level):
        """Volume and centre of what lies under a plane. Cones from a point on the plane need no lid."""
        apex, depth = normal * level, triangles @ normal - level
        wet = (depth < 0).sum(axis=1)
        pieces = [(triangles[wet >= 2], 1)]
        for count, sign in ((1, 1), (2, -1)):
            odd = ((depth < 0) == (count == 1))[wet == count].argmax(axis=1)
            turn = (odd[:, None] + np.arange(3)) % 3
            corners = np.take_along_axis(triangles[wet == count], turn[..., None], axis=1)
            d = np.take_along_axis(depth[wet == count], turn, axis=1)
            fraction = (d[:, :1] / (d[:, :1] - d[:, 1:]))[..., None]
            tip = corners[:, :1]
            pieces.append((np.concatenate([tip, tip + fraction * (corners[:, 1:] - tip)], axis=1), sign))
        volumes = np.concatenate([sign * np.linalg.det(piece - apex) / 6 for piece, sign in pieces])
        centres = np.concatenate([(piece.sum(axis=1) + apex) / 4 for piece, _ in pieces])
        return volumes.sum(), volumes @ centres / (volumes.sum() or 1)

    @classmethod
    def volume(cls, triangles, draught):
        return cls.under(triangles, np.array([0, 0, 1.0]), draught)[0]

    @classmethod
    def gz(cls, triangles, draught, kg, angles):
        """At free trim, with G over the even-keel B."""
        volume, buoyancy = cls.under(triangles, np.array([0, 0, 1.0]), draught)
        gravity, levers = np.array([buoyancy[0], 0, kg]), []
        for heel in np.radians(angles):

            def offset(trim, heel=heel):
                across = np.array([0, np.sin(heel), np.cos(heel)])
                up, ahead = np.cos(trim) * across - [np.sin(trim), 0, 0], np.sin(trim) * across + [np.cos(trim), 0, 0]
                level = brentq(lambda at: cls.under(triangles, up, at)[0] - volume, -60, 60, xtol=1e-11)
                arm = gravity - cls.under(triangles, up, level)[1]
                return arm @ ahead, arm @ [0, np.cos(heel), -np.sin(heel)]

            levers.append(offset(fsolve(lambda trim: offset(trim[0])[0], [1e-3], full_output=True)[0][0])[1])
        return np.array(levers)


@pytest.fixture(scope="session")
def shapes():
    return Shapes


@pytest.fixture(scope="session")
def exact():
    return Exact


@pytest.fixture
def mesh_file(tmp_path):
    def write(triangles, name="hull.stl", **options):
        faces = np.arange(3 * len(triangles)).reshape(-1, 3)
        trimesh.Trimesh(np.reshape(triangles, (-1, 3)), faces, process=False).export(tmp_path / name, **options)
        return tmp_path / name

    return write


@pytest.fixture
def ship_file(tmp_path):
    """A ship file with these conditions; by default a 100 × 20 × 10 m box."""

    def write(*conditions, hull=None, **top):
        hull = hull or {"form": "box", "length": 100, "breadth": 20, "depth": 10}
        (tmp_path / "ship.toml").write_text(tomli_w.dumps({**top, "hull": hull, "conditions": list(conditions)}))
        return tmp_path / "ship.toml"

    return write
