"""A user's own rule set, read from TOML. See docs/rules.md."""

import keyword
import re
from pathlib import Path

from pydantic import Field

from fleetopt.analysis.user_rules import CURVE_FUNCTIONS, PARTICULARS, Requirement, UserRules
from fleetopt.core.formulas import CONSTANTS, FUNCTIONS, Formula, parse_formula, parse_inequality
from fleetopt.core.schema import Positive, Schema
from fleetopt.io.documents import Document, read_document

MAX_ENTRIES = 200
"""Of criteria, and of each of settings, needs and quantities."""

_ARGUMENTS = {name: count for name, (_, count) in CURVE_FUNCTIONS.items()}


class _CriterionEntry(Schema):
    id: str
    require: str
    unit: str = ""
    label: str = ""
    clause: str = ""
    scale: Positive | None = None


class _RuleFile(Schema):
    title: str = ""
    edition: str = ""
    needs: list[str] = Field(default=[], max_length=MAX_ENTRIES)
    settings: dict[str, float] = Field(default={}, max_length=MAX_ENTRIES)
    quantities: dict[str, str] = Field(default={}, max_length=MAX_ENTRIES)
    criteria: list[_CriterionEntry] = Field(min_length=1, max_length=MAX_ENTRIES)


def name_of(path: Path) -> str:
    """A rule set is named after its file: ``Harbour tugs.toml`` is ``harbour_tugs``."""
    return re.sub(r"\W+", "_", path.stem.lower())


def read_rule_file(path: Path) -> tuple[UserRules, list[str]]:
    """The rule set with its default settings, and the notes made in reading it."""
    document = read_document(path, "rules")
    file = document.parse(_RuleFile)
    names = list(PARTICULARS)
    for table, keys in (("needs", file.needs), ("settings", file.settings)):
        for key in keys:
            names.append(_new_name(key, table, names, document))
    quantities: dict[str, Formula] = {}
    for key, text in file.quantities.items():
        quantities[key] = parse_formula(text, names, f"{path}: quantities.{key}", _ARGUMENTS)
        names.append(_new_name(key, "quantities", names, document))
    requirements: list[Requirement] = []
    for number, entry in enumerate(file.criteria, start=1):
        if not re.fullmatch(r"\w+", entry.id) or any(entry.id == each.id for each in requirements):
            raise document.error(f'criteria[{number}].id is "{entry.id}", and must be one word that no other has.')
        value, at_most, limit = parse_inequality(
            entry.require, names, f"{path}: criteria[{number}].require", _ARGUMENTS
        )
        clause = entry.clause or path.name
        requirements.append(Requirement(entry.id, value, at_most, limit, entry.unit, entry.label, clause, entry.scale))
    name, settings = name_of(path), {**dict.fromkeys(file.needs), **file.settings}
    sourcing = f"A user's own, from {path.name}."
    return UserRules(
        name, file.title or name, file.edition, sourcing, settings, quantities, requirements
    ), document.warnings


def _new_name(name: str, table: str, taken: list[str], document: Document) -> str:
    if not (name.isidentifier() and name.isascii()) or keyword.iskeyword(name):
        raise document.error(f'{table}: "{name}" cannot stand in a formula. Choose a name such as towline_pull.')
    if name in (*taken, *CURVE_FUNCTIONS, *FUNCTIONS, *CONSTANTS):
        raise document.error(f'{table}: the name "{name}" is taken. Choose another.')
    return name
