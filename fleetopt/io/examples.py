"""The packaged examples: a folder each, whose main file is named after its kind."""

from pathlib import Path

from fleetopt.core.errors import InputError, suggestion

KINDS = {"study": "optimise", "voyage": "load", "vessel": "capacity", "ship": "check"}
"""Each with the command that it is first meant for. An example with two such files is of the earlier kind."""

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the examples inside the package; a checkout has them in studies/.
FOLDER = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "studies" / "examples"


def names(file_name: str = "*.toml") -> list[str]:
    """The examples that have a file of this name."""
    return sorted({path.parent.name for path in FOLDER.glob(f"*/{file_name}")})


def locate(source: str | Path, file_name: str) -> Path:
    """The file that a user means: a file, a folder that holds ``file_name``, or a packaged example."""
    path = Path(source)
    try:
        if path.is_file():
            return path
        if (path / file_name).is_file():
            return path / file_name
        is_folder = path.is_dir()
    except OSError as error:
        raise InputError(f"{source}: the file cannot be read: {error.strerror}.") from error
    examples = names(file_name)
    if str(source) in examples:
        return FOLDER / source / file_name
    if is_folder:
        raise InputError(f"{source}: this folder holds no {file_name}.")
    if str(source) in names():
        raise InputError(f"{source}: this example has no {file_name}. These have one: {', '.join(examples)}.")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{source}: there is no such file.")
    raise InputError(f"{source}: there is no such file or example. {suggestion(str(source), examples)}")
