"""TOML text to values, with the likely cure for a slip."""

import re
import tomllib
from typing import Any

from fleetopt.core import limits
from fleetopt.core.errors import InputError


def parse_value(text: str) -> object:
    """A value typed on the command line: as TOML reads it, or else as plain text."""
    try:
        return parse_toml(f"value = {text}", "--set")["value"]
    except InputError:
        return text.strip()


def parse_toml(text: str, source: object) -> dict[str, Any]:
    # The parser's time grows with the square of a dotted key's length, so that is checked first.
    if re.search(rf"""(?m)^[\[ \t]*+(?:[\w"' \t-]++\.){{{limits.TOML_NESTING},}}""", text):
        raise InputError(f"{source}: a key nests more than {limits.TOML_NESTING} deep.")
    try:
        return tomllib.loads(text)
    except RecursionError as error:
        raise InputError(f"{source}: tables and lists nest more than {limits.TOML_NESTING} deep.") from error
    except ValueError as error:
        raise InputError(f"{source}: this is not valid TOML: {error}.{_hint(text, str(error))}") from error


def _hint(text: str, message: str) -> str:
    """The likely cure for the slips that people make in the line that the parser names."""
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    if re.search(r"=\s*-?\d+,\d", line):
        return " Write numbers with a decimal point and no thousands separator."
    if re.search("[“”„‘’]", line):
        return ' Write text in straight quotes (").'
    if "\\" in line:
        return " Write a path with forward slashes, or in single quotes."
    return ""
