"""What a box of 100 × 16 × 8 m takes aboard, and what it shows to the wind."""

import numpy as np
import pytest

import fleetopt
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.design.conditions import conditions_in
from fleetopt.design.loading import Loader
from fleetopt.design.service import Service
from fleetopt.geometry.body import Load
from tests.design.conftest import built

AT_SEA = Service(cargoes=frozenset({"container", "general"}))
INLAND = Service(cargoes=frozenset({"general"}), at_sea=False, in_river=True)
HIGH = {"house_height": 40.0}
AT_MARKS = 1600 * 4.998
"""m³. She is loaded to 2 mm short of her draught."""


def loaded(made, name, service=AT_SEA):
    return made.loader.loaded(conditions_in(service, [name]), np.array([100.0]))[name]


@pytest.mark.parametrize(
    ("name", "service", "density"),
    [("general_sea", AT_SEA, 1.025), ("general_river", INLAND, 1.0)],
)
def test_an_even_cargo_has_the_holds_centre_and_her_marks_in_either_water(box_of, name, service, density):
    found = loaded(built(box_of()), name, service)
    assert found.sums[0] == pytest.approx(density * AT_MARKS, abs=3)
    # The holds are 13 m wide from 1 m to the deck, and the hatch is 13 m wide up to 9.5 m.
    assert found.cargo.sums[2] / found.cargo.sums[0] == pytest.approx((1 + 9.5) / 2, abs=0.05)


def test_ballast_stops_when_the_tanks_are_full(box_of):
    """Her stern trim is free, so she gives up only what the rounding of that choice costs."""
    made = built(box_of(teu=20, loading={"stern_trim": 0.04}))
    found = loaded(made, "container_sea")
    assert found.sums[0] < 1.025 * AT_MARKS - 500
    bottom, wings = (each.sums[:, 0] for each in found.ballast[:2])
    assert (bottom[0], wings[0]) == pytest.approx((1.025 * 78 * 16, 1.025 * 78 * 3 * 7), rel=2e-3)
    assert (bottom[2] / bottom[0], wings[2] / wings[0]) == pytest.approx((0.5, 4.5), rel=2e-3)


def test_kg_has_no_corner_where_the_boxes_alone_take_her_to_her_marks(box_of):
    def with_boxes(teu):
        concept = box_of(HIGH, teu=teu, cargo={"container_mass": 30.0})
        fittings = built(concept).fittings
        return Loader(concept, fittings, concept.capacities, fittings.hull)

    most = with_boxes(200).most_containers.item() / 30
    loader = with_boxes(most + np.array([-0.01, 0.0, 0.01]))
    mass, _, vertical = loader.loaded(conditions_in(AT_SEA, ["container_sea"]), most)["container_sea"].sums
    below, above = np.diff(vertical / mass)
    assert above == pytest.approx(below, rel=1e-3)


def test_her_windage_has_her_erections_and_her_boxes(box_of):
    made = built(box_of(HIGH, teu=175))
    found = Equilibrium(made.ship([]), made.condition("boxes", loaded(made, "container_sea"))).particulars
    draught = found.displacement / 1.025 / 1600
    areas, heights = np.transpose(
        [
            (100 * (8 - draught), (8 + draught) / 2),
            (22 * 2.5, 8 + 1.25),  # Poop and forecastle.
            (10 * 40, 10.5 + 20),  # The house.
            (78 * 2, 8 + 1),  # Coamings and covers.
            (31.5 * 2.6, 10 + 1.3),  # 25 boxes, in five whole rows.
        ]
    )
    assert found.windage_area == pytest.approx(1.05 * areas.sum())
    assert found.windage_height == pytest.approx(1.10 / 1.05 * np.average(heights, weights=areas) - draught)


@pytest.mark.parametrize(("tonnes", "density"), [(820, 1.025), (4100, 1.025), (4100, 1.0), (9840, 1.025)])
def test_her_draught_goes_on_past_her_marks_and_is_deeper_in_fresh_water(box_of, tonnes, density):
    hull = built(box_of()).fittings.hull
    assert hull.at_trim(Load(np.array([tonnes]), density), 0.0).draught == pytest.approx(tonnes / density / 1600)


def test_a_part_filled_tier_stands_a_whole_tier_high_for_a_bridge(box_of):
    tops = [built(box_of(HIGH, teu=each)).loader.stow(np.array([each])).tops.max() for each in (100, 175, 201, 260)]
    assert tops[0] == pytest.approx(10)
    assert np.all(np.array(tops[1:]) >= 10 + 2.6 * np.array([1, 2, 3]))


def test_a_design_states_all_her_deadweight_and_not_the_least_that_was_asked():
    size = {"length": 126, "breadth": 24, "draught": 8, "depth": 10.5, "block_coefficient": 0.7}
    trial = fleetopt.read_study("feeder", {"rules": ["imo"]}).examine(**size, deadweight=9000, exact=False)
    assert trial.design["deadweight"] == pytest.approx(1.025 * 126 * 24 * 8 * 0.7 - trial.quantities["lightship"])
