"""Which constraints bound the feasible region of a map, and the four cases of Oleksiewicz's Tab. 2.3."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fleetopt.feasibility.grid import Grid
from fleetopt.solve.prices import Constraint

Case = Literal["a", "b", "c", "d"]
MEANINGS: dict[Case, str] = {
    "a": "no stability constraint bounds the feasible region, so in this view stability matters to no objective",
    "b": "stability bounds part of the feasible region, but not at the optimum: another objective could run into it",
    "c": "stability bounds part of the feasible region and holds the optimum: another objective could be free of it",
    "d": "stability alone bounds the feasible region, so it matters whatever the objective",
}


@dataclass(frozen=True)
class ConstraintStatus:
    id: str
    label: str
    boundary: bool
    """Whether part of the feasible region's edge in this view is the constraint's."""
    active: bool
    """Whether the optimum lies on it."""
    condition: str | None
    """For a stability constraint, its loading condition."""


def boundary_rows(grid: Grid) -> set[int]:
    """The constraints that fail first on some step from a feasible point of the grid to a neighbour that is not."""
    rows, found = list(grid.margins), set()
    for inside, outside in ((np.s_[:-1], np.s_[1:]), (np.s_[1:], np.s_[:-1])):
        for near, far in ((inside, outside), ((np.s_[:], inside), (np.s_[:], outside))):
            edge = grid.feasible[near] & ~grid.feasible[far]
            if not rows or not edge.any():
                continue
            before, after = (np.array([grid.margins[row][side][edge] for row in rows]) for side in (near, far))
            distance = np.where(after < 0, before / np.maximum(before - after, 1e-30), np.inf)
            first = (distance <= distance.min(axis=0) + 1e-3) & (after < 0)
            found |= {rows[index] for index in np.flatnonzero(first.any(axis=1))}
    return found


def classify(grid: Grid, constraints: dict[int, Constraint], stability: dict[str, str]) -> dict[int, ConstraintStatus]:
    """The role of each constraint, by row. One that is active and fails in the window touches the region too."""
    boundary = boundary_rows(grid) | {row for row in grid.margins if row in constraints and constraints[row].active}
    if not grid.has_area:  # What is not there has no edge.
        boundary = set()
    return {
        row: ConstraintStatus(
            each.id,
            each.label,
            row in boundary,
            each.active,
            stability.get(each.id),
        )
        for row, each in constraints.items()
    }


def stability_case(roles: Sequence[ConstraintStatus], region_is_cut: bool) -> Case:
    """Case d needs the whole edge of the region in view."""
    boundary = [role for role in roles if role.boundary]
    of_stability = [role for role in boundary if role.condition is not None]
    if not of_stability:
        return "a"
    if len(of_stability) == len(boundary) and not region_is_cut:
        return "d"
    return "c" if any(role.active for role in of_stability) else "b"
