"""Which constraints bound the feasible region of a map, and the four cases of Oleksiewicz's Tab. 2.3."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fleetopt.feasibility.grid import Grid
from fleetopt.solve.prices import Constraint

MOST = 0.75
"""A constraint that holds this fraction of a set of designs holds most of them."""

Case = Literal["a", "b", "c", "d"]
MEANINGS: dict[Case, str] = {
    "a": "no stability constraint bounds the feasible region, so in this view stability matters to no objective",
    "b": "stability bounds part of the feasible region, but not at the optimum: another objective could run into it",
    "c": "stability bounds part of the feasible region and holds the optimum: another objective could be free of it",
    "d": "stability alone bounds the feasible region, so it matters whatever the objective",
}
HEADLINES: dict[Case, str] = {
    "a": "stability does not bound the region",
    "b": "stability bounds the region, away from the optimum",
    "c": "stability holds the optimum",
    "d": "stability alone bounds the region",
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
    rule_set: str | None = None
    """For a criterion, the set that it belongs to. A damage rule's has no condition."""

    @property
    def of_stability(self) -> bool:
        return bool(self.condition or self.rule_set)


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


def classify(
    grid: Grid, constraints: dict[int, Constraint], stability: Mapping[str, tuple[str | None, str | None]]
) -> dict[int, ConstraintStatus]:
    """The role of each constraint, by row. One that is active and fails in the window touches the region too.

    ``stability`` has the loading condition and the rule set of each stability constraint, by id.
    """
    boundary = boundary_rows(grid) | {row for row in grid.margins if row in constraints and constraints[row].active}
    if not grid.has_area:  # What is not there has no edge.
        boundary = set()
    return {
        row: ConstraintStatus(
            each.id,
            each.label,
            row in boundary,
            each.active,
            *stability.get(each.id, (None, None)),
        )
        for row, each in constraints.items()
    }


def stability_case(roles: Sequence[ConstraintStatus], region_is_cut: bool) -> Case:
    """Case d needs the whole edge of the region in view."""
    boundary = [role for role in roles if role.boundary]
    of_stability = [role for role in boundary if role.of_stability]
    if not of_stability:
        return "a"
    if len(of_stability) == len(boundary) and not region_is_cut:
        return "d"
    return "c" if any(role.active for role in of_stability) else "b"


def most_telling(designs: Sequence[tuple[bool, Sequence[str]]]) -> list[str]:
    """For each design, the constraint that tells most about it. One that holds most designs tells nothing of a place.

    A design is whether it is feasible, and the constraints that hold it or that it misses, hardest first.
    """
    held = [set(names) for feasible, names in designs if feasible]
    counts = Counter(name for names in held for name in names)
    return [
        next((name for name in names if not feasible or counts[name] < MOST * len(held)), names[0] if names else "")
        for feasible, names in designs
    ]
