"""What a batch of designs has in every loading condition, and the limits that it is held to. Metres and tonnes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from criteria import RuleSet, hull_girder
from fleetopt.design.blocks import Places
from fleetopt.design.concept import Concept
from fleetopt.design.methods.smooth import smooth_max
from fleetopt.design.service import TIP_CLEARANCE
from fleetopt.geometry.body import Load
from fleetopt.geometry.fitted import FittedBody
from fleetopt.ship.icing import RIGGING
from fleetopt.ship.limits import Limits
from fleetopt.ship.model import Bridge, Propeller, Ship
from fleetopt.ship.windage import Profile, SideArea
from series60.arrays import Array
from series60.hull import SEA_WATER

PROPELLER_PLACE = 0.02
"""x/L."""
UNDER_THE_MARK = 0.002
"""m: she is loaded to this far short of her summer draught."""


@dataclass(frozen=True)
class Fittings:
    concept: Concept
    hull: FittedBody

    @cached_property
    def trim(self) -> tuple[Array, Array]:
        given, length = self.concept.settings.loading, self.concept.dimensions.length
        return -given.stern_trim * length, given.head_trim * length

    @cached_property
    def propeller(self) -> Propeller:
        concept, diameter = self.concept, self.concept.plant.diameter
        x, z = PROPELLER_PLACE * concept.dimensions.length, (0.5 + TIP_CLEARANCE) * diameter
        return Propeller(x, z, diameter, concept.settings.loading.propeller_immersion)

    @property
    def propeller_draught(self) -> Array:
        """What immerses the propeller, where it is."""
        return np.asarray(self.propeller.z + (self.propeller.min_immersion - 0.5) * self.propeller.diameter)

    @cached_property
    def min_draught_fore(self) -> Array:
        size, stated = self.concept.dimensions, self.concept.settings.loading.forward_draught
        return np.asarray(
            0 * size.length + (self.concept.brief.ship_type.forward_draught(size) if stated is None else stated)
        )

    @cached_property
    def unusable(self) -> Array:
        """The deadweight that trim can cost: it sinks her mark if she does not turn about amidships."""
        size, (by_stern, by_head) = self.concept.dimensions, self.trim
        afloat = self.hull.at_trim(Load(self.concept.displacement, SEA_WATER), 0.0)
        offset = afloat.lcf / size.length - 0.5
        sinkage = smooth_max(-offset * by_stern, -offset * by_head, 0.004 * (by_head - by_stern))
        return np.asarray(SEA_WATER * afloat.waterplane_area * (sinkage + UNDER_THE_MARK))

    @cached_property
    def bending(self) -> Array:
        """The sagging and the hogging that she may have amidships, t·m, both positive."""
        size, given = self.concept.dimensions, self.concept.settings.arrangement
        if given.bending_limit:
            return np.full((2, len(size.length)), given.bending_limit)
        moments = hull_girder.still_water_moments(size.length, size.breadth, size.block_coefficient)
        return np.asarray(given.girder_strength * np.array(moments))

    @cached_property
    def whole_length(self) -> Places:
        return Places.between(*self.hull.ends, 1, self.concept.dimensions.length)

    @cached_property
    def profile(self) -> Profile:
        concept, layout, size = self.concept, self.concept.layout, self.concept.dimensions
        parts = [
            SideArea.rectangle((each.fore - each.aft) * size.length, each.height * size.depth + each.metres, size.depth)
            for each in concept.settings.hull.erections
        ]
        parts += [
            SideArea.rectangle(layout.house_fore - layout.house_aft, concept.house.height, layout.poop_top),
            SideArea.rectangle(layout.hold_length, layout.covers_top - layout.coaming_top, layout.coaming_top),
        ]
        return Profile(parts, plain_side=True, rigging=RIGGING)

    def ship(self, rules: Sequence[RuleSet]) -> Ship:
        """Without spaces or conditions."""
        concept, size, layout = self.concept, self.concept.dimensions, self.concept.layout
        hatch_aft, hatch_fore = concept.settings.hull.hatch_ends
        has_hatch = concept.settings.hull.hatch.stands
        return Ship(
            name="The design",
            body=self.hull,
            windage=self.profile,
            bridge=Bridge(concept.house.eye_x, concept.house.eye_z),
            propeller=self.propeller,
            limits=Limits(trim=self.trim, min_draught_fore=self.min_draught_fore),
            rules=rules,
            particulars={
                "speed": concept.plant.speed,
                "bilge_keel_area": concept.settings.arrangement.bilge_keel_area * size.length * size.breadth,
                "hatch_height": layout.coaming_top - size.depth,
                "hatch_breadth": has_hatch * layout.hatch_breadth,
                "hatch_length": has_hatch * (min(hatch_fore, 0.75) - max(hatch_aft, 0.25)) * size.length,
            },
        )
