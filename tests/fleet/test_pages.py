"""The manual names all that a study can say, and all that the model gives back."""

import re
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from fleetopt.core.formulas import FUNCTIONS
from fleetopt.design.model import PARTICULARS
from fleetopt.fleet import model
from fleetopt.study.schema import FleetStudy, FormulaStudy

DOCS = Path(__file__).parents[2] / "docs"


def quoted(page):
    """The names that a page sets as code."""
    prose = re.sub(r"(?s)```.*?```", "", (DOCS / page).read_text(encoding="utf-8"))
    return {name for span in re.findall(r"`([^`]+)`", prose) for name in re.findall(r"[\w.]+", span)}


def keys(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            yield from keys(field.annotation)
    for argument in get_args(annotation):
        yield from keys(argument)


def test_every_key_of_a_study_is_documented():
    names = {*keys(FleetStudy), *keys(FormulaStudy), *model.VARIABLES, *FUNCTIONS}
    assert {"lock_breadth", "whole", "windage_height"} < names
    assert names - quoted("study-file.md") == set()


def test_every_constraint_and_quantity_is_documented(evaluated):
    limits = dict.fromkeys(("max_draught", "air_draught", "lock_length", "lock_breadth"), 20)
    settings = {"route.sea": limits, "route.river": limits, "route.interval.min": 1, "arrangement.deck_extra_rows": 1}
    evaluation, constraints = evaluated(settings)
    named = quoted("fleet-model.md")
    assert {"." + each.partition(".")[2] for each in evaluation.condition_limits} - named == {".trim"}
    assert {*model.ECONOMICS, *PARTICULARS} - named == set()
    others = constraints.keys() - evaluation.stability.keys() - evaluation.condition_limits.keys() - named
    assert {re.sub(r"\.(min|max)$", "", name) for name in others} - named == set()
