"""A booklet as it is printed gives what its clean tables give, or is refused."""

import math

import numpy as np
import pytest

import fleetopt
from fleetopt import InputError
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.warning import Routine
from tests.booklets import DRAUGHTS, HEADINGS, HEELS, MCT, B, D, L, cross_curves, edited, hydrostatics, km, kn, mass
from tests.booklets import transposed as turned

BODY, KN = hydrostatics()[1:], cross_curves()[1:]
TRIMMED = {"lcg": L / 2}


def afloat(path):
    ship = fleetopt.read_ship(path)
    return Equilibrium(ship, ship.conditions["Loaded"])


def assert_is_the_barge(path, trim=-0.5):
    found = afloat(path)
    assert [found.position.draught, found.position.trim, found.gm] == pytest.approx([4, trim, km(4) - 5], abs=1e-3)
    assert found.gz([30])[0] == pytest.approx(kn(4, 30) - 2.5, abs=5e-4)
    assert found.ship.body.slips == [] or all(each.is_gap for each in found.ship.body.slips)
    return [each for each in found.ship.warnings if not isinstance(each, Routine)]


def headed(**changes):
    return [[changes.get(each, each) for each in HEADINGS], *BODY]


HYDROSTATICS = {
    "per cm only in the name": headed(TPC="TPC (tonnes)", MCT="MCT 1 cm (t-m)"),
    "salt water": headed(Displacement="Displacement (SW)", TPC="TPC S.W. (t/cm)"),
    "density in the heading": [
        ["Draft", "Displ. 1.000 (t)", "KM", "LCB", "LCF", "TPC FW", "MCT FW"],
        *hydrostatics(density=1)[1:],
    ],
    "two waters": [["Displ FW", *headed(Displacement="Displ SW")[0]], *([mass(row[0], 1), *row] for row in BODY)],
    "volume as displacement": [[*HEADINGS, "Displacement (m3)"], *([*row, mass(row[0], 1)] for row in BODY)],
    "a program's headings": [
        [
            "Draft Amidships m",
            "Displacement t",
            "KMt m",
            "LCB from zero pt. (+ve fwd) m",
            "LCF from zero pt. (+ve fwd) m",
            "Immersion (TPc) tonne/cm",
            "MTc tonne.m",
        ],
        *BODY,
    ],
    "two rows": [
        ["Moulded", "Displacement", "", "Transverse", "Centres", "", "", "MCT"],
        ["draught", "FW", "SW", "KM", "LCB", "LCF", "TPC", "1 cm"],
        ["m", "t", "t", "m", "m", "m", "t", "tm"],
        *([row[0], mass(row[0], 1), *row[1:]] for row in BODY),
    ],
    "transposed": turned(hydrostatics()),
    "transposed with a title and units": [
        ["Hydrostatics"],
        *turned([HEADINGS, ["m", "t", "m", "m", "m", "t/cm", "tm/cm"], *BODY]),
    ],
    "repeated rows": [HEADINGS, *BODY[:3], *BODY[2:6], *BODY[5:]],
    "pages": [HEADINGS, *BODY[:4], ["Page 1 of 2"], ["Barge, hydrostatics"], HEADINGS, *BODY[3:], ["Page 2 of 2"]],
    "pages on sheets": {"1": [HEADINGS, *BODY[:4]], "2": [HEADINGS, *BODY[3:]]},
    "an end without LCB": edited(hydrostatics(), 2.5, "LCB", ""),
    "an end without KM": edited(hydrostatics(), 6.5, "KM", "-"),
    "a gap in the displacement": edited(hydrostatics(), 5.5, "Displacement", ""),
    "a title that says nothing new": [
        ["Trim and stability booklet 2019, page 12"],
        ["MV Fresh Breeze, drawing SW-1020. Even keel, density (t/m3): 1.025"],
        ["Moment to change trim 1 cm. Trim + by the stern. LCB from aft perpendicular, + fwd"],
        *hydrostatics(),
    ],
}
CROSS_CURVES = {
    "to starboard": [["Displacement (intact) tonne", *(f"KN {each:.1f} deg. Starb." for each in HEELS)], *KN],
    "two rows": [["Displacement", "Angle of heel (deg)"], ["(t)", *HEELS], *KN],
    "heels down the side": turned([["Heel \\ Displacement", *HEELS], *KN]),
    "heels down and draughts across": turned(
        [["Heel (deg)", *HEELS], *([t, *row[1:]] for t, row in zip(DRAUGHTS, KN, strict=True))]
    ),
    "heels down and volumes across": turned([["Heel \\ Volume", *HEELS], *cross_curves(density=1)[1:]]),
    "transposed": turned([["Displacement", *(f"KN {each}°" for each in HEELS)], *KN]),
    "a repeated row": [*cross_curves(), KN[-1]],
    "an end without the last heel": edited(cross_curves(), 2.5, 60, ""),
    "a gap": edited(cross_curves(), 6.0, 30, ""),
    "an assumed KG": [["Cross curves for an assumed KG of 4.0 m"], *cross_curves(pole=4)],
    "a KG that only set her trim": [["Free to trim, VCG = 4 m"], *cross_curves()],
}


