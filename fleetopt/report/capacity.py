"""The page of ``capacity``."""

from fleetopt.cargo.containers.capacity import CapacityResult
from fleetopt.core.criterion_results import in_words
from fleetopt.core.table import Column, Table
from fleetopt.core.words import listed, number
from fleetopt.plot.chart import Chart
from fleetopt.plot.containers import draw_trade_off
from fleetopt.report.page import Block, Page
from fleetopt.report.stowage import binding_in_words, binding_tables, failed_rules, gz_chart, strength_chart
from fleetopt.report.verdicts import verdict_tables

MAX_CORNERS_IN_TERMINAL = 25


def page(result: CapacityResult) -> Page:
    title = f"Capacity: {result.vessel}"
    checked = verdict_tables("The load in the full calculation", result.verification.constraints, "verification")
    if result.teu is None:
        missed = listed([in_words(each) for each in result.verification.constraints if not each.passed])
        summary = [
            "No load meets the limits, not even an empty ship.",
            *[f"The nearest misses {missed}."] * bool(missed),
        ]
        return Page(title, summary, [*checked, strength_chart(result.equilibrium)])
    columns = [Column("Type"), Column("Boxes", digits=1), Column("TEU", digits=1), Column("Mass", "t", 0)]
    rows = [(each.type, each.boxes, each.teu, each.mass) for each in result.cargo]
    blocks: list[Block] = [Table("Cargo", columns, rows, "cargo")]
    if result.binding:
        blocks += binding_tables(result.binding, "TEU" if result.revenue is None else "revenue")
    if curve := result.trade_off:
        columns = [Column(f"Boxes of {name}", digits=1) for name in curve.types]
        short = len(curve.boxes) <= MAX_CORNERS_IN_TERMINAL
        blocks.append(Chart("Trade-off", "trade-off", lambda figure: draw_trade_off(figure, curve)))
        blocks.append(Table("Corners of the trade-off", columns, curve.boxes.tolist(), "trade-off", in_terminal=short))
    blocks += gz_chart(result.equilibrium)
    note = "The same load, at the trim at which it floats."
    return Page(
        title,
        _summary(result, result.teu),
        [*blocks, _coarsening(result), *checked, strength_chart(result.equilibrium, note)],
    )


def _summary(result: CapacityResult, teu: float) -> list[str]:
    intake = f"{teu:,.0f} TEU, {teu / result.nominal_teu:.0%} of the nominal {result.nominal_teu:,.0f}"
    types = listed([each.type for each in result.cargo if each.boxes > 1e-6]) or "any type asked for"
    if (result.share_that_fits or 0.0) >= 1:
        answer = f"The load fits: {intake}."
    elif result.share_that_fits is not None:
        fraction = min(result.share_that_fits, 0.999)
        answer = f"The load does not fit. In these proportions, {fraction:.1%} of it does: {intake}."
    elif result.revenue is not None:
        answer = f"The maximum revenue is {number(result.revenue)}, from {intake}."
    else:
        answer = f"The maximum intake is {intake}, in boxes of {types}."
    sentences = [failed_rules(result.verification.constraints), answer] if result.status == "fails_rules" else [answer]
    if result.binding:
        sentences.append(f"Active constraints: {binding_in_words(result.binding)}.")
    sentences.append(
        f"The ship then displaces {result.displacement:,.0f} t, with {result.ballast:,.0f} t of ballast "
        f"and a GM of {result.verification.gm:.2f} m."
    )
    if curve := result.trade_off:
        first, second = curve.types
        sentences.append(
            f"Alone, it takes {curve.boxes[-1, 0]:,.0f} boxes of {first} or {curve.boxes[0, 1]:,.0f} of {second}. "
            f"The curve between them has {len(curve.boxes)} corners, which --out writes."
        )
    return sentences


def _coarsening(result: CapacityResult) -> Table:
    name = "TEU" if result.revenue is None else "Revenue"
    values = [each.teu if result.revenue is None else each.revenue for each in result.coarsening]
    rows = [
        (each.sections, value, 100 * (value / values[0] - 1) if value is not None and values[0] else None)
        for each, value in zip(result.coarsening, values, strict=True)
    ]
    columns = [Column("Sections of bays"), Column(name, digits=0), Column("Change", "%", 2)]
    note = f"The first row is the answer, whose strength is judged at {len(result.boundaries)} points along the ship."
    return Table("With coarser sections", columns, rows, "sections", note)
