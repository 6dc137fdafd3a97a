"""Makes the example ``container-vessel``: about 15,000 TEU on our Series 60 form, with a load list.

Every figure here is assumed, as typical of the size. Run: python studies/container_vessel.py
"""

from pathlib import Path

import numpy as np

from fleetopt.geometry.hull_body import HullBody
from fleetopt.io.output import write_files
from fleetopt.io.vessel_export import vessel_files
from fleetopt.ship.slots import ContainerSlots
from series60.family import HullFamily
from studies.container_layout import ContainerLayout, Grid, container_ship

FOLDER = Path(__file__).parent / "examples" / "container-vessel"

PORTS = {"Colombo": 0.15, "Piraeus": 0.2, "Valencia": 0.15, "Rotterdam": 0.3, "Hamburg": 0.2}
"""In the order of call, with each one's share of the boxes to load."""
TO_LOAD = {
    (20, 6, "no"): 500,
    (20, 14, "no"): 900,
    (20, 24, "no"): 900,
    (20, 22, "yes"): 60,
    (40, 8, "no"): 900,
    (40, 16, "no"): 1400,
    (40, 27, "no"): 1100,
    (40, 28, "yes"): 280,
}
"""Boxes by length, weight and whether they are reefers."""


def design() -> ContainerLayout:
    pitches = {"bay_pitch": 14.4, "row_pitch": 2.5, "tier_pitch": 2.6}
    return ContainerLayout(
        name="Container vessel of 15,000 TEU",
        body=HullBody.from_lines(HullFamily().lines(0.70), (360.0, 51.0, 15.5, 30.0)),
        draught=15.5,
        lightship=52_000.0,
        lightship_kg=16.0,
        hold_aft=21.0,
        hold=Grid(bays=22, rows=18, tiers=11, floor=2.4, **pitches),
        deck=Grid(bays=22, rows=20, tiers=10, floor=32.5, **pitches),
        teu=15_000,
        ballast_capacity=24_000.0,
        ballast_vcg=1.3,
        min_gm=1.0,
    )


def load_list(slots: ContainerSlots) -> str:
    """The boxes to load, and then those on board: 40 ft boxes for the last two ports, low in the centre holds."""
    rows = ["port,length (ft),weight (t),reefer,count,location"]
    for port, fraction in PORTS.items():
        rows += [f"{port},{','.join(map(str, kind))},{round(count * fraction)}," for kind, count in TO_LOAD.items()]
    holds = [each for each in zip(slots.names, slots.capacities[2], strict=True) if each[0].endswith("HC")]
    for (name, cells), port in zip(holds, np.resize(list(PORTS)[-2:], len(holds)), strict=True):
        rows.append(f"{port},40,20,no,{int(0.75 * cells)},{name}")
    return "\n".join(rows) + "\n"


def files() -> dict[str, str]:
    ship = container_ship(design())
    description = "A container vessel of 15,000 TEU on a Series 60 hull, with a load list. Its figures are assumed."
    return vessel_files(ship, description) | {"loadlist.csv": load_list(ship.slots)}


if __name__ == "__main__":
    write_files(FOLDER, files())
