"""A study's limits on the proportions of a ship."""

from typing import Self

from pydantic import model_validator

from criteria import Criterion, at_least, at_most
from fleetopt.core.schema import NonNegative, Schema
from series60.arrays import Value


class Span(Schema):
    min: NonNegative | None = None
    max: NonNegative | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self

    def constraints(
        self, name: str, value: Value, unit: str, label: str, source: str, scale: float | None = None
    ) -> list[Criterion]:
        ends = [(at_least, "min", "minimum", self.min), (at_most, "max", "maximum", self.max)]
        return [
            limit(f"{name}.{end}", value, figure, unit, f"{word} {label}", source, scale)
            for limit, end, word, figure in ends
            if figure is not None
        ]


class Limits(Schema):
    mass_reserve: Span = Span(min=0.0)
    """Displacement less lightship and deadweight, over displacement."""
    length_breadth: Span = Span(min=5.5, max=9.5)
    length_depth: Span = Span(min=8.0, max=18.0)
    breadth_depth: Span = Span(max=2.5)
    breadth_draught: Span = Span(min=2.1, max=4.0)
    prismatic: Span = Span(min=0.55, max=0.85)
    froude: Span = Span(max=0.40)

    @model_validator(mode="before")
    @classmethod
    def _keep_other_ends(cls, given: object) -> object:
        """So that setting one end does not silently drop the other."""
        if not isinstance(given, dict):
            return given
        spans = [name for name, span in given.items() if name in cls.model_fields and isinstance(span, dict)]
        return given | {name: dict(cls.model_fields[name].default) | given[name] for name in spans}
