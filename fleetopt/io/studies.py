"""Reading a study: its TOML file or an earlier result, with its tables, its parent hull and its rule sets."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from criteria import RuleSet
from fleetopt.analysis.rule_catalogue import NO_RULES
from fleetopt.core import limits
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.schema import validate
from fleetopt.design.methods.replaceable import Method, Methods
from fleetopt.design.settings import HullSettings, ParentHull
from fleetopt.design.spaces import MAX_HOLDS
from fleetopt.design.stowage import MAX_TIERS
from fleetopt.design.types import DEFAULT_TYPE, SHIP_TYPES
from fleetopt.design.types.ship_type import ShipType
from fleetopt.fleet.route import RouteError
from fleetopt.io.documents import Document, Settings, checked_document, read_document
from fleetopt.io.links import linked_table
from fleetopt.io.parents import read_parent
from fleetopt.io.route_tables import ROUTE_TABLES, read_route_table, route_rows
from fleetopt.io.rule_sets import RuleFiles, Rules, is_rule_file, read_rule_sets, rule_file, split_rules
from fleetopt.io.tables import Records, TableFile
from fleetopt.io.tables.cells import frame_as_sheet
from fleetopt.io.text import read_text
from fleetopt.solve.problem import Variable
from fleetopt.study.definition import FROM_PYTHON, StudyDefinition
from fleetopt.study.options import JobArguments, RunOptions
from fleetopt.study.schema import FleetStudy, FormulaStudy
from series60.forms import Form, Series60
from series60.modern import Modern

_MAX_GRID = {"hold_bays": 200, "hold_rows": 100, "hold_tiers": MAX_TIERS}
_OTHER_HEIGHT = {"height": "height_m", "height_m": "height"}


@dataclass
class StudySource:
    """A study's files, read once. Any number of variants can be made from it."""

    document: Document
    run: dict[str, Any] = field(default_factory=dict)
    """The earlier result, if that is what was read."""
    methods: Methods = field(default_factory=Methods)
    rule_objects: Mapping[str, RuleSet] = field(default_factory=dict)
    """By the name that stands for each in the document."""
    ship_type: ShipType | None = None
    """One that was given as an object."""
    _tables: dict[tuple[str, TableFile], Records] = field(default_factory=dict)
    _places: dict[str, Records] = field(default_factory=dict)
    """The table that each of the route's lists came from, for messages."""
    _rule_files: RuleFiles = field(default_factory=dict)
    _forms: dict[str, tuple[Form, list[str]]] = field(default_factory=dict)

    @classmethod
    def read(cls, source: str | Path, settings: Settings | None = None) -> "StudySource":
        """A study file, a packaged example, or the ``result.json`` of an earlier run."""
        path = Path(source)
        run = _read_result(path) if path.suffix.lower() == ".json" else {}
        document = checked_document(path, run["study"], None) if run else read_document(source, "study")
        return cls(document, run).changed(settings)

    def changed(
        self,
        settings: Settings | None = None,
        rules: Rules | None = None,
        objective: str | None = None,
        methods: Mapping[str, Method] | None = None,
    ) -> "StudySource":
        """A copy. It is not validated until its ``study`` is asked for."""
        given = {"rules": None if rules is None else split_rules(rules), "objective": objective}
        changes = {key: value for key, value in given.items() if value is not None}
        copy = replace(self, _places=dict(self._places))
        changed = copy._changed({**(settings or {}), **changes})
        data, objects = changed.data, dict(self.rule_objects)
        for key in ("rules", "river_rules"):
            if _holds_rules(data.get(key)):
                entries = split_rules(data[key])
                data[key] = [each if isinstance(each, str) else FROM_PYTHON + each.name for each in entries]
                objects |= {FROM_PYTHON + each.name: each for each in entries if isinstance(each, RuleSet)}
                if len({id(each) for each in entries if isinstance(each, RuleSet)}) > len(objects.keys() & data[key]):
                    raise changed.error(f"two of the {key} have the same name. Rename one.")
        if isinstance(data.get("ship_type"), ShipType):
            copy.ship_type = data["ship_type"]
            data["ship_type"] = FROM_PYTHON + data["ship_type"].name
        if self.run and data.get("ship_type") != (earlier := self.run["study"].get("ship_type")):
            raise changed.error(
                f"a result holds every default of its own ship_type ({earlier or DEFAULT_TYPE}), so another type's "
                "would not apply. Change ship_type in the study file."
            )
        # A function that a result names waits in the document until it is given again.
        named = data.pop("methods", {})
        if not isinstance(named, dict):
            raise changed.error("methods must be a table.")
        named |= methods or {}
        if waiting := {
            key: each for key, each in named.items() if isinstance(each, str) and each.startswith(FROM_PYTHON)
        }:
            data["methods"] = waiting
        document = checked_document(changed.path, data, None, changed.warnings)
        document.inputs = changed.inputs
        own = self.methods.with_changes({key: each for key, each in named.items() if key not in waiting})
        return replace(copy, document=document, methods=own, rule_objects=objects)

    def options(self, **given: Any) -> RunOptions:
        """The options that were given, and for the others those of the earlier run, if that was read."""
        earlier = {name: self.run[name] for name in RunOptions.model_fields if name in self.run}
        chosen = {name: value for name, value in given.items() if value is not None}
        return validate(RunOptions, earlier | chosen, self.document.path)

    def earlier_arguments(self) -> JobArguments:
        """Those of the earlier run, if that was read. What it did not have is None."""
        earlier = {name: self.run[name] for name in JobArguments.model_fields if name in self.run}
        return validate(JobArguments, earlier, self.document.path)

    def variant(self, settings: Settings) -> StudyDefinition:
        return self.changed(settings).study()

    def study(self) -> StudyDefinition:
        document = self.document.with_settings(None)
        for name, function in document.data.get("methods", {}).items():
            raise document.error(f"methods.{name} was a function, {function}. Give it again, as read_study's methods.")
        if (model := document.data.get("model", "fleet")) not in ("fleet", "formulas"):
            raise document.error(f'model is {model!r}, and must be "fleet" or "formulas".')
        ship_type = self._ship_type(document) if model == "fleet" else SHIP_TYPES[DEFAULT_TYPE]
        parsed = document.parse(FleetStudy) if model == "fleet" else document.parse(FormulaStudy)
        study = replace(self._assemble(parsed, document), ship_type=ship_type)
        try:
            _ = study.fleet, study.quantities  # Laying out the route and the variables checks them.
        except InputError as error:
            if isinstance(error, RouteError) and error.table in self._places and error.index is not None:
                raise InputError(f"{self._places[error.table].place(error.index)}: {error.cause}") from error
            raise document.error(str(error)) from error
        variables = study.problem().variables
        if model == "fleet":
            _check_counts(variables, document)
        return study

    def _ship_type(self, document: Document) -> ShipType:
        """Its defaults are written into the document."""
        data, name = document.data, document.data.get("ship_type")
        if "route" not in data:
            data.setdefault("objective", "ship_price")
        if not isinstance(name, str):  # The schema refuses anything else.
            return SHIP_TYPES[DEFAULT_TYPE]
        if self.ship_type and name == FROM_PYTHON + self.ship_type.name:
            ship_type = self.ship_type
        elif name.startswith(FROM_PYTHON):
            raise document.error(f"ship_type was an object, {name}. Give it again, as a setting of read_study.")
        else:
            try:
                ship_type = ShipType.named(name)
            except InputError as error:
                raise document.error(str(error)) from error
        for key, value in ship_type.defaults.items():
            _set_default(data, key.split("."), value)
        return ship_type

    def _assemble(self, parsed: FleetStudy | FormulaStudy, document: Document) -> StudyDefinition:
        def rule_sets(names: list[str]) -> list[RuleSet]:
            given = [self.rule_objects.get(name, name) for name in names]
            return read_rule_sets(given, parsed.rule_settings, document, self._rule_files)

        if self.methods.own and isinstance(parsed, FormulaStudy):
            raise document.error("methods replace parts of the fleet model, and this is a model of your own.")
        rules = rule_sets(parsed.rules)
        river_rules: list[RuleSet] = []
        if isinstance(parsed, FleetStudy):
            river_rules = rule_sets(parsed.river_rules if rules else [NO_RULES])
        elif parsed.stability is None:
            if rules and "rules" in parsed.model_fields_set:
                raise document.error(
                    "stability rules need a [stability] block, which says what the hull and its KG are."
                )
            rules, parsed = [], parsed.model_copy(update={"rules": [NO_RULES]})
        form = self._form(parsed.hull, document)
        # With whole paths, the study in a result file finds its files from any folder.
        whole_paths: dict[str, object] = {
            key: [
                str(rule_file(name, document).absolute()) if is_rule_file(name) else name
                for name in getattr(parsed, key)
            ]
            for key in ("rules", "river_rules")
            if hasattr(parsed, key)
        }
        if parsed.hull.file is not None:
            whole_paths["hull"] = parsed.hull.model_copy(
                update={"file": str(document.linked(parsed.hull.file).absolute())}
            )
        inputs, warnings = tuple(dict.fromkeys(document.inputs)), list(dict.fromkeys(document.warnings))
        return StudyDefinition(
            parsed.model_copy(update=whole_paths),
            form,
            rules,
            river_rules,
            document.path,
            inputs,
            warnings,
            self.methods,
        )

    def _changed(self, settings: Settings) -> Document:
        """The document with these settings. The route's tables are written in first, so that a row can be set."""
        files = {key: value for key, value in settings.items() if key.removeprefix("route.") in ROUTE_TABLES}
        document = self.document.with_settings(files)
        route = document.data.get("route")
        for name in ROUTE_TABLES:
            if isinstance(route, dict) and (records := self._table(name, route.get(name), document)) is not None:
                document.warnings += records.warnings
                self._places[name], route[name] = records, route_rows(records)
        changed = document.with_settings({key: value for key, value in settings.items() if key not in files})
        _check_new_constants(document, changed, settings)
        _drop_replaced_heights(changed.data, settings)
        return changed

    def _table(self, name: str, given: object, document: Document) -> Records | None:
        """From a file or a DataFrame. None if the rows are written out."""
        if hasattr(given, "itertuples"):
            return read_route_table(name, frame_as_sheet(given, f"route.{name}"))
        if (table := linked_table(given, f"route.{name}", document)) is None:
            return None
        if (key := (name, table)) not in self._tables:
            self._tables[key] = read_route_table(*key)
        return self._tables[key]

    def _form(self, hull: HullSettings, document: Document) -> Form:
        if hull.file is None:
            return Modern() if hull.form == "modern" else Series60()
        path = document.linked(hull.file)
        if (key := repr(hull.model_dump(include=set(ParentHull.model_fields)))) not in self._forms:
            warnings: list[str] = []
            self._forms[key] = read_parent(path, hull, warnings), warnings
        document.warnings += self._forms[key][1]
        return self._forms[key][0]


