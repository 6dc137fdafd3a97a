"""The booklet of a box barge, 80 × 16 × 9 m, from closed forms and from clipping its section."""

import csv
import math
from functools import cache

import pytest
from openpyxl import Workbook
from shapely import affinity, box

L, B, D = 80.0, 16.0, 9.0
DRAUGHTS = (2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5)
HEELS = (5, 10, 20, 30, 40, 50, 60)
SEA = 1.025
MCT = SEA * B * L**2 / 1200
HEADINGS = ["Draft", "Displacement", "KM", "LCB", "LCF", "TPC", "MCT"]


def mass(draught, density=SEA):
    return density * L * B * draught


def km(draught):
    return draught / 2 + B**2 / (12 * draught)


@cache
def kn(draught, heel):
    section = affinity.rotate(box(-B / 2, 0, B / 2, D), -heel, origin=(0, 0))
    low, high = -B, B
    for _ in range(32):
        wet = section.intersection(box(-99, -99, 99, level := (low + high) / 2))
        low, high = (level, high) if wet.area < B * draught else (low, level)
    return wet.centroid.x


def hydrostatics(trim=0.0, density=SEA, origin=0.0, draughts=DRAUGHTS):
    """With its headings. Trim is positive by the bow, and ``origin`` is the x from which centres are measured."""
    rows = [
        [t, mass(t, density), km(t) + trim**2 / (24 * t), L / 2 + L * trim / (12 * t) - origin, L / 2 - origin]
        for t in draughts
    ]
    per_cm = [density * L * B / 100, MCT * density / SEA]
    return [list(HEADINGS), *([round(each, 3) for each in row + per_cm] for row in rows)]


def cross_curves(density=SEA, pole=0.0, draughts=DRAUGHTS):
    rows = [[mass(t, density), *(kn(t, a) - pole * math.sin(math.radians(a)) for a in HEELS)] for t in draughts]
    return [["Displacement", *HEELS], *([round(each, 3) for each in row] for row in rows)]


def transposed(rows):
    return [list(each) for each in zip(*rows, strict=True)]


def edited(rows, draught, heading, value):
    rows[1 + DRAUGHTS.index(draught)][rows[0].index(heading)] = value
    return rows


@pytest.fixture
def save_table(tmp_path):
    """Rows become a CSV file, and rows by the names of sheets a workbook. Gives the file's name."""

    def write(name, table, merged=()):
        if not isinstance(table, dict):
            with (tmp_path / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(table)
            return f"{name}.csv"
        book = Workbook()
        book.remove(book.active)
        for title, rows in table.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            for cells in merged:
                sheet.merge_cells(cells)
        book.save(tmp_path / f"{name}.xlsx")
        return f"{name}.xlsx"

    return write


@pytest.fixture
def barge_booklet(save_table, ship_file):
    """A ship file with these tables, or else sound ones. At 4 m and even keel, she trims 0.5 m by the stern."""

    def write(hydro=None, curves=None, condition=None, top=None, **keys):
        hull = {
            "hydrostatics": save_table("hydro", hydro or hydrostatics()),
            "cross_curves": save_table("kn", curves or cross_curves()),
        }
        loaded = {"name": "Loaded", "displacement": mass(4), "kg": 5.0, "lcg": L / 2 - 50 * MCT / mass(4)}
        loaded = {key: value for key, value in (loaded | (condition or {})).items() if value is not None}
        return ship_file(loaded, hull=hull | {"length": L, "breadth": B, "depth": D} | keys, **(top or {}))

    return write
