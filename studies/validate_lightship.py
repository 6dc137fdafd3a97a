"""The lightship estimate, at its default settings, beside five real ships and the three of Oleksiewicz's Tab. 5.2.

Run: python studies/validate_lightship.py [DATA_FOLDER]
"""

import csv
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np

from fleetopt.design.methods import power, weights
from fleetopt.design.settings import ShipSettings, Weights
from series60.cross_curves import MainDimensions
from series60.hull import SEA_WATER

PAPER = {  # L, B, T, D, CB; deadweight; knots
    "Paper, start": ((87.47, 11.4, 4.4, 5.45, 0.874), 2941.0, 12.0),
    "Paper, IMO": ((99.106, 13.422, 4.252, 7.01, 0.796), 3178.873, 11.075),
    "Paper, PRS": ((97.592, 12.996, 4.17, 6.833, 0.827), 3112.931, 11.059),
}
HOUSE = 7.5
"""m: the least that the model gives a multipurpose ship."""
LPP_OVER_LOA = 0.97
"""Assumed, for the one ship that states only her length overall."""


@dataclass(frozen=True)
class Comparison:
    name: str
    service: str
    lightship: float
    estimate: float
    kg: float | None
    estimated_kg: float
    depth: float

    @property
    def error(self) -> float:
        return self.estimate / self.lightship - 1


def compare(
    name: str, size: tuple[float, ...], lightship: float, knots: float, kw: float | None, kg: float | None, river: bool
) -> Comparison:
    """Where the engine is not stated, it is the one that the model would install."""
    settings = ShipSettings(weights=Weights(service="restricted" if river else "unrestricted"))
    dimensions, engine = MainDimensions(*np.array(size)[:, None]), settings.propulsion
    needed = (
        power.PowerCurve(dimensions, power.underwater(dimensions, 1.0, engine), engine).at(knots, 1.0)
        / engine.service_rating
    )
    light = weights.lightship(dimensions, needed if kw is None else np.array([kw]), HOUSE, settings)
    return Comparison(name, settings.weights.service, lightship, light.mass.item(), kg, light.kg.item(), size[3])


def real_ships(folder: Path) -> list[Comparison]:
    """Those that have a lightship. Ships built for rivers are taken as of restricted service."""
    with (folder / "reference_ships.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["lightship_t"]]
    found = []
    for row in rows:
        length = float(row["Lpp_m"] or LPP_OVER_LOA * float(row["Loa_m"]))
        breadth, draught, depth, displacement, lightship, knots = (
            float(row[key]) for key in ("B_m", "T_m", "H_m", "displacement_t", "lightship_t", "speed_kn")
        )
        kw, kg = (float(row[key]) if row[key] else None for key in ("MCR_kW", "lightship_KG_m"))
        size = (length, breadth, draught, depth, displacement / (SEA_WATER * length * breadth * draught))
        found.append(compare(row["name"], size, lightship, knots, kw, kg, "river" in row["kind"]))
    return found


def paper_ships() -> list[Comparison]:
    """Their lightship is displacement less deadweight. They are judged as sea-going, as the paper judges them."""
    return [
        compare(name, size, SEA_WATER * np.prod(size) / size[3] - deadweight, knots, None, None, river=False)
        for name, (size, deadweight, knots) in PAPER.items()
    ]


def main() -> None:
    default = os.environ.get("FLEETOPT_VALIDATION_DATA", Path(__file__).parents[2] / "shared" / "data")
    folder = Path(sys.argv[1] if sys.argv[1:] else default)
    if not (folder / "reference_ships.csv").is_file():
        sys.exit(f"{folder} holds no reference_ships.csv. Name the folder of the validation data.")
    real, paper = real_ships(folder), paper_ships()
    print(f"{'Ship':24}{'Service':14}{'Lightship':>10}{'Estimate':>10}{'Error':>8}")
    for each in real + paper:
        print(f"{each.name:24}{each.service:14}{each.lightship:10.0f}{each.estimate:10.0f}{each.error:+8.1%}")
    for title, ships in (("real ships", real), ("paper's ships", paper), ("all", real + paper)):
        print(f"Median error, {title}: {median(abs(each.error) for each in ships):.1%}")
    for each in real:
        if each.kg is not None:
            bare = each.estimated_kg - Weights().kg_allowance * each.depth
            print(
                f"KG of {each.name}: {each.kg:.2f} m, estimated {each.estimated_kg:.2f} m. "
                f"Without the allowance {bare:.2f} m, which is {(each.kg - bare) / each.depth:.3f} D too low."
            )


if __name__ == "__main__":
    main()
