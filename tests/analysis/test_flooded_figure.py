"""The section of a flooded ship shows her flooded spaces."""

from matplotlib.figure import Figure

import fleetopt
from fleetopt.plot.damage import draw_flooded


def test_the_section_cuts_a_tank_that_ends_at_the_middle_of_a_hold(ship_file):
    spaces = [
        {"name": "Hold", "boxes": [{"x": [40, 60], "z": [1, 8]}]},
        {"name": "Tank", "boxes": [{"x": [40, 50], "z": [0, 1]}]},
    ]
    hull = {"form": "box", "length": 100, "breadth": 20, "depth": 12}
    path = ship_file({"name": "Loaded", "draught": 5, "kg": 6}, hull=hull, spaces=spaces)
    draw_flooded(figure := Figure(), fleetopt.damage(path, flood="Hold,Tank"))
    assert figure.axes[1].get_title() == "At x = 45.0 m"
    assert len(figure.axes[1].patches) == 3
