"""The ship model beside real ships, each at her own dimensions and speed. Its output is in docs/validation.md.

    python studies/hindcast.py [DATA_FOLDER]

It also fits each type's few constants, and gives the errors with each ship left out of her own fit.
"""

import csv
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

import fleetopt
from fleetopt import ShipType

TYPES = {"bulk": "bulk_carrier", "tanker": "tanker", "container": "container", "general": "multipurpose"}
FIGURES = {  # The model's quantity, the table's column, and the one over the other.
    "Lightship": ("lightship", "lightship", 1.0),
    "Installed power": ("power", "mcr", 1.0),
    "Cargo volume": ("cargo_volume", "cargo_volume", 1.0),
    "Ballast capacity": ("ballast_capacity", "ballast_volume", 1.025),
    "Nominal TEU": ("teu_nominal", "teu", 1.0),
}
SET_ASIDE = ("eedi", "cii", "min_power")
GROUPS = {
    "Meet the constraints": (True, False),
    "Those with a displacement": (True,),
    "Those without": (False,),
}
STEP = 0.02
BLOCK_STEPS = 2
ROBUST = 0.05
"""A larger error than this pulls the fit no harder, so that an odd ship does not bend it."""
PRICES = {  # Deadweight or TEU, and US$ million in April 2021 (ememarine.com).
    "bulk_carrier": {28_000: 22.4, 63_000: 27.0, 76_000: 28.75, 180_000: 53.5},
    "tanker": {50_000: 35.5, 115_000: 50.5, 158_000: 62.0, 310_000: 93.0},
    "container": {1_050: 21.0, 1_975: 25.5, 2_750: 35.5, 6_700: 78.25, 13_250: 118.0, 23_000: 156.0},
}
MARKET = 64.5 / 53.5
"""A Capesize late in 2023 (TradeWinds), over one in that list."""
TONNES_A_TEU = 12.1

Change = Callable[[ShipType, float], ShipType]
"""Makes one constant of a type so many times as great."""


def setting(key: str) -> Change:
    def change(kind: ShipType, factor: float) -> ShipType:
        return replace(kind, defaults={**kind.defaults, key: factor * kind.defaults[key]})

    return change


def field(name: str) -> Change:
    return lambda kind, factor: replace(kind, **{name: factor * getattr(kind, name)})


def rule(name: str) -> Change:
    return lambda kind, factor: replace(kind, **{name: lambda hull: factor * getattr(kind, name)(hull)})


def hoppers(kind: ShipType, factor: float) -> ShipType:
    return replace(kind, hoppers=kind.hoppers._replace(topside_breadth=factor * kind.hoppers.topside_breadth))


POWER = {"Installed power": {"power_factor": setting("propulsion.power_factor")}}
STEEL = {"Lightship": {key: setting(f"weights.{key}") for key in ("steel_coefficient", "steel_exponent")}}
VOLUME = {"Cargo volume": {"hold_net_volume": field("hold_net_volume")}}
TIERS = {"Nominal TEU": {"deck_tiers": rule("deck_tiers")}}
SIDES = {"Ballast capacity": {"side_width": rule("side_width")}}
FITTED = {
    "bulk_carrier": POWER | STEEL | VOLUME | {"Ballast capacity": {"topside_breadth": hoppers}},
    "tanker": POWER | STEEL | VOLUME | SIDES,
    "container": POWER | STEEL | TIERS | {"Ballast capacity": {"passage": rule("passage")}},
    "multipurpose": {},
}


@dataclass(frozen=True)
class RealShip:
    name: str
    kind: str
    figures: dict[str, float]
    study: dict[str, Any]
    is_typical: bool
    """Ore carriers and river-sea ships are built otherwise. They are judged, but nothing is fitted to them."""
    has_displacement: bool
    """Without it her block coefficient is an estimate, so nothing is fitted to her."""

    def estimates(self, kind: ShipType) -> dict[str, float]:
        found = fleetopt.Study.from_dict(self.study | {"ship_type": kind}).examine(exact=False).quantities
        return {figure: found[name] / factor for figure, (name, _, factor) in FIGURES.items()}

    def missed(self) -> list[str]:
        """The constraints that she does not meet, on exact geometry."""
        trial = fleetopt.Study.from_dict(self.study | {"ship_type": self.kind}).examine()
        return [each.id for each in trial.constraints if not each.passed and each.id not in SET_ASIDE]