@pytest.mark.parametrize("way", HYDROSTATICS)
def test_hydrostatics(barge_booklet, way):
    keys = {"table_density": 1.025} if "density" in way else {}
    assert len(assert_is_the_barge(barge_booklet(HYDROSTATICS[way], **keys))) == len(keys)


@pytest.mark.parametrize("way", CROSS_CURVES)
def test_cross_curves(barge_booklet, way):
    assert assert_is_the_barge(barge_booklet(curves=CROSS_CURVES[way])) == []


@pytest.mark.parametrize(("separator", "mark"), ["\t.", ";,"])
def test_levers_to_the_millimetre_are_not_thousands(barge_booklet, tmp_path, separator, mark):
    path = barge_booklet()
    rows = [["Displacement", *map(str, HEELS[1:])], *([f"{row[0]:.0f}", *(f"{x:.3f}" for x in row[2:])] for row in KN)]
    (tmp_path / "kn.csv").write_text("\n".join(separator.join(row) for row in rows).replace(".", mark))
    assert_is_the_barge(path)


def test_a_displacement_merged_down_a_list_of_levers(barge_booklet, save_table):
    rows = [[row[0] if not at else None, heel, row[1 + at]] for row in KN for at, heel in enumerate(HEELS)]
    merged = [f"A{top}:A{top + len(HEELS) - 1}" for top in range(2, len(rows), len(HEELS))]
    name = save_table("list", {"KN": [["Displacement", "Heel", "KN"], *rows]}, merged)
    assert_is_the_barge(barge_booklet(cross_curves=name))


def from_amidships(centre, *title, heading="{}"):
    """B and F are 1.5 m aft of the origin, and ``centre`` is the cell or cells that say so."""
    more = [""] * (len(centre) - 1)
    headings = [*HEADINGS[:3], heading.format("LCB"), *more, heading.format("LCF"), *more, *HEADINGS[5:]]
    return [*([each] for each in title), headings, *([*row[:3], *centre, *centre, *row[5:]] for row in BODY)]


