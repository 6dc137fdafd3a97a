"""The exact kernel against closed forms, polygon clipping by shapely, and outside data."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from series60 import FlotationError, Hull, Section
from series60.family import HullFamily
from series60.forms import Box
from series60.hull import gauss_stations
from series60.immersion import immersion_angle
from series60.levers import EXACT_ANGLES

L, B, H = 100.0, 20.0, 10.0


def box():
    return HullFamily(Box()).lines(1.0).hull(L, B, H / 2, H)


def box_kn(draught, heel, breadth=B, depth=H):
    """Up to 90°, the immersed part is a trapezium or a triangle, or the whole less such a part."""
    if draught > depth / 2:
        dry = depth - draught
        return (depth * depth / 2 * np.sin(heel) - dry * (depth * np.sin(heel) - box_kn(dry, heel))) / draught
    tan, area = np.tan(heel), breadth * draught
    if tan <= 2 * draught / breadth:
        y, z = breadth**2 * tan / (12 * draught), draught / 2 + breadth**2 * tan**2 / (24 * draught)
    elif tan <= depth**2 / (2 * area):
        base = np.sqrt(2 * area / tan)
        y, z = breadth / 2 - base / 3, base * tan / 3
    else:
        mean = area / depth
        y, z = breadth / 2 - mean / 2 - depth**2 / (24 * mean * tan**2), depth / 2 - depth**2 / (12 * mean * tan)
    return y * np.cos(heel) + z * np.sin(heel)


@pytest.mark.parametrize("draught", [0.05, 1.0, 5.0, 9.0, 9.95])
@pytest.mark.parametrize("free_trim", [False, True])
def test_a_box_matches_its_closed_form_right_round(draught, free_trim):
    angles = np.arange(0.0, 181.0, 2.5)
    heel = np.radians(angles)
    # Upside down she is the same box, with the keel point on top.
    expected = [box_kn(draught, a) if a <= np.pi / 2 else H * np.sin(a) - box_kn(draught, np.pi - a) for a in heel]
    found = box().floating(L * B * draught, angles, free_trim=free_trim, density=1.0)
    assert found.kn == pytest.approx(expected, abs=2e-7)


def test_upright_hydrostatics_of_a_box():
    water = box().hydrostatics([2.0, 10.0, 12.0])
    assert water.volume == pytest.approx([4000, 20000, 20000])
    assert water.km == pytest.approx([1 + B**2 / 24, 5 + B**2 / 120, 5])
    assert water.km_longitudinal[0] == pytest.approx(1 + L**2 / 24)
    assert water.waterplane_area == pytest.approx([2000, 2000, 0])
    assert water.lcb == pytest.approx(50)


def test_free_trim_of_a_box_follows_the_wall_sided_formula():
    draught, kg, lcg = 5.0, 6.0, 53.0
    bml = L**2 / (12 * draught)
    slope = brentq(lambda t: t * (draught / 2 + bml - kg + bml * t * t / 2) - (lcg - L / 2), 0, 1, xtol=1e-14)
    afloat = box().floating(L * B * draught, [0.0], kg=kg, lcg=lcg, density=1.0)
    assert afloat.slope[0] == pytest.approx(slope, abs=1e-9)
    assert afloat.level[0] + afloat.slope[0] * L / 2 == pytest.approx(draught, abs=1e-8)


def test_the_deck_edge_and_an_opening_immerse_where_the_wedges_say():
    hull = box()
    afloat = hull.floating(L * B * 7.0, EXACT_ANGLES, density=1.0)
    assert immersion_angle(afloat, hull.deck_edge) == pytest.approx(np.degrees(np.arctan(3 / 10)), abs=2e-3)
    assert immersion_angle(afloat, np.array([[30, -10, 8.5]])) == pytest.approx(np.degrees(np.arctan(0.15)), abs=1e-5)
    assert immersion_angle(afloat, np.array([[30, 10, 30.0]])) == np.inf
    assert immersion_angle(afloat, np.array([[30, 0, 1.0]])) == 0


@given(st.lists(st.floats(1, 10), min_size=5, max_size=30), st.floats(0.02, 0.98), st.floats(-180, 180))
def test_any_star_shaped_prism_agrees_with_polygon_clipping(radii, fill, angle):
    bearings = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    outline = np.column_stack([radii * np.cos(bearings), 12 + radii * np.sin(bearings)])
    turned = shapely.affinity.rotate(shapely.Polygon(outline), angle, origin=(0, 0))

    def wet(level):
        return turned.intersection(shapely.box(-50, -50, 50, level))

    level = brentq(lambda at: wet(at).area - fill * turned.area, -30, 30, xtol=1e-13)
    sections = [Section(x, weight, [outline]) for x, weight in zip(*gauss_stations([0, 400]), strict=True)]
    hull = Hull(sections, length=400, breadth=20, depth=22)
    kn = hull.floating(fill * turned.area * 400, [0.0, angle], density=1.0).kn[1]
    assert kn == pytest.approx(-wet(level).centroid.x, abs=1e-6)


def test_the_order_of_the_angles_does_not_matter():
    hull = HullFamily().lines(0.6).hull(120, 16, 6.5, 7.5)
    angles = np.arange(0.0, 91.0, 10.0)
    order = np.random.default_rng(1).permutation(len(angles))
    assert hull.gz(7000, 6.0, angles[order]) == pytest.approx(hull.gz(7000, 6.0, angles)[order], abs=1e-7)


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"displacement": 21000.0}, "cannot float"),
        ({"displacement": 0.0}, "cannot float"),
        ({"displacement": 18000.0, "lcg": 90.0}, "no trim within 45°"),
        ({"displacement": 1000.0, "lcg": np.nan}, "finite"),
    ],
)
def test_where_there_is_no_equilibrium_it_says_so(load, words):
    with pytest.raises(FlotationError, match=words):
        box().gz(kg=5.0, angles=[0, 10], **load)


def test_cross_curves_of_series_60_agree_with_a_clipped_mesh_of_the_tables(validation_data):
    rows = np.loadtxt(validation_data / "series60" / "kn_reference.csv", delimiter=",", skiprows=1)
    lines = {block: HullFamily().lines(block) for block in set(rows[:, 0])}
    for block, breadth, depth, heel, kn in rows:
        hull = lines[block].hull(20.0, breadth, 1.0, depth)
        found = hull.floating(20 * breadth * block, [heel], free_trim=False, density=1.0).kn[0]
        assert found == pytest.approx(kn, abs=0.001)


@pytest.mark.parametrize("edges", [31, 32, 33, 64, 65, 200])
def test_outlines_of_any_number_of_edges_agree_with_polygon_clipping(edges):
    """Edges are searched 32 at a time. The outline starts on the water, and is crossed many times."""
    turn = np.linspace(0.0, 2 * np.pi, edges, endpoint=False)
    outline = (5 + np.sin(7 * turn))[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
    hull = Hull([Section(x, 50.0, [outline]) for x in (25.0, 75.0)], length=100.0, breadth=12.0, depth=12.0)
    levels = np.array([-3.9, -1e-9, 0.0, 1e-9, 4.1, 7.0, *outline[[1, 30, -1], 1]])
    wet = shapely.intersection(shapely.Polygon(outline), shapely.box(-9, -9, 9, levels))
    water = hull.hydrostatics(levels)
    assert water.volume == pytest.approx(100 * shapely.area(wet), rel=1e-12)
    assert water.kb == pytest.approx(shapely.get_y(shapely.centroid(wet)), abs=1e-11)
    assert hull.immersed_sections(levels)[0][:, 1] == pytest.approx(shapely.area(wet), rel=1e-12)
