"""What each rule set does to the ship and what that costs, in words."""

from collections.abc import Iterator

from fleetopt.core.criterion_results import SENSES
from fleetopt.core.words import amount, listed
from fleetopt.report.design import PER_CENT
from fleetopt.solve.prices import Constraint
from fleetopt.study.compare import CompareResult
from fleetopt.study.outcome import OptimiseResult
from fleetopt.study.rule_constraints import origin_of
from fleetopt.study.steps import Step, added_criteria

MAX_CHANGES = 6
MAX_MISSED = 3
NOTICEABLE = 1e-4
"""Of the objective: searches that end further apart than this did not find the same optimum."""


def explanation(result: CompareResult, name: str) -> str:
    """Of one column."""
    own = result.results[name]
    if not own.verification.passed:
        missed = sorted((each for each in own.constraints if not each.passed), key=lambda each: each.margin)
        words = [each.label for each in missed[:MAX_MISSED]] + [f"{len(missed) - MAX_MISSED} more"] * (
            len(missed) > MAX_MISSED
        )
        return f"Under {name} no feasible design was found.{f' The nearest misses {listed(words)}.' * bool(words)}"
    if not own.affirmative:
        return f"Under {name} the search did not converge, so it has no price."
    if not (step := result.steps.get(name)):
        return ""
    earlier = result.results[step.against]
    lead = f"{name}, against {'no rules' if not earlier.source.rules else step.against}"
    if step.governing is None:
        return f"{lead}: {_costs_nothing(own, earlier, step)}"
    criterion = own.constraints[step.governing]
    if step.governing_is_active:
        why = f"{_named(own, criterion)} governs, at {amount(criterion.limit, criterion.unit)}"
    else:
        why = f"{_named(own, criterion)} rules out the earlier design, and the next best is clear of it"
    return f"{lead}: {why}. {_changes(own, earlier, step)} That {listed(list(_effects(own, earlier, step)))}."


def _named(result: OptimiseResult, criterion: Constraint) -> str:
    """``PRS range of stability (containers at sea)``."""
    origin, (condition, _, name) = origin_of(criterion.id, result.source), criterion.label.partition(": ")
    return f"{name} ({condition})" if name and origin and origin.condition else criterion.label


def _costs_nothing(own: OptimiseResult, earlier: OptimiseResult, step: Step) -> str:
    if abs(step.objective) > NOTICEABLE * abs(earlier.objective.value):
        return (
            "it should cost nothing, since the earlier design meets it. Yet the two searches ended "
            f"{amount(abs(step.objective), own.objective.unit)} apart, so one found only a local optimum."
        )
    sentence = "it costs nothing, since the earlier design meets it already."
    if not (added := [own.constraints[name] for name in added_criteria(own, earlier)]):
        return sentence
    nearest = min(added, key=lambda each: each.margin)
    value, limit = (amount(each, nearest.unit) for each in (nearest.value, nearest.limit))
    return f"{sentence} The least margin is on {_named(own, nearest)}: {value}, for {SENSES[nearest.sense]} {limit}."


def _changes(own: OptimiseResult, earlier: OptimiseResult, step: Step) -> str:
    """The variables that moved most, and the GM of the governing condition."""
    study, before = own.source, earlier.design
    counts = {each.name for each in study.problem().variables if each.integer}

    def rank(name: str) -> tuple[bool, float]:
        """A fraction of a count, as in a continuous optimum, tells least."""
        change = step.changes[name]
        return name in counts and bool(change % 1), -abs(change) / max(abs(before[name]), abs(own.design[name]))

    moved = sorted(step.changes, key=rank)
    parts = [
        f"{study.quantity(name).label} {_signed(change, study.quantity(name).unit)}"
        for name, change in step.changes.items()
        if name in moved[:MAX_CHANGES]
    ]
    lead = "The main changes are" if len(moved) > MAX_CHANGES else "The changes are" if moved[1:] else "The change is"
    sentence = f"{lead} {listed(parts)}" if parts else "The design barely changes"
    origin = origin_of(step.governing or "", study)
    heights = [
        each.gm
        for one in (earlier, own)
        for each in one.verification.conditions
        if origin and each.name == origin.condition
    ]
    if len(heights) == 2:
        old, new = heights
        sentence += f"; GM in that condition goes from {old:.2f} to {new:.2f} m"
    return f"{sentence}."


def _effects(own: OptimiseResult, earlier: OptimiseResult, step: Step) -> Iterator[str]:
    study, objective = own.source, own.objective
    changes = {objective.name: (step.objective, earlier.objective.value)}
    for name in ("npv", "rfr") if study.fleet else ():
        changes.setdefault(name, (getattr(step, name), earlier.economics[name]))
    for name, (change, before) in changes.items():
        quantity = study.quantity(name)
        share = f" ({_percent(abs(change / before))})" if before else ""
        size = (
            f"{100 * abs(change):.2g} points"
            if study.fleet and name in PER_CENT
            else amount(abs(change), quantity.unit)
        )
        yield f"{'lowers' if change < 0 else 'raises'} {quantity.label} by {size}{share}"


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.1f} %" if fraction >= 1e-3 or not fraction else f"{100 * fraction:.1g} %"


def _signed(change: float, unit: str) -> str:
    digits = 0 if abs(change) >= 100 else 2 if unit in ("m", "kn") and abs(change) >= 0.01 else None
    return f"{'+' if change > 0 else '-'}{amount(abs(change), unit, digits)}"
