"""Whether a loading condition rests on a figure that her booklet leaves in doubt, and whether that matters."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.errors import InputError
from fleetopt.core.words import listed
from fleetopt.geometry.booklet import BookletBody
from fleetopt.geometry.booklet_tables import Slip
from fleetopt.ship.weights import Weight, Weights

NOTABLE = {"m": 0.005, "°": 0.1}
"""A smaller change in a result is not worth a warning."""


def weigh_slips(afloat: Equilibrium, meets_limits: Callable[[Equilibrium], bool] = lambda _: True) -> list[str]:
    """Warnings of the slips that she rests on. One that could turn her verdict is refused, unless it is accepted.

    The verdict is that of the condition's rules together with ``meets_limits``.
    """
    body = afloat.ship.body
    if not isinstance(body, BookletBody) or not (slips := body.slips_under(afloat.load)):
        return []

    def passes(each: Equilibrium) -> bool:
        capsizes = bool(each.condition.rules) and math.isnan(each.heel)
        return not capsizes and all(result.passed for result in each.results()) and meets_limits(each)

    passed, warnings = passes(afloat), []
    # Two slips may turn together what neither turns alone.
    for group in [[each] for each in slips] + [slips] * (len(slips) > 1):
        others = list(_corrected(afloat, body, group))
        if any(passes(each) != passed for each in others):
            verdict = f"She {'passes' if passed else 'fails'} as it stands, and may {'fail' if passed else 'pass'}"
            if not all(each.accepted for each in group):
                raise _refusal(afloat, group, verdict)
            warnings.append(f"She rests on {_places(group)}, which is accepted. {verdict} once it is corrected.")
        elif len(group) == 1 and (effect := _effect(afloat, others if group[0].is_gap else others[:1])):
            cause = group[0].text if group[0].is_gap else f"She rests on the doubtful figure in {group[0].place}."
            warnings.append(f"{cause} The verdict stands, but {effect}.")
    return list(dict.fromkeys(warnings))


def _corrected(afloat: Equilibrium, body: BookletBody, slips: Sequence[Slip]) -> Iterator[Equilibrium]:
    """With each correction at which she can be floated."""
    for which in range(max(len(each.corrections) for each in slips)):
        try:
            ship = replace(afloat.ship, body=(sound := body.corrected(slips, which)))
            other = Equilibrium(ship, afloat.condition)
            _ = other.particulars
            yield other
            if afloat.condition.draught is not None:  # Her mass was itself read from the tables.
                weights = afloat.weights
                mass = afloat.condition.density * sound.volume(afloat.condition.draught, afloat.condition.trim or 0.0)
                whole = Weight("Ship", mass, weights.kg, weights.lcg, weights.tcg, weights.free_surface_moment)
                other = Equilibrium(ship, replace(afloat.condition, weights=Weights([whole]), fills={}))
                _ = other.particulars
                yield other
        except ValueError:
            continue


def _effect(afloat: Equilibrium, others: Sequence[Equilibrium]) -> str:
    """The results that the corrections change most."""
    changes: dict[str, tuple[float, str]] = {}
    for other in others:
        heels = afloat.ship.body.heels
        found = {
            "her draught": (other.position.draught - afloat.position.draught, "m"),
            "her trim": (other.position.trim - afloat.position.trim, "m"),
            "GM": (other.gm - afloat.gm, "m"),
            "GZ": (np.abs(other.gz(heels) - afloat.gz(heels)).max(), "m"),
            "the flooding angle": (other.particulars.flooding_angle - afloat.particulars.flooding_angle, "°"),
            "the deck-edge angle": (other.particulars.deck_edge_angle - afloat.particulars.deck_edge_angle, "°"),
        }
        for name, (change, unit) in found.items():
            if abs(change) > max(NOTABLE[unit], changes.get(name, (0.0,))[0]):
                changes[name] = abs(float(change)), unit
    amounts = [f"{name} by {size:.2f}{' m' if unit == 'm' else unit}" for name, (size, unit) in changes.items()]
    return f"it may put out {listed(amounts)}" if amounts else ""


def _places(slips: Sequence[Slip]) -> str:
    return listed(list(dict.fromkeys(each.place for each in slips)))


def _refusal(afloat: Equilibrium, slips: Sequence[Slip], verdict: str) -> InputError:
    labels = ", ".join(dict.fromkeys(f'"{each.label}"' for each in slips))
    return InputError(
        f'{" ".join(each.text for each in slips)} Condition "{afloat.condition.name}" rests on it. {verdict} with the '
        f"true figure. To use the table as it stands, give hull.accept_slips = [{labels}]."
    )
