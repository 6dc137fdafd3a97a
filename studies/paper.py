"""Oleksiewicz's Tab. 5.2, 5.4 and 5.5 beside ours, as Markdown. docs/paper.md holds the output.

    python studies/paper.py

Only the paper's three loading conditions are judged. Its ships are not in integers.
Ours are shown both ways, and with both approximators.
"""

import fleetopt

RULES = ("imo", "prs", "hsmb")
CONDITIONS = ["container_sea", "general_sea", "container_river"]
# Tab. 5.2: IMO, PRS. Its HSMB column is the same as its IMO column.
PAPER = {
    "ships": (3.927, 4.433),
    "deadweight": (3178.873, 3112.931),
    "speed": (11.075, 11.059),
    "teu": (117.499, 110.336),
    "length": (99.106, 97.592),
    "breadth": (13.422, 12.996),
    "draught": (4.252, 4.170),
    "depth": (7.010, 6.833),
    "block_coefficient": (0.796, 0.827),
    "hold_bays": (11.296, 11.257),
    "hold_rows": (4.345, 3.000),
    "hold_tiers": (2.302, 2.259),
    "npvi": (0.288, 0.184),
    "irr": (0.1454, 0.12934),
    "rfr": (102.937, 111.784),
}
PAPER_CASES = {"imo": "a, a", "prs": "c, c", "hsmb": "a, b"}  # Tab. 5.5


def table(title, headings, rows):
    print(f"\n### {title}\n")
    for cells in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(cell if isinstance(cell, str) else f"{cell:,.4g}" for cell in cells) + " |")


def stability_is_active(result):
    held = [each.id for each in result.constraints if each.active and each.shadow_price]
    return ", ".join(name for name in held if name in result.optimum.best.exact.stability) or "none"


def designs(title, runs, with_paper):
    """``runs`` holds results by column heading."""
    paper = ["paper, IMO and HSMB", "paper, PRS"] * with_paper
    rows = [
        [name, *printed * with_paper, *((each.design | each.economics)[name] for each in runs.values())]
        for name, printed in PAPER.items()
    ]
    blank = ["", ""] * with_paper
    rows.append(["npv, $ million", *blank, *(each.economics["npv"] / 1e6 for each in runs.values())])
    rows.append(["GZ error, mm", *blank, *(f"{1000 * each.verification.max_gz_error:.1f}" for each in runs.values())])
    rows.append(["status", *blank, *(each.status for each in runs.values())])
    rows.append(["active constraints", *["none", "range"] * with_paper, *map(stability_is_active, runs.values())])
    table(title, ["", *paper, *runs], rows)


def solve(approximator, continuous):
    settings = {"approximator": approximator, "loading.conditions": CONDITIONS}
    return {
        each: fleetopt.optimise("sea-river", rules=[each], continuous=continuous, settings=settings) for each in RULES
    }


def feasibility(runs):
    rows = []
    for (kind, name), result in runs.items():
        view = result.maps[0]
        boundary = ", ".join(role.id + " (active)" * role.active for role in view.constraints if role.boundary)
        cases = ", ".join(each.stability_case or "none" for each in result.maps)
        rows.append([f"{name}, {kind}", boundary, cases, PAPER_CASES[name]])
    headings = ["Optimum", "Boundary constraints, B against D", "Cases in the two views", "The paper's"]
    table("Tab. 5.4 and 5.5: the feasible region", headings, rows)


def main():
    relaxed, whole = solve("spline", continuous=True), solve("spline", continuous=False)
    designs("Tab. 5.2: continuous, with the default approximator", relaxed, with_paper=True)
    designs("Continuous, with the paper's approximator", solve("paper", continuous=True), with_paper=False)
    by_paper = {f"{name}, paper's approximator": each for name, each in solve("paper", continuous=False).items()}
    designs("In integers", whole | by_paper, with_paper=False)
    kinds = {"continuous": relaxed, "integer": whole}
    feasibility({(kind, name): each for kind, runs in kinds.items() for name, each in runs.items()})


if __name__ == "__main__":
    main()
