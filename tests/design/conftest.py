import numpy as np
import pytest

from fleetopt.design.built import Built
from fleetopt.design.concept import Brief, Concept
from fleetopt.design.fittings import Fittings
from fleetopt.design.methods.replaceable import Methods
from fleetopt.design.service import Service
from fleetopt.design.settings import ShipSettings
from fleetopt.design.types import SHIP_TYPES
from fleetopt.geometry.fitted import FittedBody
from series60.family import HullFamily
from series60.forms import Box, Series60

DESIGN = {
    "deadweight": 5000,
    "speed": 12,
    "teu": 200,
    "length": 100,
    "breadth": 16,
    "draught": 5,
    "depth": 8,
    "block_coefficient": 0.8,
    "hold_bays": 10,
    "hold_rows": 5,
    "hold_tiers": 3,
}


@pytest.fixture
def ship_of():
    """A ship of 6,560 t with a hold grid of 150 slots. Keywords change a variable, or give a table of settings."""

    def build(form=None, kind="multipurpose", **changes):
        variables = DESIGN | {key: changes.pop(key) for key in list(changes) if key in {*DESIGN, "holds"}}
        settings, ship_type = ShipSettings.model_validate(changes), SHIP_TYPES[kind]
        values = np.broadcast_arrays(*(np.array(each, float, ndmin=1) for each in variables.values()))
        brief = Brief(settings, ship_type, form or Series60(), Service(cargoes=frozenset(ship_type.cargoes)), Methods())
        return Concept.from_design(dict(zip(variables, values, strict=True)), brief.calibrated())

    return build


@pytest.fixture
def box_of(ship_of):
    """A box of 100 × 16 × 8 m on 5 m, with wings of 1.5 m, a double bottom of 1 m and tanks that lose no volume."""

    def build(arrangement=None, **changes):
        given = {"side_width": 1.5, "double_bottom": 1.0, "ballast_share": 1.0} | (arrangement or {})
        return ship_of(Box(), block_coefficient=1.0, speed=6, arrangement=given, **changes)

    return build


class Unfitted(FittedBody):
    """No approximator can be fitted to a box, which has one block coefficient."""

    def at_trim(self, load, trim):
        return self.exact.at_trim(load, trim)


def built(concept):
    hull = concept.settings.hull
    family = HullFamily(concept.brief.form, hull.erections, hull.downflooding)
    return Built(Fittings(concept, Unfitted(family, concept.dimensions)))
