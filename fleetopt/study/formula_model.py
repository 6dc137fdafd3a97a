"""The user's own formulas: added to the fleet model, or as a whole model."""

import keyword
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from graphlib import CycleError, TopologicalSorter

import numpy as np

from criteria import RuleSet, at_least, at_most
from fleetopt.core.errors import InputError
from fleetopt.core.formulas import Formula, parse_comparison, parse_formula
from fleetopt.design import constraints
from fleetopt.design.damage import intact_rules
from fleetopt.design.model import DesignEvaluation
from fleetopt.design.stability import KG_MARGIN, ShipEvaluation, condition_quantities
from fleetopt.geometry.fitted import FittedBody
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.weights import Weight, Weights
from fleetopt.solve.problem import Design, Evaluation, Model, Quantities, Variable
from fleetopt.solve.sampling import spread_over
from fleetopt.study.schema import FormulaStudy, StudyBase
from series60.arrays import Value, vector
from series60.cross_curves import MainDimensions
from series60.family import HullFamily
from series60.hull import SEA_WATER

CONDITIONS = {"design": "design condition"}
SCALING_SAMPLES = 256
NEW_CONSTRAINTS = frozenset({"eedi", "cii", "min_power", "bunker_space", "cargo_volume"})

# A study is built again for each constant that is varied, and its formulas stay the same.
_formula = lru_cache(maxsize=4096)(parse_formula)
_comparison = lru_cache(maxsize=4096)(parse_comparison)


class Formulas:
    """A study's constants, formulas and constraints, over the quantities that its model has."""

    def __init__(self, study: StudyBase, known: Collection[str], objectives: Sequence[str] = ()) -> None:
        """``objectives`` are further formulas, each named by its own text."""
        self._study, taken = study, set(known)
        for table, entries in (("constants", study.constants), ("formulas", study.formulas)):
            for name in entries:
                check_name(table, name)
                if name in taken:
                    raise InputError(f"{table}.{name}: this name is in use already.")
                taken.add(name)
        self.names = tuple(sorted(taken))
        self._formulas = {name: _formula(text, self.names, f"formulas.{name}") for name, text in study.formulas.items()}
        self._formulas |= {text: _formula(text, self.names, "objective") for text in objectives}
        self._constraints = {
            name: _comparison(text, self.names, f"constraints.{name}") for name, text in study.constraints.items()
        }
        try:
            graph = {name: formula.names for name, formula in self._formulas.items()}
            self._order = [name for name in TopologicalSorter(graph).static_order() if name in graph]
        except CycleError as error:
            cycle = error.args[1][::-1]
            raise InputError(f"formulas.{cycle[0]} depends on itself: {' -> '.join(cycle)}.") from error

    def displace(self, evaluation: Evaluation) -> None:
        """Take out what the ship model has gained since release 1.0, where the study has its own of that name."""
        if isinstance(evaluation, DesignEvaluation):
            for name in self._study.formulas:
                evaluation.quantities.discard(name)
            if own := NEW_CONSTRAINTS.intersection(self._constraints):
                evaluation.constraints = [each for each in evaluation.constraints if each.id not in own]

    def compute(self, quantities: Quantities) -> None:
        """Add the constants, and every formula whose inputs are there."""
        for name, value in self._study.constants.items():
            quantities[name] = vector(value)
        present = set(quantities)
        for name in self._order:
            if name not in present and present.issuperset(self._formulas[name].names):
                quantities[name] = self._formulas[name](quantities)
                present.add(name)

    def depends_on(self, formula: Formula, names: Collection[str]) -> bool:
        tainted = set(names)
        for name in self._order:
            if tainted.intersection(self._formulas[name].names):
                tainted.add(name)
        return bool(tainted.intersection(formula.names))

    def add_constraints(self, evaluation: Evaluation, scales: Mapping[str, float]) -> None:
        """A margin is the difference of the two sides over its scale. An equation is a limit each way."""
        for name, (left, relation, right) in self._constraints.items():
            limits = {"<=": [at_most], ">=": [at_least], "==": [at_least, at_most]}[relation]
            if self._study.constants.keys() >= set(left.names):  # "4 >= x" limits x.
                left, right, limits = right, left, [at_least if each is at_most else at_most for each in limits]
            value, limit = left(evaluation.quantities), right(evaluation.quantities)
            text, unit = (
                self._study.constraints[name],
                self._study.units.get(name, self._study.units.get(left.text, "")),
            )
            # A limit that is itself a formula may pass through zero.
            of_limit = np.hypot(limit, 1.0) if right.names else None
            for each in limits:
                evaluation.stated[len(evaluation.constraints)] = each(name, value, limit, unit, scale=of_limit).margin
                evaluation.constraints.append(each(name, value, limit, unit, text, text, scales[name]))
            if relation == "==":
                evaluation.equations.add(name)

    def scales(self, base: Model, variables: Sequence[Variable]) -> dict[str, float]:
        """How much the difference of each constraint's sides varies within the bounds: its median deviation.

        So a constraint means the same however its terms are shared between the sides, and in whatever units.
        """
        if not self._constraints:
            return {}
        lower, upper = np.array([(each.lower, each.upper) for each in variables]).T
        # A constraint on fixed variables alone has a scale too.
        room = 0.05 * np.abs(lower) * (lower == upper)
        points = spread_over(lower - room, upper + room, SCALING_SAMPLES, np.random.default_rng(0))
        with np.errstate(all="ignore"):
            evaluation = base(
                {each.name: column.copy() for each, column in zip(variables, points.T, strict=True)}, False
            )
            self.displace(evaluation)
            self.compute(quantities := evaluation.quantities)
            return {
                name: _variation(left(quantities), right(quantities))
                for name, (left, _, right) in self._constraints.items()
            }