@pytest.mark.parametrize(
    "table",
    [
        from_amidships([1.5, "A"]),
        from_amidships([-1.5, "aft"]),
        from_amidships(["1.5 A"]),
        from_amidships(["1.500a"]),
        from_amidships([1.5], "Hydrostatics. LCB and LCF positive aft"),
        from_amidships([1.5], "Centres from amidships: - fwd, + aft"),
        from_amidships([-1.5], "Centres from amidships: fwd + aft -"),
        from_amidships([-1.5], "Trim positive aft; LCB - forward of midships is positive"),
        from_amidships([1.5], "LCB (+A/-F)"),
        from_amidships([1.5], heading="{} (+A/-F)"),
        from_amidships([1.5], "LCB is measured aft of amidships"),
        from_amidships([1.5], heading="{} (m aft of midships)"),
        from_amidships([1.5], heading="{} (m, -ve fwd)"),
        from_amidships([-1.5], heading="{} from midship (m)"),
        [*from_amidships([1.5]), [], ["Note: (-) means forward of midships"]],
    ],
)
def test_which_way_centres_count(barge_booklet, table):
    found = afloat(barge_booklet(table, condition={"lcg": -1.5}, aft_perpendicular=-41.5))
    assert [found.position.draught, found.position.trim] == pytest.approx([4, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("title", "keys"),
    [
        ("Hydrostatics. Trim 1.2 m by the stern", {}),
        ("1.20 m trim by stern", {}),
        ("Aft trim: 120 cm", {}),
        ("TRIM = -1.200 M (AFT)", {}),
        ("Fixed Trim = 1.2 m (+ve by stern)", {}),
        ("Trim (m): 1.2 A", {}),
        ("Trim: Aft 1.20/80.00", {}),
        ("Trim = -1.2 m", {"positive_trim": "bow"}),
        ("Trimm 1,2 m achterlastig", {"positive_trim": "stern"}),
    ],
)
def test_a_trim_in_the_title(barge_booklet, title, keys):
    found = afloat(barge_booklet([[title], *hydrostatics(-1.2)], condition=TRIMMED, **keys))
    assert found.position.trim == pytest.approx(0, abs=1e-4)
    assert "KM is that at a trim of -1.20 m" in found.ship.body.warnings(found.load)[0]


def by_trim(*names):
    return dict(zip(names, map(hydrostatics, (-1.2, 0, 1.2)), strict=True))


@pytest.mark.parametrize(
    "table",
    [
        by_trim("-1.2", "0.0", "1.2"),
        by_trim("1.2 m aft", "Even keel", "1.2 m fwd"),
        by_trim("Trim -1,2", "Trim 0", "Trim +1,2"),
        {f"Sheet{at}": [[f"Trim {trim} m"], *hydrostatics(trim)] for at, trim in enumerate((-1.2, 0, 1.2))},
        [row for trim in (-1.2, 0, 1.2) for row in (["Trim", trim, "m"], *hydrostatics(trim), [])],
        [
            HEADINGS,
            ["Trim 1.2 m by the stern"],
            *hydrostatics(-1.2)[1:],
            ["Even keel"],
            *BODY[:4],
            ["Page 2"],
            *BODY[4:],
        ],
    ],
)
def test_a_sheet_or_a_block_for_each_trim(barge_booklet, table):
    assert_is_the_barge(barge_booklet(table, condition=TRIMMED), trim=0)
    found = afloat(barge_booklet(table, condition={"lcg": L / 2 - L * 1.2 / 48}))
    assert [found.position.trim, found.position.km] == pytest.approx([-1.2, km(4) + 1.2**2 / 96], abs=5e-4)


@pytest.mark.parametrize("title", ["Fresh water", "Density 1000 kg/m3", "S.G. = 1,000"])
@pytest.mark.parametrize("sister", [1.0, 1.025])
def test_the_water_in_a_title(barge_booklet, title, sister):
    (warning,) = assert_is_the_barge(barge_booklet([[title], *hydrostatics(density=1)], cross_curves(sister)))
    assert f"is taken to be for {sister:g} t/m³" in warning


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([["Trim 1.2 m"], *hydrostatics(1.2)], "not which way it counts. Give hull.positive_trim"),
        ([["Trim -1 to 1 m"], *hydrostatics()], 'not clear from "Trim -1 to 1 m" which trim'),
        ([["Trim by the stern: -1.2 m"], *hydrostatics()], "not clear from"),
        ([["Trim of the vessel about 1.2 m"], *hydrostatics()], "not clear from"),
        ([["Sea water and fresh water"], *hydrostatics()], "does not make clear which water"),
        ([["Density 62.4 lb/ft3"], *hydrostatics()], "does not make clear which water"),
        ([["Trim 3 ft 11 in by the stern"], *hydrostatics()], "not clear from"),
        ([["Trim 1.2 m bow up"], *hydrostatics()], "not clear from"),
        (from_amidships([1.5], "Positive figures lie in the aft body"), "does not make clear which way lcb counts"),
        (by_trim("1.2", "0", "-1.2"), "LCB moves aft as she trims by the bow"),
        (by_trim("1", "2", "3"), 'sheets "1" and "2" both hold this table'),
        ([*hydrostatics(), ["Second table"], *hydrostatics(1)], "row 13: draught 2.5 is given twice, and row 2"),
        ([*hydrostatics(), HEADINGS[::-1], *BODY], "row 11: these headings differ from those in row 1"),
        (from_amidships([1.5], "LCB positive aft", "LCB positive forward"), "does not make clear which way lcb counts"),
        (from_amidships([1.5, "H"]), 'row 2: "H" stands beside lcb, and is not F or A'),
        (edited(from_amidships(["1.5 A"]), 4, "LCB", 1.5), "row 5: lcb has no side"),
        (edited(from_amidships(["1.5 A"]), 4, "LCB", "-1.5 A"), "row 5: lcb has a sign and a side"),
        (turned(edited(hydrostatics(), 4, "KM", "7,3x")), 'column 5: km is "7,3x"'),
        (
            edited(hydrostatics(), 4, "Displacement", 9248),
            "row 5: displacement must rise .* 9248 here and 5904 in row 6",
        ),
    ],
)
def test_what_can_mean_two_things_is_refused(barge_booklet, table, message):
    with pytest.raises(InputError, match=f"hydro.*{message}"):
        fleetopt.read_ship(barge_booklet(table))


