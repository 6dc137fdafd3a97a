"""The accuracy study of Pacino, Delgado, Jensen and Bebbington (2012, Figs 7 to 11) on our example vessel.

Ten load lists are each linearised about a plan with half-full tanks. The ballast is then forced to change the
displacement, and what the linear model predicts for its own solution is compared with the full calculation.
As in the paper, boxes are divisible and tanks have no free surfaces.

Run: python studies/master_planning_accuracy.py [FOLDER]
"""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from fleetopt import read_ship
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.strength import shear_and_bending
from fleetopt.cargo.containers.classes import WITHOUT_PORTS, ContainerClasses
from fleetopt.cargo.containers.containers import LOAD_PORT
from fleetopt.cargo.containers.linear import Planes, Point, TrustRegion, solve_successively
from fleetopt.cargo.containers.linearising import SETTLED, Linearising
from fleetopt.cargo.containers.master import Master, Plan, Pumping
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.core.table import Column, Table
from fleetopt.io.load_lists import read_load_list
from fleetopt.io.output import write_files
from fleetopt.plot import figures, style
from fleetopt.plot.chart import Chart
from fleetopt.report import sheets
from fleetopt.report.page import Page
from fleetopt.report.terminal import show
from series60.arrays import Array

CHANGES = (-5.0, -2.5, 0.0, 2.5, 5.0)
"""Of the displacement, %."""
METHODS = {"Once, as the paper": style.VERMILION, "Once, by the tangent": style.ORANGE, "Converged": style.BLUE}
QUANTITIES = {
    "lcg": ("LCG (m)", 0.3),
    "vcg": ("VCG (m)", 0.8),
    "trim": ("Trim (m)", 0.15),
    "gm": ("GM (m)", None),
    "bonjean": ("Bonjean area (m²)", 4.0),
    "shear": ("Shear (% of limit)", None),
    "bending": ("Bending (% of limit)", 3.5),
}
"""Each with the greatest error that the paper reports for its own vessel."""


@dataclass(frozen=True)
class Trial:
    method: str
    change: float
    errors: dict[str, Array]
    """The size of each quantity's error: one value, or one for each station or frame."""


def instances(count: int) -> list[Linearising]:
    """The example with from half to nine tenths of its list, drawn at random."""
    ship, boxes = read_load_list("container-vessel", read_ship("container-vessel"))
    half_full = {name: replace(tank, initial_fraction=0.5, inertia=1e-9) for name, tank in ship.spaces.items()}
    vessel = VesselArrays(replace(ship, spaces=half_full))
    random = np.random.default_rng(2012)
    kept = (boxes.aboard | (random.random(len(boxes.weight)) < fraction) for fraction in np.linspace(0.5, 0.9, count))
    classes = (ContainerClasses.from_containers(boxes.chosen(each), vessel.locations, WITHOUT_PORTS) for each in kept)
    return [Linearising(vessel, each, [LOAD_PORT], Pumping(vessel.tanks.initial)) for each in classes]


def trials(planner: Linearising, changes: tuple[float, ...] = CHANGES) -> list[Trial]:
    estimate = planner.divisible()
    start, span, (stern, bow) = estimate.points[0], estimate.planes[0].span, planner.vessel.ends
    found = []
    for change in changes:
        displacement = start.displacement * (1 + change / 100)

        def solve(
            points: Sequence[Point], reach: TrustRegion, origin: Point | None = None, mass: float = displacement
        ) -> Plan:
            planes = Planes(planner.moments[0], points[0], span, origin=origin)
            master = Master(planner.classes, planner.calls, [planes], planner.pumping, reach=reach)
            master.program.require([(planes.moments.mass[None, :], master.loads[0])], mass, mass)
            return master.solve()

        midships_baseline = Point(0.0, (stern + bow) / 2, 0.0)
        plans = (
            solve([start], None, midships_baseline),
            solve([start], None),
            solve_successively(solve, [start], bow - stern, lambda _, step: step <= SETTLED),
        )
        found += [Trial(method, change, errors(planner, plan)) for method, plan in zip(METHODS, plans, strict=True)]
    return found


