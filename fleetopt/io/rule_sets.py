"""Rule sets as files and options name them: a built-in one by its name, a user's own by its path."""

import dataclasses
import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import Field, create_model

from criteria import RULE_SETS, Condition, Criterion, RuleSet
from fleetopt.analysis.rule_catalogue import NO_RULES
from fleetopt.analysis.user_rules import UserRules
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.ranges import parse_names
from fleetopt.core.schema import Schema, validate
from fleetopt.io.documents import Document
from fleetopt.io.rule_files import name_of, read_rule_file
from fleetopt.ship.model import RuleSettings, Ship
from fleetopt.study.definition import FROM_PYTHON
from series60 import LeverCurve

Rules = str | Path | RuleSet | Iterable[str | Path | RuleSet]
"""Names, paths of rule files, and objects. Text may list several with commas."""
RuleFiles = dict[Path, tuple[UserRules, list[str]]]
"""Those that have been read, each with its notes."""


@dataclasses.dataclass(frozen=True)
class _Incomplete(RuleSet):
    """A rule set that lacks a fact. That is an error only once it judges: each condition may bring its own."""

    name: str
    title: str
    edition: str
    sourcing: str
    message: str

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        raise InputError(self.message)


def read_rule_sets(
    names: Rules, settings: RuleSettings, document: Document, files: RuleFiles | None = None
) -> list[RuleSet]:
    """The rule sets of these names or paths, with the file's ``rule_settings``. ``none`` alone gives an empty list."""
    files = {} if files is None else files
    if not (names := split_rules(names)):
        raise document.error(f'no rule set is named. To drop the stability rules, write "{NO_RULES}".')
    wanted: dict[str, Path | RuleSet | None] = {}
    for given in names:
        found = given if isinstance(given, RuleSet) else rule_file(given, document) if is_rule_file(given) else None
        name = (
            given.name if isinstance(given, RuleSet) else name_of(found) if isinstance(found, Path) else given.lower()
        )
        if isinstance(found, Path) and name in (*RULE_SETS, NO_RULES):
            raise InputError(f'{found}: "{name}" is the name of a built-in rule set. Rename the file.')
        other = wanted.setdefault(name, found)
        if isinstance(other, Path) and isinstance(found, Path):
            if not other.samefile(found):
                raise document.error(f'{other} and {found} would both be the rule set "{name}". Rename one.')
        elif other is not found:
            raise document.error(f'two rule sets are named "{name}". Rename one.')
    if NO_RULES in wanted and len(wanted) > 1:
        raise document.error(f'"{NO_RULES}" cannot stand beside other rule sets.')
    for name in [name for name in settings if name not in wanted]:
        _check_unused(name, settings[name], list(wanted), document)

    def made(name: str, found: Path | RuleSet | None) -> RuleSet:
        if not isinstance(found, RuleSet):
            values = settings.get(name, {})
            return _own(found, values, document, files) if found else _built_in(name, values, document)
        if settings.get(name):
            _note(document, f"{document.path}: rule_settings.{name} is not used: that rule set was given as an object.")
        return found

    return [made(name, found) for name, found in wanted.items() if name != NO_RULES]


def with_rules(ship: Ship, rules: Rules) -> Ship:
    """The ship with these rules in place of her own and every condition's. Her settings for them still hold."""
    document = Document(Path(ship.source), {}, list(ship.inputs), list(ship.warnings))
    rules = split_rules(rules)
    conditions = {
        name: dataclasses.replace(
            each, rules=read_rule_sets(rules, {**ship.rule_settings, **each.rule_settings}, document)
        )
        for name, each in ship.conditions.items()
    }
    own = read_rule_sets(rules, ship.rule_settings, document)
    return dataclasses.replace(
        ship, rules=own, conditions=conditions, inputs=tuple(document.inputs), warnings=document.warnings
    )


def rule_entries(given: Rules) -> list[str | RuleSet]:
    """The entries of a list or a comma list. One may still join several names with "+"."""
    entries: list[str | RuleSet] = []
    for each in parse_names(given) if isinstance(given, str) else given if isinstance(given, Iterable) else [given]:
        if isinstance(each, str | Path):
            entries += parse_names([str(each)])
        elif not isinstance(each, RuleSet):
            raise InputError(f"rules: {each!r:.60} is neither a name nor an instance of criteria.RuleSet.")
        elif not re.fullmatch(r"\w+", str(getattr(each, "name", ""))) or each.name == NO_RULES:
            raise InputError(f'rules: {type(each).__name__} needs a name of one word, such as name = "yard".')
        else:
            entries.append(each)
    return entries


