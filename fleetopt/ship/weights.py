"""Weights, and the one sum of them. Tonnes and metres."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetopt.geometry.body import MissingDataError, Number
from fleetopt.geometry.distribution import Distribution

TOTALS = "Ship and cargo"
"""The name of the one weight of a condition that is given by its totals."""
ALLOWANCE = "Allowance for other free surfaces"
"""The name of a moment that is meant to be added to those of the fills."""
ROUNDING = 0.01
"""m, of a stated centre."""


@dataclass(frozen=True, slots=True)
class Weight:
    name: str
    mass: Number
    """Negative for one that is taken off."""
    kg: Number
    lcg: Number | None = None
    tcg: float = 0.0
    """To port of the centreplane."""
    free_surface_moment: Number = 0.0
    """t·m."""
    ends: tuple[float, float] | None = None
    """The x of its aft and fore end."""
    top: float | None = None
    """The z of its highest point, for the view from the bridge."""
    shape: Distribution | None = None
    """How it lies between its ends, if that is known. Otherwise it is spread so that it keeps its LCG."""

    @classmethod
    def between(cls, name: str, aft: float, fore: float, mass: float, kg: float, tcg: float = 0.0) -> "Weight":
        """A mass that is spread evenly."""
        return cls(name, mass, kg, (aft + fore) / 2, tcg, ends=(aft, fore))

    @property
    def distribution(self) -> Distribution:
        name = f'"{self.name}"' if self.name else f"one of {self.mass:,.6g} t"
        if self.ends is None or self.lcg is None:
            raise MissingDataError(f"shear and bending need the ends of every weight, and {name} has none.")
        aft, fore = self.ends
        if not aft - ROUNDING <= self.lcg <= fore + ROUNDING:
            raise MissingDataError(f"the LCG of {name}, {self.lcg:g} m, is outside its ends, {aft:g} and {fore:g} m.")
        return (self.shape or Distribution.trapezium(aft, fore, min(max(self.lcg, aft), fore))).scaled_to(self.mass)


class Weights:
    """Items, with their total mass and its centre. Two sets add with ``+``."""

    def __init__(self, items: Iterable[Weight] = ()) -> None:
        self.items = tuple(items)

    def __add__(self, other: "Weights") -> "Weights":
        return Weights(self.items + other.items)

    def __iter__(self) -> Iterator[Weight]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    def __repr__(self) -> str:
        return f"<Weights: {len(self)} items, {np.round(self.mass, 1)} t>"

    @cached_property
    def mass(self) -> Number:
        return sum(each.mass for each in self)

    @cached_property
    def kg(self) -> Number:
        """Before the free-surface correction."""
        return sum(each.mass / self.mass * each.kg for each in self)

    @cached_property
    def lcg(self) -> Number | None:
        """None unless every mass has one."""
        if any(each.lcg is None and np.any(each.mass) for each in self):
            return None
        return sum(each.mass / self.mass * each.lcg for each in self if each.lcg is not None)

    @cached_property
    def tcg(self) -> float:
        return float(sum(each.mass / self.mass * each.tcg for each in self if each.tcg))

    @cached_property
    def free_surface_moment(self) -> Number:
        return sum(each.free_surface_moment for each in self)

    @cached_property
    def distribution(self) -> Distribution:
        """Along the ship."""
        return Distribution.joined(
            each.distribution for each in self if each.mass or (each.ends and each.lcg is not None)
        )
