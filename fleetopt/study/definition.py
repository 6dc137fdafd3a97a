"""A study as the solvers take it: everything that its files said, with no file needed any more."""

import hashlib
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from criteria import RuleSet
from fleetopt.analysis.assumptions import rule_warnings
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.version import FORMAT
from fleetopt.core.warning import merged, prefixed
from fleetopt.design.methods.replaceable import Methods
from fleetopt.design.stability import KG_MARGIN, condition_quantities, equilibria_of
from fleetopt.fleet import model as fleet
from fleetopt.solve.problem import Evaluation, Model, Problem, Quantity, Sense, Variable
from fleetopt.study import formula_model
from fleetopt.study.formula_model import FormulaModel, Formulas, WithFormulas
from fleetopt.study.schema import FleetStudy, FormulaStudy, VariableRange
from series60.family import HullFamily
from series60.forms import Form

FROM_PYTHON = "python:"
"""In a study's document, it marks the name of a rule set or function that was passed as an object."""
_NOT_CONSTANTS = ("variables", "hull", "reference_ship", "legs", "flows", "ports")


@dataclass(frozen=True)
class StudyDefinition:
    settings: FleetStudy | FormulaStudy
    form: Form
    rules: Sequence[RuleSet]
    river_rules: Sequence[RuleSet]
    path: Path
    inputs: tuple[Path, ...] = ()
    warnings: Sequence[str] = field(default_factory=list)
    methods: Methods = field(default_factory=Methods)
    original: "StudyDefinition | None" = None
    """The study of which this one changes a constant. Their margins have the same scales."""

    @property
    def name(self) -> str:
        return self.settings.name or (self.path.absolute().parent.name if self.path.stem == "study" else self.path.stem)

    @property
    def rule_names(self) -> str:
        return "+".join(each.name for each in self.rules) or "none"

    @cached_property
    def family(self) -> HullFamily:
        return HullFamily(self.form, self.settings.hull.erections, self.settings.hull.downflooding)

    @cached_property
    def fleet(self) -> fleet.FleetModel | None:
        """None for a model of the user's own."""
        if isinstance(self.settings, FormulaStudy):
            return None
        return fleet.FleetModel(
            self.settings, self.family, self.settings.approximator, self.rules, self.river_rules, self.methods
        )

    @property
    def has_stability(self) -> bool:
        return isinstance(self.settings, FleetStudy) or self.settings.stability is not None

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        """Every name that can be an objective or stand in a formula, but for the constants."""
        settings = self.settings
        described = self._built_in_quantities | {name: Quantity(name) for name in settings.formulas}
        return {
            name: Quantity(
                each.label,
                settings.units.get(name, each.unit.replace("¤", settings.currency)),
                settings.objectives.get(name, each.sense),
            )
            for name, each in described.items()
        }

    def quantity(self, name: str) -> Quantity:
        return self.quantities.get(name, Quantity(name))

    def objective(self, text: str) -> tuple[str, Sense]:
        """The quantity and the sense of ``npv``, ``min:depth`` or ``max:npv - 2 * investment``."""
        prefix, colon, rest = (part.strip() for part in text.partition(":"))
        if colon and prefix in ("min", "max"):
            return rest, "min" if prefix == "min" else "max"
        name = text.strip() if text.strip() in self.quantities else text.strip().lower()
        if (sense := self.quantity(name).sense) is not None:
            return name, sense
        if name in self.quantities or not name.isidentifier():
            raise InputError(f'{self.path}: say which way the objective goes: "min:{text}" or "max:{text}".')
        known = [name for name, each in self.quantities.items() if each.sense]
        raise InputError(f'{self.path}: the objective "{text}" is not a known quantity. {suggestion(text, known)}')

    def problem(self, *objectives: str) -> Problem:
        """The problem of the first objective (by default the study's own), whose model gives them all."""
        chosen = [self.objective(text) for text in objectives or [self.settings.objective]]
        if any(name == "stability_reserve" for name, _ in chosen) and not self.rules:
            raise InputError(f"{self.path}: there is no KG margin without stability rules.")
        try:
            self._check_names()
            base, formulas = self._parts([name for name, _ in chosen if name not in self.quantities])
            model = WithFormulas(base, formulas, lambda: self._constraint_scales)
            return Problem(model, self._variables(), *chosen[0], costly=self.has_stability)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from error

    def _parts(self, objectives: Sequence[str] = ()) -> tuple[Model, Formulas]:
        formulas = Formulas(self.settings, self._built_in_quantities, objectives)
        if isinstance(self.settings, FormulaStudy):
            return FormulaModel(self.settings, formulas, self.family, self.rules), formulas
        assert self.fleet is not None
        return self.fleet, formulas

    @cached_property
    def _constraint_scales(self) -> dict[str, float]:
        if self.original:
            return self.original._constraint_scales
        base, formulas = self._parts()
        return formulas.scales(base, self._variables())

    def warnings_for(self, evaluation: Evaluation) -> list[str]:
        """For one design: where a method or a rule is used outside its range."""
        found = self.fleet.warnings(evaluation) if self.fleet and isinstance(evaluation, fleet.FleetEvaluation) else []
        of_rules = ((each.condition.name, text) for each in equilibria_of(evaluation) for text in rule_warnings(each))
        found += [prefixed(f"{', '.join(names)}: ", text) for names, text in merged(of_rules)]
        settings = self.settings
        if isinstance(settings, FormulaStudy) and settings.stability and settings.stability.windage_area is None:
            found.append("stability.windage_area is not given: the bare hull's side is taken, which is too little.")
        return found

    def constants(self) -> dict[str, float]:
        """Every number that the model takes and that can vary smoothly, by dotted key."""
        return dict(_numbers(self.settings, ""))

    def with_constant(self, key: str, value: float) -> "StudyDefinition":
        return replace(self, settings=_changed(self.settings, key.split("."), value), original=self.original or self)

    def to_dict(self) -> dict[str, Any]:
        """The study as one document, with its tables and every default written in."""
        document = {"format": FORMAT, **self.settings.model_dump(by_alias=True, exclude_none=True)}
        if isinstance(self.settings, FleetStudy):  # What a port leaves out must go on following `route.port`.
            document["route"]["ports"] = [port.model_dump(exclude_unset=True) for port in self.settings.route.ports]
        if self.methods.own:
            document["methods"] = {name: FROM_PYTHON + function for name, function in self.methods.names.items()}
        return document

    @property
    def fingerprint(self) -> str:
        """Differs for any two studies that could have different answers."""
        names = [*self.settings.rules, *getattr(self.settings, "river_rules", ())]
        if self.methods.own or any(name.startswith(FROM_PYTHON) for name in names):
            return uuid.uuid4().hex  # Nothing tells whether a user's code, or what it reads, has changed.
        return hashlib.sha256(repr((self.to_dict(), self.form.name, self.rules, self.river_rules)).encode()).hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        """Without what was cached, which another process can work out for itself."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @property
    def _built_in_quantities(self) -> dict[str, Quantity]:
        if self.fleet:
            return self.fleet.quantities
        variables = {name: Quantity(name) for name in self.settings.variables}
        results = condition_quantities(formula_model.CONDITIONS) | KG_MARGIN
        return variables | results if self.has_stability else variables

    def _check_names(self) -> None:
        settings = self.settings
        for name in settings.variables:
            if self.fleet and name not in fleet.VARIABLES:
                raise InputError(f"variables.{name} is not a variable. {suggestion(name, fleet.VARIABLES)}")
            formula_model.check_name("variables", name)
        for name in settings.stability_constraints:
            if name not in settings.constraints:
                hint = suggestion(name, settings.constraints)
                raise InputError(f'stability_constraints: "{name}" is not one of the study\'s own constraints. {hint}')
        known = [*self.quantities, *settings.constants, *settings.constraints]
        for table, names in (("objectives", settings.objectives), ("units", settings.units)):
            for name in names:
                if name not in known:
                    raise InputError(f"{table}.{name} is not a known quantity. {suggestion(name, known)}")

    def _variables(self) -> tuple[Variable, ...]:
        ranges = dict(self.settings.variables)
        if self.fleet:
            unused = () if "container" in self.fleet.route.cargoes else fleet.CONTAINER_VARIABLES
            for name in (name for name in fleet.VARIABLES if name not in unused):
                if name not in ranges:
                    raise InputError(f"variables.{name} is missing. Give a number, or {{ min = ..., max = ... }}.")
                if ranges[name].min <= 0:
                    raise InputError(f"variables.{name} goes down to {ranges[name].min:g}, and must stay above 0.")
            if ranges["block_coefficient"].max > 1:
                raise InputError("variables.block_coefficient goes above 1.")
            ranges = {
                name: VariableRange(min=0.0, max=0.0) if name in unused else ranges[name] for name in fleet.VARIABLES
            }
        variables = []
        for name, span in ranges.items():
            # A plain number fixes a variable, even at a fraction.
            is_count = bool(self.fleet) and name in fleet.INTEGER_VARIABLES
            by_default = is_count and (span.min < span.max or span.has_integer)
            whole = by_default if span.whole is None else span.whole
            if whole and not span.has_integer:
                raise InputError(
                    f"variables.{name} must be an integer, and {span.min:g} to {span.max:g} holds no integer."
                )
            start = (span.min + span.max) / 2 if span.start is None else min(max(span.start, span.min), span.max)
            variables.append(Variable(name, span.min, span.max, start, whole))
        return tuple(variables)


def _numbers(table: BaseModel | dict[str, Any], prefix: str) -> Iterator[tuple[str, float]]:
    for name, value in dict(table).items():
        if isinstance(value, float) and value:
            yield f"{prefix}{name}", value
        elif (isinstance(value, BaseModel) and name not in _NOT_CONSTANTS) or name == "constants":
            yield from _numbers(value, f"{prefix}{name}.")


def _changed(table: Any, steps: list[str], value: float) -> Any:
    inner = _changed(dict(table)[steps[0]], steps[1:], value) if steps[1:] else value
    return table | {steps[0]: inner} if isinstance(table, dict) else table.model_copy(update={steps[0]: inner})
