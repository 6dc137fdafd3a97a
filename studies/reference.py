"""Write the pages of the manual that come from the code: ``python studies/reference.py``."""

import ast
import inspect
import json
import re
import textwrap
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

import criteria
import fleetopt
import series60
from fleetopt.design.types import SHIP_TYPES
from fleetopt.io.links import TableLink
from fleetopt.io.loading_schema import FillEntry, SpaceEntry, WeightEntry
from fleetopt.io.ship_schema import ShipFile
from fleetopt.io.strength_limits import _Place
from fleetopt.io.subdivision import _Point
from fleetopt.io.voyages import VoyageFile
from fleetopt.study.schema import FleetStudy, FormulaStudy

ROOT = Path(__file__).parents[1]
NOTICE = "<!-- Written by studies/reference.py. Change the code, and run that script again. -->"
HOW_TO_READ = (
    "Every file also has `format = 1`. A dash under *Default* means that the key may be left out, and *needed* that it "
    "may not. In a heading, `[]` stands for each entry of a list, and `NAME` for a name of your own."
)
WORDS = {float: "number", int: "integer", str: "text", bool: "true or false", Any: "any value"}
BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
ROWS_OR_TABLE = {
    "spaces": list[SpaceEntry],
    "weights": list[WeightEntry],
    "consumables": list[WeightEntry],
    "fills": dict[str, FillEntry],
    "strength_limits": list[_Place],
    "least_gm": list[_Point],
}
"""The keys that a schema leaves to their readers, since each may name a table in place of its entries."""


@cache
def attribute_notes(owner: type) -> dict[str, str]:
    """The docstrings that stand under the attributes of a class and of its bases."""
    notes = {}
    for each in reversed(owner.__mro__):
        if each.__module__.startswith(("fleetopt", "criteria", "series60")):
            body = _classes(inspect.getfile(each))[each.__name__].body
            for statement, after in zip(body, [*body[1:], None], strict=True):
                if isinstance(statement, ast.AnnAssign):
                    name, note = statement.target.id, after.value.value if isinstance(after, ast.Expr) else ""
                    notes[name] = _prose(note) or notes.get(name, "")
    return notes


@cache
def _classes(file: str) -> dict[str, ast.ClassDef]:
    return {each.name: each for each in ast.parse(Path(file).read_text("utf-8")).body if isinstance(each, ast.ClassDef)}


def _prose(text: str) -> str:
    return " ".join(text.replace("``", "`").split())


def _table(headings: list[str], rows: list[list[str]]) -> str:
    """A column with nothing in it is left out."""
    used = [index for index in range(len(headings)) if any(row[index] for row in rows)]
    lines = [[row[index].replace("|", "\\|") for index in used] for row in [headings, ["---"] * len(headings), *rows]]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _describe(kind: Any, path: str, inner: list[tuple[str, type[BaseModel]]], rules: Any = ()) -> str:
    """A type in a user's words. The tables of keys within it are added to ``inner``."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        own = [rule for each in arguments[1:] for rule in getattr(each, "metadata", [each])]
        return _describe(arguments[0], path, inner, [*rules, *own])
    if origin in (Union, UnionType):
        return " or ".join(_describe(each, path, inner, rules) for each in arguments if each is not type(None))
    if origin is Literal:
        return ", ".join(map(_value, arguments))
    if origin is list:
        return f"list: {_describe(arguments[0], f'{path}[]', inner)}"
    if origin is dict:
        return f"by name: {_describe(arguments[1], f'{path}.NAME', inner)}"
    if kind is TableLink:
        return "[a table's file](tables.md#naming-a-table)"
    if kind in WORDS:
        bounds = [f"{sign} {getattr(at, name):g}" for at in rules for name, sign in BOUNDS.items() if hasattr(at, name)]
        return f"{WORDS[kind]} {' and '.join(bounds)}".strip()
    inner.append((path, kind))
    return f"[keys](#{re.sub(r'[^a-z0-9_]', '', path.lower())})"


def _value(value: Any) -> str:
    if isinstance(value, list) and value and isinstance(value[0], BaseModel):
        value = [each.model_dump(exclude_none=True) for each in value]
    in_toml = re.sub(r'"(\w+)":', r"\1 =", json.dumps(value))
    return "–" if value in (None, "", [], {}) else f"`{in_toml}`"


def _default(field: FieldInfo, name: str, usual: object) -> Any:
    """``usual`` is the default of the table that holds the key, which outweighs the key's own."""
    return getattr(usual, name) if isinstance(usual, BaseModel) else field.get_default(call_default_factory=True)


def key_tables(
    schema: type[BaseModel], path: str = "", usual: object = None, by_type: bool = False, skip: Any = ()
) -> Iterator[str]:
    rows, below = [], []
    for name, field in schema.model_fields.items():
        if name in skip:
            continue
        key, inner = field.alias or name, []
        place, default = f"{path}.{key}".lstrip("."), _default(field, name, usual)
        takes = _describe(
            ROWS_OR_TABLE[name] if field.annotation is Any else field.annotation, place, inner, field.metadata
        )
        if field.annotation is Any:
            takes += f"; or {_describe(TableLink, place, inner)}"
        if field.is_required() and not isinstance(usual, BaseModel):
            shown = "needed"
        else:
            shown = "–" if isinstance(default, BaseModel) else _value(default)
        types = [f"{kind} {_value(value)}" for kind, value in _type_defaults().get(place, {}).items() if by_type]
        rows.append([f"`{key}`", takes, shown, "; ".join(types), attribute_notes(schema).get(name, "")])
        below += [(each, table, default) for each, table in inner]
    if path:
        yield f"### `{path}`"
    if path and schema.__doc__:
        yield _prose(schema.__doc__)
    yield _table(["Key", "Takes", "Default", "Default by ship type", "Note"], rows)
    for place, table, default in below:
        yield from key_tables(table, place, default, by_type)