def real_ships(folder: Path) -> Iterator[RealShip]:
    with (folder / "ships.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        given = {key: float(text) for key, text in row.items() if text.replace(".", "").isdigit()}
        if given.keys() >= {"deadweight", "lightship"}:
            given.setdefault("displacement", given["deadweight"] + given["lightship"])
        elif given.keys() >= {"deadweight", "displacement"}:
            given["lightship"] = given["displacement"] - given["deadweight"]
        size = {"length": given["lpp"], **{key: given[key] for key in ("breadth", "depth", "draught", "speed")}}
        engine: dict[str, float] = {"screws": int(given.get("screws", 1))}
        if "design_draught" in given and row["speed_draught"] != "summer":
            engine["speed_draught"] = given["design_draught"]
        study, kind = {"variables": size, "propulsion": engine}, TYPES[row["type"]]
        size["block_coefficient"] = block_coefficient(study | {"ship_type": kind}, given)
        figures = {figure: given[column] for figure, (_, column, _) in FIGURES.items() if column in given}
        is_typical = row["note"] not in ("ore carrier", "river-sea")
        yield RealShip(row["id"], kind, figures, study, is_typical, "displacement" in given)


def block_coefficient(study: dict[str, Any], given: dict[str, float]) -> float:
    """From her displacement; or else from her deadweight and the model's lightship; or else her type's usual one."""
    box = 1.025 * given["lpp"] * given["breadth"] * given["draught"]
    if "displacement" in given:
        return given["displacement"] / box
    block = ShipType.named(study["ship_type"]).block_coefficients[1]
    for _ in range(BLOCK_STEPS if "deadweight" in given else 0):
        trial = fleetopt.Study.from_dict(study | {"variables": study["variables"] | {"block_coefficient": block}})
        block = (given["deadweight"] + trial.examine(exact=False).quantities["lightship"]) / box
    return block


def fit(errors: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    """The logarithms of the factors on the constants, from the errors' logarithms and their slopes."""
    start = np.zeros(slopes.shape[1])
    return least_squares(lambda logs: errors + slopes @ logs, start, loss="soft_l1", f_scale=ROBUST).x


@dataclass(frozen=True)
class Hindcast:
    errors: dict[str, np.ndarray]
    """By figure: each ship's, as a fraction, with constants that were fitted without her."""
    factors: dict[str, float]
    """By constant: what the fit to all the ships gives, over what the type has."""


def hindcast(name: str, ships: list[RealShip]) -> Hindcast:
    """The model is taken as linear in the logarithms, about the type's own constants."""
    kind, errors, factors = ShipType.named(name), {}, {}
    estimates = [each.estimates(kind) for each in ships]
    for figure in FIGURES:
        known = [(ship, found[figure]) for ship, found in zip(ships, estimates, strict=True) if figure in ship.figures]
        logs, changes = np.log([found / ship.figures[figure] for ship, found in known]), FITTED[name].get(figure, {})
        if changes:
            moved = [
                [ship.estimates(each(kind, 1 + STEP))[figure] / found for each in changes.values()]
                for ship, found in known
            ]
            slopes = np.log(moved) / np.log(1 + STEP)
            typical = np.array([ship.is_typical and ship.has_displacement for ship, _ in known])
            factors |= dict(zip(changes, np.exp(fit(logs[typical], slopes[typical])).tolist(), strict=True))
            others = typical & ~np.eye(len(logs), dtype=bool)
            logs = logs + [slopes[row] @ fit(logs[rest], slopes[rest]) for row, rest in enumerate(others)]
        if known:
            errors[figure] = np.exp(logs) - 1
    return Hindcast(errors, factors)


def price_errors(name: str) -> tuple[np.ndarray, list[float]]:
    """For ships on the trend of their type, each left out of her own fit; and the fit's factors."""
    kind, changes = ShipType.named(name), [setting("prices.steel"), setting("prices.steel_exponent")]

    def price(of: ShipType, size: float) -> float:
        deadweight = size * (TONNES_A_TEU if name == "container" else 1)
        study = fleetopt.Study.from_dict({"ship_type": of, "variables": {"deadweight": deadweight}})
        return study.examine(exact=False).quantities["ship_price"]

    found = {size: price(kind, size) for size in PRICES[name]}
    logs = np.log([found[size] / (1e6 * MARKET * listed) for size, listed in PRICES[name].items()])
    slopes = np.log([[price(each(kind, 1 + STEP), size) / found[size] for each in changes] for size in found]) / np.log(
        1 + STEP
    )
    left_out = [slopes[row] @ fit(logs[rest], slopes[rest]) for row, rest in enumerate(~np.eye(len(logs), dtype=bool))]
    return np.exp(logs + left_out) - 1, np.exp(fit(logs, slopes)).tolist()


def median(errors: np.ndarray) -> str:
    return f"{np.median(np.abs(errors)):.1%} ({len(errors)})" if len(errors) else ""


def main() -> None:
    default = os.environ.get("FLEETOPT_VALIDATION_DATA", Path(__file__).parents[2] / "shared" / "data")
    folder = Path(sys.argv[1] if sys.argv[1:] else default)
    if not (folder / "ships.csv").is_file():
        sys.exit(f"{folder} holds no ships.csv. Name the folder of the validation data.")
    ships = list(real_ships(folder))
    found = {name: hindcast(name, [each for each in ships if each.kind == name]) for name in FITTED}
    prices, missed = {name: price_errors(name) for name in PRICES}, {each.name: each.missed() for each in ships}
    print(f"| Median error (ships) | All | {' | '.join(f'`{name}`' for name in found)} |\n|{'---|' * (len(found) + 2)}")
    rows = {figure: [each.errors.get(figure, np.zeros(0)) for each in found.values()] for figure in FIGURES}
    rows["Price"] = [prices[name][0] if name in prices else np.zeros(0) for name in found]
    for figure, errors in rows.items():
        print(f"| {figure} | {' | '.join(map(median, [np.concatenate(errors), *errors]))} |")
    for title, having in GROUPS.items():
        chosen = [each for each in ships if each.has_displacement in having]
        groups = [chosen, *([each for each in chosen if each.kind == name] for name in found)]
        counts = (f"{sum(not missed[ship.name] for ship in each)} of {len(each)}" if each else "" for each in groups)
        print(f"| {title} | {' | '.join(counts)} |")
    print()
    for name, each in missed.items():
        if each:
            print(f"  {name}: {', '.join(each)}")
    for name, each in found.items():
        factors = each.factors | dict(zip(("steel price", "its exponent"), prices.get(name, ((), ()))[1], strict=False))
        print(f"The fit over the constants of {name}:", {key: round(value, 3) for key, value in factors.items()})


if __name__ == "__main__":
    main()
