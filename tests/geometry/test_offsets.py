import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import fleetopt
from fleetopt import InputError

X, Z = np.linspace(0, 100, 21), np.array([0, 0.5, 1, 2, 3, 4, 5, 6.25, 8, 10])
WIGLEY = 5 * np.outer(1 - (X / 50 - 1) ** 2, 1 - (1 - np.minimum(Z, 6.25) / 6.25) ** 2)
LIST = [["x", "z", "y"], *([x, z, WIGLEY[i, k]] for i, x in enumerate(X) for k, z in enumerate(Z))]
LAYOUTS = {
    "list": LIST,
    "list from the bow and the deck": [LIST[0], *LIST[:0:-1]],
    "list in mm": [["X (mm)", "Height (mm)", "Half-breadth (mm)"], *(1000 * np.array(LIST[1:])).tolist()],
    "grid": [["x", *Z], *np.column_stack([X, WIGLEY]).tolist()],
    "labelled grid": [["Station", *(f"WL {z}" for z in Z)], *np.column_stack([X, WIGLEY]).tolist()],
    "turned grid": [["z \\ x", *X], *np.column_stack([Z, WIGLEY.T]).tolist()],
}


def write(path, rows):
    path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    return path


@pytest.mark.parametrize("layout", LAYOUTS)
def test_wigley_hull(tmp_path, layout):
    water = fleetopt.read_hull(write(tmp_path / "offsets.csv", LAYOUTS[layout])).hydrostatics(6.25)
    assert water.volume[0] == pytest.approx(4 / 9 * 100 * 10 * 6.25, rel=1e-3)
    assert [water.kb[0], water.km[0] - water.kb[0]] == pytest.approx([5 / 8 * 6.25, 3 / 35 * 100 / 6.25], abs=3e-3)


def test_station_numbers_need_the_length(tmp_path):
    path, warnings = write(tmp_path / "a.csv", [["Station", *Z], *np.column_stack([X / 10, WIGLEY])]), []
    fleetopt.read_hull(path, notes=warnings)
    water = fleetopt.read_hull(path, length=100, notes=warnings).hydrostatics(6.25)
    assert water.volume[0] == pytest.approx(2777.8, rel=1e-3)
    assert ["station numbers" in note for note in warnings] == [True, True]


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Table of offsets"], [], *LAYOUTS["grid"]]:
        book.active.append(row)
    book.save(tmp_path / "offsets.xlsx")
    assert fleetopt.read_hull(tmp_path / "offsets.xlsx").hydrostatics(6.25).volume[0] == pytest.approx(2777.8, rel=1e-3)


def test_a_barge_keeps_its_flat_plates(tmp_path, shapes, exact):
    stations = [(0, 8, 3, 6), (12, 8, 0, 6), (50, 8, 0, 6), (60, 8, 5, 7)]
    rows = [point for x, b, low, top in stations for point in ([x, low, 0], [x, low, b], [x, top, b], [x, top, 0])]
    hull, barge = fleetopt.read_hull(write(tmp_path / "a.csv", [["x", "z", "y"], *rows])), shapes.barge(stations)
    volume = exact.volume(barge, 4)
    assert hull.gz(volume * 1.025, 4, [10, 40, 70]) == pytest.approx(exact.gz(barge, 4, 4, [10, 40, 70]), abs=5e-4)


def test_a_chine_is_not_faired_away(tmp_path):
    rows = [[x, z, y] for x in range(0, 100, 10) for z, y in ((0, 0), (1, 4), (5, 4))]
    hull = fleetopt.read_hull(write(tmp_path / "a.csv", [["x", "z", "y"], *rows]))
    assert hull.hydrostatics(3).volume[0] == pytest.approx(90 * (4 + 16))


def test_the_plate_where_offsets_are_zero_is_not_wetted(tmp_path):
    rows = [[x, z, y] for x in (0, 50) for z, y in ((0, 0), (1, 0), (4, 4), (6, 4))]
    result = fleetopt.hydro(write(tmp_path / "a.csv", [["x", "z", "y"], *rows]), draughts=[4], angles=[0])
    assert result.hydrostatics[0].wetted_surface == pytest.approx(2 * 5 * 50 + 2 * 12)


def test_s175(validation_data):
    water = fleetopt.read_hull(validation_data / "hulls" / "s175_offsets.csv").hydrostatics(9.5)
    assert water.volume[0] * 1.025 == pytest.approx(24609.6, rel=0.002)
    assert [water.kb[0], water.lcb[0], water.km[0] - 9.55] == pytest.approx([5.207, 84.953, 0.996], abs=0.02)


@pytest.mark.parametrize(("name", "block"), [("060", 0.5984), ("070", 0.7003), ("080", 0.8011)])
def test_a_coarse_table_is_faired(validation_data, tmp_path, name, block):
    """Straight lines would read CB 1 % low."""
    rows = np.loadtxt(validation_data / "series60" / f"s60_cb{name}_offsets.csv", delimiter=",", skiprows=1)
    hull = fleetopt.read_hull(write(tmp_path / "a.csv", [["x", "z", "y"], *(rows * [120, 6.4, 8])]), notes=[])
    assert hull.hydrostatics(6.4).volume[0] / (120 * 16 * 6.4) == pytest.approx(block, rel=0.002)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["x", "z", "y"], [0, 0, 1], [0, 1, 1]], "from 2 to"),
        ([["x", "z", "y"], [0, 0, 1], [0, 1, -1], [9, 0, 1]], "row 3: a half-breadth is negative"),
        ([["x", "z", "y"], *([x, z, 1] for x in (0, 9) for z in (0, 3, 1, 4, 2, 5))], "up and down"),
        ([["x", "z", "y"], *([x, z, 0] for x in (0, 9) for z in (0, 3))], "no volume"),
        ([["x", 0, 5], [0, 900, 4000], [50, 900, 4000]], "differ in unit"),
        ([["x", "z", "girth"], [0, 0, 1]], "half_breadth"),
    ],
)
def test_bad_offsets(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        fleetopt.read_hull(write(tmp_path / "a.csv", rows))


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    rows=st.lists(st.tuples(*(st.sampled_from([0, 1, 2.5, 7, 40]),) * 3), min_size=1, max_size=14),
    fair=st.booleans(),
)
def test_any_table_ends_in_a_hull_or_a_clear_error(tmp_path, rows, fair):
    path = write(tmp_path / "a.csv", [["x", "z", "y"], *rows])
    try:
        outcome = fleetopt.read_hull(path, fair=fair, sections=10, notes=[]).enclosed_volume > 0
    except InputError as error:
        outcome = "a.csv" in str(error)
    assert outcome