@cache
def _type_defaults() -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for name, kind in SHIP_TYPES.items():
        for key, value in kind.defaults.items():
            parts = {f"{key}.{part}": each for part, each in value.items()} if isinstance(value, dict) else {key: value}
            for place, each in parts.items():
                found.setdefault(place, {})[name] = each
    return found


def study_keys() -> Iterator[str]:
    yield "# Every key of a study file"
    yield f"This list is made from the code. [The study file](study-file.md) explains the keys. {HOW_TO_READ}"
    yield "## A ship or a fleet"
    yield from key_tables(FleetStudy, by_type=True)
    yield "## A model of your own formulas"
    yield (
        "Such a study has the keys from `name` to `units` of the first table, of which it needs `objective` and "
        "`variables`. It may have a `hull` too, which by default has no forecastle, poop, hatch or opening. "
        "These keys are its own:"
    )
    yield from key_tables(FormulaStudy, skip=FormulaStudy.model_fields.keys() - {"model", "stability"})


def ship_keys() -> Iterator[str]:
    yield "# Every key of a ship or vessel file"
    yield (
        "This list is made from the code. The pages on [the ship file](ship-file.md), [its spaces](spaces.md) and "
        f"[the vessel file](vessel-file.md) explain the keys, and say which go together. {HOW_TO_READ}"
    )
    yield "## The keys"
    yield from key_tables(ShipFile)


def voyage_keys() -> Iterator[str]:
    yield "# Every key of a voyage file"
    yield f"This list is made from the code. [The page on `load`](load.md) explains the keys. {HOW_TO_READ}"
    yield "## The keys"
    yield from key_tables(VoyageFile)


def _signature(name: str, function: Any) -> str:
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name not in ("self", "cls")]
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return f"```text\n{textwrap.fill(f'{name}{bare}', 100, subsequent_indent='    ')}\n```"


def _docstring(member: Any) -> Iterator[str]:
    """Its numpydoc sections as Markdown."""
    summary, *sections = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(member.__doc__ or ""), flags=re.M)
    yield from map(_prose, summary.strip().split("\n\n"))
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        if title == "Examples":
            yield f"```pycon\n{text.strip()}\n```"
        elif entries := re.findall(r"^(\S.*)\n((?: +.*\n?)+)", text, re.M):
            yield _table([title, "Meaning"], [[f"`{name}`", _prose(meaning)] for name, meaning in entries])
        else:
            yield f"{title}: {_prose(text)}"


def _entry(name: str, member: Any) -> Iterator[str]:
    yield f"### `{name}`"
    if inspect.isfunction(member):
        yield _signature(name, member)
    if isinstance(member, dict):
        yield f"A dictionary with the keys {', '.join(f'`{key}`' for key in member)}."
        return
    yield from _docstring(member)
    if not inspect.isclass(member):
        return
    notes = {key: note for key, note in attribute_notes(member).items() if not key.startswith("_")}
    if notes:
        yield f"Its attributes are {', '.join(f'`{key}`' for key in notes)}."
    if any(notes.values()):
        yield _table(["Attribute", "Note"], [[f"`{key}`", note] for key, note in notes.items() if note])
    for key in [each for each in vars(member) if each not in notes]:
        method = getattr(member, key)
        if not key.startswith("_") and (inspect.isfunction(method) or inspect.ismethod(method)) and method.__doc__:
            yield f"#### `{member.__name__}.{key}`"
            yield _signature(key, method)
            yield from _docstring(method)


def api() -> Iterator[str]:
    yield "# The Python API"
    yield "This reference is made from the code's docstrings. [Working in Python](python.md) shows how the parts fit."
    for package in (fleetopt, fleetopt.plot, criteria, series60):
        yield f"## `{package.__name__}`"
        for name in package.__all__:
            if not inspect.ismodule(member := getattr(package, name)):
                yield from _entry(f"{package.__name__}.{name}", member)


def gallery() -> Iterator[str]:
    yield "# Gallery"
    yield (
        "Each of these short scripts answers one question, and saves a picture in the working folder. They are in "
        "`studies/gallery/`. Copy one, and put your own file in place of the example's name."
    )
    for script in sorted((ROOT / "studies" / "gallery").glob("*.py")):
        _, docstring, code = script.read_text("utf-8").split('"""', 2)
        question, *paragraphs = docstring.split("\n\n")
        yield f"## {question}"
        yield from map(_prose, paragraphs)
        yield f"![The picture that {script.name} draws](gallery-{script.stem}.png)"
        yield f"```py\n# studies/gallery/{script.name}\n{code.strip()}\n```"


PAGES = {"study-keys": study_keys, "ship-keys": ship_keys, "voyage-keys": voyage_keys, "api": api, "gallery": gallery}


def text_of(name: str) -> str:
    return "\n\n".join(filter(None, [*PAGES[name](), NOTICE])) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (ROOT / "docs" / f"{page}.md").write_text(text_of(page), "utf-8")