def _set_default(table: dict[str, Any], steps: list[str], value: object) -> None:
    """A table that is not one is left for the schema to refuse."""
    if steps[1:]:
        if isinstance(inner := table.setdefault(steps[0], {}), dict):
            _set_default(inner, steps[1:], value)
    elif isinstance(value, dict):
        for key, each in value.items():
            _set_default(table, [*steps, key], each)
    elif not (steps[0] == "height_m" and "height" in table):
        table.setdefault(steps[0], deepcopy(value))


def _drop_replaced_heights(data: dict[str, Any], settings: Settings) -> None:
    """A height is over the depth or in metres. One that is set takes the place of the other."""
    for key in settings:
        *steps, last = re.sub(r"\[(\d+)\]", r".\1", key).split(".")
        if steps[:1] == ["hull"] and last in _OTHER_HEIGHT:
            if key.removesuffix(last) + _OTHER_HEIGHT[last] in settings:
                continue
            holder: Any = data
            with suppress(LookupError, TypeError, ValueError, AttributeError):  # A later setting replaced its table.
                for step in steps:
                    holder = holder[int(step) - 1 if isinstance(holder, list) else step]
                if last in holder:
                    holder.pop(_OTHER_HEIGHT[last], None)


def _check_counts(variables: Sequence[Variable], document: Document) -> None:
    """A grid's range may run beyond its limit, since the hull bounds what a search takes of it."""
    for each in variables:
        if each.name == "holds" and each.upper > MAX_HOLDS:
            raise document.error(f"variables.holds goes up to {each.upper:,.0f}, and the limit is {MAX_HOLDS}.")
        if each.start > (most := _MAX_GRID.get(each.name, math.inf)):
            raise document.error(f"variables.{each.name} starts at {each.start:,.0f}, and the limit is {most}.")


