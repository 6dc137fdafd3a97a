"""The jobs that take a ship."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fleetopt.analysis.check import CheckResult, check_ship
from fleetopt.analysis.hydro import HydroResult, tabulate
from fleetopt.core.errors import InputError
from fleetopt.core.ranges import Range, parse_names
from fleetopt.io import examples, ships, voyages
from fleetopt.io.documents import Settings, is_voyage
from fleetopt.io.rule_sets import Rules, with_rules
from fleetopt.ship.model import Ship

if TYPE_CHECKING:
    from fleetopt.analysis.damage.index import IndexResult
    from fleetopt.analysis.damage.one_case import FloodResult
    from fleetopt.analysis.damage.survival import SurvivalResult


def read_ship(
    source: str | Path,
    settings: Settings | None = None,
) -> Ship:
    """Read and validate a ship.

    Parameters
    ----------
    source
        A ship, vessel or voyage file, a bare hull file, a benchmark vessel, a folder, or an example's name.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> fleetopt.read_ship("container-vessel")
    <Ship 'Container vessel of 15,000 TEU': L 360.0 m, 0 conditions, 20 spaces, 15,000 TEU>
    """
    return ship_of(source, settings)


def hydro(
    source: Ship | str | Path,
    /,
    *,
    draughts: Range | None = None,
    angles: Range | None = None,
    level_trim: bool = False,
    settings: Settings | None = None,
) -> HydroResult:
    """Hydrostatics, cross curves and Bonjean curves.

    Parameters
    ----------
    source
        A ``Ship``, a ship or vessel file, a bare hull file, or an example's name.
    draughts
        Metres, as a list or ``"start:stop:step"``. By default, from keel to deck.
    angles
        The heels of the cross curves, in degrees. By default 0:90:10.
    level_trim
        True keeps her from trimming as she heels.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> tables = fleetopt.hydro("cargo-ship", draughts=[6.97])
    >>> round(tables.hydrostatics[0].displacement)
    10621
    """
    return tabulate(ship_of(source, settings), draughts, angles, level_trim)


def check(
    source: Ship | str | Path,
    /,
    *,
    rules: Rules | None = None,
    angles: Range | None = None,
    draughts: Range | None = None,
    settings: Settings | None = None,
) -> CheckResult:
    """Judge each of a ship's loading conditions, and find her limiting KG.

    Parameters
    ----------
    source
        A ``Ship``, a ship or vessel file, or an example's name.
    rules
        Rule sets in place of hers: names, paths of rule files, or ``criteria.RuleSet`` objects.
    angles
        The heels at which GZ is reported, in degrees. They have no effect on a verdict. By default 0:90:5.
    draughts
        Those of the limiting-KG curves, in metres.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> checked = fleetopt.check("cargo-ship", rules="imo,prs")
    >>> checked.conditions["Ballast, arrival"].criteria["imo.gm"].passed
    True
    """
    return check_ship(ship_of(source, settings, rules), angles, draughts)


def damage(
    source: Ship | str | Path,
    /,
    *,
    flood: str | Sequence[str] | None = None,
    condition: str | None = None,
    rules: str = "solas",
    angles: Range | None = None,
    settings: Settings | None = None,
) -> "IndexResult | SurvivalResult | FloodResult":
    """Judge a ship by a damage rule, or flood some of her spaces.

    Parameters
    ----------
    source
        A ``Ship``, a ship file, or an example's name.
    flood
        The spaces of one case, as names or as text with commas. Without it, all the cases of the rule are judged.
    condition
        A loading condition's name, or "deepest", "partial" or "light". Not for the index.
    rules
        "solas" for a cargo ship's index, "marpol" for an oil tanker, or "load_line" for a reduced freeboard.
    angles
        For one case: the heels at which GZ is reported, in degrees. By default to 60 towards her list.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> fleetopt.damage("cargo-ship", flood="Wing 2S", condition="Ballast, arrival").outcome
    'floats'
    """
    from fleetopt.analysis.damage import index, one_case, survival

    if (rule := rules.casefold()) not in ("solas", "marpol", "load_line"):
        raise InputError(
            f'--rules {rules}: name one of "solas", for cargo ships, "marpol" and "load_line". '
            "Passenger ships are not covered."
        )
    if flood is None and angles is not None:
        raise InputError("--angles is for one case. Name its spaces with --flood.")
    if flood is None and condition is not None and rule == "solas":
        raise InputError("--condition is for one case, or for marpol and load_line. Name the spaces with --flood.")
    ship = ship_of(source, settings)
    if flood is None:
        return index.subdivision_index(ship) if rule == "solas" else survival.judge(ship, rule, condition)
    names = [flood] if isinstance(flood, str) and flood in ship.spaces else parse_names(flood)
    if not names:
        raise InputError("--flood: name at least one space.")
    if rule == "solas":
        return one_case.flood(ship, names, condition, angles)
    return survival.flood(ship, rule, names, condition, angles)


def ship_of(
    source: Ship | str | Path, settings: Settings | None, rules: Rules | None = None, kind: str = "ship"
) -> Ship:
    """Of a folder's files, the one of this ``kind`` comes first."""
    if isinstance(source, Ship):
        if settings:
            raise source.error("settings change the keys of a file, and this is a Ship. Give them to read_ship.")
        return source if rules is None else with_rules(source, rules)
    path = examples.locate(source, f"{kind}.toml", "ship.toml", "vessel.toml", "voyage.toml")
    if is_voyage(path):
        return voyages.read_voyage(path, settings, rules).ship
    return ships.read_ship(path, settings, rules)
