"""The digits of an exported ship, on a box whose GM is known in closed form."""

import pytest

import fleetopt
from fleetopt.io.export_rounding import rounded, shortest


def test_figures_are_rounded_to_the_safe_side_and_the_studys_own_are_kept():
    document = {
        "hull": {"length": 96.92307692, "hatches": [{"aft": 14.538461538}]},
        "limits": {"min_trim": -1.4531, "max_trim": 0.0, "min_gm": 0.5401, "service_gm": 0.12345678},
        "conditions": [{"weights": [{"mass": 95.887295, "kg": 3.5789}, {"kg": 0.29}], "deck_containers": True}],
    }
    assert rounded(document) == {
        "hull": {"length": 96.9231, "hatches": [{"aft": 14.5385}]},
        "limits": {"min_trim": -1.454, "max_trim": 0.0, "min_gm": 0.541, "service_gm": 0.12345678},
        "conditions": [{"weights": [{"mass": 95.89, "kg": 3.578}, {"kg": 0.29}], "deck_containers": True}],
    }


@pytest.mark.parametrize(
    ("spare", "written"), [(1e-3, "10.0"), (1e-6, "10.0000403"), (1e-9, "10.00004031"), (-1e-3, "10.0")]
)
def test_more_digits_are_kept_where_rounding_would_fail_her(tmp_path, spare, written):
    breadth = 10.00004031
    draught = 2000 / (50 * breadth)
    least = draught / 2 + breadth**2 / (12 * draught) - 3 - spare

    def files(further):
        hull = f'form = "box"\nlength = 50\ndepth = 8\nbreadth = {rounded(breadth, (), further)}\n'
        limits = f"max_draught = 6\nmin_trim = -1\nmax_trim = 1\nservice_gm = {least!r}\n"
        condition = 'name = "Laden"\ndisplacement = 2000\nkg = 3\n'
        return {"ship.toml": f"water_density = 1.0\n[hull]\n{hull}[limits]\n{limits}[[conditions]]\n{condition}"}

    (tmp_path / "ship.toml").write_text(files(None)["ship.toml"])
    ship = fleetopt.read_ship(tmp_path / "ship.toml", {"rules": ["gm"]})
    assert fleetopt.check(ship, draughts=[4]).conditions[0].criteria["min_gm"].passed == (spare > 0)
    assert f"breadth = {written}\n" in shortest(files, ship, {})["ship.toml"]
