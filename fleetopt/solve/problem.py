"""The one interface between models and everything that searches them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

import numpy as np

from criteria import Criterion
from fleetopt.solve.recent import RecentScores
from series60.arrays import Array, Flags, Value

Sense = Literal["min", "max"]
Design = Mapping[str, Array]
"""A batch of designs: an array for each variable."""

FEASIBILITY = 1e-7
"""A margin is met if it is short by no more than this, or this fraction of its own variation if that is less."""
SAFETY = 5e-7
"""The margin kept on stability, so that rounding never leaves a design on the wrong side of a rule."""
UNDEFINED = 1e3
"""The violation, and the loss, that stand for a formula without a value."""
CHUNK = 2_000
"""Designs in one call of a model: enough to hide Python's overhead, and few enough to stay in the cache."""


@dataclass(frozen=True)
class Variable:
    name: str
    lower: float
    upper: float
    start: float
    integer: bool = False


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str = ""
    sense: Sense | None = None
    """Which way is better, if that goes without saying."""


class Quantities(Mapping[str, Value]):
    """Values by name. One that is given as a function is computed when first asked for."""

    def __init__(self, values: Mapping[str, Value | Callable[[], Value]]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> Value:
        value = self._values[name]
        if callable(value):
            value = self._values[name] = value()
        return value

    def __setitem__(self, name: str, value: Value | Callable[[], Value]) -> None:
        self._values[name] = value

    def update(self, values: Mapping[str, Value | Callable[[], Value]]) -> None:
        self._values.update(values)

    def discard(self, name: str) -> None:
        self._values.pop(name, None)

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __repr__(self) -> str:
        return f"<Quantities: {', '.join(self)}>"


@dataclass
class Evaluation:
    quantities: Quantities
    constraints: list[Criterion]
    stability: dict[str, str] = field(default_factory=dict)
    """The loading condition of each stability constraint, by id."""
    condition_limits: dict[str, str] = field(default_factory=dict)
    """The same for the other limits that hold in one loading condition."""
    follows: set[str] = field(default_factory=set)
    """The variables that only ask for a least value. The quantity of the same name is what the design has."""
    epigraphs: dict[str, Callable[[float], list[Criterion]]] = field(default_factory=dict)
    """For a quantity that has corners, being the least of several: smooth constraints that keep it above a level."""
    approximated: set[str] = field(default_factory=set)
    """The ids of the constraints whose margins differ on exact geometry."""
    jumping: set[str] = field(default_factory=set)
    """Those of them whose exact margins jump, so that a design may come near the limit and never meet it."""
    in_full: Callable[[], list[Criterion]] | None = None
    """Gives those that jump, which take long. Until ``settle`` is called, their estimates stand in for them."""
    equations: set[str] = field(default_factory=set)
    """The ids that two constraints in a row share, one for each side of an equation."""
    stated: dict[int, Value] = field(default_factory=dict)
    """By row, the margins that results give as a fraction of the limit, where the search scales them otherwise."""

    def settle(self) -> None:
        if self.in_full:
            found, self.in_full = {each.id: each for each in self.in_full() if each.id in self.jumping}, None
            self.constraints = [found.get(each.id, each) for each in self.constraints]

    @property
    def jumps(self) -> Flags:
        """For each constraint."""
        return np.array([each.id in self.jumping for each in self.constraints], dtype=bool)

    def without_jumps(self) -> "Evaluation":
        """With those constraints taken as met."""
        constraints = [each.measured_by(1.0, 0.0) if each.id in self.jumping else each for each in self.constraints]
        return replace(self, constraints=constraints, jumping=set(), in_full=self.in_full or self.constraints.copy)

    def is_strict(self, constraint: str) -> bool:
        """Whether it has no tolerance, since ``check`` gives it none."""
        return constraint in self.stability or constraint in self.condition_limits or constraint in self.jumping


class Model(Protocol):
    def __call__(self, design: Design, exact: bool, /) -> Evaluation:
        """Evaluate a batch: quickly, or with ``exact`` on true geometry. The constraints are always the same."""


class Anchor(NamedTuple):
    """The exact evaluation at which a problem was corrected. It costs too much to repeat."""

    model: Model
    point: bytes
    evaluation: Evaluation


@dataclass(frozen=True)
class Variations:
    """How much the loss and the margins vary round a point, whatever their units and whatever is added to them."""

    loss: float
    """Its change for a change of the variables by their own sizes."""
    loss_far: float
    """Its change for a change of the variables by their scales."""
    noise: float
    """Its rounding error, over that change."""
    margins: Array
    """Each one's change for a change of the variables by their own sizes, and no more than 1."""
    opposed: list[tuple[int, int]]
    """Pairs of margins of which one is minus the other, so that together they are an equation."""


@dataclass(frozen=True)
class Problem:
    """A model with bounds and an objective. Points are rows of variables, in the order of ``variables``."""

    model: Model
    variables: tuple[Variable, ...]
    objective: str
    sense: Sense
    correction: Value = 0.0
    """Added to the quick margins, so that they agree with the exact ones at some point."""
    costly: bool = False
    """Whether the model floats a hull, which takes some twenty times as long as plain formulas do."""
    settles: bool = True
    """If False, the constraints that jump are taken as met."""
    relay: Callable[[Array], tuple[Array, Array]] | None = None
    """Scores points in the model's place and without correction, when they are to join other searches' in one batch."""
    anchor: Anchor | None = field(default=None, repr=False, compare=False)
    variations: Variations | None = field(default=None, repr=False, compare=False)
    """Those of a point nearby, which save measuring them again."""
    recent: RecentScores = field(default_factory=RecentScores, repr=False, compare=False)

    @cached_property
    def names(self) -> list[str]:
        return [variable.name for variable in self.variables]

    @cached_property
    def lower(self) -> Array:
        return np.array([variable.lower for variable in self.variables])

    @cached_property
    def upper(self) -> Array:
        return np.array([variable.upper for variable in self.variables])

    @cached_property
    def start(self) -> Array:
        return np.array([variable.start for variable in self.variables])

    @property
    def sign(self) -> float:
        """The loss, which solvers lessen, over the objective."""
        return 1.0 if self.sense == "min" else -1.0

    def evaluate(self, points: Array, exact: bool = False) -> Evaluation:
        columns = np.ascontiguousarray(np.atleast_2d(points).T)
        if exact and self.anchor and self.anchor.model is self.model and self.anchor.point == columns.tobytes():
            return self.anchor.evaluation
        # Far from any sensible design a formula may overflow; `score` turns that into a failing margin.
        with np.errstate(all="ignore"):
            evaluation = self.model(dict(zip(self.names, columns, strict=True)), exact)
            if self.settles:
                evaluation.settle()
        return evaluation if self.settles else evaluation.without_jumps()

    def score(self, points: Array, exact: bool = False) -> tuple[Array, Array]:
        """The loss of each point, and its margins as a row."""
        points = np.atleast_2d(points)
        if exact:
            return self._uncorrected(points, exact)
        loss, margins = self._quick_score(points)
        return loss, margins + self.correction

    def _quick_score(self, points: Array) -> tuple[Array, Array]:
        score = self.relay or self._uncorrected
        if not self.costly:
            return score(points)
        return self.recent.of(self.model, f"{self.sense} {self.settles} {self.objective}", points, score)

    def _uncorrected(self, points: Array, exact: bool = False) -> tuple[Array, Array]:
        if len(points) <= CHUNK:
            return self.scores_of(self.evaluate(points, exact), len(points))
        parts = [self._uncorrected(points[start : start + CHUNK], exact) for start in range(0, len(points), CHUNK)]
        return np.concatenate([loss for loss, _ in parts]), np.concatenate([margins for _, margins in parts])

    def scores_of(self, evaluation: Evaluation, size: int) -> tuple[Array, Array]:
        """The same from an evaluation, without correction. A loss that does not exist is NaN."""
        table = np.empty((len(evaluation.constraints) + 1, size))
        with np.errstate(all="ignore"):
            table[0] = evaluation.quantities[self.objective]
        for row, constraint in enumerate(evaluation.constraints, start=1):
            table[row] = constraint.margin
        if not np.isfinite(table).all():
            table[~np.isfinite(table)] = np.nan
            table[1:] = np.nan_to_num(table[1:], nan=-UNDEFINED)
        return self.sign * table[0], table[1:].T

    def corrected_at(self, point: Array) -> "Problem":
        """The problem whose quick margins are the exact ones at this point, less a hair for stability."""
        exact = self.evaluate(point, exact=True)
        safety = [SAFETY * exact.is_strict(each.id) for each in exact.constraints]
        difference = self.scores_of(exact, 1)[1] - self._quick_score(point[None])[1]
        return replace(self, correction=difference[0] - safety, anchor=Anchor(self.model, point.tobytes(), exact))

    def within(self, bounds: Mapping[str, tuple[float, float]]) -> "Problem":
        """The problem with other bounds on some variables. Equal bounds fix a variable."""
        variables = (
            replace(each, lower=bounds[each.name][0], upper=bounds[each.name][1]) if each.name in bounds else each
            for each in self.variables
        )
        return replace(self, variables=tuple(variables))

    def design(self, point: Array) -> dict[str, float]:
        return dict(zip(self.names, point.tolist(), strict=True))
