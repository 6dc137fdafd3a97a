"""Which way a centre or a trim is counted: as a title or a heading says in words, or as a letter beside each number."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

_PLUS = r"\+ ?ve\b|\bpositive\b|\bpos\b\.?|\bplus\b|\+(?![\d.,]*\d)"
_MINUS = r"[-−–] ?ve\b|\bnegative\b|\bneg\b\.?|\bminus\b|(?<=\()[-−–](?=\))|[-−–](?= ?=)"
_DASH = r"(?<!\w)[-−–](?![\d.,]*\d)"
"""A minus sign, or only punctuation."""
AMIDSHIPS = r"(?:(?:from|of|about) )?(?:a?mid-?ships?|⊗)"
_ORIGIN = r"(?:a?mid-?ships?|a\.?p\.?|f\.?p\.?|c\.?l\.?|cent(?:re|er) ?line|(?:the )?origin)"
_BETWEEN = (
    r"(?:[\s=:()\"'_]|\b(?:values?|signs?|is|are|when|if|means?|indicates?|denotes?|to|towards?|by|the|for|measured|"
    rf"counted|taken|as|trim|direction|side|(?:of|from) {_ORIGIN})(?![a-z])){{0,16}}"
)
_SUBJECT = re.compile(r"(?i)(?<![a-z])(l\.?c\.?[bfg]|t\.?c\.?g|trim|cent(?:re|er)s?|longitudinal|heel|list|shear)")


@dataclass(frozen=True)
class Axis:
    """The words and letters of the side that fleetopt counts as positive, and of the other side."""

    positive: str
    negative: str
    letters: tuple[str, str]
    subjects: tuple[str, ...]
    """How the words begin that make a statement one about this axis."""
    name: str

    def side(self, word: str) -> int | None:
        """1 or −1 for a side's word or letter, and 0 for the middle. None for any other text."""
        word = re.sub(r"^(?:by |to )(?:the )?", "", word.casefold().strip(" .()[]"))
        for sign, words, letter in zip((1, -1), (self.positive, self.negative), self.letters, strict=True):
            if word == letter or re.fullmatch(words, word):
                return sign
        return 0 if word in ("c", "cl", "centre", "center") else None

    def of_heading(self, heading: str) -> set[int]:
        """The signs that a heading gives to its numbers, as do "LCB (+ aft)" and "TCG stbd"."""
        heading = self._letter_pair.sub("", heading)
        if statements := self._statements(heading, letters=True):
            return {sign for _, sign in statements}
        return {self.side(word) or 0 for word in re.findall(self._words, heading, re.I)}

    def of_title(self, title: str, name: str) -> set[int]:
        """The signs that a title gives to the column ``name``. A statement that names it outweighs a general one."""
        own: set[int] = set()
        general: set[int] = set()
        for line in title.splitlines():
            start, subjects = 0, list[str]()
            for match, sign in self._statements(line) or self._measured(line):
                # A statement is about what was named since the last one, or else about the same as the last.
                named = _SUBJECT.findall(line[start : match.end()])
                start, subjects = match.end(), [each.replace(".", "").lower() for each in named] or subjects
                # Of the statements that name nothing, only those such as "+ by the stern" are about trim.
                unnamed = not subjects and (name == "trim") == bool(re.search(r"(?i)\bby\b", match[0]))
                if name in subjects:
                    own.add(sign)
                elif unnamed or any(each.startswith(self.subjects) for each in subjects):
                    general.add(sign)
        return own or general

    def without(self, heading: str) -> str:
        """A heading less what it says of direction."""
        heading = self.without_statements(self._letter_pair.sub(" ", heading), letters=True)
        return re.sub(rf"(?:\b(?:by|to) (?:the )?)?{self._words}\.?", " ", heading, flags=re.I)

    def without_statements(self, line: str, letters: bool = False) -> str:
        for match, _ in self._statements(line, letters):
            line = line.replace(match[0], " " + " ".join(re.findall(r"(?i)[()]|trim", match[0])) + " ")
        return line

    @cached_property
    def _words(self) -> str:
        """The aft perpendicular, and "from aft", are places and not directions."""
        sides = rf"(?<![a-z])(?<!from )(?<!from the )(?:{self.positive}|{self.negative})(?![a-z])"
        return sides + r"(?!\.? (?:perp|end|peak|draught|draft))"

    @cached_property
    def _letter_pair(self) -> re.Pattern[str]:
        one, other = self.letters
        return re.compile(rf"(?i)\b(?:{one}/{other}|{other}/{one})\b")

    def _statements(self, line: str, letters: bool = False) -> list[tuple[re.Match[str], int]]:
        """Signs pair up differently in "+ fwd − aft" and "fwd + aft −". The order that explains more is taken."""
        if not re.search(rf"(?i){_PLUS}|{_MINUS}|{_DASH}", line):
            return []
        sign = rf"(?:(?P<plus>{_PLUS})|{_MINUS}|(?P<dash>{_DASH}))"
        side = rf"(?P<side>{self._words}" + rf"|\b[{''.join(self.letters)}]\b" * letters + ")"
        orders = [list(re.finditer(each, line, re.I)) for each in (sign + _BETWEEN + side, side + _BETWEEN + sign)]
        merits = [(sum(not match["dash"] for match in each), len(each)) for each in orders]
        found = [match for each, merit in zip(orders, merits, strict=True) if merit == max(merits) for match in each]
        if not max(merits)[0]:
            found = [match for match in found if line.count("(", 0, match.end()) > line.count(")", 0, match.end())]
        found.sort(key=re.Match.start)
        return [(match, (self.side(match["side"]) or 0) * (1 if match["plus"] else -1)) for match in found]

    def _measured(self, line: str) -> list[tuple[re.Match[str], int]]:
        """As in "LCB is measured aft of amidships"."""
        found = re.finditer(rf"(?i)({self._words}) (?:of|from) {_ORIGIN}(?![a-z])", line)
        return [
            (match, self.side(match[1]) or 0)
            for match in found
            if _SUBJECT.search(line) and not re.search(r"\d ?\w{0,6} $", line[: match.start()])
        ]


_FORWARD, _AFT = r"forwards?|fwd|for'?d|fore|ahead|bow|head|stem", r"aft|aftwards?|abaft|astern|stern"
ALONG = Axis(_FORWARD, _AFT, ("f", "a"), ("lc", "cent", "longitudinal"), "forward")
ACROSS = Axis("port|portside|ps", "starboard|starb|stbd|stb|sb", ("p", "s"), ("tc", "cent"), "to port")
TRIM = Axis(_FORWARD, _AFT, ("f", "a"), ("trim",), "by the bow")
AXES = {"lcg": ALONG, "lcb": ALONG, "lcf": ALONG, "tcg": ACROSS, "trim": TRIM}
"""By the name of the field."""


def split_side(cell: str | float, axis: Axis) -> tuple[str | float, int | None]:
    """A cell such as "1.5 A" as its number and its side. Any other comes back as it is."""
    if isinstance(cell, str) and len(cell) < 40:
        after = re.fullmatch(r"(?P<number>.*\d(?: ?(?:[cm]?m|ft)\b)?) ?(?P<side>\D+)", cell)
        parts = after or re.fullmatch(r"(?P<side>[^\W\d]+\.?) ?(?P<number>\d.*)", cell)
        if parts and (side := axis.side(parts["side"])) is not None:
            return parts["number"], side
    return cell, None


def is_side_column(cells: Sequence[str | float], axis: Axis) -> bool:
    sides = [axis.side(str(cell)) for cell in set(cells) - {"", "-"}]
    return any(sides) and None not in sides
