import pytest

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
        ([LIGHTSHIP, CARGO, FUEL, "Loaded ship,10000,5.2"], "row 5: these 10,000 t are the sum of the rows above"),
        ([CARGO, FUEL, ",7000,4.43", LIGHTSHIP], "row 4: these 7,000 t are the sum of the rows above"),
        ([LIGHTSHIP, "Deadweight,7000,4.43", CARGO, FUEL], "row 3: these 7,000 t are the sum of the rows below"),
    ],
)
def test_a_total_by_any_name_is_pointed_out(read, rows, check):
    assert check in read(*rows)[1]


def test_a_sum_at_another_height_is_no_total(read):
    assert read(CARGO, FUEL, "Lightship,7000,7")[1] == ""


def test_two_conditions_in_one_file_are_refused(read):
    with pytest.raises(InputError, match="row 5: the lightship is given twice"):
        read(LIGHTSHIP, CARGO, "Item,Weight,VCG", LIGHTSHIP, FUEL)
