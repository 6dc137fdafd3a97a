"""The packaged examples: a folder each, whose main file is named after its kind."""

from pathlib import Path

from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.example_list import Example
from fleetopt.io.output import write_files

KINDS = {"study": "optimise", "voyage": "load", "vessel": "capacity", "ship": "check"}
"""Each with the command that it is first meant for. An example with two such files is of the earlier kind."""

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the examples inside the package; a checkout has them in studies/.
FOLDER = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "studies" / "examples"


def names(file_name: str = "*.toml") -> list[str]:
    """The examples that have a file of this name."""
    return sorted({path.parent.name for path in FOLDER.glob(f"*/{file_name}")})


def locate(source: str | Path, *file_names: str) -> Path:
    """The file that a user means: a file, or the first of ``file_names`` in a folder or a packaged example."""
    path = Path(source)
    try:
        for each in (path, *(path / name for name in file_names)):
            if each.is_file():
                return each
        is_folder = path.is_dir()
    except OSError as error:
        raise InputError(f"{source}: the file cannot be read: {error.strerror}.") from error
    for name in file_names:
        if str(source) in names(name):
            return FOLDER / source / name
    file_name, examples = file_names[0], names(file_names[0])
    if is_folder:
        raise InputError(f"{source}: this folder holds no {file_name}.")
    if str(source) in names():
        raise InputError(f"{source}: this example has no {file_name}. These have one: {', '.join(examples)}.")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{source}: there is no such file.")
    raise InputError(f"{source}: there is no such file or example. {suggestion(str(source), examples)}")


def copy(name: str, folder: Path) -> list[Path]:
    if name not in names():
        raise InputError(f"{name} is not an example. {suggestion(name, names())}")
    files = {path.name: path.read_bytes() for path in sorted((FOLDER / name).iterdir())}
    for path in (folder / each for each in files):
        if path.exists():
            raise InputError(f"{path} exists already, and was left as it is. Choose another folder.")
    write_files(folder, files)
    return [folder / each for each in files]


def describe(name: str) -> Example:
    """An example's first line says what it is."""
    main = next(path for kind in KINDS if (path := FOLDER / name / f"{kind}.toml").exists())
    return Example(name, main.stem, KINDS[main.stem], main.read_text(encoding="utf-8").splitlines()[0].lstrip("# "))
