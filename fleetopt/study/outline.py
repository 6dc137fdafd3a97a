"""What a study leaves to choose and what it works out, for a program that shows any study."""

from dataclasses import dataclass

from fleetopt.solve.problem import Quantity, Sense, Variable
from fleetopt.study.definition import StudyDefinition


@dataclass(frozen=True)
class Outline:
    name: str
    objective: str
    """Its key in ``quantities``."""
    sense: Sense
    variables: dict[str, Variable]
    """Each has ``lower``, ``upper``, ``start`` and ``integer``. Equal bounds fix it."""
    quantities: dict[str, Quantity]
    """The ``label`` and ``unit`` of each variable and each result."""
    has_ship: bool
    """Whether a design has a hull, for stability rules to judge."""


def outline_of(study: StudyDefinition) -> Outline:
    problem = study.problem()
    # The fleet model holds at 0 the variables for which this study has no use.
    variables = {each.name: each for each in problem.variables if each.upper or not study.ship_model}
    quantities = study.quantities | {problem.objective: study.quantity(problem.objective)}
    return Outline(study.name, problem.objective, problem.sense, variables, quantities, study.has_stability)
