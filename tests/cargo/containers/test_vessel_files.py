import csv

import numpy as np
import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import fleetopt
from fleetopt import InputError, read_ship
from fleetopt.io.load_lists import read_load_list
from tests.inside import vessel_and_boxes


def write(folder, vessel, boxes):
    (folder / "v.txt").write_text(vessel, encoding="utf-8")
    (folder / "l.txt").write_text(boxes, encoding="utf-8")
    return folder / "v.txt", folder / "l.txt"


def test_a_benchmark_vessel_has_cells_above_their_floor_and_no_draughts(small_benchmark, tmp_path):
    files = write(tmp_path, *small_benchmark)
    vessel, boxes = vessel_and_boxes(*files)
    assert vessel.locations.capacities[:, 0].tolist() == [8, 8, 4, 2, 2, 160, 120]
    assert vessel.locations.vcg[:2] == pytest.approx([7 + 2.61, 1 + 2.61])
    assert vessel.tanks.parts.total == pytest.approx(1)
    # The dry box on board is in a lower cell of location 1-1, and covers its plug.
    assert boxes.room(vessel.locations)[:, 2].tolist() == [6, 8, 3, 1, 1, 160, 111]
    assert boxes.free_centres(vessel.locations)[0][2] == pytest.approx(7 + (0.5 + 1.5 + 1.5) / 3 * 2.61)
    result = fleetopt.stow(*files).to_dict()
    assert [result[key] for key in ("teu_loaded", "draught_aft", "draught_fore", "trim")] == [4, None, None, None]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0 2 1\n0 1 0\n", "0 2 1\n0 1 7\n", "l.txt, line 9: there is no container type 7"),
        ("0 2 2 1 0 2 1", "0 2 2 5 0 2 1", "l.txt, line 8: the vessel has no bay 5"),
        ("0 2 2 1 0 2 1", "0 2 2 1 0 9 1", "l.txt, line 8: the vessel has no cell at bay 1, stack 0, tier 9"),
        ("0 1 0\n0 2 1\n", "0 1 0\n0 2 1 1 0 2 1\n", "l.txt, line 11: the cell at bay 1, stack 0, tier 2 is full"),
        (
            "0 1 0\n0 2 1\n",
            "0 1 0\n",
            'l.txt, line 10: "Container" has 3 rows up to here, and needs 4. Is the file cut',
        ),
        ("0 1 0\n0 2 1\n", "0 1 0\n0 2", "l.txt, line 11: 3 values are needed, and there are 2"),
        ("21 RC", "21 XX", "l.txt, line 5: a container type needs"),
        ("600 -1", "nan -1", 'v.txt, line 5: "nan" is not a finite number'),
        ("2 0.333", "3 0.333", "v.txt, line 12: there is no bay 3"),
    ],
)
def test_a_fault_in_a_benchmark_file_is_named_with_its_line(small_benchmark, tmp_path, cli, old, new, message):
    run = cli("stow", *write(tmp_path, *(text.replace(old, new) for text in small_benchmark)))
    assert run.status == 2
    assert message in run.err


def test_a_benchmark_vessel_cut_short_at_any_line_is_refused(small_benchmark, tmp_path):
    lines = small_benchmark[0].splitlines(keepends=True)
    for count in range(1, len(lines)):
        with pytest.raises(InputError, match=rf"v.txt, line {count}: "):
            vessel_and_boxes(*write(tmp_path, "".join(lines[:count]), small_benchmark[1]))


