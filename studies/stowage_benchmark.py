"""``stow`` and ``capacity`` on Larsen and Pacino's benchmark: results, time and memory.

Run: python studies/stowage_benchmark.py   (the files are in $FLEETOPT_VALIDATION_DATA/stowage)
"""

import os
import resource
import time
from pathlib import Path

import fleetopt

DATA = Path(os.environ.get("FLEETOPT_VALIDATION_DATA", Path(__file__).parents[2] / "shared" / "data")) / "stowage"


def main() -> None:
    print("List      Status   TEU loaded  Departures  Overstowed  On arrival  Ballast (t)  Pumped (t)  GM (m)  CPU (s)")
    for path in sorted(DATA.glob("V*.txt")):
        stow, start = fleetopt.stow, time.process_time()
        result = stow(DATA / f"vessel_{path.name[1]}.txt", path, min_gm=0.15)
        seconds, pumped = time.process_time() - start, sum(each.ballast_change for each in result.departures)
        print(
            f"{path.stem:9} {result.status:8} {result.teu_loaded:10} {len(result.departures):11} "
            f"{result.overstowed:11} {result.overstowed_on_arrival:11} {result.ballast:12.0f} {pumped:11.0f} "
            f"{result.gm:7.2f} {seconds:8.1f}"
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
