"""What damage stability and the second-generation criteria do to two fleets. docs/regulations.md holds the output.

    python studies/regulations.py [EXAMPLE ...]

It also judges the ship that `imo` alone gives by the second-generation criteria, in all her conditions.
"""

import sys

import fleetopt

LADEN = {"loading.conditions": ["container_sea", "container_sea_arrival"]}
COMPARISONS = {"all": (["imo", "imo+solas", "imo+solas+sgisc", "imo+uscg"], {}), "laden": (["imo", "imo+sgisc"], LADEN)}
"""By the conditions that are judged: the columns, and the settings."""
SIZE = {"ships": "Ships", "teu": "TEU", "length": "Length, m", "breadth": "Breadth, m", "depth": "Depth, m"}
SIZE |= {"draught": "Draught, m", "speed": "Speed, kn"}


def row(heading, cells):
    print(f"| {heading} | {' | '.join(cells)} |")


def table(compared, columns):
    optima, steps = ([found[name] for name in columns] for found in (compared.results, compared.steps))
    row("", [f"`{name}`" for name in columns])
    print("|---" * (len(columns) + 1) + "|")
    for name, label in SIZE.items():
        row(label, [f"{each.design[name]:.4g}" for each in optima])
    row("GM on departure, m", [f"{each.quantities['container_sea_gm']:.2f}" for each in optima])
    row("NPV, $ million", [f"{each.economics['npv'] / 1e6:.2f}" for each in optima])
    row("Priced against", [f"`{each.against}`" for each in steps])
    row("Change in NPV", [f"{100 * each.share:.2f} %" for each in steps])
    row("Governing criterion", [f"`{each.governing}`" if each.governing else "none" for each in steps])


def main(examples):
    for example in examples:
        for name, (columns, settings) in COMPARISONS.items():
            compared = fleetopt.compare(example, rules=columns, settings=settings)
            print(f"\n## {example}, {name}\n")
            table(compared, columns)
            print(*compared.warnings, sep="\n", file=sys.stderr)
            if not settings:
                for condition in fleetopt.check(compared.results["imo"].ship, rules="sgisc").conditions:
                    failed = {each.id: round(each.value, 2) for each in condition.criteria if not each.passed}
                    print(f"\n{condition.name}, GM {condition.gm:.2f} m, fails {failed or 'nothing'}", end="")


if __name__ == "__main__":
    main(sys.argv[1:] or ["feeder", "sea-river"])
