"""The trade's names for boxes, and ISO 6346's codes."""

import pytest

import fleetopt
from fleetopt.report import pages, sheets
from tests.inside import vessel_and_boxes


def read(barge, tmp_path, text):
    (tmp_path / "list.csv").write_text(text)
    vessel, boxes = vessel_and_boxes(barge(), tmp_path / "list.csv")
    return list(zip(boxes.length.tolist(), boxes.reefer.tolist(), strict=True)), vessel.ship.warnings


@pytest.mark.parametrize("heading", ["length", "Size", "ISO code", "type"])
def test_names_and_codes_give_length_and_reefer_with_one_warning(barge, tmp_path, heading):
    dry, cold = {20: ["20", "20'", "20 ft", "20GP", "22G1", "22T6", "2210"]}, {20: ["20RF", "22R1"]}
    dry[40], cold[40] = ["40HC", "40' hq", "45", "45HC", "42G1", "45G1", "L5G1", "4510"], ["40RH", "45R1", "4532"]
    rows = [(name, feet, kinds is cold) for kinds in (dry, cold) for feet, names in kinds.items() for name in names]
    boxes, warnings = read(barge, tmp_path, f"port,{heading},weight\n" + "".join(f"A,{row[0]},10\n" for row in rows))
    assert boxes == [row[1:] for row in rows]
    assert len(warnings) == 1
    assert all(part in warnings[0] for part in ("high cubes (9)", "45 ft boxes (3)", "wide boxes (1)"))


@pytest.mark.parametrize(
    ("text", "boxes"),
    [
        ("length,type,weight,port\n40,RF,9,A\n20,DC,9,A\n20,22G1,9,A\n", [(40, True), (20, False), (20, False)]),
        ("length,reefer,weight,port\n22R1,no,9,A\n22R1,,9,A\n", [(20, False), (20, True)]),
        ("length (m),weight,port\n6.06,9,A\n12.19,9,A\n", [(20, False), (40, False)]),
    ],
)
def test_ordinary_boxes_need_no_warning(barge, tmp_path, text, boxes):
    assert read(barge, tmp_path, text) == (boxes, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("length,weight,port\n20,9,A\n53HC,9,A\n", 'row 3: this container type is unknown: "53HC"'),
        ("length,type,weight,port\n20,45G1,9,A\n", 'row 2: the length is "20", but the type "45G1"'),
        ("weight,port\n9,A\n", 'a column "length" is needed'),
    ],
)
def test_what_is_no_box_is_refused(barge, tmp_path, text, message):
    with pytest.raises(fleetopt.InputError, match=message):
        read(barge, tmp_path, text)


def test_a_box_over_its_rating_is_warned_of(barge, tmp_path):
    _, warnings = read(barge, tmp_path, "length,weight,port,rating\n20,30.5,A,\n40,32,A,32.5\n20,60,A,\n")
    assert len(warnings) == 1
    assert "row 4: a box of 60 t is over its rated gross weight, 30.5 t. Correct" in warnings[0]
    assert "20x60 are over" in fleetopt.capacity(barge(), types="20x60").warnings[-1]


def test_a_plan_reads_back_with_its_types_and_its_order_of_call(barge, load_list, tmp_path):
    vessel = barge(teu=20, deck={})
    plan = fleetopt.stow(vessel, load_list("Oslo,40HC,20,,30,", "Kiel,45,33,,10,", "Aarhus,22G1,9,,70,"))
    table = next(each for each in pages.page_of(plan).blocks if each.name == "plan")
    (tmp_path / "plan.csv").write_bytes(sheets.as_csv(table))
    again = fleetopt.stow(vessel, tmp_path / "plan.csv")
    assert (len(plan.warnings), again.warnings) == (2, [])
    assert [each.port for each in again.departures] == [None, "Oslo", "Kiel"]
    assert [(lot.location, lot.type, lot.count) for lot in again.plan] == [
        (lot.location, lot.type, lot.count) for lot in plan.plan
    ]
