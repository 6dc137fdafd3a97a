"""Tables of offsets as people write them. Each hull has flat plates, so that its volume is worked by hand."""

import numpy as np
import pytest

import fleetopt
from fleetopt import InputError
from fleetopt.core.warning import Routine

FOOT = 0.3048


@pytest.fixture
def read(tmp_path):
    """A table whose rows are parted by "|": her volume at a draught, and the warnings."""

    def read(text, draught=2, **options):
        (path := tmp_path / "lines.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        notes = []
        return fleetopt.read_hull(path, notes=notes, **options).hydrostatics(draught), notes

    return read


def grid(corner, stations, top="0,2,4", row="6,6,6"):
    return f"{corner},{top}|" + "|".join(f"{station},{row}" for station in stations)


def listed(section, stations=(0, 60), headings="x,y,z|"):
    return headings + "|".join(f"{x},{y},{z}" for x in stations for y, z in section)


SIDE = [(6, 0), (6, 2), (6, 4)]
BOX, FLARED = 60 * 12 * 2, 60 * (4 + 5) * 2
VEE = [(0, 0), (6, 1), (6, 4)]


@pytest.mark.parametrize(
    ("text", "volume"),
    [
        (grid(0, [0, 30, 60]), BOX),
        (grid(0, [0, 60], "0,4", "6,6"), BOX),
        (grid("", [0, 60]), BOX),
        (grid("x", [0, 60], "WL-0,WL-2,WL-4", "4,5,6"), FLARED),
        (grid("x", [0, 60], "WL-4,WL-2,WL-0", "6,5,4"), FLARED),
        (grid("x", [0, 60], "Base,WL-2,WL-4", "4,5,6"), FLARED),
        (grid("x", [0, 60], "0 WL,2 WL,4 WL", "4,5,6"), FLARED),
        (grid("x", [0, 60], "WL-1,WL0,WL3"), 60 * 12 * 3),
        (grid("x", [0, 60], "WL -1,WL 0,WL 3"), 60 * 12 * 3),
        (grid("x (m)", [0, 60], "WL 0 (mm),WL 4000 (mm)", "6000,6000"), BOX),
        ("All dimensions in mm|" + grid("x", [0, 60000], "0,4000", "6000,6000"), BOX),
        ("z,0,60|WL-0,4,4|WL-2,5,5|WL-4,6,6", FLARED),
        ("Station,x,0,4|0,0,6,6|5,30,6,6|10,60,6,6", BOX),
        (listed(SIDE, headings=""), BOX),
        (listed(SIDE, headings="Barge|").replace(",", " ").replace("6 0", "6 0 KNUCKLE"), BOX),
        (listed([(-6, 4), (-6, 0), (6, 0), (6, 4)]), BOX),
        (listed([(6, 2), (6, 4), (-6, 4), (-6, 0), (6, 0), (6, 2)]), BOX),
        (listed([(6, 0), (-6, 0), (6, 4), (-6, 4)]), BOX),
        (listed([*VEE, (0, 4), (-6, 4), (-6, 1)]), 60 * 18),
        (listed([*VEE, *((-y, z) for y, z in VEE)]), 60 * 18),
        (listed([(0, 0), (-6, 1), (-6, 4), (0, 4), (6, 4), (6, 1)]), 60 * 18),
        ("x,y,z|0,-6,0|0,-6,4|60,6,0|60,6,4", BOX),
        ("x,y,z|0,6,0|0,6,4|40,6,0|40,6,4|60,-,0|60,-,4", 50 * 24),
        ("x,0,4|0,6,6|40,6,6|60,-,-", 50 * 24),
        ("x,0,4|0,–,–|20,6,6|30,-,-|60,6,6|70,,|80,,", (10 + 40 + 5) * 24),
        ("x,0,1,2,4|0,6,6,6,6|30,6,-,6,6|60,6,6,6,6", BOX),
        (grid("x (ft)", [0, 60], "0,8", "7-4-4,7-4-4"), 60 * 14.75 * FOOT**2 * 2),
        (grid("x", [0, 60], "0-0-0,8-0-0", "7-4-4+,7-4-4+"), 60 * (14.75 + 1 / 96) * FOOT**2 * 2),
        (grid("x", [0, 60], "0,8", "7'-4 1/2\",7' 4.5\""), 60 * 14.75 * FOOT**2 * 2),
        ("station,station_x,waterline,waterline_z,y|0,0,0,0,6|0,0,1,4,6|1,60,0,0,6|1,60,1,4,6", BOX),
        ("Stn,Distance from AP (m),WL,Height (mm),y|0,0,0,0,6|0,0,1,4000,6|1,60,0,0,6|1,60,1,4000,6", BOX),
    ],
)
def test_layouts(read, text, volume):
    assert read(text)[0].volume[0] == pytest.approx(volume, rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        grid("Station", ["AP", *range(1, 10), "FP"]),
        grid("Station", ["F.P.", *range(19, 0, -1), "A.P."]),
        grid("Station", ["FP", *range(1, 10), "AP"]),
        grid("Station", ["0 (AP)", *range(1, 12), "12 (FP)"]),
        grid("Station", ["AP", "½", *range(1, 10), "9 1/2", "FP"]),
        grid("Station", ["AP", *range(2, 20, 2), "FP"]),
        grid("x", ["AP", 25, 50, "FP"]),
        grid("Station", range(11), "0,2,12"),
        grid("", [f"St {number}" for number in range(11)]),
        "Dimensions in mm|" + grid("Station", range(21), "0,4000", "6000,6000"),
        grid("WL", [0, 2, 4], "AP,1,2,3,FP", "6,6,6,6,6"),
        listed(SIDE, ["AP", 1, 2, 3, "FP"], "station,y,z|"),
    ],
)
def test_numbered_stations_are_spread_over_the_length(read, text):
    water = read(text, length=60)[0]
    assert [water.volume[0], water.lcb[0]] == pytest.approx([BOX, 30])


