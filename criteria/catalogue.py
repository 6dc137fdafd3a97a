"""The built-in rule sets by name."""

from criteria.damage import Marpol, Solas
from criteria.gm import GmAlone, RiverGm
from criteria.grain import Grain
from criteria.hsmb import Hsmb
from criteria.imo import Imo
from criteria.imo_variants import ImoContainer, ImoWide, Passenger, Timber
from criteria.prs import Prs
from criteria.rhine import Rhine
from criteria.rs import Rs
from criteria.rule_set import RuleSet
from criteria.sgisc import Sgisc
from criteria.small_ships import Fishing, Pontoon, Supply
from criteria.uscg import Uscg

_KINDS = (
    *(Imo, ImoContainer, ImoWide, Timber, Passenger, Grain, Sgisc, Pontoon, Supply, Fishing),
    *(Uscg, Rs, Prs, Hsmb, Rhine, RiverGm, GmAlone),
)
RULE_SETS: dict[str, type[RuleSet]] = {each.name: each for each in _KINDS}
RULE_SETS |= {each.name: each for each in (Solas, Marpol)}
