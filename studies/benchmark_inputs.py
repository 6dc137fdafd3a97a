"""The ships, lists and meshes that benchmark.py times, each in any size."""

import csv
import itertools
import tomllib
from pathlib import Path

import numpy as np
import trimesh

import fleetopt
from fleetopt.geometry.slabs import Slabs
from series60.hull import Liquid

EXAMPLES = Path(__file__).parent / "examples"
TANKS = [([x, x + 10.0], y, [2.0, 5.0]) for x in (40.0, 50.0, 60.0, 70.0, 80.0) for y in ([-5.0, -1.0], [1.0, 5.0])]
"""Boxes within DTMB 5415, each half full of fresh water."""


def slack_tanks():
    tanks = [Slabs.box(*each).tank for each in TANKS]
    return [Liquid(each, each.enclosed_volume / 2, 1.0) for each in tanks]


def subdivided(path, folder):
    """The mesh as binary STL, with 1, 16 and 64 times its triangles. The shape stays the same."""
    mesh, paths = trimesh.load(path), {}
    for times in range(4):
        if times != 1:
            paths[len(mesh.faces)] = folder / f"{times}.stl"
            mesh.export(paths[len(mesh.faces)])
        mesh = mesh.subdivide()
    return paths


def near(problem, point, count):
    return np.clip(
        point * np.random.default_rng(0).uniform(0.95, 1.05, (count, len(point))), problem.lower, problem.upper
    )


def subdivided_box(folder, ends=(0, 24, 58, 92, 126, 150)):
    """150 m long, with wing tanks, a double bottom, a deck and openings: the second ship of the tests of damage."""
    zones, spaces = len(ends) - 1, []
    openings = [
        {"x": ends[1] - 4, "y": 8, "z": 14.5, "space": "E1"},
        {"x": ends[-2] + 4, "y": 7, "z": 14.5, "space": f"U{zones}"},
    ]
    for zone, x in enumerate(itertools.pairwise(ends), start=1):
        rooms = {"E" if zone == 1 else "F": ([-11, 11], [0, 10])}
        if 1 < zone < zones:
            rooms = {"B": ([-11, 11], [0, 1.5]), "H": ([-8, 8], [1.5, 10])}
            for side, y, pipe in (("S", [-11, -8], -10), ("P", [8, 11], 10)):
                rooms[side] = (y, [1.5, 10])
                place = {"x": sum(x) / 2, "y": pipe, "z": 13.76, "mirrored": False}
                openings.append(place | {"kind": "weathertight", "space": f"{side}{zone}"})
        for letter, (y, z) in (rooms | {"U": ([-11, 11], [10, 13])}).items():
            kind = {"E": "machinery", "H": "hold"}.get(letter, "void")
            spaces.append({"name": f"{letter}{zone}", "kind": kind, "boxes": [{"x": list(x), "y": y, "z": z}]})
    subdivision = {
        "deepest": {"draught": 8.5, "kg": 8.3},
        "partial": {"kg": 8.4},
        "light": {"draught": 5.0, "trim": -1.5, "kg": 9.0},
    }
    (path := folder / "box.toml").write_text('[hull]\nform = "box"\nlength = 150\nbreadth = 22\ndepth = 13\n')
    return fleetopt.read_ship(path, {"hull.openings": openings, "spaces": spaces, "subdivision": subdivision})


def with_legs(count):
    """The feeder with each leg cut into parts at further ports, and a flow for each part."""
    route, legs = fleetopt.read_study("feeder").to_dict()["route"], []
    for leg in route["legs"]:
        parts = count // len(route["legs"])
        stops = [leg["from"], *(f"{leg['from']} {index}" for index in range(1, parts)), leg["to"]]
        legs += [leg | {"from": a, "to": b, "distance": leg["distance"] / parts} for a, b in itertools.pairwise(stops)]
    flows = [{"from": leg["from"], "to": leg["to"], "tonnes": 10.0, "rate": 1.0} for leg in legs]
    return {"route.legs": legs, "route.flows": route["flows"] + flows}


def with_spaces(count):
    """The cargo ship's settings for a double bottom of so many tanks, four abreast and all slack."""
    places = itertools.product(
        itertools.pairwise(np.linspace(25, 100, count // 4 + 1).tolist()), itertools.pairwise([-9, -3, 0, 3, 9])
    )
    spaces = [
        {"name": f"T{index}", "kind": "ballast", "boxes": [{"x": list(x), "y": list(y), "z": [0, 2]}]}
        for index, (x, y) in enumerate(places)
    ]
    cargo = {"name": "Cargo", "mass": 5000.0, "kg": 5.5, "aft": 26.0, "fore": 104.0}
    condition = {"name": "Slack", "lightship": True, "weights": [cargo], "windage_area": 800.0, "windage_height": 4.4}
    return {
        "spaces": spaces,
        "conditions": [condition | {"fills": {each["name"]: {"fraction": 0.5} for each in spaces}}],
    }


def with_conditions(count):
    """The cargo ship's settings for her own conditions in turn, each with a further weight of its own."""
    own = tomllib.loads((EXAMPLES / "cargo-ship" / "ship.toml").read_text())["conditions"]
    stores = {"name": "More stores", "kg": 9.0, "aft": 40.0, "fore": 60.0}
    return {
        "conditions": [
            each | {"name": f"C{index}", "weights": [*each["weights"], stores | {"mass": 1.0 + index / count}]}
            for index, each in zip(range(count), itertools.cycle(own))
        ]
    }


def voyage(count, seed, folder):
    """The example's voyage with a seeded list of cargoes. Light ones pay more, so that stability binds."""
    random = np.random.default_rng(seed)
    factors = random.uniform(0.35, 4.2, count)
    freights, mosts = (14 + 12 * factors) * random.uniform(0.9, 1.1, count), random.uniform(1, 5, count) * 6000 / count
    heading = ["Cargo", "Stowage factor (m3/t)", "Freight ($/t)", "Max mass (t)"]
    rows = zip((f"C{index}" for index in range(count)), factors, freights, mosts, strict=True)
    table = _written(folder / f"cargo-{count}-{seed}.csv", [heading, *rows])
    text = (EXAMPLES / "ship-loading" / "voyage.toml").read_text()
    (path := table.with_suffix(".toml")).write_text(text.replace('"cargo.csv"', f'"{table.name}"'))
    return path


def load_list(folder, boxes=1.0, weight=1.0):
    """The example's list, with the number of boxes to load and their weight multiplied, to at most 30 t."""
    heading, *rows = csv.reader((EXAMPLES / "container-vessel" / "loadlist.csv").read_text().splitlines())
    for row in rows:
        if not row[heading.index("location")]:
            mass, count = heading.index("weight (t)"), heading.index("count")
            row[mass], row[count] = min(weight * float(row[mass]), 30.0), round(boxes * int(row[count]))
    return _written(folder / f"boxes-{boxes}-{weight}.csv", [heading, *rows])


def _written(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path
