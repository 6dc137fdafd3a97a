"""The page of ``stow``."""

from collections import Counter
from collections.abc import Sequence

from fleetopt.cargo.containers.stow import ContainerGroup, Departure, StowResult
from fleetopt.core.criterion_results import in_words
from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import listed
from fleetopt.plot.chart import Chart
from fleetopt.plot.containers import draw_side
from fleetopt.report.page import Block, Page
from fleetopt.report.stowage import binding_in_words, binding_tables, failed_rules, gz_chart, strength_chart
from fleetopt.report.verdicts import limits_table, verdict_table, verdict_tables

_YES_NO = ("yes", "no")
MAX_PORTS_NAMED = 5
MAX_ROWS_UNFOLDED = 40


def page(result: StowResult) -> Page:
    blocks: list[Block] = [
        Chart("Side view", "side-view", lambda figure: draw_side(figure, result.stowage), (10.0, 4.2), _SIDE_NOTE),
        _departures(result),
        _ports(result),
    ]
    if result.binding:
        blocks += binding_tables(result.binding, "TEU")
    blocks += [
        *gz_chart(result.equilibrium),
        *verdict_tables("The first departure in the full calculation", result.verification.constraints, "verification"),
        strength_chart(result.equilibrium, "At the first departure."),
        _ballast(result),
        *_later_departures(result),
        _groups("Boxes by location", "plan", result.plan),
        _groups("Boxes left ashore", "ashore", result.ashore),
    ]
    return Page(f"Master plan: {result.vessel}", _summary(result), blocks)


def _summary(result: StowResult) -> list[str]:
    offered = result.teu_loaded + result.teu_left_ashore
    aboard = f", beside {result.teu_already_aboard:,} already aboard" * bool(result.teu_already_aboard)
    first, *later = result.departures
    if not result.stowage.sailings[0].passed:
        missed = listed([in_words(each) for each in result.verification.constraints if not each.passed])
        sentences = [
            "No plan was found that meets the limits, even with boxes left ashore. The one shown must not sail.",
            f"It is the nearest, loads {result.teu_loaded:,} of {offered:,} TEU{aboard}, and misses {missed}.",
        ]
    elif result.teu_left_ashore:
        sentences = [
            f"The list does not fit: {result.teu_loaded:,} of its {offered:,} TEU are loaded{aboard}, "
            f"and {result.teu_left_ashore:,} stay ashore.",
            _reason(result),
        ]
    else:
        sentences = [f"All {offered:,} TEU are loaded{aboard}."]
    state = f"The ship displaces {result.displacement:,.0f} t with {result.ballast:,.0f} t of ballast"
    if any(tank.initial for tank in result.tanks):
        state += f", after {result.ballast_change:,.0f} t is pumped in or out"
    floats = f"the LCG is {result.lcg:.2f} m; this vessel's tables have no draughts"
    if result.trim is not None:
        floats = f"the draught is {result.draught_aft:.2f} m aft and {result.draught_fore:.2f} m forward"
    sentences.append(f"{state}. GM is {result.gm:.2f} m, and {floats}.")
    if result.overstowed or later:
        sentences.append(_overstowage(result))
    if failed := [f"from {each.port}, where she misses {_missed(each)}" for each in later if not each.passed]:
        more = f"; and from {len(failed) - MAX_PORTS_NAMED} more ports" * (len(failed) > MAX_PORTS_NAMED)
        cause = "No plan was found that is seaworthy at every port. " * (first.passed and not result.stowage.passed)
        sentences.insert(
            0 if first.passed else 2, f"{cause}She must not sail {'; '.join(failed[:MAX_PORTS_NAMED])}{more}."
        )
    if result.stowage.sailings[0].passed and not first.passed:
        sentences.insert(0, failed_rules(first.constraints))
    elif result.verification.passed:
        every = f" at all {len(result.departures)} departures," * bool(later)
        sentences.append(f"The plan passes every limit{every} in the full calculation, in whole boxes.")
    return sentences


def _missed(departure: Departure) -> str:
    return listed([in_words(each) for each in departure.constraints if not each.passed])


def _overstowage(result: StowResult) -> str:
    if not result.overstowed:
        return "No box is overstowed: none stands on the hatch over cargo for an earlier port."
    before = f", of which {result.overstowed_on_arrival:,} were so on arrival" * bool(result.overstowed_on_arrival)
    total = sum(group.count for group in result.plan)
    return f"Overstowed, on the hatch over cargo for an earlier port: {result.overstowed:,} of {total:,} boxes{before}."


def _name(departure: Departure) -> str:
    return "Load port" if departure.port is None else departure.port


