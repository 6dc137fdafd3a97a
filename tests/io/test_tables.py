import io
import math
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from fleetopt import InputError
from fleetopt.core import limits
from fleetopt.core.table import Column, Table
from fleetopt.core.warning import Routine
from fleetopt.io.tables import Field, MissingColumnsError, read_grid, read_table
from fleetopt.io.voyages import read_voyage
from fleetopt.report.sheets import as_csv, as_workbook

WEIGHTS = [Field("name", text=True), Field("mass", "t"), Field("kg", "m"), Field("tcg", "m", required=False)]
CLEAN = "name,mass,kg\nHull,3230.5,7.81\nFuel Ø,1250,-1.25\n"
ROWS = [{"name": "Hull", "mass": 3230.5, "kg": 7.81}, {"name": "Fuel Ø", "mass": 1250, "kg": -1.25}]
SHEET = [["name", "mass", "kg"], ["Hull", 3230.5, 7.81], ["Fuel Ø", 1250, -1.25]]
fuzzing = settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def workbook(change=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def with_xml(content, old, new):
    """A workbook with its sheet's XML changed, for what openpyxl does not write."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


SAVED_AS = {
    **{code: CLEAN.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": "name;mass;kg\nHull;3.230,5;7,81\nFuel Ø;1.250;-1,25",
    "quoted decimal commas": 'name,mass,kg\nHull,"3230,5","7,81"\nFuel Ø,1250,"-1,25"',
    "thousands": 'name,mass,kg\nHull,"3,230.5",7.81\nFuel Ø,"1,250",-1.25',
    "other thousands": "name;mass;kg\nHull;3\u202f230,5;7,81\nFuel Ø;1'250;−1,25",
    "a height is never in thousands": "name;mass;kg\nHull;3230.5;7,810\nFuel Ø;1250;-1,250",
    "exponents": "name,mass,kg\nHull,3.2305E+03,781e-2\nFuel Ø,+1250,-1.25",
    "title": "Weights, departure\nName:,Sofia\n\n" + CLEAN,
    "unit in the title": "Masses in kg\nname,mass,kg\nHull,3230500,7.81\nFuel Ø,1250000,-1.25",
    "KG in the title": "Heights (KG) and (KM)\n" + CLEAN,
    "synonyms": CLEAN.replace("name,mass,kg", "ITEM, Weight [t] ,V.C.G. (m above base)"),
    "units after commas": "Name;Mass, t;KG, cm\nHull;3230,5;781\nFuel Ø;1250;-125",
    "units row": "name,mass,kg\n,[kg],mm\nHull,3230500,7810\nFuel Ø,1250000,-1250",
    "units in cells": "name,mass,kg\nHull,3230.5 t,781 cm\nFuel Ø,1250t,-1.25 m",
    "full width": "name,mass （t）,kg\nHull,３２３０．５,7.81\nFuel Ø,1250,-1.25",
    "empty rows and columns": ",,,,\n,name,,mass,kg,\n\n,Hull,,3230.5,7.81,\n,,,,\n,Fuel Ø,,1250,-1.25,\n",
    "empty optional column": "name,mass,kg,tcg\nHull,3230.5,7.81,-\nFuel Ø,1250,-1.25",
    "total": CLEAN + "TOTAL:,4480.5,5.28",
    "named total": CLEAN + "Total mass,4481,",
    "total with no name": CLEAN + ",4480.5,5.28",
    "displacement": CLEAN + "Displacement,4480.5,5.28",
    "subtotal": CLEAN.replace("Fuel", "Lightship total,3230.5,7.81\nFuel"),
    "headings in two rows": "Item,Weight,Centre (cm)\n,in t,VCG\nHull,3230.5,781\nFuel Ø,1250,-125",
    "transposed": "name,Hull,Fuel Ø\nmass,3230.5,1250\nkg,7.81,-1.25",
    "page break": CLEAN.replace("Fuel", "name,mass,kg\n# page two\nFuel"),
    "remark": CLEAN + "\nChecked by the yard",
    "workbook": workbook(Weights=SHEET),
    "cover sheet": workbook(Cover=[["Sofia"]], Weights=[["Departure"], [], *([None, *row] for row in SHEET)]),
    "numbers as text": workbook(Weights=[[str(cell) for cell in row] for row in SHEET]),
    "wrong declared size": with_xml(workbook(Weights=SHEET), b'ref="A1:C3"', b'ref="A1:A1"'),
    "formula": with_xml(workbook(Weights=SHEET), b"<v>1250</v>", b"<f>1000+250</f><v>1250</v>"),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_clean_result(save, way):
    assert read_table(save(SAVED_AS[way]), WEIGHTS).rows() == [pytest.approx(row, abs=1e-11) for row in ROWS]


REFUSED = {
    'name,mass,kg\nHull,"1,250",7': 'row 2: mass is "1,250", which can mean 1.25 or 1250',
    "name;mass;kg\nHull;1.250;7": 'row 2: mass is "1.250", which can mean 1.25 or 1250',
    "name;mass;kg\nA;1,5;7\nB;2.5;7\nC;1,250;7": "row 4: .* can mean",
    "name,mass,kg\nHull,3230,5,7,81": "row 2: there are 5 cells under 3 headings",
    "name,mass,kg\nHull,nan,7": 'row 2: mass is "nan", not a number',
    "name,mass,kg\nHull,1e999,7": "must be a finite number",
    "name,mass,kg\nHull,1_000,7": "not a number",
    "name,mass,kg\nHull,12 34,7": "not a number",
    "name,mass,kg\nHull,5 m,7": "cannot be converted to t",
    "name,mass,kg\n\nHull,,7": "row 3: mass is empty",
    CLEAN + "Stores": "row 4: mass is empty",
    CLEAN + "Total stores,12,9": 'row 4: "Total stores" reads as a total',
    "name,mass (m3),kg\nHull,1,7": '"m3" in the heading',
    "name,mass (Mt),kg\nHull,1,7": '"Mt" in the heading',
    "name,mass,kg (m from deck)\nHull,1,7": '"m from deck" in the heading',
    "In mm and in ft\n" + CLEAN: "kg may be in mm or ft",
    "name,mass,kg,Mass\nHull,1,7,2": 'both "mass" and "Mass" give mass',
    "name,mas,kg\nHull,1,7": 'row 1: there is no column "mass". Is "mas" meant',
    "Hull,1,7": "no row of headings",
    "name,mass,kg": "no rows under the headings",
    " \n": "the table is empty",
    'name,mass,kg\n"Hull,1,7\nFuel,2,3': "row 2: a quotation mark is opened and never closed",
    b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": "old .xls workbook",
    b"\x89PNG\x00\x01": "not a text file",
    workbook(Weights=SHEET)[:900]: "damaged",
    workbook(Weights=[*SHEET, ["Stores", "=B2/10", 3]]): "row 4: mass is a formula with no saved result",
    workbook(Weights=[*SHEET, ["Stores", True, 3]]): 'row 4: mass is "True", not a number',
    with_xml(workbook(Weights=SHEET), b"</sheetData>", b"<row"): "damaged",
}


@pytest.mark.parametrize(("content", "message"), REFUSED.items(), ids=REFUSED.values())
def test_a_doubtful_file_is_refused_with_its_place_and_cause(save, content, message):
    with pytest.raises(InputError, match=f"table.*{message}"):
        read_table(save(content), WEIGHTS)


@pytest.mark.parametrize(
    ("heading", "unit", "expected"),
    [
        ("x (mm)", "m", 0.001),
        ("X [CM]", "m", 0.01),
        ("x in feet", "m", 0.3048),
        ("x_ft", "m", 0.3048),
        ("x / mm", "m", 0.001),
        ("x (moulded) (ft)", "m", 0.3048),
        ("x (kg)", "t", 0.001),
        ("x (MT)", "t", 1),
        ("x (long tons)", "t", 2240 * 0.45359237 / 1000),
        ("x (km)", "NM", 1 / 1.852),
        ("x (nautical miles)", "km", 1.852),
        ("x (km/h)", "kn", 1 / 1.852),
        ("x_km_h", "kn", 1 / 1.852),
        ("x (m/s)", "kn", 3600 / 1852),
        ("x (kt)", "kn", 1),
        ("x (kt/a)", "t/year", 1000),
        ("x (rad)", "deg", 180 / math.pi),
        ("x °", "rad", math.pi / 180),
        ("x (ft²)", "m2", 0.3048**2),
        ("x (cu ft)", "m³", 0.3048**3),
        ("x (m^3)", "m3", 1),
        ("x (kg.m)", "t·m", 0.001),
        ("x (t-m)", "t·m", 1),
        ("x (mt)", "t·m", 1),
        ("x_tm_cm", "t·m/m", 100),
        ("x (kg/m³)", "t/m3", 0.001),
        ("x_kg_m3", "t/m3", 0.001),
        ("x (ft3/LT)", "m3/t", 0.3048**3 / 1.0160469088),
        ("x (1000 t/year)", "t/year", 1000),
        ("x_t_per_month", "t/year", 12),
        ("x (days)", "hours", 24),
        ("x (t/day)", "t/h", 1 / 24),
        ("x (USD/kg)", "$/t", 1000),
        ("x (€/FEU)", "$/TEU", 0.5),
        ("x (%)", "", 0.01),
        ("x [-]", "", 1),
    ],
)
def test_a_unit_in_a_heading_is_converted(save, heading, unit, expected):
    assert read_table(save(f"{heading}\n1\n"), [Field("x", unit)]).numbers("x") == pytest.approx([expected], rel=1e-12)


@pytest.mark.parametrize(("given_unit", "unit"), [("miles", "NM"), ("m3/t", "t/m3"), ("KN", "t"), ("m", "")])
def test_a_unit_that_cannot_be_converted_is_refused(save, given_unit, unit):
    with pytest.raises(InputError, match="is not a unit that can be converted"):
        read_table(save(f"x ({given_unit})\n1\n"), [Field("x", unit)])


def test_money_may_carry_one_currency_sign_and_not_two(save):
    fields = [Field("freight", "$/t")]
    assert list(read_table(save('freight\n$4.50\n"$1,200.00"'), fields).numbers("freight")) == [4.5, 1200]
    with pytest.raises(InputError, match=r"mixes \$ and €"):
        read_table(save("freight (USD/t)\n4\n5 €"), fields)


def test_columns_parted_by_spaces_must_all_be_filled(save):
    fields = [Field("x", "m"), Field("z", "m")]
    assert read_table(save("x (m)   z (cm)\n 1.250   50\n"), fields).rows() == [{"x": 1.25, "z": 0.5}]
    with pytest.raises(InputError, match="row 2: there are 2 cells under 3 headings"):
        read_table(save("x y z\n1 2\n1 2 3\n"), fields)


def test_what_is_skipped_or_assumed_is_noted(save):
    assert read_table(save(CLEAN), WEIGHTS).warnings == []
    text = "name,mass (tons),kg,tgc,colour\nØ,1,2,3,red\nTotal,1\n\nSource: the yard"
    warnings = "\n".join(read_table(save(text.encode("cp1252")), WEIGHTS).warnings)
    for part in (
        "Windows-1252",
        "1000 kg",
        "totals in row 3",
        "row 5: the text",
        '"tgc" (did you mean "tcg"?), "colour"',
    ):
        assert part in warnings


def test_an_item_named_deadweight_is_kept_though_heights_happen_to_add_up(save):
    assert len(read_table(save("name,mass,kg\nHull,900,3\nCrew,2,4\nDeadweight,5000,7"), WEIGHTS)) == 3


def test_empty_cells_of_an_optional_column_need_a_default(save):
    records = read_table(save("name,mass,kg,tcg\nA,1,2,0.5\n\nB,1,2,"), WEIGHTS)
    assert list(records.numbers("tcg", 0.0)) == [0.5, 0.0]
    assert "tcg" not in records.rows()[1]
    with pytest.raises(InputError, match="row 4: tcg is empty"):
        records.numbers("tcg")


def test_a_column_that_does_not_rise_is_flagged_at_its_row(save):
    fields = [Field("trim"), Field("draught"), Field("displacement")]
    text = "trim,draught,displacement\n0,2,200\n0,1,100\n1,1,110\n1,2,210\n"
    records = read_table(save(text), fields)
    records.require_rising("displacement", along="draught", within="trim")
    with pytest.raises(InputError, match="row 3: draught must rise from row to row, but is 1 here and 2 in row 2"):
        records.require_rising("draught")
    with pytest.raises(InputError, match="row 4: draught 1 is given in row 3 too"):
        records.require_rising("displacement", along="draught")
    with pytest.raises(InputError, match="row 5: displacement must rise with draught, but is 21 here"):
        read_table(save(text.replace("210", "21")), fields).require_rising("displacement", "draught", "trim")


def test_a_sheet_is_found_by_name_or_else_by_its_headings(save):
    path = save(workbook(Departure=SHEET, Arrival=SHEET[:2]))
    assert read_table(path, WEIGHTS, sheet="arrival").place(0).endswith('sheet "Arrival", row 2')
    assert '"Departure" was read. Other sheets' in read_table(path, WEIGHTS).warnings[0]
    with pytest.raises(InputError, match='Did you mean "Arrival"'):
        read_table(path, WEIGHTS, sheet="arival")


def merging(*ranges):
    def merge(book):
        for cells in ranges:
            book.active.merge_cells(cells)

    return merge


def test_merged_cells_are_read_as_the_sheet_shows_them(save):
    rows = [["name", "mass", "kg", "tcg"], ["HOLD 1", 10, 2, 0.5], [None, 20, 3], ["Stores", 5, 1.5], [], ["Notes"]]
    assert read_table(save(workbook(merging("A2:A3", "D2:D3", "C4:D5", "A6:D6"), Weights=rows)), WEIGHTS).rows() == [
        {"name": "HOLD 1", "mass": 10, "kg": 2, "tcg": 0.5},
        {"name": "HOLD 1", "mass": 20, "kg": 3, "tcg": 0.5},
        {"name": "Stores", "mass": 5, "kg": 1.5, "tcg": 1.5},
    ]


def test_a_mass_that_is_merged_down_may_count_once_or_twice(save):
    with pytest.raises(InputError, match="row 3: mass is merged with the cell above"):
        read_table(save(workbook(merging("B2:B3"), Weights=SHEET)), WEIGHTS)


def test_only_an_unused_column_that_may_be_a_wanted_one_is_more_than_routine(save):
    for heading, is_routine in [("colour", True), ("tgc", False), ("TCG off the quay", False)]:
        (warning,) = read_table(save(f"name,mass,kg,{heading}\nA,1,2,3"), WEIGHTS).warnings
        assert isinstance(warning, Routine) == is_routine


def test_a_cell_formatted_as_a_percentage_is_not_divided_twice(save):
    def as_percentage(book):
        book["Tanks"]["A2"].number_format = "0%"

    path = save(workbook(as_percentage, Tanks=[["filling (%)"], [0.98], [50]]))
    assert read_table(path, [Field("filling")]).numbers("filling") == pytest.approx([0.98, 0.5], rel=1e-14)


@pytest.mark.parametrize("write", [as_csv, lambda table: as_workbook([table])])
def test_what_fleetopt_writes_reads_back(save, write):
    rows = [("=A1", 1.125, 1e-7), ("-Ø, aft", 12.375, -2.625), ("@x", 3.0, 1 / 3)]
    table = Table("Weights", [Column("Name"), Column("Mass", "t"), Column("KG", "m")], rows, "weights")
    assert [tuple(row.values()) for row in read_table(save(write(table)), WEIGHTS).rows()] == rows


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("TABLE_BYTES", CLEAN),
        ("TABLE_ROWS", CLEAN),
        ("TABLE_COLUMNS", CLEAN),
        ("TABLE_ROWS", SAVED_AS["workbook"]),
        ("TABLE_COLUMNS", SAVED_AS["workbook"]),
        ("WORKBOOK_UNPACKED_BYTES", SAVED_AS["workbook"]),
    ],
    ids=lambda value: value if str(value).isupper() else type(value).__name__,
)
def test_input_past_a_limit_is_refused(save, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=r"limit (is|of) 2\b"):
        read_table(save(content), WEIGHTS)


GRIDS = {
    "plain": "draught,10,20.5\n1.5,2.25,4\n2,1.75,",
    "blank corner": "Cross curves\n,10°,20.5°\n1.5,2.25,4\n2,1.75,-",
    "split corner": "Draft \\ Heel;10;20,5\n1,5;2,25;4\n2;1,75;",
    "two rows": "Draught (m),Heel (deg),\n,10,20.5\n1.5,2.25,4\n2,1.75,",
    "words and units": "T (m),KN at 10° (cm),KN at 20.5° (cm)\n1.5,225,400\n2,175,",
    "suffixes": "draft_m,kn_10,kn_20.5\n1.5,2.25,4\n2,1.75,",
    "units row": "draught,10,20.5\nm,mm,mm\n1.5,2250,4000\n2,1750,",
    "one unit for all": "draught (mm),10,20.5\n1500,2250,4000\n2000,1750,",
    "numbers in the title": "Size,120,20\ndraught,10,20.5\n1.5,2.25,4\n2,1.75,",
    "workbook": workbook(KN=[["draught", 10, 20.5], [1.5, 2.25, 4], [2, 1.75]]),
}


def cross_curves(path):
    return read_grid(path, [Field("draught", "m")], heading_unit="deg", unit="m")


@pytest.mark.parametrize("way", GRIDS)
def test_a_grid_as_people_lay_it_out_gives_the_clean_result(save, way):
    grid = cross_curves(save(GRIDS[way]))
    np.testing.assert_allclose(grid.records.numbers("draught"), [1.5, 2], rtol=1e-14)
    np.testing.assert_allclose(grid.headings, [10, 20.5], rtol=1e-14)
    np.testing.assert_allclose(grid.values, [[2.25, 4], [1.75, np.nan]], rtol=1e-14)


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        ("draught,heel,kn\n1,10,2\n1,20,3", MissingColumnsError, "headings that are numbers"),
        ("displacement,10,20\n900,2,3", MissingColumnsError, 'no column "draught"'),
        ("draught,10,10\n1,2,3", InputError, "the same number"),
        ("draught,,20,30\n1,2,3,4", InputError, "column 2 has no heading"),
        ("draught,10 (t),20 (t)\n1,2,3", InputError, "not a unit that can be converted"),
        ("draught,10,20\n1,2,x", InputError, 'row 2: the value under "20" is "x"'),
    ],
)
def test_a_doubtful_grid_is_refused(save, content, error, message):
    with pytest.raises(error, match=message):
        cross_curves(save(content))


def test_headings_that_may_only_count_waterlines_are_noted(save):
    def warnings(headings):
        return read_grid(save(f"x,{headings}\n0,4,5"), [Field("x", "m")], heading_unit="m", unit="m").records.warnings

    assert "taken as distances" in warnings("WL1,WL2")[0]
    assert warnings("WL 1 m,WL 2 m") == warnings("WL 0.5,WL 1") == []


def test_a_real_booklet_reads_as_numpy_reads_it(validation_data):
    path = validation_data / "sofia" / "hydrostatics.csv"
    fields = {
        "draft_m": Field("draught", "m"),
        "disp_t": Field("displacement", "t"),
        "awp_m2": Field("waterplane_area", "m²"),
        "kmt_m": Field("km", "m"),
        "mct_tm_cm": Field("mct", "t·m/cm"),
    }
    records, plain = read_table(path, list(fields.values())), np.genfromtxt(path, delimiter=",", names=True)
    for heading, field in fields.items():
        np.testing.assert_array_equal(records.numbers(field.name), plain[heading])


@fuzzing
@given(
    st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=5),
    st.integers(0, 4),
    st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " ")]),
    st.sampled_from(";\t"),
)
def test_numbers_in_any_notation_are_read_rightly_or_called_ambiguous(save, digits, decimals, marks, separator):
    values = [each / 10**decimals for each in digits]
    texts = [f"{value:,.{decimals}f}".translate({ord("."): marks[0], ord(","): marks[1]}) for value in values]
    path = save("\n".join(f"{text}{separator}1" for text in ["x", *texts]))
    try:
        outcome = list(read_table(path, [Field("x")]).numbers("x"))
    except InputError as error:
        outcome = str(error)
    assert outcome == values or "which can mean" in outcome


PIECES = [
    *",;\t\n\n\"' ()[]/\\_-.#%°$",
    *[
        "name",
        "mass",
        "kg",
        "draught",
        "Total",
        "sep=",
        "mm",
        "t",
        "0",
        "1",
        "1,250",
        "2.5",
        "e999",
        "KN",
        "\x00",
        "\ufeff",
    ],
]


def read_or_refuse(path):
    for read in (lambda: read_table(path, WEIGHTS), lambda: cross_curves(path).records):
        try:
            records = read()
        except InputError as error:
            message = str(error)
        else:
            message = records.place(0)
            assert all(math.isfinite(cell) for row in records.rows() for cell in row.values() if type(cell) is float)
        assert message.startswith(str(path))


@fuzzing
@given(
    st.sampled_from([text for text in (*SAVED_AS.values(), *GRIDS.values()) if isinstance(text, str)]),
    st.lists(st.tuples(st.integers(0, 80), st.integers(0, 6), st.sampled_from(PIECES)), max_size=6),
)
def test_any_edit_of_a_text_file_ends_in_a_result_or_a_clear_error(save, text, edits):
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    read_or_refuse(save(text))


@settings(fuzzing, max_examples=100)
@given(st.integers(0, 18_000), st.binary(min_size=1, max_size=40))
def test_any_damage_to_a_workbook_ends_in_a_result_or_a_clear_error(save, start, noise):
    content = SAVED_AS["formula"]
    read_or_refuse(save(content[:start] + noise + content[start + len(noise) :]))


@pytest.mark.parametrize("rule", [",-,-", "(-),[-],–", "---,---:,:--:", "=========="])
def test_ruled_lines_and_units_that_are_only_dashes_are_passed_over(save, rule):
    assert read_table(save(CLEAN.replace("\n", f"\n{rule}\n")), WEIGHTS).rows() == ROWS


def test_a_prime_marks_feet(save):
    records = read_table(save("length\n20'\n40′\n1'000\n"), [Field("length", "m")])
    assert records.numbers("length") == pytest.approx([6.096, 12.192, 1000])


def test_any_table_may_be_named_with_its_sheet_and_its_headings(save_table, tmp_path):
    name = save_table("offers", {"Old": [["density", "freight"], [1, 1]], "New": [["Dichte", "Fracht"], [0.8, 7]]})
    link = {"file": str(tmp_path / name), "sheet": "New", "columns": {"Dichte": "density", "Fracht": "freight"}}
    (cargo,) = read_voyage("paper-loading", {"cargo": link}).cargoes
    assert (cargo.density, cargo.freight) == (0.8, 7)
