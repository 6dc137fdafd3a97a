import numpy as np
import pytest
import sympy

from fleetopt.design.settings import HullSettings, ParentHull
from fleetopt.geometry.fitted import approximator_of
from fleetopt.io.parents import read_parent
from series60.cross_curves import ExactCrossCurves, MainDimensions
from series60.evaluation import stretched_cross_curves
from series60.family import HullFamily
from series60.fitting import LeastSquares
from series60.levers import EXACT_ANGLES
from series60.modern import Modern

FLUSH = HullFamily()
IN_METRES = HullFamily(erections=HullSettings().erections, openings=HullSettings().downflooding)
OVER_DEPTH = HullSettings(
    forecastle={"height": 0.33},
    poop={"height": 0.33},
    hatch={"height": 0.2},
    openings=[{"x": 0.12, "y": 0.6, "height": 0.7}],
)
DECKED = HullFamily(erections=OVER_DEPTH.erections, openings=OVER_DEPTH.downflooding)


def random_hulls(count, blocks, depths=(1.05, 2.5), breadths=(2.0, 6.0)):
    """Proportions are over T, which runs from 3.5 to 14 m. The first eight are the corners of the range."""
    fractions = np.vstack([np.indices((2, 2, 2)).reshape(3, -1).T, np.random.default_rng(5).random((count - 8, 3))])
    breadth, depth, block = (
        low + (high - low) * fraction
        for (low, high), fraction in zip((breadths, depths, blocks), fractions.T, strict=True)
    )
    draught = np.random.default_rng(6).uniform(3.5, 14, count)
    return MainDimensions(6.5 * breadth * draught, breadth * draught, draught, depth * draught, block)


def lever_errors(family, kind, dimensions, load):
    kg = 0.65 * dimensions.depth
    fitted, exact = (
        model.curves(dimensions, load, kg)[1] for model in (approximator_of(family, kind), ExactCrossCurves(family))
    )
    errors = np.column_stack([fitted.lever(angle) for angle in EXACT_ANGLES]) - exact.levers
    return np.abs(errors).max(axis=1) / dimensions.draught


@pytest.mark.slow
@pytest.mark.parametrize("family", [FLUSH, DECKED], ids=["flush", "decked"])
@pytest.mark.parametrize("part_load", [False, True])
def test_levers_are_within_two_thousandths_of_the_draught(family, part_load):
    load = np.random.default_rng(2).uniform(0.4, 1.0, 100) if part_load else np.ones(100)
    assert lever_errors(family, "spline", random_hulls(100, (0.55, 0.90)), load).max() < 0.002


@pytest.mark.slow
def test_erections_in_metres_are_interpolated_over_her_depth():
    errors = lever_errors(IN_METRES, "spline", random_hulls(100, (0.55, 0.90)), np.linspace(1.0, 0.4, 100))
    assert np.median(errors) < 0.002
    assert errors.max() < 0.01


@pytest.mark.slow
def test_the_modern_form_gets_an_approximator_as_good():
    family, load = HullFamily(Modern(), DECKED.erections, DECKED.openings), np.linspace(1.0, 0.4, 80)
    assert lever_errors(family, "spline", random_hulls(80, Modern.block_range), load).max() < 0.002


@pytest.mark.parametrize(("name", "draught"), [("dtmb5415.stl", 6.15), ("s175_offsets.csv", 9.5)])
@pytest.mark.slow
def test_a_parent_hull_gets_an_approximator_as_good(validation_data, name, draught):
    form = read_parent(validation_data / "hulls" / name, ParentHull(draught=draught), [])
    family = HullFamily(form, DECKED.erections, DECKED.openings)
    assert lever_errors(family, "spline", random_hulls(60, form.block_range), np.ones(60)).max() < 0.002


@pytest.mark.slow
def test_upright_particulars_and_angles_follow_the_kernel():
    dimensions, load = random_hulls(40, (0.55, 0.90)), np.linspace(0.4, 1.0, 40)
    fitted, exact = (
        approximator_of(DECKED, "spline").upright(dimensions, load),
        ExactCrossCurves(DECKED).upright(dimensions, load),
    )
    assert fitted.draught / dimensions.draught == pytest.approx(exact.draught / dimensions.draught, abs=2e-4)
    assert fitted.km == pytest.approx(exact.km, rel=1.5e-3)
    assert fitted.deck_edge_angle == pytest.approx(exact.deck_edge_angle, abs=0.2)
    assert fitted.flooding_angle == pytest.approx(exact.flooding_angle, abs=1.0)