def _variation(left: Value, right: Value) -> float:
    """Of their difference. If that never changes, their size."""
    differences = np.ravel(left - right)
    if not len(differences := differences[np.isfinite(differences)]):
        return 1.0
    size = float(np.nanmedian(np.abs(left) + np.abs(right)))
    deviations = np.abs(differences - np.median(differences))
    deviations = deviations[deviations > 1e-14 * size]  # Less is only rounding.
    return float(np.median(deviations)) if len(deviations) else size or 1.0


def check_name(table: str, name: str) -> None:
    if not (name.isascii() and name.isidentifier()) or keyword.iskeyword(name):
        raise InputError(
            f'{table}: "{name}" cannot stand in a formula. Use letters, digits and _, and no reserved word.'
        )


@dataclass(frozen=True)
class WithFormulas:
    """Another model, with the user's quantities and constraints added."""

    base: Model
    formulas: Formulas
    scales: Callable[[], Mapping[str, float]]
    """They take a batch of the model, so they wait until it is first called."""

    def __call__(self, design: Design, exact: bool) -> Evaluation:
        evaluation = self.base(design, exact)
        self.formulas.displace(evaluation)
        self.formulas.compute(evaluation.quantities)
        self.formulas.add_constraints(evaluation, self.scales())
        return evaluation


class FormulaModel:
    """The variables alone, and, with a stability block, a hull of the family floating at its design draught."""

    def __init__(self, study: FormulaStudy, formulas: Formulas, family: HullFamily, rules: Sequence[RuleSet]) -> None:
        self._study, self._formulas, self._family, self._rules = study, formulas, family, rules
        texts = {name: text for name, text in study.stability or () if isinstance(text, str)}
        self._facts = {name: _formula(text, formulas.names, f"stability.{name}") for name, text in texts.items()}
        if study.stability and (damage := [each.name for each in rules if each not in intact_rules(rules)]):
            raise InputError(f'rules: a model of your own has no spaces, so it cannot be held to "{damage[0]}".')
        results = [*condition_quantities(CONDITIONS), *KG_MARGIN]
        for name, formula in self._facts.items():
            if formulas.depends_on(formula, results):
                raise InputError(f"stability.{name} depends on itself, through a result of the stability block.")

    def __call__(self, design: Design, exact: bool) -> Evaluation:
        evaluation = Evaluation(Quantities(design), [])
        if self._study.stability is None:
            return evaluation
        self._formulas.compute(evaluation.quantities)
        as_batch = partial(vector, size=len(next(iter(design.values()))))
        facts = {name: as_batch(formula(evaluation.quantities)) for name, formula in self._facts.items()}
        sizes = [facts[name] for name in ("length", "breadth", "draught", "depth", "block_coefficient")]
        evaluation.constraints += constraints.approximator_range(MainDimensions(*sizes), self._family.form.block_range)
        # Where the formulas give no hull, the constraints above fail, and any hull will do for the rest.
        length, breadth, draught, depth, block = (np.fmin(np.fmax(size, 1e-3), 1e6) for size in sizes)
        dimensions = MainDimensions(length, breadth, draught, depth, block)
        hulls, freeboard = (
            FittedBody(self._family, dimensions, self._study.approximator),
            np.maximum(depth - draught, 0.0),
        )
        condition = LoadingCondition(
            name="design",
            title=CONDITIONS["design"],
            weights=Weights([Weight("Ship", SEA_WATER * dimensions.volume, facts["kg"])]),
            windage=(facts.get("windage_area", length * freeboard), facts.get("windage_height", freeboard / 2)),
            deck_containers=self._study.stability.deck_containers,
            rules=self._rules,
        )
        particulars = {name: facts[name] for name in ("speed", "bilge_keel_area")}
        ship = Ship(
            name="The design", body=hulls, conditions={"design": condition}, particulars=particulars, rules=self._rules
        )
        evaluation = ShipEvaluation(evaluation.quantities, evaluation.constraints, ship=ship, hulls=hulls)
        evaluation.add_stability(exact)
        return evaluation