def _departures(result: StowResult) -> Table:
    floats = {"lcg": "LCG"} if result.trim is None else {"draught_aft": "Aft", "draught_fore": "Forward"}
    columns = [
        Column("Leaving"),
        Column("TEU"),
        *(Column(name, "t", 0) for name in ("Displacement", "Ballast", "Pumped")),
        *(Column(name, "m", 2) for name in ("GM", *floats.values())),
        Column("Verdict"),
    ]
    keys = ("teu", "displacement", "ballast", "ballast_change", "gm", *floats, "passed")
    rows = [(_name(each), *(getattr(each, key) for key in keys)) for each in result.departures]
    note = "Each is after that port's discharge, with nothing loaded there."
    return Table("Departures", columns, rows, "departures", note, in_terminal=len(rows) > 1)


def _later_departures(result: StowResult) -> list[Table]:
    """The ballast and the checks of every departure, for the files."""
    if len(result.departures) == 1:
        return []
    columns = [Column("Leaving"), Column("Tank"), *(Column(name, "t", 1) for name in ("On arrival", "Ballast"))]
    rows = [
        (_name(each), tank.name, tank.initial, tank.ballast)
        for each in result.departures
        for tank in each.tanks
        if tank.initial or tank.ballast
    ]
    note = "Tanks that stay empty are left out."
    checks = [(each, verdict_table("", each.constraints)) for each in result.departures[1:]]
    return [
        Table("Ballast at each departure", columns, rows, "departure-ballast", note, in_terminal=False, folded=True),
        Table(
            "The later departures in the full calculation",
            [Column("Leaving"), *checks[0][1].columns],
            [(_name(each), *row) for each, table in checks for row in table.rows],
            "departure-verification",
            in_terminal=False,
            in_page=False,
        ),
        *(
            limits_table(
                f"Leaving {each.port}, in the full calculation", each.constraints, in_terminal=False, folded=each.passed
            )
            for each in result.departures[1:]
        ),
    ]


def _reason(result: StowResult) -> str:
    bound = f"{result.teu_upper_bound or 0:,.1f} TEU"
    if result.binding:
        held = f"They are kept there by {binding_in_words(result.binding)}."
        if len(result.departures) > 1:
            return f"{held} For the first departure alone, divisible boxes and no free surfaces would allow {bound}."
        return f"{held} Even divisible boxes and no free surfaces would allow only {bound}."
    return f"Divisible boxes with no free surfaces would fit, {bound}, but no such plan was found in whole boxes."


def _ports(result: StowResult) -> Table:
    teu: Counter[tuple[str, str]] = Counter()
    for group in (*result.plan, *result.ashore):
        state = "ashore" if group.location is None else "aboard" if group.already_aboard else "loaded"
        teu[group.port, state] += group.count * group.length // 20
    rows: list[list[Cell]] = [
        [port, *counts]
        for port in result.stowage.boxes.ports
        if any(counts := [teu[port, state] for state in ("aboard", "loaded", "ashore")])
    ]
    columns = [Column("Port"), *(Column(name, "TEU") for name in ("Already aboard", "Loaded", "Left ashore"))]
    return Table("By discharge port", columns, rows, "ports")


def _ballast(result: StowResult) -> Table:
    columns = [
        Column("Tank"),
        *(Column(name, "t", 1) for name in ("Capacity", "Initial", "Ballast")),
        Column("Full", "%", 0),
    ]
    rows = [(t.name, t.capacity, t.initial, t.ballast, 100 * t.ballast / t.capacity) for t in result.tanks]
    return Table(
        "Ballast by tank, at the first departure",
        columns,
        rows,
        "ballast",
        in_terminal=result.ballast + result.ballast_change > 0,
    )


def _groups(title: str, name: str, groups: Sequence[ContainerGroup]) -> Table:
    """A table that can be read again as a load list."""
    columns = [
        *map(Column, ("Location", "Port")),
        Column("Length", "ft"),
        Column("Weight", "t"),
        Column("Class"),
        Column("Reefer", verdict=_YES_NO),
        Column("Count"),
        Column("Already aboard", verdict=_YES_NO),
        Column("Type"),
        Column("Overstowed", verdict=_YES_NO),
    ]
    rows = [
        (
            each.location,
            each.port,
            each.length,
            each.weight,
            each.weight_class,
            each.reefer,
            each.count,
            each.already_aboard,
            each.type or "",
            each.overstowed,
        )
        for each in groups
    ]
    return Table(
        title,
        columns,
        rows,
        name,
        note="" if groups else "None.",
        in_terminal=False,
        folded=len(rows) > MAX_ROWS_UNFOLDED,
    )


_SIDE_NOTE = (
    "Each outline is a bay's hold or deck, filled by the fraction of its slots that each port takes; "
    "tiers are left to slot planning. Under the ship is the ballast."
)
