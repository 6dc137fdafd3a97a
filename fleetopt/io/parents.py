"""A hull file as the parent of a family, in place of Series 60."""

from pathlib import Path

from fleetopt.core.errors import InputError
from fleetopt.design.settings import ParentHull
from series60.forms import MeasuredForm

SECTIONS = 400
"""Enough that straight lines between them stand for the hull."""


def read_parent(path: Path, parent: ParentHull, warnings: list[str]) -> MeasuredForm:
    from fleetopt.io.hulls import read_hull

    options = parent.model_dump(include=set(ParentHull.model_fields) - {"file"})
    hull = read_hull(path, sections=SECTIONS, notes=warnings, **options)
    if parent.draught is None or parent.draught >= hull.depth:
        raise InputError(f"{path}: a parent hull needs a design draught below its depth of {hull.depth:.3f} m.")
    try:
        return MeasuredForm.of(hull, parent.draught)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error