@pytest.mark.slow
def test_slopes_do_not_jump_along_any_variable():
    """A corner would keep its second difference as the step halves; a smooth curve's falls to a quarter."""

    def roughness(count):
        path = np.linspace(0, 1, count)
        dimensions = MainDimensions(150 + 0 * path, 10 + 15 * path, 5 + 0 * path, 5.3 + 5 * path, 0.56 + 0.33 * path)
        return np.abs(
            np.diff(approximator_of(DECKED, "spline").cross_curves(dimensions, 1 - 0.4 * path).kn, 2, axis=0)
        ).max()

    assert roughness(8001) < 0.3 * roughness(4001)


def test_the_papers_settings_err_as_its_method_allows():
    inside = lever_errors(FLUSH, "paper", random_hulls(20, (0.6, 0.8), (1.61, 1.9), (2.5, 2.5)), np.ones(20))
    low = lever_errors(FLUSH, "paper", random_hulls(20, (0.6, 0.8), (1.1, 1.6), (2.5, 2.5)), np.ones(20))
    assert 0.002 < inside.max() < 0.015
    assert low.max() < 0.03  # Without the correction for small D/T it is about 0.10.


def test_the_affine_transform_as_sympy_derives_it():
    """Turn the base hull's B into ship axes, stretch y, and turn it to the stretched hull's heel."""
    heel, stretch, tangent = sympy.symbols("heel stretch tangent", positive=True)
    base_heel = sympy.symbols("base_heel")
    coefficients = [0.5, 0.03, -0.55, 0.1, 0.02]
    height = sum(value * base_heel**power for power, value in enumerate(coefficients))
    y, z = sympy.rot_ccw_axis3(base_heel)[:2, :2] * sympy.Matrix([-height.diff(base_heel), height])
    # The waterline z = y·tan φ₀ becomes z = (stretch·y)·tan φ.
    same_waterline = sympy.solve(tangent - stretch * sympy.tan(heel), tangent)[0]
    kn = (stretch * y * sympy.cos(heel) + z * sympy.sin(heel)).subs(base_heel, sympy.atan(same_waterline))
    heels, stretches, found = np.radians([0.0, 5, 30, 60, 89]), np.array([0.8, 1.0, 2.4]), np.empty((3, 5))
    powers = np.eye(5)[None, ::-1].copy()
    stretched_cross_curves(np.array([0, np.pi / 2]), powers, np.tile(coefficients, (3, 1)), 0, stretches, heels, found)
    assert found == pytest.approx(sympy.lambdify([heel, stretch], kn)(heels, stretches[:, None]), abs=1e-12)


def test_the_affine_transform_agrees_with_the_kernel_on_a_stretched_hull():
    from scipy.interpolate import CubicSpline

    lines, angles, stretch = DECKED.lines(0.75), np.linspace(0, 90, 721), 1.8
    base = lines.hull(20.0, 2.5, 1.0, 1.3).floating(37.5, angles, free_trim=False, density=1.0)
    height = CubicSpline(np.radians(angles), -base.kn).antiderivative()
    height.c[-1] += lines.hull(20.0, 2.5, 1.0, 1.3).hydrostatics(1.0).kb[0]
    heels, found = np.arange(0.0, 91.0, 5.0), np.empty((1, 19))
    # Each piece's own polynomial stands in its matrix, and the coefficients pick it out.
    powers = np.ascontiguousarray(height.c.T[:, :, None])
    stretched_cross_curves(height.x, powers, np.ones((1, 720)), 0, np.array([stretch]), np.radians(heels), found)
    wide = lines.hull(20.0, 2.5 * stretch, 1.0, 1.3).floating(37.5 * stretch, heels, free_trim=False, density=1.0)
    assert found[0] == pytest.approx(wide.kn, abs=1e-6)


@pytest.mark.parametrize("penalty", [None, 3.0])
def test_least_squares_solves_the_papers_normal_equations(penalty):
    random = np.random.default_rng(0)
    basis, constraints, weights = random.random((12, 5)), random.random((2, 5)), random.random(12)
    samples, values = random.random(12), random.random(2)
    normal, right = basis.T * weights @ basis, basis.T * weights @ samples
    if penalty:
        expected = np.linalg.solve(
            normal + penalty * constraints.T @ constraints, right + penalty * constraints.T @ values
        )
    else:
        expected = np.linalg.solve(
            np.block([[normal, constraints.T], [constraints, np.zeros((2, 2))]]), [*right, *values]
        )[:5]
    assert LeastSquares(basis, constraints, weights, penalty)(samples, values) == pytest.approx(expected, abs=1e-10)
