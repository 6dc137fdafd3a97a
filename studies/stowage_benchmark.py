"""``stow`` and ``capacity`` on Larsen and Pacino's benchmark: results, time and memory.

The time of a whole plan is also given as a ratio to that of one linear program for the same list.
Run: python studies/stowage_benchmark.py   (the files are in $FLEETOPT_VALIDATION_DATA/stowage)
"""

import os
import resource
import time
from pathlib import Path

import fleetopt
from fleetopt.cargo.containers.planner import Planner
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.io.load_lists import read_load_list

DATA = Path(os.environ.get("FLEETOPT_VALIDATION_DATA", Path(__file__).parents[2] / "shared" / "data")) / "stowage"


def main() -> None:
    print("List      Status   TEU loaded  Ballast (t)  GM (m)  CPU (s)  Over one LP")
    for path in sorted(DATA.glob("V*.txt")):
        vessel = DATA / f"vessel_{path.name[1]}.txt"
        ship, boxes = read_load_list(path, fleetopt.read_ship(vessel))
        planner = Planner(VesselArrays(ship), boxes)
        stow, start = fleetopt.stow, time.process_time()
        result = stow(vessel, path, min_gm=0.15)
        whole = time.process_time() - start
        divisible = result.stowage.divisible
        planner.master(divisible.point, divisible.planes.span).solve()
        single = time.process_time() - start - whole
        print(
            f"{path.stem:9} {result.status:8} {result.teu_loaded:10} {result.ballast:12.0f} {result.gm:7.2f} "
            f"{whole:8.1f} {whole / single:12.1f}"
        )
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB (on Linux)\n")
    print("TEU of 14 t in the LCG window with GM at least 0.15 m, by the number of sections")
    for size in "SML":
        for ballast in (True, False):
            intake = fleetopt.capacity(DATA / f"vessel_{size}.txt", min_gm=0.15, max_trim=0.0, ballast=ballast)
            by_sections = ", ".join(f"{each.sections}: {each.teu:,.0f}" for each in intake.coarsening)
            print(f"{size} {'with' if ballast else 'without':7} ballast  {by_sections}")


if __name__ == "__main__":
    main()
