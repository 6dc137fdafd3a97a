"""The base of every input schema, and validation errors in the user's words."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, TypeVar, get_args, get_type_hints

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from fleetopt.core.errors import InputError, suggestion

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]

MAX_ERRORS_SHOWN = 8


class Schema(BaseModel):
    """A table of an input file. Unknown keys, NaN, infinity and text for a number are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, strict=True, defer_build=True)


SchemaType = TypeVar("SchemaType", bound=Schema)

_BOUND_WORDS = {
    "greater_than": "above",
    "greater_than_equal": "at least",
    "less_than": "below",
    "less_than_equal": "at most",
}
_TYPE_WORDS = {
    "float_type": "a number",
    "int_type": "an integer",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list in [ ]",
    "dict_type": "a table",
    "model_type": "a table",
    "finite_number": "a finite number",
}


def validate(schema: type[SchemaType], data: object, source: object, within: str = "") -> SchemaType:
    """The data as a schema, or an InputError that names ``source`` and each faulty key below ``within``."""
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        # A mistyped key is the cause of the missing one, so it comes first.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        lines = [f"{source}: {_describe(schema, fault, within)}" for fault in faults[:MAX_ERRORS_SHOWN]]
        raise InputError("\n".join(dict.fromkeys(lines))) from error


def dotted(location: Sequence[str | int]) -> str:
    """A place in a file as ``route.legs[2].distance``. Lists count from 1."""
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in location)
    return "".join(steps).removeprefix(".")


def _describe(schema: type[Schema], fault: ErrorDetails, within: str) -> str:
    place = dotted([within, *fault["loc"]] if within else fault["loc"])
    kind, given, context = fault["type"], fault["input"], fault.get("ctx", {})
    shown = "a table" if isinstance(given, dict) else repr(given)[:60]
    if kind == "extra_forbidden":
        keys = _keys_at(schema, fault["loc"][:-1])
        return f"{place} is not a known key. {suggestion(str(fault['loc'][-1]), keys)}"
    if kind == "missing":
        return f"{place} is missing."
    if kind in _BOUND_WORDS:
        return f"{place} is {shown}, and must be {_BOUND_WORDS[kind]} {next(iter(context.values())):g}."
    if kind in _TYPE_WORDS:
        return f"{place} is {shown}, and must be {_TYPE_WORDS[kind]}."
    if kind == "literal_error":
        return f"{place} is {shown}, and must be {context['expected']}."
    cause = str(context["error"]) if kind == "value_error" else fault["msg"]
    return f"{place + ': ' if place else ''}{cause.rstrip('.')}{'' if cause.endswith('?') else '.'}"


def _keys_at(annotation: Any, location: Sequence[str | int]) -> list[str]:
    """The keys that a schema allows at a place."""
    for table in _tables_in(annotation):
        members = _members(table)
        # List indices and the user's own names for entries are steps that no schema declares.
        step = next((index for index, key in enumerate(location) if key in members), None)
        return list(members) if step is None else _keys_at(members[str(location[step])], location[step + 1 :])
    return []


def _tables_in(annotation: Any) -> Iterator[type]:
    if isinstance(annotation, type) and (issubclass(annotation, BaseModel) or dataclasses.is_dataclass(annotation)):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)


def _members(table: type) -> dict[str, Any]:
    if issubclass(table, BaseModel):
        return {member.alias or name: member.annotation for name, member in table.model_fields.items()}
    return get_type_hints(table)
