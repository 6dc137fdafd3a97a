"""The sliders, switches and menus. They show a user's choices, and report each change."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from bokeh.models import Column, InlineStyleSheet, Row
from bokeh.models.widgets import CheckboxGroup, Select, Slider, TextInput

from fleetopt.explorer import panels
from fleetopt.explorer.choices import NO_AXIS, Choices, Span, Subject, rule_name
from fleetopt.explorer.dials import Dial, first_shown

Change = Callable[[Choices], Choices]
"""It raises InputError for a bad value."""
Listen = Callable[[Any, str, Callable[[Choices, Any], Choices]], None]
_BOX_STYLE = ".bk-input { min-height: 0; padding: 0 3px; text-align: right; font-size: 12px; }"
_RULES_STYLE = ".bk-input-group.bk-inline { flex-wrap: wrap; gap: 0 10px; } label { margin: 0 !important; }"


class Controls:
    def __init__(self, subject: Subject, on_change: Callable[[Change], None]) -> None:
        self._subject, self._on_change, self._showing = subject, on_change, False
        self._variables = {
            name: _Slider(dial, self._listen, subject.with_variable) for name, dial in subject.variables.items()
        }
        self._settings: dict[str, _Slider] = {}
        self._setting_rows = Column(sizing_mode="stretch_width")
        for key in first_shown(subject.settings):
            self._add_slider(key)
        self._entries = subject.rule_sets
        self._rules = CheckboxGroup(
            name="rules",
            labels=[rule_name(each) for each in self._entries],
            inline=True,
            margin=0,
            sizing_mode="stretch_width",
            stylesheets=[InlineStyleSheet(css=_RULES_STYLE)],
        )
        self._listen(self._rules, "active", self._with_rules)
        options: Any = [(name, dial.title) for name, dial in subject.variables.items()]
        self.axes = {
            axis: Select(name=axis, title=title, options=options, width=150, margin=(0, 8, 0, 0))
            for axis, title in (("x", "Across"), ("y", "Upwards"))
        }
        for axis, menu in self.axes.items():
            menu.visible = len(options) > 1
            self._listen(menu, "value", partial(self._with_axis, axis))
        sections: list[Any] = [_heading("Rule sets"), self._rules] if self._entries else []
        sections += [_heading("Design"), *(each.row for each in self._variables.values())]
        sections += [_heading("Prices and limits"), self._setting_rows, self._menu_of_settings()]
        self.layout = Column(children=sections, name="controls", sizing_mode="stretch_width")

    def show(self, choices: Choices) -> None:
        self._showing = True
        try:
            for name, slider in self._variables.items():
                slider.show(choices.design[name], self._subject.span(choices, name))
            for key, slider in self._settings.items():
                slider.show(choices.settings.get(key, slider.dial.value), (slider.dial.low, slider.dial.high))
            self._rules.active = [index for index, each in enumerate(self._entries) if each in choices.rules]
            self.axes["x"].value, self.axes["y"].value = choices.x, choices.y
        finally:
            self._showing = False

    def _listen(self, widget: Any, name: str, change: Callable[[Choices, Any], Choices]) -> None:
        """Bokeh also calls back for what ``show`` sets, which is no change of the user's."""

        def changed(attr: str, old: Any, new: Any) -> None:
            if not self._showing:
                self._on_change(lambda choices: change(choices, new))

        widget.on_change(name, changed)

    def _with_rules(self, choices: Choices, active: list[int]) -> Choices:
        return replace(choices, rules=tuple(each for index, each in enumerate(self._entries) if index in active))

    def _with_axis(self, axis: str, choices: Choices, name: str) -> Choices:
        """Choosing the other axis's variable swaps the two."""
        if name not in self._variables or choices.y == NO_AXIS:
            return choices
        if name in (choices.x, choices.y):
            x, y = choices.y, choices.x
        else:
            x, y = (name, choices.y) if axis == "x" else (choices.x, name)
        return replace(choices, x=x, y=y, window=None)

    def _add_slider(self, key: str) -> None:
        if key in self._subject.settings and key not in self._settings:
            self._settings[key] = _Slider(self._subject.settings[key], self._listen, self._subject.with_setting)
            self._setting_rows.children = [each.row for each in self._settings.values()]

    def _menu_of_settings(self) -> Select:
        groups: Any = defaultdict(list, {"": [("", "Add a slider…")]})
        for key in self._subject.settings:
            groups[key.split(".")[0]].append((key, key))
        menu = Select(name="more", options=dict(groups), value="", margin=(8, 0), sizing_mode="stretch_width")

        def chosen(attr: str, old: str, new: str) -> None:
            self._add_slider(new)
            menu.value = ""

        menu.on_change("value", chosen)
        return menu


class _Slider:
    """With a box to type in. Its label stands apart, because a slider's own title is markup if it holds TeX."""

    def __init__(self, dial: Dial, listen: Listen, change: Callable[[Choices, str, float], Choices]) -> None:
        self.dial, label = dial, panels.panel()
        label.update(text=panels.note(dial.title, "label"), width=124, sizing_mode=None, align="center")
        self._box = TextInput(name=dial.key, value=_typed(dial.value), width=66, height=20, margin=0, align="center")
        self._box.stylesheets = [InlineStyleSheet(css=_BOX_STYLE)]
        self._slider = Slider(start=dial.low, end=dial.high, value=dial.value, step=dial.step, align="center")
        self._slider.update(show_value=False, tooltips=False, margin=(0, 10), width=100)
        self.row = Row(children=[label, self._slider, self._box], margin=(1, 0))
        self.row.html_attributes = {"data-key": dial.key}
        listen(self._box, "value", lambda choices, text: change(choices, dial.key, dial.parse(text)))
        listen(self._slider, "value", lambda choices, value: change(choices, dial.key, dial.parse(f"{value:.12g}")))

    def show(self, value: float, span: Span) -> None:
        self._box.value = _typed(value)
        if (low := min(span[0], value)) < (high := max(span[1], value)):
            self._slider.update(start=low, end=high)
        if f"{self._slider.value:.12g}" != f"{value:.12g}":  # An echo would pull at the hand that drags it.
            self._slider.value = value


def _typed(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:.6g}"


def _heading(text: str) -> Any:
    heading = panels.panel()
    heading.text = f"<h3>{text}</h3>"
    return heading
