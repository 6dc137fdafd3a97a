"""The ship, and her loading conditions. In the optimiser's batch a number is an array, with one for each design."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from criteria import RuleSet
from fleetopt.core.errors import InputError
from fleetopt.geometry.body import Body, MissingDataError, Number, Opening
from fleetopt.ship.limits import Limits
from fleetopt.ship.slots import ContainerSlots
from fleetopt.ship.spaces import Fill, Space
from fleetopt.ship.subdivision import Subdivision
from fleetopt.ship.weights import Weights
from fleetopt.ship.windage import Profile, SideArea
from series60 import FlotationError
from series60.hull import SEA_WATER

RuleSettings = Mapping[str, Mapping[str, Any]]


class Bridge(NamedTuple):
    """The eye of the officer of the watch."""

    x: Number
    z: Number
    obstacles: Sequence[tuple[float, float]] = ()
    """The x and z of the top of anything fixed that the hull does not show, such as a bulwark."""
    house: tuple[float, float, float, float] | None = None
    """The x of its two ends and the z of its foot and roof, for drawings."""


class Propeller(NamedTuple):
    x: Number
    z: Number
    """Of the shaft."""
    diameter: Number
    min_immersion: float = 1.0
    """The depth of its lowest point, over the diameter."""


@dataclass(frozen=True, kw_only=True)
class LoadingCondition:
    """Tonnes, metres and degrees. What is None follows from the ship."""

    name: str
    weights: Weights
    """All that is aboard but the ``fills``, with the lightship."""
    fills: Mapping[str, Fill] = field(default_factory=dict)
    """By the name of the space."""
    kg: float | None = None
    """In place of that of the weights and fills, before the free-surface correction."""
    icing: float = 0.0
    """Times the standard allowance."""
    in_harbour: bool = False
    density: float = SEA_WATER
    """Of the water that she floats in."""
    title: str = ""
    trim: float | None = None
    """For a booklet's tables, where the weights have no LCG."""
    draught: float | None = None
    """The draught from which her mass was found, if it was."""
    windage: tuple[Number, Number] | None = None
    """The side area, and the height of its centre above the water, in place of the ship's profile."""
    deck_cargo: Sequence[SideArea] = ()
    """Added to that."""
    flooding_angle: float | None = None
    deck_edge_angle: float | None = None
    deck_containers: bool = True
    rules: Sequence[RuleSet] = ()
    rule_settings: RuleSettings = field(default_factory=dict)
    """For any rule set that is named later."""


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Ship:
    """A ship, in metres and tonnes: what ``check``, ``hydro``, ``load``, ``capacity`` and ``stow`` all take.

    ``read_ship`` gives one, and so does the ``ship`` of an optimum. A job that needs what she lacks says so.

    Examples
    --------
    >>> ship = fleetopt.read_ship("cargo-ship")
    >>> ship.body.length, ship.lightship.mass
    (121.92, 3100.0)
    >>> list(ship.conditions)
    ['Full load, departure', 'Full load, arrival', 'Ballast, departure', 'Ballast, arrival']
    """

    name: str
    body: Body
    spaces: Mapping[str, Space] = field(default_factory=dict)
    openings: Sequence[Opening] = ()
    lightship: Weights = field(default_factory=Weights)
    consumables: Weights = field(default_factory=Weights)
    """The fuel and stores with which ``load``, ``capacity`` and ``stow`` send her to sea."""
    slots: ContainerSlots | None = None
    windage: Profile = field(default_factory=Profile)
    bridge: Bridge | None = None
    propeller: Propeller | None = None
    exposed_decks: Weights = field(default_factory=Weights)
    """With the area (m²) of each in place of a mass. Without them, ice lies on the hull's own deck."""
    subdivision: Subdivision | None = None
    limits: Limits = field(default_factory=Limits)
    conditions: Mapping[str, LoadingCondition] = field(default_factory=dict)
    density: float = SEA_WATER
    design_draught: float | None = None
    particulars: Mapping[str, Any] = field(default_factory=dict)
    """Fields of ``criteria.Condition`` that no loading changes, such as the speed."""
    rules: Sequence[RuleSet] = ()
    rule_settings: RuleSettings = field(default_factory=dict)
    source: str = ""
    """The file that messages name."""
    inputs: tuple[Path, ...] = ()
    warnings: Sequence[str] = ()
    """What was assumed or repaired in reading her."""

    def __repr__(self) -> str:
        parts = [f"L {np.round(self.body.length, 2)} m", f"{len(self.conditions)} conditions"]
        parts += [f"{len(self.spaces)} spaces"] * bool(self.spaces)
        parts += [f"{self.slots.teu.sum():,.0f} TEU"] if self.slots else []
        return f"<Ship {self.name!r}: {', '.join(parts)}>"

    @contextmanager
    def explaining(self, what: str = "") -> Iterator[None]:
        """Makes missing data, or a failure to float, an InputError that names her file and ``what``."""
        try:
            yield
        except MissingDataError as error:
            raise self.error(str(error)) from error
        except FlotationError as error:
            body = self.body  # Its size and place show a wrong unit or origin, which is the usual cause.
            size = " × ".join(f"{each:.4g}" for each in (body.length, body.breadth, body.depth) if each > 0)
            place = f"from x = {body.aft_perpendicular:z.4g} m and z = {body.baseline:z.4g} m"
            raise self.error(f"{what}: {error} The hull is {size} m, {place}.") from error

    @property
    def without_cargo(self) -> Weights:
        return self.lightship + self.consumables

    def error(self, message: str) -> InputError:
        return InputError(f"{self.source or self.name}: {message}")

    def displacement(self, draught: float) -> float:
        """Tonnes, at even keel and a draught in metres."""
        with self.explaining(f"a draught of {draught:g} m"):
            return float(self.body.hydrostatics(np.array([draught])).volume[0]) * self.density

    @cached_property
    def displacements(self) -> tuple[float, float]:
        """The minimum and the maximum that her tables cover and her limits allow."""
        low, high = self.body.displacements(self.density)
        return low, min(high, self.limits.max_displacement or np.inf)

    @cached_property
    def ends(self) -> tuple[Number, Number]:
        """The x of the stern and of the bow, with anything that overhangs them."""
        places = [self.body.ends, *(each.ends for each in self.lightship if each.ends)]
        places += [each.ends for each in self.spaces.values() if each.ends]
        places += self.slots.bay_ends.tolist() if self.slots else []
        return (float(np.min(places)), float(np.max(places))) if places[1:] else places[0]
