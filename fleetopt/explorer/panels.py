"""The page's text and tables, as HTML in which a user's words stay text."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from bokeh.models import InlineStyleSheet
from bokeh.models.widgets import Div
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from fleetopt.api.study import Trial
from fleetopt.core.words import amount, listed, number
from fleetopt.explorer.choices import Choices, Subject, rule_name
from fleetopt.explorer.dials import words
from fleetopt.explorer.drawing import arrangement, gz_curves
from fleetopt.explorer.region import Region, label_of

COLOURS = ("#0072B2", "#D55E00", "#B0508A", "#007A59", "#A87400", "#222222", "#3A9AD0", "#6B4FBB")
"""Okabe and Ito's, darkened where they must serve for text."""
AT_LIMIT = 1e-4
"""A margin under this holds the design."""
MAX_LIMITS_SHOWN = 5
_SENSES = {"min": "≥", "max": "≤", "equal": "="}


def template(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text("utf-8")


_ENVIRONMENT = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
_MACROS: Any = _ENVIRONMENT.from_string(template("panels.html"), {"colours": COLOURS}).module
_STYLE = template("panels.css")


@dataclass(frozen=True)
class Pin:
    choices: Choices
    trial: Trial


def panel(name: str | None = None) -> Div:
    """For this module's HTML. Bokeh would set what lies between two ``$$`` as mathematics, and as markup."""
    style = InlineStyleSheet(css=_STYLE)
    return Div(name=name, disable_math=True, sizing_mode="stretch_width", margin=0, stylesheets=[style])


def note(text: str, kind: str = "") -> str:
    return str(_MACROS.note(text, kind))


def short_amount(value: float, unit: str, step: float | None = None) -> str:
    """Millions as M. With a ``step``, it has the digits that tell values so far apart."""
    if not math.isfinite(value):
        return "-"
    size = 1e6 if abs(value) >= 1e6 else 1.0
    digits = None if step is None else max(-math.floor(math.log10(step / size) + 1e-9), 0)
    if size == 1:
        return amount(value, unit, digits)
    figure = number(value / size, digits)
    return amount(value / size, unit, digits).replace(figure.lstrip("-"), f"{figure.lstrip('-')} M", 1)


def map_key(subject: Subject, region: Region, colours: Mapping[str, str], is_fine: bool) -> str:
    outline, problem = subject.outline, ""
    if broken := region.broken_everywhere:
        names = listed([*broken[:4], *[f"{len(broken) - 4} more"] * (len(broken) > 4)])
        problem = f"Broken all over this map: {names}. Move another variable, or optimise."
    elif not region.has_area:
        problem = "No area is feasible here: at most a point or a line is. Choose other axes, or move a slider."
    quality = ("Approximate map" if outline.has_ship else "Map") + (", fine grid" if is_fine else ", coarse grid")
    objective = words(outline.quantities[outline.objective].label)
    return str(_MACROS.key(colours, objective, outline.sense, quality, problem))


def design(subject: Subject, trial: Trial, title: str, axes: tuple[str, str], drawing: Markup) -> str:
    """``drawing`` is her arrangement or, until she is verified, the one before."""
    outline, money = subject.outline, _money(subject, trial)
    broken = sorted((each for each in trial.constraints if not each.passed), key=lambda each: each.margin)
    holding = [each for each in trial.constraints if each.passed and each.margin < AT_LIMIT]
    others = [name for name in trial.quantities if name not in (*money, outline.objective)]
    fractions = [each.label for name, each in subject.variables.items() if each.integer and trial.design[name] % 1]
    return str(
        _MACROS.design(
            title=title,
            place=[_figure(subject, trial, name) for name in axes if name],
            objective=_figure(subject, trial, outline.objective),
            approximate=trial.approximate,
            has_ship=outline.has_ship,
            fractions=listed(fractions),
            broken=[_limit(each) for each in broken],
            holding=[label_of(each.id, each.label, each.source) for each in holding],
            shown=MAX_LIMITS_SHOWN,
            drawing=drawing,
            gz=gz_curves(trial) if trial.conditions else None,
            conditions=[_condition(name, trial) for name in trial.conditions],
            money=[_figure(subject, trial, name) for name in money],
            others=[] if trial.approximate else [_figure(subject, trial, name) for name in others],  # Some are slow.
            warnings=trial.warnings,
        )
    )


def drawing(trial: Trial) -> Markup:
    return Markup(_MACROS.arrangement(**arrangement(trial.ship)) if trial.conditions else "")


def comparison(subject: Subject, pins: Mapping[str, Pin]) -> str:
    if not pins:
        return note(
            "Pin a design to compare it with others, under the same prices and rules or different ones.", "hint"
        )
    trials = [each.trial for each in pins.values()]
    names = dict.fromkeys([subject.outline.objective, *subject.variables, *_money(subject, trials[0])])
    rows = [("verdict", [_verdict(each) for each in trials])]
    if subject.outline.has_ship:
        rows.append(("rules", [", ".join(map(rule_name, each.choices.rules)) or "none" for each in pins.values()]))
    for key in dict.fromkeys(key for each in pins.values() for key in each.choices.settings):
        dial = subject.settings[key]
        rows.append(
            (dial.label, [amount(each.choices.settings.get(key, dial.value), dial.unit) for each in pins.values()])
        )
    for name in names:
        figures = [_figure(subject, each, name) for each in trials]
        rows.append((figures[0][0], [text for _, text in figures]))
    return str(_MACROS.comparison(list(pins), rows))


def _verdict(trial: Trial) -> str:
    count = sum(not each.passed for each in trial.constraints)
    return f"breaks {count} limit{'s' * (count > 1)}" if count else "feasible"


def _money(subject: Subject, trial: Trial) -> list[str]:
    """The quantities that are in a currency, and the returns on it."""
    signs, outline = [each for each in (subject.currency, "$", "£", "€", "¥") if each], subject.outline
    return [
        name
        for name in trial.quantities
        if name != outline.objective
        and (name in ("irr", "npvi") or outline.quantities[name].unit.split("/")[0] in signs)
    ]


def _figure(subject: Subject, trial: Trial, name: str) -> tuple[str, str]:
    described, value = (
        subject.outline.quantities[name],
        (trial.design if name in trial.design else trial.quantities)[name],
    )
    if described.label == "IRR":
        return described.label, short_amount(100 * value, "%")
    return words(described.label), short_amount(value, described.unit)


def _limit(verdict: Any) -> tuple[str, str, str]:
    """With digits enough to tell the value from the limit."""
    value, limit = (short_amount(each, verdict.unit) for each in (verdict.value, verdict.limit))
    if value == limit and 0 < (gap := abs(verdict.value - verdict.limit)) < math.inf:
        value, limit = (short_amount(each, verdict.unit, gap) for each in (verdict.value, verdict.limit))
    return label_of(verdict.id, verdict.label, verdict.source), value, f"{_SENSES[verdict.sense]} {limit}"


def _condition(name: str, trial: Trial) -> tuple[str, str, str, bool]:
    afloat = trial.conditions[name]
    draught, gm = (float(np.ravel(each)[0]) for each in (afloat.position.draught, afloat.gm))
    passed = all(each.passed for each in trial.constraints if each.id.startswith(f"{name}."))
    return afloat.condition.title or name, short_amount(draught, "m", 0.01), short_amount(gm, "m", 0.01), passed
