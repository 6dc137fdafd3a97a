"""The sub-models that a user's own function can replace."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fleetopt.core.errors import InputError, suggestion
from series60.arrays import Array, Value

Method = str | Callable[..., ArrayLike]

BUILT_IN = {
    "steel": "watson_gilfillan",
    "outfit": "deck_area",
    "machinery": "engine_rating",
    "power": "holtrop_mennen",
    "price": "sen_yang",
}
_ALWAYS = ("default", "length", "breadth", "depth", "draught", "block_coefficient", "displacement", "speed")
_OF_WEIGHTS = (*_ALWAYS, "deadweight", "teu", "power")
ARGUMENTS = {
    **dict.fromkeys(("steel", "outfit", "machinery"), _OF_WEIGHTS),
    "power": _ALWAYS,
    "price": (*_OF_WEIGHTS, "steel", "outfit", "machinery"),
}


@dataclass(frozen=True)
class Methods:
    own: Mapping[str, tuple[Callable[..., ArrayLike], tuple[str, ...]]] = field(default_factory=dict)
    """By sub-model: the user's function, and the arguments that it asks for."""

    def with_changes(self, changes: Mapping[str, Method]) -> "Methods":
        own = dict(self.own)
        for name, method in changes.items():
            if name not in BUILT_IN:
                raise InputError(f'methods: "{name}" is not a sub-model. {suggestion(str(name), BUILT_IN)}')
            if callable(method):
                own[name] = method, _arguments(name, method)
            elif isinstance(method, str) and method == BUILT_IN[name]:
                own.pop(name, None)
            else:
                raise InputError(f'methods.{name} is {method!r:.60}, and must be a function or "{BUILT_IN[name]}".')
        return Methods(own)

    @property
    def names(self) -> dict[str, str]:
        return {name: getattr(each, "__name__", type(each).__name__) for name, (each, _) in self.own.items()}

    def need(self, argument: str) -> bool:
        return any(argument in wanted for _, wanted in self.own.values())

    def estimate(self, known: Mapping[str, Value], name: str, default: Array) -> Array:
        """The user's figure, or else the built-in one. The function gets its own flat arrays of one length."""
        if name not in self.own:
            return default
        (function, wanted), values = self.own[name], {**known, "default": default}
        result = function(**{key: np.broadcast_to(values[key], default.shape).flatten() for key in wanted})
        try:
            found = np.broadcast_to(np.asarray(result, dtype=float), default.size).reshape(default.shape)
        except (TypeError, ValueError) as error:
            raise InputError(f"methods.{name} must return a number for each of its {default.size} designs.") from error
        if result is None:
            raise InputError(f"methods.{name} returned nothing.")
        # An optimiser would seek out a negative weight or price, so such a design has no value at all.
        return np.where(found >= 0, found, np.nan)


def _arguments(name: str, function: Callable[..., ArrayLike]) -> tuple[str, ...]:
    offered, parameters = ARGUMENTS[name], inspect.signature(function).parameters.values()
    for each in parameters:
        by_name = each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY) and each.name in offered
        if not by_name and each.kind is not each.VAR_KEYWORD and each.default is each.empty:
            raise InputError(
                f'methods.{name}: the argument "{each.name}" cannot be given. '
                f"Arguments are passed by name, from: {', '.join(offered)}."
            )
    if any(each.kind is each.VAR_KEYWORD for each in parameters):
        return offered
    return tuple(each.name for each in parameters if each.name in offered)
