"""A study as the solvers take it: everything that its files said, with no file needed any more."""

import hashlib
import uuid
from collections.abc import Iterator, Mapping, Sequence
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
from fleetopt.design.concept import Brief
from fleetopt.design.methods.replaceable import Methods
from fleetopt.design.model import DesignEvaluation, ShipModel
from fleetopt.design.service import Service
from fleetopt.design.stability import KG_MARGIN, condition_quantities, equilibria_of
from fleetopt.design.types import DEFAULT_TYPE, SHIP_TYPES
from fleetopt.design.types.ship_type import ShipType
from fleetopt.design.variables import OPTIONAL_VARIABLES, VARIABLES
from fleetopt.fleet import model as fleet
from fleetopt.fleet.route import Route
from fleetopt.solve.problem import Evaluation, Model, Problem, Quantity, Sense, Variable
from fleetopt.study import formula_model
from fleetopt.study.formula_model import FormulaModel, Formulas, WithFormulas
from fleetopt.study.schema import FleetStudy, FormulaStudy
from fleetopt.study.variables import variables_of
from series60.arrays import Value
from series60.family import HullFamily
from series60.forms import Form

FROM_PYTHON = "python:"
"""In a study's document, it marks the name of a rule set or function that was passed as an object."""
NEW_NAMES = {"cash_npv", "eedi_required", "cii", "km", "cargo_volume", "teu_nominal", "bunkers", "house_height"}
"""Quantities since release 1.0."""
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
    ship_type: ShipType = SHIP_TYPES[DEFAULT_TYPE]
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
    def ship_model(self) -> ShipModel | None:
        """None for a model of the user's own."""
        if isinstance(settings := self.settings, FormulaStudy):
            return None
        kind, stated = self.ship_type, settings.variables.get("deadweight")
        if self._route and settings.route:
            service = self._route.service(settings.route.river_density)
        else:
            boxes = "container" in kind.cargoes and "teu" in settings.variables
            cargoes = frozenset([kind.cargoes[0], *["container"] * boxes])
            service = Service(cargoes=cargoes, at_sea=kind.sea_going, in_river=not kind.sea_going)
        brief, most = (
            Brief(settings, kind, self.form, service, self.methods),
            stated.max if stated and stated.max > stated.min else None,
        )
        brief.check_freeboard()
        return ShipModel(brief, self.family, settings.approximator, self.rules, self.river_rules, most)

    @cached_property
    def fleet(self) -> fleet.FleetModel | None:
        """None for a model of the user's own, and for one ship without a route."""
        if not (
            isinstance(settings := self.settings, FleetStudy) and settings.route and self._route and self.ship_model
        ):
            return None
        return fleet.FleetModel(self.ship_model, self._route, settings.route, settings.economics)

    @cached_property
    def _route(self) -> Route | None:
        if not (isinstance(settings := self.settings, FleetStudy) and settings.route):
            return None
        return Route.from_settings(settings.route, settings, self.ship_type)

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
            return Problem(model, self._variables, *chosen[0], costly=self.has_stability)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from error

    def _parts(self, objectives: Sequence[str] = ()) -> tuple[Model, Formulas]:
        formulas = Formulas(self.settings, self._built_in_quantities, objectives)
        if isinstance(self.settings, FormulaStudy):
            return FormulaModel(self.settings, formulas, self.family, self.rules), formulas
        model = self.fleet or self.ship_model
        assert model is not None
        return model, formulas

    @cached_property
    def _constraint_scales(self) -> dict[str, float]:
        if self.original:
            return self.original._constraint_scales
        base, formulas = self._parts()
        return formulas.scales(base, self._variables)

    def warnings_for(self, evaluation: Evaluation) -> list[str]:
        """For one design: where a method or a rule is used outside its range."""
        found = []
        if self.fleet and isinstance(evaluation, fleet.FleetEvaluation):
            found = self.fleet.warnings(evaluation)
        elif self.ship_model and isinstance(evaluation, DesignEvaluation):
            found = self.ship_model.warnings(evaluation)
        of_rules = ((each.condition.name, text) for each in equilibria_of(evaluation) for text in rule_warnings(each))
        found += [prefixed(f"{', '.join(names)}: ", text) for names, text in merged(of_rules)]
        settings = self.settings
        if isinstance(settings, FormulaStudy) and settings.stability and settings.stability.windage_area is None:
            found.append("stability.windage_area is not given: the bare hull's side is taken, which is too little.")
        return found

    def constants(self) -> dict[str, float]:
        """Every number that the model takes and that can vary smoothly, by dotted key."""
        return dict(_numbers(self.settings, ""))

    def with_constants(self, values: Mapping[str, Value]) -> "StudyDefinition":
        """By dotted key. An array has a value for each design of the batch that is then scored."""
        settings = self.settings
        for key, value in values.items():
            settings = _changed(settings, key.split("."), value)
        return replace(self, settings=settings, original=self.original or self)

    def to_dict(self) -> dict[str, Any]:
        """The study as one document, with its tables and every default written in."""
        document = {"format": FORMAT, **self.settings.model_dump(by_alias=True, exclude_none=True)}
        if (
            isinstance(self.settings, FleetStudy) and self.settings.route
        ):  # What a port leaves out follows `route.port`.
            document["route"]["ports"] = [port.model_dump(exclude_unset=True) for port in self.settings.route.ports]
        if self.methods.own:
            document["methods"] = {name: FROM_PYTHON + function for name, function in self.methods.names.items()}
        return document

    @property
    def fingerprint(self) -> str:
        """Differs for any two studies that could have different answers."""
        names = [
            *self.settings.rules,
            *getattr(self.settings, "river_rules", ()),
            getattr(self.settings, "ship_type", "") or "",
        ]
        if self.methods.own or any(name.startswith(FROM_PYTHON) for name in names):
            return uuid.uuid4().hex  # Nothing tells whether a user's code, or what it reads, has changed.
        return hashlib.sha256(repr((self.to_dict(), self.form.name, self.rules, self.river_rules)).encode()).hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        """Without what was cached, which another process can work out for itself."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def _built_in_quantities(self) -> dict[str, Quantity]:
        """A study's own name wins over one that release 1.0 did not have."""
        settings = self.settings
        if model := self.fleet or self.ship_model:
            every = model.quantities | {
                name: each for name, each in OPTIONAL_VARIABLES.items() if name in self._optional
            }
            own = settings.constants.keys() | settings.formulas.keys()
            return {name: each for name, each in every.items() if name not in own or not _is_new(name)}
        variables = {name: Quantity(name) for name in settings.variables}
        results = condition_quantities(formula_model.CONDITIONS) | KG_MARGIN
        return variables | results if self.has_stability else variables

    @cached_property
    def _optional(self) -> set[str]:
        return {each.name for each in self._variables} & OPTIONAL_VARIABLES.keys()

    def _check_names(self) -> None:
        settings, known_variables = self.settings, VARIABLES | OPTIONAL_VARIABLES
        for name in settings.variables:
            if self.ship_model and name not in known_variables:
                raise InputError(f"variables.{name} is not a variable. {suggestion(name, known_variables)}")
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

    @cached_property
    def _variables(self) -> tuple[Variable, ...]:
        if self.original:
            return self.original._variables
        return variables_of(
            self.settings.variables, self.ship_model.brief if self.ship_model else None, bool(self.fleet)
        )


def _is_new(name: str) -> bool:
    return name in NEW_NAMES or name.endswith(("_arrival_gm", "_arrival_kg", "_departure_gm", "_departure_kg"))


def _numbers(table: BaseModel | dict[str, Any], prefix: str) -> Iterator[tuple[str, float]]:
    for name, value in dict(table).items():
        if isinstance(value, float) and value:
            yield f"{prefix}{name}", value
        elif (isinstance(value, BaseModel) and name not in _NOT_CONSTANTS) or name == "constants":
            yield from _numbers(value, f"{prefix}{name}.")


def _changed(table: Any, steps: list[str], value: Value) -> Any:
    inner = _changed(dict(table)[steps[0]], steps[1:], value) if steps[1:] else value
    return table | {steps[0]: inner} if isinstance(table, dict) else table.model_copy(update={steps[0]: inner})
