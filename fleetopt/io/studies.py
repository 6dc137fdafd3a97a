"""Reading a study: its TOML file or an earlier result, its tables, its parent hull and its rule sets."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from criteria import RuleSet
from fleetopt.core import limits
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.ranges import Names, parse_names
from fleetopt.core.schema import Schema, validate
from fleetopt.design.settings import HullSettings, ParentHull
from fleetopt.fleet.route import RouteError
from fleetopt.fleet.settings import MAX_FLOWS, Flow, Leg, Port
from fleetopt.io.documents import Document, Settings, checked_document, read_document
from fleetopt.io.parents import read_parent
from fleetopt.io.rule_sets import NO_RULES, is_rule_file, read_rule_sets, rule_file, rule_names
from fleetopt.io.tables import Field, Records, read_table
from fleetopt.io.text import read_text
from fleetopt.study.schema import FleetStudy, FormulaStudy
from fleetopt.study.study import Study
from series60.forms import Form, Series60

_ENDS = [
    Field("from", synonyms=["origin", "from port"], text=True),
    Field("to", synonyms=["destination", "to port"], text=True),
]
_TABLES: dict[str, tuple[type[Schema], list[Field]]] = {
    "legs": (
        Leg,
        [
            *_ENDS,
            Field("distance", "NM"),
            Field("kind", synonyms=["type", "waterway"], text=True, required=False),
            Field("max_draught", "m", ["max draft", "draught", "draught limit", "draft limit"], required=False),
            Field("max_speed", "kn", ["speed", "speed limit"], required=False),
            Field("water_depth", "m", ["depth"], required=False),
            Field("air_draught", "m", ["air draft"], required=False),
            Field("lock_length", "m", required=False),
            Field("lock_breadth", "m", ["lock width"], required=False),
            Field("delay", "h", required=False),
        ],
    ),
    "flows": (
        Flow,
        [
            *_ENDS,
            Field("cargo", synonyms=["type", "cargo type"], text=True, required=False),
            Field("tonnes", "t/year", ["tons", "demand", "quantity"]),
            Field("rate", "$/t", ["freight"]),
        ],
    ),
    "ports": (
        Port,
        [
            Field("name", synonyms=["port"], text=True),
            Field("container_rate", "TEU/h", required=False),
            Field("general_rate", "t/h", required=False),
            Field("bulk_rate", "t/h", required=False),
            Field("hours", "h", required=False),
            Field("dues", "$", required=False),
            Field("dues_per_gt", "$", required=False),
            Field("handling_cost", "$/t", required=False),
        ],
    ),
}


def read_study(
    source: str | Path,
    settings: Settings | None = None,
    rules: Names | None = None,
    objective: str | None = None,
) -> Study:
    """A study from its file, a packaged example, or the ``result.json`` of an earlier run."""
    return StudySource.read(source, settings).study(rules=rules, objective=objective)


@dataclass
class StudySource:
    """A study's files, read once. Any number of variants can be made from it."""

    document: Document
    run: dict[str, Any] = field(default_factory=dict)
    """The earlier result, if that is what was read."""
    _tables: dict[tuple[str, Path], Records] = field(default_factory=dict)
    _places: dict[str, Records] = field(default_factory=dict)
    """The table that each of the route's lists came from, for messages."""
    _forms: dict[str, tuple[Form, list[str]]] = field(default_factory=dict)

    @classmethod
    def read(cls, source: str | Path, settings: Settings | None = None) -> "StudySource":
        path = Path(source)
        run = _read_result(path) if path.suffix.lower() == ".json" else {}
        self = cls(checked_document(path, run["study"], None) if run else read_document(source, "study"), run)
        changed = self._changed(settings or {})
        self.document = checked_document(changed.path, changed.data, None, changed.warnings)
        self.document.inputs = changed.inputs
        return self

    def study(
        self, settings: Settings | None = None, rules: Names | None = None, objective: str | None = None
    ) -> Study:
        changes = dict(settings or {})
        if rules is not None:
            changes["rules"] = parse_names(rules)
        if objective is not None:
            changes["objective"] = objective
        document = self._changed(changes)
        for key in ("rules", "river_rules"):
            names = document.data.get(key)
            if isinstance(names, str) or (isinstance(names, list) and all(isinstance(name, str) for name in names)):
                document.data[key] = rule_names(names)
        if (model := document.data.get("model", "fleet")) not in ("fleet", "formulas"):
            raise document.error(f'model is {model!r}, and must be "fleet" or "formulas".')
        if model == "fleet" and "route" not in document.data:
            raise document.error('[route] is missing. If this is a model of your own, write model = "formulas".')
        parsed = document.parse(FleetStudy) if model == "fleet" else document.parse(FormulaStudy)
        study = self._assemble(parsed, document)
        try:
            if study.fleet:
                study.fleet.route  # noqa: B018 - laying out the route checks it.
        except RouteError as error:
            if error.table in self._places and error.index is not None:
                raise InputError(f"{self._places[error.table].place(error.index)}: {error.cause}") from error
            raise document.error(str(error)) from error
        study.problem()
        return study

    def _assemble(self, parsed: FleetStudy | FormulaStudy, document: Document) -> Study:
        rules = read_rule_sets(parsed.rules, parsed.rule_settings, document)
        river_rules: list[RuleSet] = []
        if isinstance(parsed, FleetStudy):
            river_rules = read_rule_sets(parsed.river_rules if rules else [NO_RULES], parsed.rule_settings, document)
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
        return Study(parsed.model_copy(update=whole_paths), form, rules, river_rules, document.path, inputs, warnings)

    def _changed(self, settings: Settings) -> Document:
        """The document with these settings. The route's tables are written in first, so that a row can be set."""
        files = {key: value for key, value in settings.items() if key.removeprefix("route.") in _TABLES}
        document = self.document.with_settings(files)
        route = document.data.get("route")
        for name in _TABLES:
            if isinstance(route, dict) and isinstance(route.get(name), str):
                records = self._table(name, document.linked(route[name]))
                document.warnings += records.warnings
                self._places[name], route[name] = records, _rows(records)
        changed = document.with_settings({key: value for key, value in settings.items() if key not in files})
        _check_new_constants(document, changed, settings)
        return changed

    def _table(self, name: str, path: Path) -> Records:
        if (name, path) not in self._tables:
            schema, fields = _TABLES[name]
            records = read_table(path, fields)
            if len(records) > MAX_FLOWS:
                raise InputError(f"{path}: the table has {len(records):,} rows, and the limit is {MAX_FLOWS:,}.")
            for index, row in enumerate(_rows(records)):
                validate(schema, row, records.place(index))
            self._tables[name, path] = records
        return self._tables[name, path]

    def _form(self, hull: HullSettings, document: Document) -> Form:
        if hull.file is None:
            return Series60()
        path = document.linked(hull.file)
        if (key := repr(hull.model_dump(include=set(ParentHull.model_fields)))) not in self._forms:
            warnings: list[str] = []
            self._forms[key] = read_parent(path, hull, warnings), warnings
        document.warnings += self._forms[key][1]
        return self._forms[key][0]


def _check_new_constants(before: Document, after: Document, settings: Settings) -> None:
    """Users name their own constants, so a mistyped one would be a new one that changes nothing."""
    known = before.data.get("constants", {})
    uses = repr([value for key, value in after.data.items() if key != "constants"])
    for name in (key.removeprefix("constants.") for key in settings if key.startswith("constants.")):
        if isinstance(known, dict) and name not in known and not re.search(rf"\b{re.escape(name)}\b", uses):
            raise before.error(f"constants.{name} is not a constant, and no formula uses it. {suggestion(name, known)}")


def _rows(records: Records) -> list[dict[str, str | float]]:
    return [
        {key: cell.lower() if key in ("kind", "cargo") and isinstance(cell, str) else cell for key, cell in row.items()}
        for row in records.rows()
    ]


def _read_result(path: Path) -> dict[str, Any]:
    try:
        run = json.loads(read_text(path, limits.TABLE_BYTES))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid JSON: {error}.") from error
    if not isinstance(run, dict) or not isinstance(run.get("study"), dict):
        raise InputError(f"{path}: this is not a result of optimise: it holds no study.")
    checked_document(path, {"format": run.get("format", 1)}, None)
    return run
