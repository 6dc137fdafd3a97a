"""The tables of a route: its legs, flows and ports."""

from fleetopt.core.schema import Schema, validate
from fleetopt.fleet.settings import MAX_FLOWS, Flow, Leg, Port
from fleetopt.io.tables import Field, Records, TableFile, read_table
from fleetopt.io.tables.cells import Sheet

_ENDS = [
    Field("from", synonyms=["origin", "from port"], text=True),
    Field("to", synonyms=["destination", "to port"], text=True),
]
ROUTE_TABLES: dict[str, tuple[type[Schema], list[Field]]] = {
    "legs": (
        Leg,
        [
            *_ENDS,
            Field("distance", "NM"),
            Field("kind", synonyms=["type", "waterway"], text=True, required=False),
            Field("max_draught", "m", ["max draft", "draught", "draught limit", "draft limit"], required=False),
            Field("max_speed", "kn", ["speed", "speed limit"], required=False),
            Field("water_depth", "m", ["depth"], required=False),
            Field("air_draught", "m", ["air draft"], required=False),
            Field("lock_length", "m", required=False),
            Field("lock_breadth", "m", ["lock width"], required=False),
            Field("canal", text=True, required=False),
            Field("delay", "h", required=False),
        ],
    ),
    "flows": (
        Flow,
        [
            *_ENDS,
            Field("cargo", synonyms=["type", "cargo type"], text=True, required=False),
            Field("tonnes", "t/year", ["tons", "demand", "quantity"]),
            Field("rate", "$/t", ["freight"]),
            Field("max_transit", "days", ["transit time", "transittime", "transit"], required=False),
        ],
    ),
    "ports": (
        Port,
        [
            Field("name", synonyms=["port"], text=True),
            Field("container_rate", "TEU/h", required=False),
            Field("general_rate", "t/h", required=False),
            Field("bulk_rate", "t/h", required=False),
            Field("liquid_rate", "t/h", required=False),
            Field("hours", "h", required=False),
            Field("dues", "$", required=False),
            Field("dues_per_gt", "$", required=False),
            Field("handling_cost", "$/t", required=False),
        ],
    ),
}


def read_route_table(name: str, source: TableFile | Sheet) -> Records:
    """One of ``ROUTE_TABLES``. A row that a study would refuse is refused here, by its place in the table."""
    schema, fields = ROUTE_TABLES[name]
    records = read_table(source, fields)
    records.require_at_most(MAX_FLOWS)
    for index, row in enumerate(route_rows(records)):
        validate(schema, row, records.place(index))
    return records


def route_rows(records: Records) -> list[dict[str, str | float]]:
    """As a study file would write them out."""
    return [
        {key: cell.lower() if key in ("kind", "cargo") and isinstance(cell, str) else cell for key, cell in row.items()}
        for row in records.rows()
    ]