def split_rules(given: Rules) -> list[str | RuleSet]:
    """Each rule set, also where several are joined with "+"."""
    found: list[str | RuleSet] = []
    for entry in rule_entries(given):
        is_whole = isinstance(entry, RuleSet) or re.match(r"[^+]*[/\\]", entry)  # A "+" after a folder is in a name.
        found += [entry] if is_whole else parse_names(str(entry).split("+"))
    return found


def is_rule_file(name: str) -> bool:
    return name.lower().endswith(".toml")


def rule_file(name: str, document: Document) -> Path:
    """The rule file of this name: beside the document or else, as ``--rules`` gives it, from the working folder."""
    beside, here = (folder / name.replace("\\", "/") for folder in (document.path.parent, Path()))
    try:
        found = [path for path in (beside, here) if path.is_file()]
    except OSError as error:
        raise document.error(f"the rule file {name} cannot be read: {error.strerror}.") from error
    if not found:
        raise document.error(f"there is no rule file {name}, beside this file or in the working folder.")
    if not found[0].samefile(found[-1]):
        _note(document, f"{beside} is used, not {here.absolute()}. Give a whole path to use that one.")
    document.inputs.append(found[0])
    return found[0]


def _built_in(name: str, values: Mapping[str, Any], document: Document) -> RuleSet:
    if name.startswith(FROM_PYTHON):
        raise document.error(f'the rule set "{name}" was a Python object. Give the rules again, with it or without.')
    if name not in RULE_SETS:
        raise document.error(f'"{name}" is not a rule set. {suggestion(name, [*RULE_SETS, NO_RULES])}')
    kind: Any = RULE_SETS[name]
    fields, hints = dataclasses.fields(kind), get_type_hints(kind)
    checked = _checked(name, {each.name: hints[each.name] for each in fields}, values, document)
    for each in fields:
        if each.default is dataclasses.MISSING and each.name not in checked:
            return _incomplete(kind, f"{each.name} ({each.metadata['meaning'].rstrip('.')})", document)
    try:
        rule_set: RuleSet = kind(**checked)
    except ValueError as error:
        raise document.error(f"rule_settings.{name}.{error}.") from error
    return rule_set


def _own(path: Path, values: Mapping[str, Any], document: Document, files: RuleFiles) -> RuleSet:
    if (whole := path.absolute()) not in files:
        files[whole] = read_rule_file(path)
    rule_set, warnings = files[whole]
    for note in warnings:
        _note(document, note)
    settings = {
        **rule_set.settings,
        **_checked(rule_set.name, dict.fromkeys(rule_set.settings, float), values, document),
    }
    if missing := [key for key, value in settings.items() if value is None]:
        return _incomplete(rule_set, missing[0], document)
    return dataclasses.replace(rule_set, settings=settings)


def _checked(name: str, types: Mapping[str, Any], values: Mapping[str, Any], document: Document) -> dict[str, Any]:
    if not values:
        return {}
    # Under an alias, a user's setting may have any name, even one that pydantic keeps for itself.
    members: dict[str, Any] = {
        f"setting_{index}": (kind, Field(default=None, alias=key)) for index, (key, kind) in enumerate(types.items())
    }
    checked = validate(create_model(name, __base__=Schema, **members), values, document.path, f"rule_settings.{name}")
    return checked.model_dump(by_alias=True, exclude_unset=True)


def _incomplete(rule_set: RuleSet, fact: str, document: Document) -> RuleSet:
    message = f"rule_settings.{rule_set.name}.{fact} is missing. Every condition that {rule_set.name} judges needs it."
    return _Incomplete(
        rule_set.name, rule_set.title, rule_set.edition, rule_set.sourcing, f"{document.path}: {message}"
    )


def _check_unused(name: str, values: Mapping[str, Any], wanted: list[str], document: Document) -> None:
    """Settings may wait for a rule set that is not in force, but a mistyped name must not pass unseen."""
    if name in RULE_SETS:
        _built_in(name, values, document)
    elif name not in map(name_of, [*document.inputs[1:], *document.path.parent.glob("*.toml")]):
        if get_close_matches(name.lower()[:100], known := [*RULE_SETS, *wanted]):
            raise document.error(f'rule_settings.{name}: "{name}" is not a rule set. {suggestion(name, known)}')
        _note(document, f"{document.path}: rule_settings.{name} is not used: no rule set of that name is in force.")


def _note(document: Document, note: str) -> None:
    if note not in document.warnings:
        document.warnings.append(note)
