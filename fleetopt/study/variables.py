"""A study's variables as the solvers take them."""

from collections.abc import Mapping

from fleetopt.core.errors import InputError
from fleetopt.design import variables as ship
from fleetopt.design.concept import Brief
from fleetopt.solve.problem import Variable
from fleetopt.study.schema import VariableRange


def variables_of(stated: Mapping[str, VariableRange], brief: Brief | None, has_route: bool) -> tuple[Variable, ...]:
    """``brief`` is None for a model of the user's own."""
    variables = []
    for name, span in (_completed(stated, brief, has_route) if brief else stated).items():
        # A plain number fixes a variable, even at a fraction.
        is_count = bool(brief) and name in ship.INTEGER_VARIABLES
        by_default = is_count and (span.min < span.max or span.has_integer)
        whole = by_default if span.whole is None else span.whole
        if whole and not span.has_integer:
            raise InputError(f"variables.{name} must be an integer, and {span.min:g} to {span.max:g} holds no integer.")
        variables.append(Variable(name, span.min, span.max, _start(span), whole))
    return tuple(variables)


def _start(span: VariableRange) -> float:
    return (span.min + span.max) / 2 if span.start is None else min(max(span.start, span.min), span.max)


def _completed(stated: Mapping[str, VariableRange], brief: Brief, has_route: bool) -> dict[str, VariableRange]:
    unused = () if "container" in brief.service.cargoes else ship.CONTAINER_VARIABLES
    ranges = {name: span for name, span in stated.items() if name not in unused}
    for name, span in ranges.items():
        if span.min <= 0:
            raise InputError(f"variables.{name} goes down to {span.min:g}, and must stay above 0.")
    if "block_coefficient" in ranges and ranges["block_coefficient"].max > 1:
        raise InputError("variables.block_coefficient goes above 1.")
    if not has_route:
        if not ranges.keys() & {"deadweight", "teu", "length"}:
            raise InputError(
                "there is no [route], and nothing says how large a ship is wanted. Give variables.deadweight, or her "
                'dimensions. If this is a model of your own, write model = "formulas".'
            )
        if "ships" in ranges and ranges["ships"].max != 1:
            raise InputError("variables.ships needs a [route]. Without one, the study designs one ship.")
    given = {name: ship.Range(span.min, span.max, _start(span)) for name, span in ranges.items()}
    for name, (low, high, start) in ship.ranges_by_type(brief, given, has_route).items():
        ranges[name] = VariableRange(min=float(low), max=float(high), start=float(start))
    # Her deadweight follows from her displacement. What the search takes is the least that is asked for.
    ranges["deadweight"] = VariableRange(min=ranges["deadweight"].min, max=ranges["deadweight"].min)
    ranges |= dict.fromkeys(unused, VariableRange(min=0.0, max=0.0))
    return {name: ranges[name] for name in ship.VARIABLES | ship.OPTIONAL_VARIABLES if name in ranges}