def test_the_bow_is_where_the_table_puts_fp(read):
    text = "Station,0,4|FP,0,0|1,3,3|2,6,6|3,6,6|AP,6,6"
    for forward in (None, "-x"):
        assert read(text, length=60, forward=forward)[0].lcb[0] == pytest.approx((30 * 15 + 15 * 40) / 45, rel=1e-4)


def test_a_boat_with_numbered_stations(read):
    assert read(grid("Station", range(11), row="1,1,1"), length=12)[0].volume[0] == pytest.approx(48)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (grid("Station", range(21), row="2,2,2"), "station numbers"),
        (listed([(1, 0), (1, 4)], range(11), "Stn,y,z|"), "station numbers"),
        (grid("x", [0, 60], "WL1,WL2,WL3"), "only counted"),
        (listed(SIDE, headings=""), "no headings"),
        (listed(SIDE, (0, 30, 60)) + "|45,0,0", "row 11: the station at x = 45 lies wholly on the centreline"),
        (listed(SIDE) + "|30,6,0|30,6,1", "pinched"),
    ],
)
def test_what_is_assumed_is_said(read, text, warning):
    assert [isinstance(note, Routine) for note in read(text)[1] if warning in note] == [False]


@pytest.mark.parametrize(
    "text",
    [
        listed(SIDE, (0, 30, 60)).replace("30,6,4", "30.001,6,4"),
        listed(SIDE, (0, 30, 60)).replace("30,6,2", "29.98,6,2"),
        listed(SIDE, (0, 30, 60)).replace("60,6,0", "59.999,6,0"),
        listed(SIDE, (0, 30, 60)) + "|10,0,0|45,0,0|45,0,4",
        listed(SIDE, (0, 30, 60)) + "|0,0,0|30,0,0|60,0,0",
        listed(SIDE[::-1], (0, 30, 60)) + "|0,0,4|30,0,4|60,0,4",
    ],
)
def test_stray_points_do_not_pinch_the_hull(read, text):
    assert read(text, 3)[0].volume[0] == pytest.approx(60 * 12 * 3)


def test_two_sections_at_a_step_stay_two(read):
    text = listed(SIDE, (0, 30)) + listed([(3, 0), (3, 4)], (30.001, 60), "|")
    assert read(text)[0].volume[0] == pytest.approx(30 * 24 + 30 * 12, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (grid("Station", ["AP", 1, 2, "FP"]), {}, "Give the length"),
        (grid("Station", ["AP", 1, 2, 3]), {"length": 60}, "only one of AP and FP"),
        (grid("Station", range(1, 12)), {"length": 60}, "numbered from 1 to 11"),
        (grid("x", [0, 60], "WL-4,WL-2,WL0"), {}, 'the hyphen in "WL-2" may be a minus sign'),
        (grid("x", [0, 30, 30, 60]), {}, "row 4: this line is given in row 3 too"),
        (grid("x", [0, 60], row="6,six,6"), {}, 'row 2: .*"six", not a number'),
        ("0,1,2,3|30,4,5,6|60,1,2,3", {}, "no row of headings"),
        (listed(SIDE, (0, 30, 60)).replace("30,6,4", "31,6,4"), {}, "row 7: the station at x = 31 has no height"),
        (listed(SIDE).replace("60,6,4", "60.3,6,4"), {}, "row 7: the station at x = 60.3 has no height"),
        (listed(SIDE).replace("60,6,4", "60,,4"), {}, "row 7: half_breadth is empty"),
        (listed([(-5, 4), (-5, 0), (6, 0), (6, 4)]), {}, "not symmetric"),
        (listed([(6, 0), (6, 4), (3, 1), (8, 2)]), {}, "up and down"),
        ("|".join(f"{x},{z},{x / 9 + z / 7 + 1}" for x in (0, 20, 60) for z in range(4)), {}, "repeats as heights"),
    ],
)
def test_what_could_be_read_two_ways_is_refused(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(("fair", "routine"), [(None, [False]), (True, [True]), (False, [])])
def test_fairing_that_moves_the_volume_is_reported(read, fair, routine):
    text = "x,y,z|" + "|".join(f"{x},9,{z}" for x in range(0, 81, 8) for z in (2.5 * (x % 80 == 0), 5))
    water, notes = read(text, 2.5, fair=fair)
    assert [isinstance(note, Routine) for note in notes if "fair = false" in note] == routine
    gain = 100 * (water.volume[0] / (72 * 18 * 2.5) - 1)
    assert f"{gain:.1f} % more up to half the depth" in notes[0] if routine else gain == pytest.approx(0, abs=1e-2)


@pytest.mark.parametrize(
    "section",
    [
        [(0, 3), (2, 3), (2, 0), (6, 0), (6, 4)],
        [(2, 0), (6, 0), (6, 4), (2, 4), (2, 0)],
        [(6, 4), (6, 0), (2, 0), (2, 4), (6, 4)],
    ],
)
def test_the_wetted_surface_of_a_catamaran(tmp_path, section):
    (path := tmp_path / "twin.csv").write_text(listed(section).replace("|", "\n"))
    row = fleetopt.hydro(path, draughts=[1.5], angles=[0]).hydrostatics[0]
    assert np.allclose([row.volume, row.wetted_surface], [2 * 60 * 4 * 1.5, 2 * (60 * (4 + 3) + 2 * 4 * 1.5)])
