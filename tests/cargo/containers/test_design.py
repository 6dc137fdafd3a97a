from dataclasses import replace

import numpy as np
import pytest

import fleetopt
from fleetopt.geometry.hull_body import HullBody
from fleetopt.io.output import write_files
from fleetopt.io.vessel_export import vessel_files
from series60.family import HullFamily
from studies import container_vessel
from studies.container_layout import ContainerLayout, Grid, container_ship
from tests.inside import arrays


def design(size):
    (length, breadth, draught, depth, block), pitch, hold, deck, figures = {
        "sea-river": ((90, 13.2, 3.6, 5.5, 0.84), 6.3, (9, 4, 2), (9, 5, 2), (1250, 4.4, 150, 700)),
        "feeder": ((165, 27, 9.5, 14, 0.68), 14.0, (8, 9, 5), (8, 11, 5), (8500, 10, 1500, 5000)),
    }[size]

    def grid(counts, floor):
        named = dict(zip(("bays", "rows", "tiers"), counts, strict=True))
        return Grid(**named, bay_pitch=pitch, row_pitch=2.5, tier_pitch=2.6, floor=floor)

    return ContainerLayout(
        body=HullBody.from_lines(HullFamily().lines(block), (length, breadth, draught, depth)),
        draught=draught,
        hold_aft=0.2 * length,
        hold=grid(hold, 1.1),
        deck=grid(deck, depth + 1.5),
        ballast_vcg=0.8,
        **dict(zip(("lightship", "lightship_kg", "teu", "ballast_capacity"), figures, strict=True)),
    )


def read(ship, folder):
    write_files(folder, vessel_files(container_ship(ship), "A test."))
    return arrays(folder)


@pytest.mark.slow
@pytest.mark.parametrize("size", ["sea-river", "feeder"])
def test_a_design_s_vessel_floats_as_its_hull_does_and_can_be_stowed(size, tmp_path, load_list):
    ship = design(size)
    vessel, length = read(ship, tmp_path), ship.hull.length
    assert vessel.ship.warnings == []
    totals = vessel.locations.teu.sum(), vessel.lightship.total, vessel.tanks.capacity.sum()
    assert totals == pytest.approx((ship.teu, ship.lightship, ship.ballast_capacity), abs=1)

    mass, lcg = 0.8 * ship.displacement, 0.495 * length
    exact = ship.hull.floating(mass, [0.0], kg=ship.draught / 2, lcg=lcg)
    afloat = vessel.afloat(mass, lcg).position
    assert afloat.draughts == pytest.approx(exact.level[0] + exact.slope[0] * np.array([0, length]), abs=0.02)
    assert afloat.km == pytest.approx(exact.km[0], abs=0.02)

    intake = fleetopt.capacity(tmp_path, min_gm=0.15, max_trim=0.5)
    assert 0.6 * ship.teu < intake.teu <= min(ship.teu, (ship.displacement - ship.lightship) / 14)
    plan = fleetopt.stow(tmp_path, load_list(f"A,20,14,no,{ship.teu // 4},", f"B,40,20,no,{ship.teu // 4},"))
    assert (plan.status, plan.teu_loaded) == ("optimal", 3 * (ship.teu // 4))


def test_strength_limits_follow_the_rule_or_the_user(tmp_path):
    ship = design("feeder")
    size = (10.75 - 1.35**1.5) * 165**2 * 27 / 9.81
    waves = np.array([0.11 * (0.68 + 0.7), 0.19 * 0.68])
    sagging, hogging = (0.175 * (0.68 + 0.7) - waves) * size
    frames = read(ship, tmp_path).frames
    assert frames.bending[:, len(frames.x) // 2] == pytest.approx([-sagging, hogging], rel=1e-4)
    frames = read(replace(ship, shear_limit=900.0, bending_limit=5e4), tmp_path).frames
    assert (frames.shear.min(), frames.shear.max(), frames.bending.min()) == (-900, 900, -5e4)


def test_a_ship_with_no_deck_cargo_and_no_ballast_has_a_file(tmp_path):
    ship = design("sea-river")
    vessel = read(replace(ship, deck=replace(ship.deck, tiers=0), teu=71, ballast_capacity=0.0), tmp_path)
    assert (vessel.locations.teu.sum(), vessel.locations.on_deck.any(), vessel.tanks.names) == (71, False, [])
    with pytest.raises(ValueError, match="room for 1 to 162"):
        container_ship(replace(ship, teu=163))


def test_the_packaged_example_is_what_its_script_makes():
    packaged = {path.name: path.read_text(encoding="utf-8") for path in container_vessel.FOLDER.iterdir()}
    assert packaged == container_vessel.files()
