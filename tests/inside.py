"""Ways into the layers below the public API."""

from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.io.load_lists import read_load_list
from fleetopt.io.ships import read_ship
from fleetopt.io.studies import StudySource


def definition(source, settings=None, rules=None):
    return StudySource.read(source, settings).changed(rules=rules).study()


def arrays(source):
    return VesselArrays(read_ship(source))


def vessel_and_boxes(vessel, load_list):
    ship, boxes = read_load_list(load_list, read_ship(vessel))
    return VesselArrays(ship), boxes
