"""The cases of a parametric study: a grid, or a Latin hypercube."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.core.ranges import parse_number, parse_range
from fleetopt.core.results import to_json_types
from fleetopt.core.toml_text import parse_value
from fleetopt.study.definition import StudyDefinition

TRIED_FOR_A_VALID_CASE = 500

Varied = Mapping[str, str | Iterable[object]]
"""Values by dotted key: a range, a comma list or a Python list, or ``low:high`` when sampling."""
Variant = Callable[[Mapping[str, object]], StudyDefinition]
"""Makes the study with some keys changed."""


def as_recorded(varied: Varied) -> dict[str, str | list[object]]:
    """In the types that JSON has, from which the same cases follow."""
    return {key: given if isinstance(given, str) else _levels(key, given) for key, given in varied.items()}


def first_valid(variant: Variant, cases: Sequence[Mapping[str, object]]) -> StudyDefinition:
    """A fault in every case, such as a mistyped key, is bad input. A fault in some is not."""
    faults = []
    for case in cases[:: -(-len(cases) // TRIED_FOR_A_VALID_CASE)]:
        try:
            return variant(case)
        except InputError as error:
            faults.append(error)
    raise faults[0]


def grid_cases(varied: Varied) -> list[dict[str, object]]:
    levels = {key: _levels(key, given) for key, given in varied.items()}
    _check_count(math.prod(map(len, levels.values())))
    return [dict(zip(levels, values, strict=True)) for values in product(*levels.values())]


def sampled_cases(varied: Varied, samples: int, seed: int) -> list[dict[str, object]]:
    """Each key is spread evenly over ``low:high``, or over the values of its list or range."""
    from scipy.stats.qmc import LatinHypercube

    _check_count(samples)
    columns: list[Sequence[object]] = []
    for (key, given), fractions in zip(
        varied.items(), LatinHypercube(len(varied), rng=seed).random(samples).T.tolist(), strict=True
    ):
        if isinstance(given, str) and given.count(":") == 1:
            low, high = (parse_number(end, f"--vary {key}") for end in given.split(":"))
            if low > high:
                raise InputError(f"--vary {key}: the low end ({low:g}) is above the high end ({high:g}).")
            columns.append([low + fraction * (high - low) for fraction in fractions])
        else:
            levels = _levels(key, given)
            columns.append([levels[int(fraction * len(levels))] for fraction in fractions])
    return [dict(zip(varied, values, strict=True)) for values in zip(*columns, strict=True)]


def _levels(key: str, given: str | Iterable[object]) -> list[object]:
    values: list[object]
    if not isinstance(given, str):
        values = [value if isinstance(value, float) else to_json_types(value) for value in given]
    elif ":" in given and not given.lstrip()[:1].isalpha():
        values = list(parse_range(given, f"--vary {key}"))
    else:
        values = [parse_value(text) for text in given.split(",") if text.strip()]
    if not values:
        raise InputError(f"--vary {key}: no value is given.")
    for value in values:
        if isinstance(value, float):
            parse_number(value, f"--vary {key}")
    # Some keys take only integers, and all that take a number take those.
    return [int(value) if isinstance(value, float) and value.is_integer() else value for value in values]


def _check_count(count: int) -> None:
    if not 1 <= count <= limits.SWEEP_CASES:
        raise InputError(f"The sweep has {count:,} cases, and must have from 1 to {limits.SWEEP_CASES:,}.")
