"""Which lines a feasibility map draws, and how each looks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetopt.feasibility import envelopes
from fleetopt.feasibility.envelopes import Lines
from fleetopt.plot import style
from fleetopt.study.maps import Map
from fleetopt.study.rule_constraints import rule_set_names

NEAR = 0.06
"""Over the window's size: a line that passes closer than this to the optimum matters to it."""
MAX_LIMITS = 8
"""Lines that only pass near are drawn until the map has this many, besides the rule sets."""
OTHER_LIMITS, OWN_STABILITY = "Constraints", "Stability"
RULE_COLOURS = (style.BLUE, style.VERMILION, "#5E3C99", "#8C510A", style.PURPLE, style.ORANGE, style.SKY, "#808000")
_RULE_DASHES = ((0, (6, 1.5)), (0, (2.5, 1.2)), (0, (6, 1.2, 1.2, 1.2)), (0, (1, 1)), (0, (6, 1, 1, 1, 1, 1)))
_MARKS = ("", "o", "s", "^", "D", "v")


@dataclass(frozen=True)
class Contour:
    """Where one constraint is just met, or the part of that which is drawn."""

    label: str
    group: str
    """Its heading in the key."""
    lines: Lines
    look: dict[str, Any]
    edges: Lines
    """The stretches that are hatched, and drawn in full strength. Any others are faint."""
    active: bool = False
    joins: bool = False
    """Whether it is a stretch of an envelope, whose ends are marked."""
    tag: str = ""

    @property
    def number(self) -> str:
        """In brackets, since a label may be a formula."""
        return f"({self.tag})"

    @property
    def name(self) -> str:
        """Its label without the loading condition."""
        return self.label.partition(": ")[2] or self.label


def rule_look(index: int) -> dict[str, Any]:
    """A rule set keeps its colour and dash in every figure of a report, by its place in the study's rules."""
    colour, dash = RULE_COLOURS[index % len(RULE_COLOURS)], _RULE_DASHES[index % len(_RULE_DASHES)]
    return {"color": colour, "linestyle": dash, "linewidth": 2.2}


def boundary_stretch(rule_set: str, index: int, label: str, lines: Lines, active: bool = False) -> Contour:
    """The part of a rule set's boundary that one criterion makes."""
    return Contour(label, f"Boundary of {rule_set}", lines, rule_look(index), lines, active, joins=True)


def numbered(contours: Iterator[Contour]) -> list[Contour]:
    return [replace(each, tag=str(tag)) for tag, each in enumerate(contours, start=1)]


def contours_of(view: Map, all_lines: bool) -> list[Contour]:
    return numbered(_every_line(view) if all_lines else _lines_that_matter(view))


def _lines_that_matter(view: Map) -> Iterator[Contour]:
    """The limits that bound the region or pass near the optimum, and then one envelope for each rule set."""
    grid, roles = view.grid, view.roles
    limits = {row: lines for rows in _limits(view) for row, lines in envelopes.envelope(grid, rows).items()}
    deciding = {row for row in limits if roles[row].boundary or roles[row].active}
    distances = {row: _distance(view, lines) for row, lines in limits.items() if row not in deciding}
    near = sorted((row for row in distances if distances[row] < NEAR), key=distances.__getitem__)[
        : max(MAX_LIMITS - len(deciding), 0)
    ]
    for row in sorted({*deciding, *near}, key=lambda row: (roles[row].of_stability, row)):
        role, lines = roles[row], limits[row]
        look = {"color": style.INK if row in deciding else style.GREY, "linestyle": "-", "linewidth": 1.5}
        if role.of_stability:
            look |= {"color": style.BLUE, "linestyle": _RULE_DASHES[0]}
        group = OWN_STABILITY if role.of_stability else OTHER_LIMITS
        yield Contour(role.label, group, lines, look, _edges(view, row, lines), role.active)
    for index, name in enumerate(_rule_sets(view)):
        for row, lines in envelopes.envelope(grid, (row for row in roles if roles[row].rule_set == name)).items():
            yield boundary_stretch(name, index, roles[row].label, lines, roles[row].active)


def _limits(view: Map) -> list[list[int]]:
    """The rows of the constraints of no rule set. One limit in several loading conditions, such as trim, is one."""
    conditions, groups = set(view.conditions), dict[str, list[int]]()
    for row, role in view.roles.items():
        condition, _, limit = role.id.partition(".")
        if not role.rule_set:
            groups.setdefault(f".{limit}" if limit and condition in conditions else role.id, []).append(row)
    return list(groups.values())


def _rule_sets(view: Map) -> list[str]:
    found = (role.rule_set for role in view.roles.values() if role.rule_set)
    return list(dict.fromkeys([*rule_set_names(view.study), *found]))


def _distance(view: Map, lines: Lines) -> float:
    """From the optimum, over the window's size."""
    points, centre = (envelopes.in_window(view.grid, each) for each in (np.concatenate(lines), view.grid.view.place))
    return float(np.hypot(*(points - centre).T).min())


def _edges(view: Map, row: int, lines: Lines) -> Lines:
    """The stretches that bound the region. None if they are too short to see."""
    edges = envelopes.where_met(view.grid, lines, view.grid.margins.keys() - {row}) if view.feasible_fraction else []
    length = sum(np.hypot(*np.diff(envelopes.in_window(view.grid, each), axis=0).T).sum() for each in edges)
    return edges if length > NEAR / 2 else []


def _every_line(view: Map) -> Iterator[Contour]:
    """Stability has a colour for each criterion, a dash for each loading condition and a mark for each rule set."""
    roles, rule_sets = view.roles, _rule_sets(view)
    criteria: dict[str, int] = {}
    for row in sorted((row for row in view.grid.margins if row in roles), key=lambda row: roles[row].of_stability):
        role, lines = roles[row], envelopes.zero_lines(view.grid, row)
        if not lines:
            continue
        heavy = role.boundary or role.active
        look = {"color": style.INK if heavy else style.GREY, "linestyle": "-", "linewidth": 1.3 if heavy else 0.7}
        if role.of_stability:
            place = view.conditions.index(role.condition) if role.condition in view.conditions else 0
            colour = criteria.setdefault(role.id.split(".", 2)[-1], len(criteria))
            look = {
                "color": RULE_COLOURS[colour % len(RULE_COLOURS)],
                "linestyle": style.DASHES[(1 + place) % len(style.DASHES)],
                "linewidth": 2.4 if heavy else 1.4,
                "marker": _MARKS[rule_sets.index(role.rule_set) % len(_MARKS)] if role.rule_set else "",
                "markersize": 4,
            }
        yield Contour(role.label, OWN_STABILITY if role.of_stability else OTHER_LIMITS, lines, look, lines, role.active)
