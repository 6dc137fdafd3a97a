"""The loading conditions in which a design is judged (IS Code Part B 3.4; Oleksiewicz, section 5.4)."""

from typing import Literal, NamedTuple

from fleetopt.core.errors import InputError, suggestion
from fleetopt.design.service import Service

AT_ARRIVAL = 0.1
"""The part of her consumables that is left."""


class ConditionKind(NamedTuple):
    title: str
    cargo: Literal["containers", "even"] | None
    in_river: bool = False
    consumables: float = 1.0


_LADEN = {
    "container_sea": ConditionKind("containers at sea", "containers"),
    "general_sea": ConditionKind("general cargo at sea", "even"),
    "container_river": ConditionKind("containers in the river", "containers", in_river=True),
    "general_river": ConditionKind("general cargo in the river", "even", in_river=True),
}


def conditions_in(service: Service, chosen: list[str] | None) -> dict[str, ConditionKind]:
    """Those that occur in her service, or the study's choice of them."""
    containers, loose = "container" in service.cargoes, sorted(service.cargoes - {"container"})
    occurs = {
        "container_sea": containers and service.at_sea,
        "general_sea": loose and service.at_sea,
        "container_river": containers and service.in_river,
        "general_river": loose and not service.at_sea,
    }
    word = loose[0] if len(loose) == 1 else "general"
    laden = {
        name: kind._replace(title=kind.title.replace("general", word)) for name, kind in _LADEN.items() if occurs[name]
    }
    arrivals = {
        f"{name}_arrival": kind._replace(title=f"{kind.title}, arrival", consumables=AT_ARRIVAL)
        for name, kind in laden.items()
    }
    empty = {
        "ballast_departure": ConditionKind("in ballast, departure", None, not service.at_sea),
        "ballast_arrival": ConditionKind("in ballast, arrival", None, not service.at_sea, AT_ARRIVAL),
    }
    every = laden | arrivals | empty
    for name in chosen or ():
        if name not in every:
            raise InputError(
                f'loading.conditions: "{name[:60]}" does not occur in her service. {suggestion(name, every)}'
            )
    return {name: kind for name, kind in every.items() if chosen is None or name in chosen}
