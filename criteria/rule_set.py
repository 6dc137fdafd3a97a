"""What every rule set is."""

from abc import ABC, abstractmethod
from dataclasses import MISSING, field
from typing import Any, ClassVar

from criteria.condition import Condition
from criteria.criterion import Criterion
from series60 import LeverCurve


def setting(meaning: str, default: Any = MISSING) -> Any:
    """A field of a rule set. One with no default is a fact that the user must give."""
    return field(default=default, metadata={"meaning": meaning}, kw_only=True)


class Routine(str):
    """A warning of a usual assumption, or of a checked repair. It is shown after the others, and folded away."""

    __slots__ = ()


class RuleSet(ABC):
    """A regulation. A subclass is a frozen dataclass whose fields are its settings, which users can change."""

    name: str
    title: str
    short_title: ClassVar[str] = ""
    """Begins the label of each criterion. By default it is the name in capitals."""
    edition: str
    sourcing: str
    """How well its figures are known."""
    assumes_upright: bool = False
    """Whether its formulas were made for a ship with no list."""
    limits_kg_from_below: bool = False
    """Whether a ship can be too stiff for it. Only then is every KG under the limiting one tried."""
    failure: str = "fails"
    """What a report says of a ship that does not meet a criterion, between "She" and the criterion."""

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            if isinstance(value, int | float) and value < 0:
                raise ValueError(f"{key} is {value:g}, and must be at least 0")

    @abstractmethod
    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        """The criteria under their short names. Which ones there are depends on no number of the ship's."""

    def cautions(self, ship: Condition) -> list[str]:
        """For one ship: where it lies outside the range for which the rules were made, and what was assumed."""
        return []

    def judge(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        """The criteria under their full names, such as ``imo.gm``."""
        title = f"{self.short_title or self.name.upper()} "
        return [each.within(self.name, title) for each in self.criteria(curve, ship)]

    def _without_speed(self, ship: Condition) -> list[str]:
        """The caution of a rule that limits the heel in a turn."""
        return [] if ship.speed else [f"No speed is given, so {self.name} finds no heel in a turn. Set speed."]

    def _past_flooding(self, ship: Condition, heel: float) -> list[str]:
        """The caution of a rule that measures the curve as far as a heel, whether she floods or not."""
        if ship.flooding_angle >= heel:
            return []
        return [
            f"She floods at {ship.flooding_angle:.1f}°, but {self.name} counts GZ beyond that, as its source does. "
            f"rule_settings.{self.name}.cut_at_flooding ends the curve there."
        ]
