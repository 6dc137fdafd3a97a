"""GZ with slack tanks beside navaltoolbox, on DTMB 5415. docs/validation.md has the figures.

    pip install ".[benchmark]"
    python studies/validate_tanks.py DTMB5415.stl

navaltoolbox is AGPL, and is only run here.
"""

import sys

import navaltoolbox
import numpy as np

import fleetopt

HEELS = np.arange(0.0, 51.0, 5.0).tolist()
SOLID = {"mass": 7800.0, "lcg": 70.0, "kg": 7.8}
TANKS = {  # x, y, z, the fraction filled and the density.
    "Centre": ([50, 65], [-6, 6], [2, 6], 0.5, 0.85),
    "Starboard": ([66, 80], [-7, 0], [2, 5], 0.3, 1.025),
    "Port": ([66, 80], [0, 7], [2, 5], 0.8, 1.025),
    "Forward": ([90, 100], [-3, 3], [2, 8], 0.6, 1.0),
}


def peer_levers(path):
    """It takes the whole ship's mass and centre, and adds the shift of the liquids."""
    vessel, items = navaltoolbox.Vessel(navaltoolbox.Hull(path)), [(SOLID["mass"], SOLID["lcg"], 0.0, SOLID["kg"])]
    for name, (x, y, z, fraction, density) in TANKS.items():
        tank = navaltoolbox.Tank.from_box(name, *x, *y, *z, 1000 * density)
        tank.fill_percent = 100 * fraction
        vessel.add_tank(tank)
        height = fraction * np.ptp(z)
        items.append((density * np.ptp(x) * np.ptp(y) * height, np.mean(x), np.mean(y), z[0] + height / 2))
    masses, *centres = np.array(items).T
    centre = tuple(np.array(centres) @ masses / masses.sum())
    return np.array(
        navaltoolbox.StabilityCalculator(vessel, 1025.0).gz_curve(1000 * masses.sum(), centre, HEELS).values()
    )


def our_condition(path):
    spaces = [{"name": name, "boxes": [dict(zip("xyz", each, strict=False))]} for name, each in TANKS.items()]
    fills = {name: {"fraction": fraction, "density": density} for name, (*_, fraction, density) in TANKS.items()}
    settings = {"spaces": spaces, "conditions": [{"weights": [SOLID], "fills": fills}]}
    return fleetopt.check(path, settings=settings, angles=HEELS, draughts=[6]).conditions[0]


if __name__ == "__main__":
    ours, peer = our_condition(sys.argv[1]), peer_levers(sys.argv[1])
    print(f"The free-surface correction is {ours.free_surface_correction:.3f} m.")
    for heel, own, other in zip(HEELS, ours.gz, peer, strict=True):
        print(f"{heel:4.0f}°  {own:7.4f} m  {other:7.4f} m  {1000 * (own - other):+5.1f} mm")
