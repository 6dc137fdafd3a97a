"""Which part of the curve, and which ships, a rule looks at."""

import numpy as np
import pytest

from criteria.hsmb import Hsmb
from criteria.imo import Imo
from criteria.imo_variants import ImoContainer, ImoWide, Timber
from criteria.prs import Prs
from criteria.rs import Rs

CUT = [Imo(), ImoWide(), ImoContainer(), Timber(), Rs(), Rs(wide_ship=True)]


@pytest.mark.parametrize("rules", [*CUT, Prs(cut_at_flooding=True), Hsmb(cut_at_flooding=True)], ids=lambda r: r.name)
@pytest.mark.parametrize("flooding", [22.0, 28.0, 33.0, 45.0])  # All past her roll to windward, which counts whole.
def test_no_value_depends_on_the_curve_beyond_flooding(curve, ship, judged, rules, flooding):
    def with_tail(height):
        def gz(heel):
            beyond = heel - np.radians(flooding + 1)
            return 0.5 * np.sin(2.5 * heel) + height * beyond**3 * (beyond.real > 0)

        found = judged(rules, curve(gz), ship(flooding_angle=flooding, deck_containers=True))
        return {name: (pytest.approx(each.value, abs=1e-9), each.margin >= 0) for name, each in found.items()}

    assert with_tail(50.0) == with_tail(-50.0)


def test_rs_asks_for_its_lever_beyond_30_degrees(curve, ship, judged):
    early_hump = curve(lambda heel: 0.3 * np.sin(4.5 * heel))
    found = judged(Rs(wide_ship=True), early_hump, ship(length=80.0))["max_gz"]
    assert (found.value, found.limit) == pytest.approx((0.3 * np.sin(np.radians(135)), 0.25))


@pytest.mark.parametrize(("area", "applies"), [("R2-RSN", True), ("R2-RSN(4,5)", True), ("R3-RSN", False)])
def test_rs_limits_a_tender_ships_acceleration_only_in_the_areas_that_it_names(ship, area, applies):
    assert (Rs(area=area).acceleration_criterion(ship(draught=7.0)).value > 0) == applies
