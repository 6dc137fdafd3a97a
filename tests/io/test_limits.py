"""Input just past a limit of docs/limits.md is refused by name."""

from pathlib import Path

import pytest

import fleetopt
from fleetopt import InputError
from fleetopt.analysis.damage import cases
from fleetopt.analysis.damage.flooding import Flooded
from fleetopt.core import limits
from fleetopt.io import cad_files

SAMPLES = Path(__file__).parents[1] / "release" / "format-1"
BOX = {"x": [0, 1]}


@pytest.mark.parametrize(
    ("key", "heading", "row", "limit"),
    [
        ("spaces", "name,aft,fore", "S{0},{0},{0}.5", 500),
        ("strength_limits", "x,min_bending,max_bending", "{},-9,9", 1_000),
        ("subdivision.least_gm", "draught,gm", "{},1", 1_000),
        ("exposed_decks", "area,kg,lcg", "{},12,50", 10_000),
        ("consumables", "mass,kg", "1,{}", 10_000),
        ("lightship.distribution", "aft,fore,mass", "0,100,{}", 10_000),
    ],
)
def test_a_ship_files_tables(tmp_path, key, heading, row, limit):
    (path := tmp_path / "long.csv").write_text("\n".join([heading, *map(row.format, range(1, limit + 2))]))
    with pytest.raises(InputError, match=f"(?=.*{limit + 1:,}).*{limit:,}"):
        fleetopt.read_ship(SAMPLES / "tables.toml", {key: path})


@pytest.mark.parametrize(
    ("key", "value", "limit"),
    [
        ("spaces[1].boxes", [BOX] * 51, 50),
        ("spaces[1].boxes[1].section", [[0, 0]] * 101, 100),
        ("subdivision.zones", list(range(62)), 61),
        ("subdivision.penetrations", list(range(1, 12)), 10),
        ("subdivision.decks", list(range(11)), 10),
        ("conditions", [{"draught": 4, "kg": 6}] * 201, 200),
    ],
)
def test_a_ship_files_lists(key, value, limit):
    with pytest.raises(InputError, match=rf"{key.rpartition('.')[2]}.*\b{limit}\b"):
        fleetopt.read_ship(SAMPLES / "subdivision.toml", {key: value})


def test_the_zones_that_are_found_from_her_spaces():
    spaces = [{"name": f"S{at}", "boxes": [{"x": [at, at + 1 if at < 60 else 100]}]} for at in range(61)]
    conditions = {"deepest": {"draught": 4, "kg": 6}, "partial": {"kg": 6}, "light": {"draught": 3, "kg": 6}}
    changes = {"spaces": spaces, "hull.openings": [], "subdivision": conditions}
    with pytest.raises(InputError, match="61 zones, and the limit is 60"):
        fleetopt.damage(SAMPLES / "subdivision.toml", settings=changes)


def test_the_floodings_of_the_index_are_counted_before_any_is_flooded(monkeypatch):
    monkeypatch.setattr(limits, "INDEX_FLOODINGS", 2)
    monkeypatch.delattr(Flooded, "heeling")
    with pytest.raises(InputError, match=r"more than 2 floodings.*subdivision\.zones"):
        fleetopt.damage(SAMPLES / "subdivision.toml")


def test_a_design_draught_of_zero_is_refused_with_the_way_round():
    with pytest.raises(InputError, match=r"hull\.draught.*z = 0 on the waterline, leave it out"):
        fleetopt.read_ship(SAMPLES / "subdivision.toml", {"hull.draught": 0})


def test_the_cases_of_a_deterministic_rule_are_counted_before_any_is_flooded(monkeypatch):
    monkeypatch.setattr(cases, "MAX_CASES", 1)
    monkeypatch.delattr(Flooded, "heeling")
    with pytest.raises(InputError, match="cases of damage, and the limit is 1"):
        fleetopt.damage(SAMPLES / "subdivision.toml", rules="marpol")


@pytest.mark.parametrize(("name", "limit"), [("holds", 30), ("hold_bays", 200), ("hold_rows", 100), ("hold_tiers", 30)])
def test_holds_and_the_grid_of_containers(name, limit):
    study = fleetopt.read_study("feeder", {f"variables.{name}": limit})
    with pytest.raises(InputError, match=f"variables.{name} .* {limit + 1}, and the limit is {limit}"):
        study.replace({f"variables.{name}": limit + 1})


def test_a_grids_range_may_run_beyond_its_limit():
    study = fleetopt.read_study("feeder", {"variables.hold_tiers.max": 99})
    assert study.to_dict()["variables"]["hold_tiers"]["max"] == 99


@pytest.mark.parametrize(
    ("read", "content"),
    [
        (cad_files.read_iges, (SAMPLES / "barge.igs").read_bytes()),
        (cad_files.read_step, b"#1=ADVANCED_FACE('',(#2),#3,.T.);\n" * 6 + b"END-ISO-10303-21;"),
        (cad_files.read_step, (SAMPLES / "barge.stp").read_bytes()),
    ],
    ids=["IGES", "STEP", "faceted STEP"],
)
def test_the_six_faces_of_a_box_are_counted_before_it_is_meshed(monkeypatch, read, content):
    monkeypatch.setattr(cad_files, "_meshed", lambda *_: "meshed")
    monkeypatch.setattr(cad_files, "MAX_FACES", 6)
    assert read(content, Path("a"))[0] == "meshed"
    monkeypatch.setattr(cad_files, "MAX_FACES", 5)
    with pytest.raises(InputError, match="limit of 5 faces"):
        read(content, Path("a"))


def test_rows_whose_names_differ_only_in_case_are_one_space(tmp_path):
    rows = "name,aft,fore,y_min,y_max,z_min,z_max", "Bottom,10,20,-2,2,0,1", "BOTTOM,20,30,-2,2,0,1"
    (tmp_path / "spaces.csv").write_text("\n".join(rows))
    hull = 'hull = { form = "box", length = 50, breadth = 10, depth = 5 }'
    (path := tmp_path / "ship.toml").write_text(f'spaces = "spaces.csv"\n{hull}\n')
    assert list(fleetopt.read_ship(path).spaces) == ["Bottom"]
