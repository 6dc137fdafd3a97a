import pytest

import fleetopt
from fleetopt import InputError
from fleetopt.io.weights import read_weights

LIGHTSHIP, CARGO, FUEL = "Lightship,3000,7", "Cargo,6000,5", "Fuel,1000,1"


@pytest.fixture
def read(tmp_path):
    def summed(*rows, headings="Item,Weight,VCG"):
        (tmp_path / "weights.csv").write_text("\n".join([headings, *rows]))
        totals = read_weights(tmp_path / "weights.csv", warnings := [])
        return (totals.mass, round(totals.kg, 9)), " ".join(warnings)

    return summed


def test_headings_of_groups_and_empty_tanks_weigh_nothing(read):
    assert read(LIGHTSHIP, CARGO, FUEL, "Ballast 1,0,") == ((10000, 5.2), "")
    totals, warnings = read(LIGHTSHIP, "HOLDS,,", CARGO, FUEL, "Ballast 2,-,-", "Ballast 3,0,0.5")
    assert totals == (10000, 5.2)
    assert "no mass in row 3, 6" in warnings


@pytest.mark.parametrize(("row", "cause"), [("Stores,,9", "row 3: mass is empty"), ("Stores,9,", "row 3: kg is empty")])
def test_half_an_entry_is_refused(read, row, cause):
    with pytest.raises(InputError, match=cause):
        read(LIGHTSHIP, row, CARGO)


def test_totals_in_a_numbered_list_are_left_out(read):
    rows = [f"1,{CARGO}", f"2,{FUEL}", ",DWT,7000,4.43", f"3,{LIGHTSHIP}", "4,Total,10000,5.2"]
    assert read(*rows, headings="No,Item,Weight,VCG")[0] == (10000, 5.2)


@pytest.mark.parametrize(
    ("rows", "check"),
    [
        ([LIGHTSHIP, CARGO, FUEL, "Loaded ship,10000,5.9"], "row 5: these 10,000 t are the sum of the rows above"),
        ([CARGO, FUEL, ",7000,4.43", LIGHTSHIP], "row 4: these 7,000 t are the sum of the rows above"),
        ([LIGHTSHIP, "Deadweight,7000,4.43", CARGO, FUEL], "row 3: these 7,000 t are the sum of the rows below"),
    ],
)
def test_a_total_by_any_name_is_pointed_out(read, rows, check):
    assert check in read(*rows)[1]


def test_a_sum_at_another_height_is_no_total(read):
    assert read(CARGO, FUEL, "Lightship,7000,7")[1] == ""


@pytest.mark.parametrize("kg", [5.2, 5.29])
def test_the_condition_at_the_foot_of_its_list_is_left_out(read, kg):
    """Its KG is given with or without the 900 t·m of free surface."""
    totals, warning = read(LIGHTSHIP, CARGO, f"{FUEL},900", f"Departure,10000,{kg},900", headings="Item,Weight,VCG,FSM")
    assert totals == (10000, 5.2)
    assert "row 5: these 10,000 t are the sum of the rows above, at their centre, and are left out" in warning


@pytest.mark.parametrize(
    "rows",
    [
        ["Drain,0,1,20,12", "Water port,100,4,60,0", "Water starboard,100,4,60,0"],
        ["Tank 1,50,1,20,0", "Tank 2,50,1,30,0", "Tank 3,100,1,45,0"],
    ],
)
def test_tanks_of_like_mass_are_no_totals(read, rows):
    assert read(f"{LIGHTSHIP},50,0", *rows, headings="Item,Weight,VCG,LCG,FSM")[1] == ""


@pytest.mark.parametrize(
    "rows",
    [
        [["Weight", "VCG", "TCG", ""], [600, 5, 0], [300, 5, 4, "P"], [100, 5, 2, "S"]],
        [["Weight", "VCG", "P/S", "TCG"], [600, 5, "C", 0], [300, 5, "Port", 4], [100, 5, "Stbd", 2]],
        [["Side", "Weight", "VCG", "TCG"], ["", 600, 5, 0], ["P", 300, 5, -4], ["S", 100, 5, 2]],
        [["Weight", "VCG", "TCG (P/S)"], [600, 5, "0.0 CL"], [300, 5, "4.0p"], [100, 5, "2 m (S)"]],
        [["Weight", "VCG", "TCG (m, +ve stbd)"], [600, 5, 0], [300, 5, -4], [100, 5, 2]],
        [["LCG + fwd, TCG + to starboard"], ["Weight", "VCG", "TCG"], [600, 5, 0], [300, 5, -4], [100, 5, 2]],
        [["Departure - Port Said"], ["Weight", "VCG", "TCG"], [600, 5, 0], [300, 5, 4], [100, 5, -2]],
    ],
)
def test_sides(save_table, tmp_path, rows):
    assert read_weights(tmp_path / save_table("list", rows), []).tcg == pytest.approx((300 * 4 - 100 * 2) / 1000)


def test_an_lcg_from_amidships(save_table, ship_file):
    name = save_table("list", [["Weight", "VCG", "LCG (m from midships)", ""], [3000, 5, 2, "A"], [1000, 5, 10, "F"]])
    (condition,) = fleetopt.read_ship(ship_file({"weights": name})).conditions.values()
    assert condition.weights.lcg == pytest.approx(50 + (-6000 + 10000) / 4000)


def test_each_condition_takes_the_sheet_of_its_name_or_that_it_names(save_table, ship_file):
    name = save_table("book", {"Departure": [["Mass", "KG"], [9000, 6]], "Arrival": [["Mass", "KG"], [8000, 7]]})
    conditions = {"name": "Arrival", "weights": name}, {"weights": {"file": name, "sheet": "Arrival"}}
    ship = fleetopt.read_ship(ship_file(*conditions))
    assert ([each.weights.mass for each in ship.conditions.values()], ship.warnings) == ([8000, 8000], [])


def test_two_conditions_in_one_file_are_refused(read):
    with pytest.raises(InputError, match="row 5: the lightship is given twice"):
        read(LIGHTSHIP, CARGO, "Item,Weight,VCG", LIGHTSHIP, FUEL)
