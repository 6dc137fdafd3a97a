"""What damage stability and the second-generation criteria do to two fleets. docs/regulations.md holds the output.

python studies/regulations.py [FOLDER]

Given a folder, it also writes each comparison's report there, and the limiting KG of each ship that `imo` alone gives.
"""

import sys
from pathlib import Path

import fleetopt

STEPS = ("imo", "imo+solas", "imo+solas+sgisc", "imo+uscg")
SIZE = {"ships": "Ships", "teu": "TEU", "length": "Length, m", "breadth": "Breadth, m", "depth": "Depth, m"}
SIZE |= {"draught": "Draught, m", "speed": "Speed, kn"}


def row(heading, cells):
    print(f"| {heading} | {' | '.join(cells)} |")


def table(compared):
    optima, steps = ([found[name] for name in STEPS] for found in (compared.results, compared.steps))
    row("", [f"`{name}`" for name in STEPS])
    print("|---" * (len(STEPS) + 1) + "|")
    for name, label in SIZE.items():
        row(label, [f"{each.design[name]:.4g}" for each in optima])
    row("GM on departure, m", [f"{each.quantities['container_sea_gm']:.2f}" for each in optima])
    row("NPV, $ million", [f"{each.economics['npv'] / 1e6:.2f}" for each in optima])
    row("Priced against", [f"`{each.against}`" for each in steps])
    row("Change in NPV", [f"{100 * each.share:.2f} %" for each in steps])
    row("Governing criterion", [f"`{each.governing}`" if each.governing else "none" for each in steps])


def main():
    for example in ("feeder", "sea-river"):
        compared = fleetopt.compare(example, rules=",".join(STEPS))
        print(f"\n## {example}\n")
        table(compared)
        print(*compared.warnings, sep="\n")
        for folder in sys.argv[1:]:
            fleetopt.save(compared, Path(folder, example))
            limits = fleetopt.check(compared.results["imo"].ship, rules="imo,solas,sgisc")
            fleetopt.save(limits, Path(folder, f"{example}-limits"))


if __name__ == "__main__":
    main()
