import numpy as np
import pytest

LOCATION = {
    "bay": "",
    "level": "hold",
    "tcg": 0,
    "bottom": 0,
    "top": 10,
    "teu": 200,
    "boxes_20": 200,
    "boxes_40": 100,
    "reefer_slots": 0,
    "reefer_cells": 0,
    "weight_20": 1e5,
    "weight_40": 1e5,
}
TANK = {"initial": 0, "tcg": 0, "vcg_empty": 0.5, "vcg_full": 0.5, "free_surface_moment": 0}


def _csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [rows[0], *(each.values() for each in rows)])


@pytest.fixture
def barge(tmp_path):
    """A box of 100 m by 20 m in fresh water, with 2,000 t of lightship at 4 m, and five bays of 20 m from aft.

    ``bays`` changes the figures of bays by number, and other keywords those of all. Nothing binds unless asked.
    ``deck`` gives each bay a second location, D0 to D4, with these figures.
    """

    def make(*, bays=None, tanks=(), shear=1e6, bending=1e8, limits=None, deck=None, bridge=None, **every_bay):
        tables = {
            "locations": [
                LOCATION | {"name": f"B{n}", "bay": n, "aft": 20 * n, "fore": 20 * n + 20} | every_bay | own
                for n, own in ((n, (bays or {}).get(n, {})) for n in range(5))
            ],
            "tanks": [TANK | {"name": f"T{n}"} | tank for n, tank in enumerate(tanks)],
            "lightship": [{"aft": a, "fore": b, "mass": 20 * (b - a), "vcg": 4} for a, b in ((0, 13), (13, 100))],
            "frames": [
                {"x": x, "min_shear": -shear, "max_shear": shear, "min_bending": -bending, "max_bending": bending}
                for x in range(10, 100, 10)
            ],
            "bonjean": [{"x": x, "0": 0, "4": 80, "10": 200} for x in (0, 37, 71, 100)],
            "hydrostatics": [
                {"draught": t, "displacement": 2000 * t, "km": t / 2 + 400 / (12 * t)}
                for t in np.linspace(0.5, 10, 951).round(2)
            ],
        }
        if deck is not None:
            above = {"level": "deck", "bottom": 10, "top": 10 + 4 * 2.591} | deck
            tables["locations"] += [each | {"name": f"D{n}"} | above for n, each in enumerate(tables["locations"])]
        text = "format = 1\nlength = 100.0\nwater_density = 1.0\n"
        text += "bridge = {{ x = {}, z = {} }}\n[tables]\n".format(*bridge) if bridge else "[tables]\n"
        for name, rows in tables.items():
            if rows:
                (tmp_path / f"{name}.csv").write_text(_csv(rows))
                text += f'{name} = "{name}.csv"\n'
        wanted = {"max_draught": 9.0, "min_trim": -2.0, "max_trim": 2.0} | (limits or {})
        text += "[limits]\n" + "".join(f"{key} = {value}\n" for key, value in wanted.items())
        (tmp_path / "vessel.toml").write_text(text)
        return tmp_path / "vessel.toml"

    return make


@pytest.fixture
def load_list(tmp_path):
    def make(*rows):
        (tmp_path / "list.csv").write_text("\n".join(["port,length,weight,reefer,count,location", *rows]) + "\n")
        return tmp_path / "list.csv"

    return make


@pytest.fixture(scope="session")
def small_benchmark():
    """The text of a vessel of three bays, and of a load list, in the benchmark's format."""
    vessel = "# Ship: a b c d\n3 2 4 0.1\n## HydroPoints: a\n300 -1 1 9\n600 -1 1 8\n900 -2 2 7\n"
    vessel += "## Tanks: a\n90 5 0 0 2\n### BayCoverage: a\n0 0.333\n1 0.333\n2 0.333\n"
    for bay, x in enumerate((14, 0, -14)):
        vessel += f"## Bay: a\n{bay} {x} -500 500 9000 110 3\n### BuoyancyPoints: a\n100\n200\n300\n"
        for stack, y in enumerate((-1.2, 1.2)):
            vessel += f"### Stack: a\n{stack} {y}\n#### AboveDeck: a\n1 6 40 60 7\n#### Cell: a\n3 0\n2 1\n"
            vessel += "#### BelowDeck: a\n2 6 50 60 1\n#### Cell: a\n1 0\n0 0\n"
    boxes = "# Parameters: a\n3 4\n# Transport type: a\n0 20 14 DC\n1 40 21 RC\n2 40 9 HC\n# Container: a\n"
    return vessel, boxes + "0 2 2 1 0 2 1\n0 1 0\n0 1 0\n0 2 1\n"