def _holds_rules(given: object) -> bool:
    """Anything else is left for the schema to refuse."""
    return all(isinstance(each, str | RuleSet) for each in (given if isinstance(given, list) else [given]))


def _check_new_constants(before: Document, after: Document, settings: Settings) -> None:
    """Users name their own constants, so a mistyped one would be a new one that changes nothing."""
    known = before.data.get("constants", {})
    uses = repr([value for key, value in after.data.items() if key != "constants"])
    for name in (key.removeprefix("constants.") for key in settings if key.startswith("constants.")):
        if isinstance(known, dict) and name not in known and not re.search(rf"\b{re.escape(name)}\b", uses):
            raise before.error(f"constants.{name} is not a constant, and no formula uses it. {suggestion(name, known)}")


def _read_result(path: Path) -> dict[str, Any]:
    try:
        run = json.loads(read_text(path, limits.TABLE_BYTES))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid JSON: {error}.") from error
    if not isinstance(run, dict) or not isinstance(run.get("study"), dict):
        raise InputError(f"{path}: this is not a result of optimise, compare, pareto or sweep: it holds no study.")
    checked_document(path, {"format": run.get("format", 1)}, None)
    # Release 1.0 wrote in its default house, over which no bridge could see her containers.
    arrangement = run["study"].get("arrangement")
    if "loading" not in run["study"] and isinstance(arrangement, dict) and arrangement.get("house_height") == 7.5:
        del arrangement["house_height"]
    return run
