"""The last steps to an optimum that lies in the corner of a constraint, such as that of a rule's table.

SLSQP takes the corner for a curvature without end, and stalls. Linear programs with move limits (Griffith and Stewart,
1961) can be given both its faces, each as it was last seen.
"""

import numpy as np

from fleetopt.solve.differences import Differences
from fleetopt.solve.highs import run_highs
from fleetopt.solve.local import Candidate
from fleetopt.solve.problem import Problem
from fleetopt.solve.scales import Scales, unmet
from series60.arrays import Array

STEPS, CLOSING_STEPS = 25, 6
"""In the further ones, the move limits shrink fast, until no curved constraint is left broken by a hair."""
REACH = 2e-3
"""The first move limit, over a variable's size."""
OTHER_FACE = 0.02
"""A constraint's slopes at two points are those of two faces if they differ by this fraction."""
MEMORY = 6
"""Earlier points whose faces are kept."""
PENALTY = 1e3
"""Of a violation, in move limits, over the loss's change in one."""


def settle_in_corner(problem: Problem, point: Array) -> Candidate:
    """The best design met on the way, which is no worse than the start."""
    scales = Scales.at(problem, point)
    free, sizes = np.flatnonzero(scales.variables), scales.sizes
    seen: list[tuple[Array, Differences]] = []
    trials, reach, last = [], np.full(len(free), REACH), np.zeros(len(free))
    for count in range(1, STEPS + CLOSING_STEPS + 1):
        here = Differences.at(problem, point, sizes, scales.steps)
        trials.append(Candidate.scored(point, here.loss, here.margins, unmet(problem, point, here.margins)))
        if count >= STEPS and trials[-1].feasible:
            break
        earlier = [((at - point)[free] / sizes[free], each) for at, each in seen[-MEMORY:]]
        room = [(bound - point)[free] / sizes[free] for bound in (problem.lower, problem.upper)]
        step = _best_step(here.central[:, 0], *_faces(here, earlier), np.clip(room, -reach, reach))
        if np.abs(step).max(initial=0.0) < 1e-9:
            break
        seen.append((point, here))
        reach, last = reach / 4 if count >= STEPS else np.where(step * last < 0, reach / 2, reach), step
        point = point.copy()
        point[free] = np.clip(point[free] + step * sizes[free], problem.lower[free], problem.upper[free])
    return trials[-1] if trials[-1].feasible and len(trials) < STEPS else min(trials, key=lambda each: each.rank)


def _faces(here: Differences, earlier: list[tuple[Array, Differences]]) -> tuple[Array, Array]:
    """The margins at this point and their slopes, a row for each face. ``earlier`` points are steps from it."""
    slopes = here.central[:, 1:].T
    margins, rows = [here.margins], [slopes]
    for offset, there in earlier:
        other = there.central[:, 1:].T
        differs = np.linalg.norm(other - slopes, axis=1) > OTHER_FACE * np.linalg.norm(slopes, axis=1)
        # A face that would pass under the margin here is lifted, so that it shuts out no feasible design.
        margins.append((here.margins + np.abs(there.margins - other @ offset - here.margins))[differs])
        rows.append(other[differs])
    return np.concatenate(margins), np.vstack(rows)


def _best_step(gradient: Array, margins: Array, slopes: Array, limits: Array) -> Array:
    """Within the lower and upper ``limits``. Where they leave no feasible step, it is the nearest to one."""
    unit, lengths = float(np.abs(limits).max(initial=0.0)), np.linalg.norm(slopes, axis=1)
    near = (lengths > 0) & (margins < unit * np.abs(slopes).sum(axis=1))
    if not (unit and gradient.any()):
        return np.zeros(len(gradient))
    found = run_highs(
        np.append(gradient / np.linalg.norm(gradient), PENALTY),
        np.column_stack([-slopes[near] / lengths[near, None], -np.ones(near.sum())]),
        margins[near] / lengths[near] / unit,
        bounds=[*(limits.T / unit), (0.0, None)],
    )
    return np.asarray(unit * found.x[:-1]) if found.success else np.zeros(len(gradient))
