"""One browser tab: what each of its events does."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from string import ascii_uppercase
from threading import Event
from typing import Any

from bokeh import events
from bokeh.document import Document
from bokeh.models import Row
from bokeh.models.widgets import Button
from markupsafe import Markup

import fleetopt
from fleetopt import InputError, Study
from fleetopt.api.study import Trial
from fleetopt.explorer import panels
from fleetopt.explorer.choices import Choices, Subject
from fleetopt.explorer.controls import Change, Controls
from fleetopt.explorer.downloads import Download, design_archive
from fleetopt.explorer.map_view import MapView
from fleetopt.explorer.opening import fitted_window, optimised, whole_window
from fleetopt.explorer.region import COARSE, FINE, Region, corrections, find_region
from fleetopt.explorer.work import Job, Lane, Update

REST = 0.12
"""Seconds for which the hand must be still before the slow stages begin."""
MAX_PINS = 6
CHOSEN, POINTED = "Chosen design", "Under the pointer"
_TEMPLATE: Any = panels.template("page.html")  # Bokeh takes text, though its annotation says otherwise.


class Page:
    def __init__(self, document: Document, subject: Subject, first: Choices, message: str) -> None:
        self._subject, self._first = subject, first
        self._choices = self._sound = first
        """The latest, and the latest that could be evaluated."""
        self._pins: dict[str, panels.Pin] = {}
        self._correction: dict[str, float] = {}
        self._drawing, self._chosen_text, self._pointing = Markup(), "", False
        self._stop: Event | None = None
        """That of the search that is running."""
        # The slow stages have their own lane, so that the coarse map of the next move need not wait for them.
        self._mapping, self._refining = Lane(document, self._take_back), Lane(document, self._take_back)
        self._pointer, self._errands = Lane(document, self._complain), Lane(document, self._complain)
        self._searching = Lane(document, self._search_failed)
        self._lay_out(document)
        self._choose(first)
        self._say(message)

    def close(self) -> None:
        self._stop_search()
        for lane in (self._mapping, self._refining, self._pointer, self._errands, self._searching):
            lane.close()

    def _lay_out(self, document: Document) -> None:
        subject = self._subject
        self._controls, self._map = Controls(subject, self._change), MapView(subject)
        self._message, self._key, self._design, self._comparison = map(
            panels.panel, ("message", "key", "design", "comparison")
        )
        self._optimise = _button("Optimise from here", self._start_search, button_type="primary")
        self._halt = _button("Stop", self._stop_search, disabled=True)
        self._study_file = Download("Download study")
        self._archive = Download("Download ship" if subject.outline.has_ship else "Download design")
        self._study_file.button.on_click(lambda: self._errands.queue(partial(self._save_study, self._choices)))
        self._archive.button.on_click(lambda: self._errands.queue(partial(self._save_design, self._choices)))
        actions = [
            self._optimise,
            self._halt,
            _button("Pin design", lambda: self._errands.queue(partial(self._pin, self._choices))),
            self._study_file.button,
            self._archive.button,
            _button("Reset", lambda: self._change(lambda _: self._first)),
        ]
        views = [
            _button("Fit region", lambda: self._change(lambda now: replace(now, window=None))),
            _button("Whole range", lambda: self._change(lambda now: replace(now, window=whole_window(subject, now)))),
        ]
        for each in views:
            each.update(align="end", margin=(0, 8, 0, 0))
        self._returns, plot = Row(name="returns", margin=(4, 0)), self._map.plot
        self._show_pins()
        plot.on_event(events.MouseMove, self._point)
        plot.on_event(events.MouseLeave, self._leave)
        plot.on_event(events.Tap, lambda event: self._change(lambda now: subject.at(now, event.x, event.y)))
        plot.on_event(events.RangesUpdate, self._move_window)
        document.title, document.template = subject.outline.name, _TEMPLATE
        rows = (
            Row(children=[*actions], name="actions"),
            Row(children=[*self._controls.axes.values(), *views], name="axes"),
        )
        texts = self._message, self._key, self._design, self._comparison
        for root in (*rows, *texts, self._controls.layout, plot, self._returns):
            document.add_root(root)

    def _say(self, text: str, kind: str = "") -> None:
        self._message.text = panels.note(text, kind)

    def _complain(self, text: str) -> None:
        self._say(text, "bad")

    # The map, and the chosen design

    def _change(self, change: Change) -> None:
        try:
            new, old = change(self._choices), self._choices
            self._subject.study(new)
        except InputError as error:
            self._controls.show(self._choices)
            self._complain(str(error))
            return
        if (new.design, new.settings, new.rules) != (old.design, old.settings, old.rules):
            self._say("The search was dropped, since you changed what it started from." if self._stop else "")
            self._drop_search()
        has_left = new.design != old.design and not new.shows(*new.place)
        self._choose(replace(new, window=None) if has_left else new)

    def _choose(self, choices: Choices) -> None:
        self._choices, self._pointing = choices, False
        self._pointer.cancel()
        self._refining.cancel()
        self._controls.show(choices)
        self._mark()
        self._mapping.start(partial(self._follow, choices))

    def _take_back(self, reason: str) -> None:
        """Some faults show only when the study is evaluated, such as a rule set that lacks a setting."""
        if self._choices is not self._sound:
            self._choose(self._sound)
        self._complain(reason)

    def _move_window(self, event: Any) -> None:
        window = (event.x0, event.x1), (event.y0, event.y1)
        if window != self._choices.window and all(low < high for low, high in window):
            self._change(lambda now: replace(now, window=window))

    def _follow(self, choices: Choices, outdated: Event) -> Iterator[Update]:
        study = self._subject.study(choices)
        quick = study.examine(choices.design, exact=False)
        if choices.window is None:
            self._correction = corrections(quick, _verified(study, quick))
        window = choices.window or fitted_window(self._subject, study, choices, quick, self._correction)
        region = partial(find_region, study, choices, window, quick)
        coarse, text = region(COARSE, self._correction), self._described(quick, choices, CHOSEN)

        def refine(dropped: Event) -> Iterator[Update]:
            if dropped.wait(REST):
                return
            exact = _verified(study, quick)
            self._correction, verified = corrections(quick, exact), self._described(exact, choices, CHOSEN)
            yield _unless(dropped, partial(self._show_chosen, verified))
            yield _unless(dropped, partial(self._show_map, choices, region(FINE, self._correction), True))

        def show_both() -> None:
            self._show_map(choices, coarse, False)
            self._show_chosen(text)
            if not outdated.is_set():
                self._refining.start(refine)

        yield show_both

    def _show_map(self, choices: Choices, region: Region, is_fine: bool) -> None:
        now = self._choices
        if (choices.x, choices.y) != (now.x, now.y):
            return
        if choices is now:
            self._choices = self._sound = replace(now, window=region.window) if now.window is None else now
            if not is_fine:  # By the time of the fine one, the user may be dragging the map.
                self._map.frame(now, region.window)
        self._key.text = panels.map_key(self._subject, region, self._map.draw(choices, region), is_fine)

    def _show_chosen(self, text: str) -> None:
        self._chosen_text = text
        if not self._pointing:
            self._design.text = text

    def _mark(self) -> None:
        self._map.mark(self._choices, {name: each.choices for name, each in self._pins.items()})

    def _described(self, trial: Trial, choices: Choices, title: str) -> str:
        if not trial.approximate:
            self._drawing = panels.drawing(trial)
        return panels.design(self._subject, trial, title, (choices.x, choices.y), self._drawing)

    # The design under the pointer

    def _point(self, event: Any) -> None:
        if self._choices.shows(event.x, event.y):
            self._pointing = True
            self._pointer.start(partial(self._look, self._subject.at(self._choices, event.x, event.y)))
        else:
            self._leave()

    def _leave(self) -> None:
        self._pointer.cancel()
        self._pointing, self._design.text = False, self._chosen_text

    def _look(self, choices: Choices, outdated: Event) -> Iterator[Update]:
        study = self._subject.study(choices)
        quick = study.examine(choices.design, exact=False)
        yield partial(self._show_pointed, self._described(quick, choices, POINTED))
        if quick.approximate and not outdated.wait(REST):
            yield partial(self._show_pointed, self._described(_verified(study, quick), choices, POINTED))

    def _show_pointed(self, text: str) -> None:
        if self._pointing:
            self._design.text = text

    # The search

    def _start_search(self) -> None:
        self._drop_search()
        self._stop = Event()
        self._optimise.disabled, self._halt.disabled = True, False
        self._say("Optimising…")
        self._searching.start(self._search(self._choices, self._stop))

    def _search(self, choices: Choices, stop: Event) -> Job:
        def report(line: str) -> None:
            self._searching.post(lambda: self._say(f"Optimising… {line}") if self._stop is stop else None)

        def finish(found: Choices, message: str) -> None:
            if self._stop is stop:
                self._drop_search()
                self._choose(replace(self._choices, design=found.design, window=None))
                self._say(message)

        def job(_: Event) -> Iterator[Update]:
            try:
                with fleetopt.watch(report, stop):
                    outcome = optimised(self._subject, choices)
            except KeyboardInterrupt:
                outcome = choices, "The search was stopped before it had a design, so yours stays."
            yield partial(finish, *outcome)

        return job

    def _stop_search(self) -> None:
        if self._stop:
            self._stop.set()

    def _drop_search(self) -> None:
        self._stop_search()
        self._stop, self._optimise.disabled, self._halt.disabled = None, False, True

    def _search_failed(self, reason: str) -> None:
        self._drop_search()
        self._complain(reason)

    # Pins and downloads

    def _pin(self, choices: Choices, _: Event) -> Iterator[Update]:
        pin = panels.Pin(choices, self._subject.study(choices).examine(choices.design))

        def add() -> None:
            if len(self._pins) >= MAX_PINS:
                raise InputError(f"There is room for {MAX_PINS} pins. Clear them to pin more.")
            self._pins[name := ascii_uppercase[len(self._pins)]] = pin
            self._show_pins()
            self._say(f"Pinned as {name}. The comparison is under the map.")

        yield add

    def _show_pins(self) -> None:
        def back_to(pinned: Choices) -> None:
            self._change(lambda now: replace(pinned, x=now.x, y=now.y, window=None))

        def clear() -> None:
            self._pins.clear()
            self._show_pins()

        buttons = [_button(f"Go to {name}", partial(back_to, each.choices)) for name, each in self._pins.items()]
        self._returns.children = [*buttons, _button("Clear pins", clear, visible=bool(buttons))]
        self._comparison.text = panels.comparison(self._subject, self._pins)
        self._mark()

    def _save_study(self, choices: Choices, _: Event) -> Iterator[Update]:
        yield partial(self._study_file.send, "study.toml", self._subject.study(choices).to_toml().encode())

    def _save_design(self, choices: Choices, _: Event) -> Iterator[Update]:
        study = self._subject.study(choices)
        trial = study.examine(choices.design)
        yield partial(self._archive.send, "design.zip", design_archive(study, trial))
        if trial.conditions and not trial.feasible:
            yield partial(self._complain, "She breaks a limit, so design.zip has her figures but no ship file.")


def _button(label: str, action: Callable[[], None], **look: Any) -> Button:
    button = Button(label=label, **look)
    button.on_click(lambda: action())
    return button


def _unless(dropped: Event, update: Update) -> Update:
    return lambda: dropped.is_set() or update()


def _verified(study: Study, quick: Trial) -> Trial:
    return study.examine(quick.design) if quick.approximate else quick
