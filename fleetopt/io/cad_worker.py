"""A script that meshes the IGES or STEP file on its standard input, and saves the triangles as a numpy file.

It runs as a process of its own, since OpenCASCADE prints to standard output, and can crash or hang on a damaged file.
"""

import io
import sys
from typing import Literal

import numpy as np
from numpy.typing import NDArray

DEFLECTION = 2e-4
"""Of the hull's least extent: how far a triangle may stand off the surface."""


def _triangles(content: bytes, kind: Literal["iges", "step"], deflection: float) -> NDArray[np.float64]:
    """In millimetres. cascadio takes the deflection in those, but returns STEP in metres."""
    import cascadio
    import trimesh

    scene = cascadio.load(content, kind, tol_linear=deflection, use_parallel=False)
    if not scene:
        return np.empty((0, 3, 3))
    mesh = trimesh.load_scene(io.BytesIO(scene), "glb", process=False).to_mesh()
    return np.array(mesh.triangles, dtype=np.float64).reshape(-1, 3, 3) * (1000.0 if kind == "step" else 1.0)


def main(kind: Literal["iges", "step"], target: str) -> None:
    content = sys.stdin.buffer.read()
    triangles = _triangles(content, kind, 1e9)  # As coarse as can be, only to find her size.
    if len(triangles):
        least, _, greatest = np.sort(np.ptp(triangles.reshape(-1, 3), axis=0))
        triangles = _triangles(content, kind, DEFLECTION * max(least, greatest / 50))
    np.save(target, triangles)


if __name__ == "__main__":
    main("iges" if sys.argv[1] == "iges" else "step", sys.argv[2])
