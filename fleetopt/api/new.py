"""Copy a packaged example to edit."""

from dataclasses import dataclass, field
from pathlib import Path

from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.results import Result
from fleetopt.io import examples
from fleetopt.io.output import write_files


@dataclass(frozen=True)
class Example:
    name: str
    kind: str
    command: str
    """The command to try it with."""
    description: str


@dataclass(frozen=True, kw_only=True)
class NewResult(Result):
    examples: list[Example]
    files: list[Path] = field(default_factory=list)


def new(example: str | None = None, folder: str | Path | None = None) -> NewResult:
    """Copy an example's files into a folder (by default one of its name). With no example, list them."""
    if example is None:
        return NewResult(examples=[_describe(name) for name in examples.names()])
    if example not in examples.names():
        raise InputError(f"{example} is not an example. {suggestion(example, examples.names())}")
    target = Path(example if folder is None else folder)
    files = {path.name: path.read_bytes() for path in sorted((examples.FOLDER / example).iterdir())}
    for name in files:
        if (target / name).exists():
            raise InputError(f"{target / name} exists already, and was left as it is. Choose another folder.")
    write_files(target, files)
    return NewResult(examples=[_describe(example)], files=[target / name for name in files])


def _describe(name: str) -> Example:
    """An example's first line says what it is."""
    main = next(path for kind in examples.KINDS if (path := examples.FOLDER / name / f"{kind}.toml").exists())
    return Example(
        name, main.stem, examples.KINDS[main.stem], main.read_text(encoding="utf-8").splitlines()[0].lstrip("# ")
    )