def errors(planner: Linearising, plan: Plan) -> dict[str, Array]:
    vessel, planes, frames = planner.vessel, plan.planes[0], planner.vessel.frames
    slots, curves = vessel.locations, vessel.ship.body.curves
    new = slots.weights(plan.counts @ planner.classes.weight, *planner.classes.boxes.free_centres(slots))
    loaded = vessel.loaded(planner.classes.boxes.weights(slots) + new, plan.ballast[0])

    def areas(afloat: Equilibrium) -> Array:
        return curves.areas_at(
            np.polyval([afloat.position.trim, afloat.position.draught], curves.stations / vessel.ship.body.length - 0.5)
        )

    shear, bending = planes.girder() @ plan.loads[0] - shear_and_bending(loaded, frames.x)
    found = {
        "lcg": planes.lcg @ plan.loads[0] - loaded.weights.lcg,
        "vcg": planes.kg @ plan.loads[0] - loaded.weights.kg,
        "trim": np.diff(planes.draughts @ plan.loads[0]) - loaded.position.trim,
        "gm": planes.gm @ plan.loads[0] - loaded.gm,
        "bonjean": planes.plane(areas) @ plan.loads[0] - areas(loaded),
        "shear": 100 * shear / frames.shear[1],
        "bending": 100 * bending / frames.bending[1],
    }
    return {name: np.abs(np.atleast_1d(error)) for name, error in found.items()}


def worst(found: list[Trial], method: str, name: str) -> Array:
    return np.max([trial.errors[name] for trial in found if trial.method == method], axis=0)


def draw(figure: Figure, found: list[Trial], vessel: VesselArrays) -> None:
    panels = dict(zip([f"{n}{part}" for n in range(7, 12) for part in "ab"], figure.subplots(5, 2).flat, strict=True))
    for offset, (method, colour) in enumerate(METHODS.items(), start=-1):
        own = [trial for trial in found if trial.method == method]
        dots = {"color": colour, "marker": ".", "linestyle": "", "alpha": 0.7}
        for panel, name in zip(("7a", "7b", "8a", "8b", "9a", "10a", "11a"), QUANTITIES, strict=True):
            panels[panel].plot([t.change + 0.2 * offset for t in own], [t.errors[name].max() for t in own], **dots)
            panels[panel].set(xlabel="Change of displacement (%)", ylabel=QUANTITIES[name][0])
        panels["10b"].plot([t.errors["bonjean"].sum() for t in own], [t.errors["shear"].max() for t in own], **dots)
        panels["9b"].plot(vessel.ship.body.curves.stations, worst(own, method, "bonjean"), color=colour, label=method)
        panels["11b"].plot(vessel.frames.x, worst(own, method, "bending"), color=colour)
    panels["9b"].set(xlabel="Station, x (m)", ylabel=QUANTITIES["bonjean"][0])
    panels["10b"].set(xlabel="Sum of the Bonjean errors (m²)", ylabel=QUANTITIES["shear"][0])
    panels["11b"].set(xlabel="Frame, x (m)", ylabel=QUANTITIES["bending"][0])
    for name, axes in panels.items():
        axes.set_title(f"As Fig. {name}")
    figure.legend(loc="outside upper center", ncols=3)


def main(folder: Path) -> None:
    planners = instances(10)
    found = [trial for planner in planners for trial in trials(planner)]
    columns = [Column("Error in"), Column("The paper's vessel"), *(Column(method, digits=5) for method in METHODS)]
    rows = [
        (label, published, *(float(worst(found, method, name).max()) for method in METHODS))
        for name, (label, published) in QUANTITIES.items()
    ]
    table = Table("The greatest errors", columns, rows)
    summary = f"{len(planners)} load lists on the example vessel, with the displacement changed by up to 5 %."
    show(Page("The accuracy of master planning's linearisation", [summary], [table]))
    chart = Chart("Errors", "errors", lambda figure: draw(figure, found, planners[0].vessel), (9.0, 12.0))
    with figures.drawn(chart) as figure:
        write_files(folder, {"errors.csv": sheets.as_csv(table), "errors.png": figures.image(figure, "png")})
    print(f"\nFigure: {folder / 'errors.png'}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "results/master-planning-accuracy"))
