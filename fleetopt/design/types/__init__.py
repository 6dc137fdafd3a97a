"""Types of ship. docs/ship-types.md says which figures are fitted, by studies/hindcast.py, and which are assumed."""

from fleetopt.design.types.bulk_carrier import BULK_CARRIER
from fleetopt.design.types.container import CONTAINER
from fleetopt.design.types.inland import INLAND
from fleetopt.design.types.multipurpose import MULTIPURPOSE
from fleetopt.design.types.tanker import TANKER

SHIP_TYPES = {each.name: each for each in (MULTIPURPOSE, CONTAINER, BULK_CARRIER, TANKER, INLAND)}
DEFAULT_TYPE = MULTIPURPOSE.name