def angles(heading, of):
    return [["Draft", heading], *([t, round(math.degrees(math.atan((of - t) / (B / 2))), 2)] for t in DRAUGHTS)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"A": angles("Flooding angle", 12), "B": angles("Deck edge angle", D)},
        {"A": angles("Deck edge angle", D), "B": angles("Downflooding angle", 12)},
        {"Deck edge": angles("Angle", D), "Flooding": angles("Angle", 12)},
        {"Both": [[*one, two[1]] for one, two in zip(angles("Deck edge", D), angles("Flooding", 12), strict=True)]},
    ],
)
def test_each_key_finds_its_own_sheet(barge_booklet, save_table, sheets):
    name = save_table("book", {"KN": cross_curves(), **sheets, "Hydrostatics": hydrostatics()})
    path = barge_booklet(**dict.fromkeys(("hydrostatics", "cross_curves", "flooding_angles", "deck_edge_angles"), name))
    assert assert_is_the_barge(path) == []
    found = afloat(path).particulars
    assert [found.flooding_angle, found.deck_edge_angle] == pytest.approx(
        [45, math.degrees(math.atan(5 / 8))], abs=5e-3
    )


def test_the_deck_edge_is_not_taken_for_the_flooding_angle(barge_booklet, save_table):
    with pytest.raises(InputError, match='no column "flooding_angle"'):
        fleetopt.read_ship(barge_booklet(flooding_angles=save_table("angles", angles("Deck edge angle", D))))


def test_a_booklet_in_another_language_needs_no_editing(barge_booklet, save_table):
    headings = ["Tiefgang (cm)", "Verdrängung (Seewasser)", "Höhe M, m", "xB", "xF", "TPC", "ETM"]
    sheets = {"Alt": hydrostatics(1), "Neu": [headings, *([100 * row[0], *row[1:]] for row in BODY)]}
    sheets["Pantokarenen"] = [["Verdrängung", *(f"Krängung {each}°" for each in HEELS)], *KN]
    columns = {
        "Tiefgang": "draught",
        headings[1]: "displacement (t)",
        "Höhe M": "km",
        "xB": "lcb",
        "xF": "",
        "ETM": "mct",
    }
    link = {"file": save_table("buch", sheets), "sheet": "Neu", "columns": columns}
    curves = {"file": link["file"], "columns": {"Verdrängung": "displacement"}}
    path = barge_booklet(hydrostatics=link, cross_curves=curves)
    assert_is_the_barge(path)
    assert fleetopt.read_ship(path).warnings == []
    for change, message in [
        ({"columns": columns | {"ETN": "mct"}}, 'maps "ETN", and there is no such heading'),
        ({"columns": columns | {"ETM": "moment"}}, 'maps "ETM" to "moment", which is not a column'),
        ({"sheet": "Neue"}, 'no sheet "Neue". Did you mean "Neu"'),
        ({"shet": "Neu"}, 'hull.hydrostatics.shet is not a known key. Did you mean "sheet"'),
    ]:
        with pytest.raises(InputError, match=message):
            fleetopt.read_ship(barge_booklet(hydrostatics=link | change, cross_curves=curves))


def test_a_row_that_was_left_out_is_named_if_she_needs_it(barge_booklet):
    path = barge_booklet(curves=edited(cross_curves(), 2.5, 60, ""), condition={"displacement": mass(2.7)})
    with pytest.raises(InputError, match=r"is outside .*row 2 has no KN at 60°"):
        fleetopt.check(path)


@pytest.mark.parametrize("by", ["Displacement", "Draft"])
def test_the_limiting_curve_stays_within_cross_curves_that_end_early(barge_booklet, by):
    """Whole tonnes make the cubics over draught and over volume differ, to one side or the other."""
    hydro = [HEADINGS[:3], *([t, round(mass(t) + 3 * np.sin(7 * t)), km(t)] for t in DRAUGHTS)]
    for last in (5.3, 5.7, 5.8, 6.2):
        draughts = (3.1, 4, 4.6, last)
        rows = [
            [t if by == "Draft" else row[0], *row[1:]]
            for t, row in zip(draughts, cross_curves(draughts=draughts)[1:], strict=True)
        ]
        ship = fleetopt.read_ship(barge_booklet(hydro, [[by, *HEELS], *rows], {"lcg": None}, {"rules": ["none"]}))
        assert ship.body.draughts == pytest.approx((3.1, last), abs=3e-3)
        assert np.isfinite(fleetopt.hydro(ship, draughts=list(ship.body.draughts), angles=[30]).cross_curves.kn).all()


@pytest.mark.parametrize(("trim", "is_routine"), [(0.5, True), (1.0, False)])
def test_even_keel_tables_for_a_trimmed_ship_are_mentioned_once(barge_booklet, trim, is_routine):
    found = afloat(barge_booklet(condition={"lcg": L / 2 + 100 * trim * MCT / mass(4)}))
    (warning,) = [each for each in found.ship.body.warnings(found.load) if "trim" in each]
    assert "KM and KN are those at even keel" in warning
    assert isinstance(warning, Routine) == is_routine
