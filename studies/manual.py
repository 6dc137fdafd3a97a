"""Run the manual's pages, and rewrite the output that they print: ``python studies/manual.py [PAGE ...]``.

A ``text`` block straight after a ``sh`` or ``python`` block is that block's standard output. A line of ``...`` stands
for lines that are left out, and ``...`` within a line for any text. The output may also go on before and after.
"""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

DOCS = Path(__file__).parents[1] / "docs"
GAP = "..."
NEXT_BLOCK = "\f"
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "COLUMNS": "110",
    "PYTHONIOENCODING": "utf-8",
}


class Block(NamedTuple):
    kind: str
    code: str
    shown: str | None
    """The output that the page prints under it."""
    span: tuple[int, int]
    """Where that stands in the page."""


def blocks(page: Path) -> list[Block]:
    pattern = r"^```(sh|python)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?"
    return [Block(*each.groups(), each.span(3)) for each in re.finditer(pattern, page.read_text("utf-8"), re.M | re.S)]


def output(command: list[str], folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise RuntimeError(f"{command[-1]}\nended with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout.replace(f"{folder.resolve()}{os.sep}", "")


def run(page: Path, folder: Path) -> Iterator[tuple[Block, str]]:
    """Each block with what it prints. The commands run first, and then the Python blocks as one script."""
    found = blocks(page)
    yield from ((each, output(["sh", "-e", "-c", each.code], folder)) for each in found if each.kind == "sh")
    if python := [each for each in found if each.kind == "python"]:
        script = f"print(end={NEXT_BLOCK!r})\n".join(each.code for each in python)
        yield from zip(python, output([sys.executable, "-c", script], folder).split(NEXT_BLOCK), strict=True)


def refreshed(shown: str, printed: str) -> str:
    """The same passages of what is really printed, or all if none is shown. A true block is unchanged."""
    lines = [line.rstrip() for line in printed.splitlines()]
    if shown.strip() in ("", GAP):
        return "\n".join(lines).strip("\n") + "\n"
    passages, start = [], 0
    for text in re.split(rf"^{re.escape(GAP)}\n", shown, flags=re.M):
        if passage := text.splitlines():
            start = max(range(start, len(lines)), key=lambda at: _likeness(passage, lines[at:]), default=len(lines))
            passage = [old if _fits(old, new) else new for old, new in zip(passage, lines[start:], strict=False)]
            start += len(passage)
        passages.append("".join(f"{line}\n" for line in passage))
    return f"{GAP}\n".join(passages)


def _fits(shown: str, line: str) -> bool:
    return bool(re.fullmatch(".*".join(map(re.escape, shown.split(GAP))), line))


def _likeness(passage: list[str], lines: list[str]) -> float:
    """Figures count for little, since they are what changes."""

    def words(line: str) -> list[str]:
        return re.sub(r"[-+]?\d[\d.,]*", "0", line).split()

    pairs = zip(passage, lines, strict=False)
    return sum(1.1 if _fits(old, new) else SequenceMatcher(None, words(old), words(new)).ratio() for old, new in pairs)


def rewrite(page: Path, folder: Path) -> None:
    outputs = [(block, printed) for block, printed in run(page, folder) if block.shown is not None]
    text = page.read_text("utf-8")
    for block, printed in sorted(outputs, key=lambda each: each[0].span, reverse=True):
        text = text[: block.span[0]] + refreshed(block.shown, printed) + text[block.span[1] :]
    page.write_text(text, "utf-8")


def main(*names: str) -> None:
    for page in [DOCS / f"{Path(name).stem}.md" for name in names] or sorted(DOCS.glob("*.md")):
        if any(block.shown is not None for block in blocks(page)):
            print(page.name, flush=True)
            with TemporaryDirectory() as folder:
                rewrite(page, Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
