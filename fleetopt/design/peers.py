"""Where a design stands among real ships of her type and deadweight."""

from dataclasses import dataclass

from fleetopt.core.criterion_results import item
from fleetopt.core.named_list import NamedList
from fleetopt.design.model import DesignEvaluation
from fleetopt.solve.problem import Evaluation

MEDIANS_TO_RANGE = 2.5
"""Nine in ten of a normal scatter lie within this many median errors."""
LEAST_SCATTER = 0.02
"""A fit to some twenty ships cannot show less."""


@dataclass(frozen=True)
class Standing:
    """Of one main dimension, in metres."""

    name: str
    value: float
    typical: float
    low: float
    high: float
    usual: bool


def among_real_ships(evaluation: Evaluation) -> NamedList[Standing]:
    """Empty if her type has no fitted trends, or none for her size."""
    found = NamedList[Standing]()
    if not isinstance(evaluation, DesignEvaluation):
        return found
    concept, kind = evaluation.concept, evaluation.concept.brief.ship_type
    deadweight, (least, most) = item(concept.deadweight), kind.deadweights
    for name, trend in kind.trends.items():
        if trend.scatter is not None and least <= deadweight <= most:
            value, typical = item(getattr(concept.dimensions, name)), trend.at(deadweight)
            low, high = (
                typical * (1 + side * MEDIANS_TO_RANGE * max(trend.scatter, LEAST_SCATTER)) for side in (-1, 1)
            )
            found.append(Standing(name, value, typical, low, high, low <= value <= high))
    return found
