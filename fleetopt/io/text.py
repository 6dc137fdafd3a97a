"""Files to bytes and text, whatever encoding they were saved in."""

import codecs
from pathlib import Path

from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine

_MARKED_ENCODINGS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(path: Path, maximum: int) -> bytes:
    """The content of a file of at most ``maximum`` bytes."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, and a file is needed.")
        if not path.is_file():
            raise InputError(f"{path}: there is no such file.")
        if (size := path.stat().st_size) > maximum:
            raise InputError(f"{path}: the file has {size:,} bytes, and the limit is {maximum:,}.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read: {error.strerror}.") from error


def read_text(path: Path, maximum: int, warnings: list[str] | None = None) -> str:
    """The text of a file, with ``\\n`` for line ends. A guess at a code page is added to ``warnings``."""
    return decode(read_bytes(path, maximum), path, warnings)


def decode(content: bytes, path: Path, warnings: list[str] | None = None) -> str:
    """As ``read_text``, for content that is already read."""
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or content.startswith(codecs.BOM_UTF8):
            raise InputError(f"{path}: the {encoding.upper()} text is damaged at byte {error.start}.") from error
        # No code page says which it is. Numbers and keys are the same in all of them; only names can differ.
        text = content.decode("cp1252", errors="backslashreplace")
        if warnings is not None:
            warnings.append(
                Routine(f"{path} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.")
            )
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8"
