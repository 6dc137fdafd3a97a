"""TOML input files: finding them, parsing them, and changing their keys from the command line."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.core.schema import SchemaType, dotted, validate
from fleetopt.core.toml_text import parse_toml
from fleetopt.core.version import FORMAT
from fleetopt.io import examples
from fleetopt.io.text import read_text

Settings = Mapping[str, object]
"""Values by dotted key, as ``--set`` gives them: ``{"economics.fuel_price": 700, "cargo[2].freight": 5}``."""


@dataclass
class Document:
    """A parsed input file, with the files that it led to and the notes made in reading them."""

    path: Path
    data: dict[str, Any]
    inputs: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def parse(self, schema: type[SchemaType]) -> SchemaType:
        return validate(schema, self.data, self.path)

    def linked(self, name: str) -> Path:
        """A file that this one names, relative to its folder and with either slash."""
        path = self.path.parent / name.replace("\\", "/")
        self.inputs.append(path)
        return path

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}: {message}")

    def with_settings(self, settings: Settings | None) -> "Document":
        data = self._copied(self.data)
        for key, value in (settings or {}).items():
            self._assign(data, key, value)
        changed = Document(self.path, data, list(self.inputs), list(self.warnings))
        changed._check_values(data, ())
        return changed

    def _copied(self, value: Any, depth: int = 0) -> Any:
        """In the types that TOML has, so that a script may give tuples, paths and numpy's numbers."""
        if depth > limits.TOML_NESTING:
            raise self.error(f"tables and lists nest more than {limits.TOML_NESTING} deep.")
        if isinstance(value, Mapping):
            return {key: self._copied(each, depth + 1) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [self._copied(each, depth + 1) for each in value]
        return str(value) if isinstance(value, Path) else value.tolist() if hasattr(value, "tolist") else value

    def _assign(self, data: dict[str, Any], key: str, value: object) -> None:
        steps = re.sub(r"\[(\d+)\]", r".\1", key).split(".")
        if not all(steps) or len(steps) > limits.TOML_NESTING:
            raise self.error(f'"{key}" cannot be set: write a key such as economics.fuel_price.')
        holder: Any = data
        for depth, step in enumerate(steps):
            place: Any = step
            if isinstance(holder, list):
                if not (step.isdecimal() and len(step) < 10 and 1 <= int(step) <= len(holder)):
                    name = ".".join(steps[:depth])
                    raise self.error(f"{key} cannot be set: {name} runs from {name}[1] to [{len(holder)}].")
                place = int(step) - 1
            elif not isinstance(holder, dict):
                raise self.error(f"{key} cannot be set: {'.'.join(steps[:depth])} is a value, not a table.")
            if depth == len(steps) - 1:
                holder[place] = self._copied(value, depth + 1)
            else:
                holder = holder[place] if isinstance(holder, list) else holder.setdefault(step, {})

    def _check_values(self, value: object, location: tuple[str | int, ...]) -> None:
        if isinstance(value, dict | list):
            for key, item in value.items() if isinstance(value, dict) else enumerate(value):
                self._check_values(item, (*location, key))
        elif isinstance(value, float) and not math.isfinite(value):
            raise self.error(f"{dotted(location)} is {value}, and must be a finite number.")
        elif isinstance(value, int | float) and abs(value) > limits.NUMBER_SIZE:
            raise self.error(f"{dotted(location)} is larger than the limit of {limits.NUMBER_SIZE:g}.")


def read_document(source: str | Path, kind: str, settings: Settings | None = None) -> Document:
    """Read a study, ship, voyage or vessel file, or the packaged example of that name."""
    path = examples.locate(source, f"{kind}.toml")
    warnings: list[str] = []
    return checked_document(path, parse_toml(read_text(path, limits.TOML_BYTES, warnings), path), settings, warnings)


def checked_document(
    path: Path, data: dict[str, Any], settings: Settings | None, warnings: list[str] | None = None
) -> Document:
    """A document of a format that this release reads. The ``format`` key is taken out of its data."""
    document = Document(path, data, [path], warnings or [])
    document = document.with_settings(settings)
    version = document.data.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise document.error(f"format is {version!r}, and must be {FORMAT}.")
    if version > FORMAT:
        raise document.error(
            f"the file has format {version}, and this release reads up to format {FORMAT}. Upgrade fleetopt."
        )
    return document


def is_voyage(path: Path) -> bool:
    """For a file that should describe a ship: whether it does so as a voyage."""
    keys = read_document(path, "ship").data.keys() if path.suffix.lower() == ".toml" else {}.keys()
    if "variables" in keys:
        raise InputError(f"{path}: this is a study. `fleetopt optimise --out` writes the files of its best ship.")
    return bool(keys & {"cargo", "vessel", "ship"})
