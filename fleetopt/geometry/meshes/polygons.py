"""Faces of any number of corners as triangles that cover the face and nothing else."""

import numpy as np
import shapely

from series60.arrays import Array


def triangulated(faces: Array) -> Array:
    """``faces`` (face, corner, axis) all have one number of corners. Concave ones cannot be split as a fan."""
    count = faces.shape[1]
    if count == 3:
        return faces
    fan = [(0, second, second + 1) for second in range(1, count - 1)]
    spokes = faces[:, 1:] - faces[:, :1]
    blades = np.cross(spokes[:, :-1], spokes[:, 1:])
    normals = blades.sum(axis=1)
    # A fan covers the face exactly if none of its triangles is turned over.
    folded = (np.einsum("fck,fk->fc", blades, normals) < -1e-12 * (normals**2).sum(axis=1, keepdims=True)).any(axis=1)
    if count == 4:  # The other diagonal is then the right one.
        return np.where(folded[:, None, None], np.roll(faces, 1, axis=1), faces)[:, fan].reshape(-1, 3, 3)
    concave = [_concave(face, normal) for face, normal in zip(faces[folded], normals[folded], strict=True)]
    return np.concatenate([faces[~folded][:, fan].reshape(-1, 3, 3), *concave])


def _concave(face: Array, normal: Array) -> Array:
    """A constrained Delaunay triangulation, seen along the axis that is nearest the normal."""
    along = int(np.abs(normal).argmax())
    across = [(along + 1) % 3, (along + 2) % 3]
    # A face with a hole reaches it by a slit, which is no valid polygon as it stands.
    polygon = shapely.make_valid(shapely.Polygon(face[:, across]), method="structure", keep_collapsed=False)
    pieces = shapely.get_parts(shapely.constrained_delaunay_triangles(polygon))
    flat = shapely.get_coordinates(shapely.orient_polygons(pieces, exterior_cw=bool(normal[along] < 0)))
    # The face's own corners keep their place, so that it still meets its neighbours. Only a crossing is new.
    known = dict(zip(map(tuple, face[:, across].tolist()), face[:, along].tolist(), strict=True))
    on_plane = face[0, along] - (flat - face[0, across]) @ normal[across] / normal[along]
    corners = np.empty((len(flat), 3))
    corners[:, across] = flat
    corners[:, along] = [known.get(tuple(place), new) for place, new in zip(flat.tolist(), on_plane, strict=True)]
    return corners.reshape(-1, 4, 3)[:, :3]