@pytest.mark.slow
@settings(max_examples=100)
@example(which=0, place=64, word="1e9")  # The solver fails.
@given(
    st.integers(0, 1),
    st.integers(0, 10_000),
    st.sampled_from(["", "0", "-1", "2", "0.5", "1e9", "1e400", "nan", "x", "#", "\n", "\n## Bay:\n", "1 1", "²"]),
)
def test_any_damaged_benchmark_file_gives_a_plan_or_a_message(small_benchmark, tmp_path_factory, which, place, word):
    texts = list(small_benchmark)
    words = texts[which].replace("\n", " \n ").split(" ")
    words[place % len(words)] = word
    texts[which] = " ".join(words)
    folder = tmp_path_factory.mktemp("fuzz")
    try:
        outcome = fleetopt.stow(*write(folder, *texts)).status
    except InputError as error:
        outcome = str(error)
    assert outcome in ("optimal", "partial", "infeasible") or outcome.startswith(str(folder))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,53,20,no,1,", "row 3: this container type is unknown"),
        ("A,20,20,no,1,B9", 'row 3: the vessel has no location "B9"'),
        ("A,20,20,perhaps,1,", 'row 3: reefer is "perhaps"'),
        ("A,20,20000,no,1,", "row 3: a box must weigh"),
        ("A,20,20,no,1.5,", "row 3: count must be an integer"),
        ("A,20,20,no,1e9,", "row 3: the list passes the limit"),
        ("A,40,20,no,101,B1", "row 3: 202 TEU are on board in location B1"),
        ("A,20", "row 3"),
    ],
)
def test_a_fault_in_our_load_list_is_named_with_its_row(barge, load_list, row, message):
    with pytest.raises(InputError, match=message):
        vessel_and_boxes(barge(), load_list("A,20,10,no,1,", row))


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("locations.csv", "B1", "B0", "locations.csv, row 3: this name is in an earlier row"),
        ("locations.csv", "B1,20,40", "B1,40,20", "row 3: fore is less than aft"),
        ("locations.csv", "B0,0,20", "B0,-50,-30", "row 2: aft is outside the hull"),
        ("locations.csv", "2,hold", "2,tween", 'row 4: level is "tween"'),
        ("frames.csv", "20,-1000000.0", "20,1000000.0", "row 3: min_shear must be below max_shear"),
        ("bonjean.csv", "37,0,80", "37,0,280", "row 3: the area must not fall"),
        ("hydrostatics.csv", "0.52,1040", "0.52,104", "row 4: displacement must rise"),
        ("vessel.toml", "length = 100.0", "length = 328.0", "the Bonjean stations run from 0 to 100 m"),
        ("vessel.toml", "max_draught = 9.0", "max_draught = 11.0", "above the Bonjean table"),
        ("vessel.toml", "max_draught = 9.0", "max_draught = 0.9", "nothing above the lightship"),
        ("vessel.toml", "max_trim = 2.0", "max_trim = -2.0", "max_trim must be at least"),
        ("vessel.toml", "max_trim", "max_trym", 'Did you mean "max_trim"'),
    ],
)
def test_a_fault_in_our_vessel_is_named(barge, file, old, new, message):
    path = barge().with_name(file)
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        read_ship(path.parent)


def test_tables_that_disagree_are_warned_of(barge):
    assert "but the Bonjean areas give" in read_ship(barge(), {"water_density": 1.025}).warnings[0]


def test_one_workbook_can_hold_every_table(barge):
    path = barge(tanks=[{"aft": 0, "fore": 50, "capacity": 100}], bending=5000, bays={0: {"teu": 0}, 4: {"teu": 0}})
    workbook = openpyxl.Workbook()
    for table in sorted(path.parent.glob("*.csv")):
        sheet = workbook.create_sheet(table.stem.title())
        for row in csv.reader(table.read_text().splitlines()):
            sheet.append([cell if cell[0].isalpha() else float(cell) for cell in row])
    workbook.save(path.with_name("all.xlsx"))
    links = {f"tables.{table.stem}": "all.xlsx" for table in path.parent.glob("*.csv")}
    results = fleetopt.capacity(path, settings=links), fleetopt.capacity(path)
    ours, clean = ((each.teu, each.ballast, each.verification.gm, len(each.warnings)) for each in results)
    assert ours == pytest.approx(clean, rel=1e-12)


def test_a_load_list_as_a_spreadsheet_saves_it_is_the_same(barge, load_list, tmp_path):
    (tmp_path / "saved.csv").write_text(
        "Voyage 12\n\nPOD;Size (ft);Gross weight (kg);Qty\nMálaga;40;21500;3\nOslo;20;9000;1\nOSLO;20;9000;1\n",
        encoding="utf-16",
    )
    saved = vessel_and_boxes(barge(), tmp_path / "saved.csv")[1]
    assert saved.ports == ["Málaga", "Oslo"]
    assert np.column_stack([saved.length, saved.weight]).tolist() == [[40, 21.5]] * 3 + [[20, 9]] * 2


def test_an_empty_count_among_others_is_pointed_out(barge, load_list):
    ship, boxes = read_load_list(load_list("Oslo,20',14,no,5,", "Oslo,40',14,no,-,"), read_ship(barge()))
    assert boxes.teu.sum() == 7
    assert "row 3: an empty count is taken as 1" in ship.warnings[-1]
