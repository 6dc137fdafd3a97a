"""Settings on a study that has its defaults written in, as a result does."""

import json

import pytest

import fleetopt
from fleetopt import InputError


@pytest.fixture
def result(tmp_path):
    (path := tmp_path / "result.json").write_text(
        json.dumps({"study": fleetopt.read_study("product-tanker").to_dict()})
    )
    return path


def test_a_result_keeps_its_type(result):
    assert fleetopt.read_study(result, {"ship_type": "tanker"}).to_dict()["hull"]["freeboard"] == "A"
    with pytest.raises(InputError, match=r"every default of its own ship_type \(tanker\)"):
        fleetopt.read_study(result, {"ship_type": "bulk_carrier"})


def test_a_height_that_is_set_replaces_the_other_kind(result):
    study = fleetopt.read_study(result, {"hull.hatch.height": 0.1, "hull.openings[1].height": 0.4})
    hull = study.replace({"hull.hatch.height_m": 2.0}).to_dict()["hull"]
    heights = [(each.get("height"), each.get("height_m")) for each in (hull["hatch"], hull["openings"][0])]
    assert heights == [(None, 2.0), (0.4, None)]
    with pytest.raises(InputError, match="not both"):
        study.replace({"hull.poop.height": 0.1, "hull.poop.height_m": 2.0})


def test_a_result_of_release_1_loses_only_its_default_house(tmp_path):
    def house(height, **later):
        study = {"variables": {"deadweight": 4000}, "arrangement": {"house_height": height}, **later}
        (path := tmp_path / "result.json").write_text(json.dumps({"format": 1, "study": study}))
        return fleetopt.read_study(path).to_dict()["arrangement"].get("house_height")

    assert (house(7.5), house(9.0), house(7.5, loading={})) == (None, 9.0, 7.5)
