"""The jobs that load a ship."""

from pathlib import Path

from fleetopt.api.ships import ship_of
from fleetopt.cargo.bulk.result import LoadResult
from fleetopt.cargo.bulk.run import find_loading
from fleetopt.cargo.containers.capacity import Amounts, CapacityResult, Question, find_capacity
from fleetopt.cargo.containers.stow import StowResult, plan_stowage
from fleetopt.core.ranges import Names, Range
from fleetopt.io.documents import Settings
from fleetopt.io.load_lists import read_load_list
from fleetopt.io.rule_sets import Rules
from fleetopt.io.voyages import read_voyage
from fleetopt.ship.model import Ship


def load(
    source: Ship | str | Path,
    cargo: str | Path | None = None,
    /,
    *,
    rules: Rules | None = None,
    gm_range: Range | None = None,
    time_limit: float = 60.0,
    thorough: bool = False,
    settings: Settings | None = None,
) -> LoadResult:
    """The cargo mix that earns most and leaves the ship stable, with its proof and the price of each limit.

    Parameters
    ----------
    source
        A voyage file, or an example's name. With ``cargo``, it is a ``Ship`` or her file.
    cargo
        A table of the cargoes on offer, or a voyage file, whose own ship is then set aside.
    rules
        Rule sets in place of the voyage's: names, paths of rule files, or ``criteria.RuleSet`` objects.
    gm_range
        The required GMs of a revenue curve, in metres. ``"auto"`` spans all that can be had.
    time_limit
        Seconds, for all searches together.
    thorough
        True lets the questions that follow the optimum use all of that time.
    settings
        Keys of the voyage to change, as ``--set`` gives them.

    Examples
    --------
    >>> loading = fleetopt.load("paper-loading", settings={"min_gm": 6})
    >>> loading.proven, round(loading.gm, 3)
    (True, 6.0)
    """
    if cargo is not None:
        voyage = read_voyage(cargo, settings, rules, source)
    elif isinstance(source, Ship):
        raise source.error("no cargo is on offer. Give a table of cargoes or a voyage file after the ship.")
    else:
        voyage = read_voyage(source, settings, rules)
    return find_loading(voyage, gm_range, time_limit, thorough)


def capacity(
    source: Ship | str | Path,
    /,
    *,
    types: Names | None = None,
    revenue: Amounts | None = None,
    mix: Amounts | None = None,
    fits: Amounts | None = None,
    trade_off: Names | None = None,
    sections: int | None = None,
    boundaries: Range | None = None,
    least_displacement: float | None = None,
    min_gm: float | None = None,
    max_trim: float | None = None,
    ballast: bool = True,
    rules: Rules | None = None,
    settings: Settings | None = None,
) -> CapacityResult:
    """The maximum intake in TEU, or the maximum revenue, within her draught and strength.

    Parameters
    ----------
    source
        A ``Ship``, a ship or vessel file, or an example's name.
    types
        Container types to choose freely from: ``20x14`` is 20 ft and 14 t, and ``40x27R`` a reefer.
    revenue
        The rate for a box of each type, to maximise revenue in place of TEU.
    mix
        Numbers of boxes by type, whose proportions the load must keep.
    fits
        Numbers of boxes by type, to ask whether they fit.
    trade_off
        Two types, for the curve of what can be carried of both.
    sections
        The number of sections that the bays are grouped into. By default strength is judged at every frame instead.
    boundaries
        The x in metres at which the sections meet, in place of their number.
    least_displacement
        Tonnes, above which the sections' buoyancy is taken as linear. By default, near the answer.
    min_gm
        Metres. By default GM is not limited.
    max_trim
        Metres, either way. By default trim is not limited.
    ballast
        False keeps the tanks empty.
    rules
        Rule sets that the result must pass too. They need a ship with cross curves.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> fleetopt.capacity("container-vessel", fits={"20x14": 2000, "40x22": 1000}).status
    'fits'
    """
    ship = ship_of(source, settings, rules, "vessel")
    return find_capacity(
        ship,
        Question(types, revenue, mix, fits, trade_off),
        sections=sections,
        boundaries=boundaries,
        least_displacement=least_displacement,
        min_gm=min_gm,
        max_trim=max_trim,
        ballast=ballast,
        rules=None if rules is None else ship.rules,
    )


def stow(
    source: Ship | str | Path,
    load_list: str | Path,
    /,
    *,
    min_gm: float | None = None,
    max_ballast_change: float | None = None,
    rules: Rules | None = None,
    settings: Settings | None = None,
) -> StowResult:
    """Put a load list in a ship's locations, seaworthy at every departure and with few boxes overstowed.

    Parameters
    ----------
    source
        A ``Ship``, a ship or vessel file, or an example's name.
    load_list
        A table of boxes, with lengths in feet and weights in tonnes; a benchmark's list; or an example's name.
    min_gm
        Metres, in place of the ship's own limit.
    max_ballast_change
        Tonnes that may be pumped in and out at any one port. By default there is no bound.
    rules
        Rule sets that the result must pass too. They need a ship with cross curves.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> plan = fleetopt.stow("container-vessel", "container-vessel")
    >>> plan.teu_left_ashore, plan.verification.constraints["gm"].passed
    (0, True)
    """
    ship, arrival = read_load_list(load_list, ship_of(source, settings, rules, "vessel"))
    return plan_stowage(ship, arrival, min_gm, max_ballast_change, None if rules is None else ship.rules)
