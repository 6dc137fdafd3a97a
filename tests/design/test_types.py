"""Ship types, and one ship without a route."""

from dataclasses import replace

import numpy as np
import pytest

import fleetopt
from fleetopt import InputError, ShipType, Study
from studies import hindcast

KAMSARMAX = {"length": 222, "breadth": 32.26, "depth": 20.4, "draught": 14.55, "block_coefficient": 0.88, "speed": 14.5}
BOXSHIP = {"length": 160, "breadth": 27.4, "depth": 14.2, "draught": 9.5, "block_coefficient": 0.67, "speed": 19}
COASTER = {"length": 100, "breadth": 16, "depth": 8, "draught": 5, "block_coefficient": 0.8, "speed": 12}


def examined(variables, exact=False, **document):
    return Study.from_dict({"variables": variables, **document}).examine(exact=exact)


def test_a_design_in_hand_needs_only_her_dimensions_and_speed(cli, tmp_path):
    (path := tmp_path / "study.toml").write_text(Study.from_dict({"variables": COASTER}).to_toml(), encoding="utf-8")
    run = cli("evaluate", path, "--json")
    found = run.json["quantities"]
    assert (run.status, run.json["feasible"]) == (0, True)
    assert run.json["design"]["deadweight"] == found["deadweight"] == pytest.approx(6560 - found["lightship"])
    assert found.keys() >= {"km", "cargo_volume", "teu_nominal", "eedi_required", "cii", "ship_price", "power"}
    length = run.json["among_real_ships"][0]
    assert (length["typical"], length["usual"]) == (pytest.approx(8.853 * found["deadweight"] ** 0.2887), True)
    run = cli("evaluate", path, "--set", "variables.depth=6")
    assert (run.status, "freeboard" in run.out.split("What it misses")[1]) == (1, True)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"variables": {"speed": 12}}, "nothing says how large"),
        ({"variables": COASTER | {"ships": 2}}, r"needs a \[route\]"),
        ({"variables": COASTER, "ship_type": "bulker"}, "bulk_carrier"),
        ({"variables": COASTER, "ship_type": 3}, "ship_type is 3"),
        ({"variables": COASTER, "canals": ["panama"]}, "panamax"),
        ({"variables": COASTER, "hull": {"freeboard": "inland"}}, "goes to sea"),
        ({"variables": COASTER, "hull": {"freeboard": "A"}}, "only for ships that carry liquids"),
        ({"variables": COASTER, "arrangement": {"bay_pitch": 0.001}}, "bay_pitch"),
        ({"variables": COASTER, "objective": "npv"}, "not a known quantity"),
        ({"variables": COASTER, "hull": {"poop": {"height": 0.3, "height_m": 2}}}, "not both"),
        ({"variables": COASTER, "loading": {"stern_trim": 0.0}}, "together be at least"),
        ({"variables": COASTER, "loading": {"conditions": ["container_sea"]}}, "does not occur"),
    ],
)
def test_what_is_refused(document, message):
    with pytest.raises(InputError, match=message):
        Study.from_dict(document)


def test_a_studys_own_keys_win_over_her_types():
    own = {
        "ship_type": "container",
        "variables": {"deadweight": 9000},
        "hull": {"hatch": {"height": 0.1}, "form": "series60"},
    }
    hull = Study.from_dict(own).to_dict()["hull"]
    assert (hull["hatch"], hull["form"]) == ({"height": 0.1, "breadth": 0.92, "trunk": False}, "series60")


def test_a_studys_own_name_wins_over_one_that_is_new():
    own = {"formulas": {"km": "2 * length"}, "constants": {"cii": 7.0}, "constraints": {"eedi": "km <= cii"}}
    trial = examined(COASTER, ship_type="multipurpose", **own)
    assert (trial.quantities["km"], trial.constraints["eedi"].limit) == (200, 7)
    with pytest.raises(InputError, match="in use already"):
        examined(COASTER, constants={"power": 1.0})


def test_a_type_has_sheer_unless_she_works_in_rivers_or_her_study_says_otherwise():
    legs = [{"from": "A", "to": "B", "distance": 900}, {"from": "B", "to": "A", "distance": 900, "kind": "river"}]
    route = {"legs": legs, "flows": [{"from": "A", "to": "B", "cargo": "general", "tonnes": 1e5, "rate": 20}]}
    named = {"ship_type": "multipurpose"}
    documents = ({}, named, named | {"route": route}, named | {"hull": {"sheer": 0.4}})
    bows = [examined(COASTER, **each).constraints["bow_height"].value for each in documents]
    assert bows == pytest.approx([5.51, 6.51, 5.51, 5.91])


def test_a_stated_engine_room_and_propeller_win_over_those_of_her_size():
    stated = {"arrangement": {"aft_length": 0.2}, "propulsion": {"diameter": 0.4}}
    usual, own = (examined(KAMSARMAX, ship_type="tanker", **each).quantities for each in ({}, stated))
    assert (own["cargo_volume"] < usual["cargo_volume"], own["power"] > usual["power"]) == (True, True)


def test_canals_by_name():
    found = examined(COASTER, canals=["CEMT Va", "seawaymax"], propulsion={"speed_draught": 4.0}).constraints
    assert [(found[name].value, found[name].limit) for name in ("cemt_va.length", "cemt_va.breadth")] == [
        (102, 110),
        (16, 11.4),
    ]
    assert found["seawaymax.draught"].value == pytest.approx(4.01 * 1.025, rel=1e-4)
    assert "cemt_va.air_draught" not in [each.id for each in found]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"arrangement": {"double_bottom": 7.0}}, "so 3.20 m is taken"),
        ({"variables": COASTER | {"length": 130, "holds": 1}}, "1 holds where 4 are usual"),
        ({"propulsion": {"speed_draught": 0.5}}, "engine is sized at a draught of 0.51 m"),
        ({"canals": ["cemt_va"], "propulsion": {"speed_draught": 4.0}}, "only part-laden"),
        ({"variables": COASTER | {"length": 130, "depth": 6}}, "river-sea ship"),
        ({"ship_type": "tanker", "cargo": {"liquid_density": 1.8}}, "slack or empty"),
    ],
)
def test_a_figure_that_does_not_act_as_it_seems_to_is_named(document, message):
    assert not any(message in each for each in examined(COASTER).warnings)
    assert any(message in each for each in examined(**{"variables": COASTER} | document).warnings)


def test_a_tankers_stated_double_hull_is_held_to_marpol():
    found = examined(KAMSARMAX, ship_type="tanker", arrangement={"side_width": 1.5, "double_bottom": 2.1}).constraints
    assert [(found[name].limit, found[name].passed) for name in ("side_width", "double_bottom")] == [
        (2, False),
        (2, True),
    ]


def test_stating_the_holds_that_she_has_anyway_changes_nothing():
    usual, same, more = (
        examined(KAMSARMAX | each, ship_type="bulk_carrier").quantities["lightship"]
        for each in ({}, {"holds": 7}, {"holds": 9})
    )
    assert usual == same < more


def test_a_container_ship_is_her_own_reference():
    given = {"lightship": 8000.0, "lightship_kg": 9.5, "price": 3e7}
    found = examined(BOXSHIP | {"teu": 1200}, ship_type="container", reference_ship=BOXSHIP | given | {"teu": 1200})
    assert [found.quantities[name] for name in ("lightship", "lightship_kg", "ship_price")] == pytest.approx(
        list(given.values())
    )


def test_a_container_ships_eedi_takes_her_speed_with_70_per_cent_of_her_deadweight():
    """With power as speed cubed and displacement to the two thirds, that speed has a closed form."""
    calm = {"sea_margin": 0.0, "wave_height": 0.0, "service_rating": 0.75, "power_factor": 1.0}
    study = Study.from_dict({"variables": BOXSHIP, "ship_type": "container", "propulsion": calm})
    admiralty = study.replace(methods={"power": lambda displacement, speed: displacement ** (2 / 3) * speed**3 / 500})
    found, engine = admiralty.examine(exact=False).quantities, study.to_dict()["propulsion"]
    knots = 19 * (1 - 0.3 * found["deadweight"] / found["displacement"]) ** (-2 / 9)
    auxiliary = 0.05 * found["power"] if found["power"] < 10_000 else 0.025 * found["power"] + 250
    grams = 0.75 * found["power"] * engine["fuel_rate"] + auxiliary * engine["auxiliary_fuel_rate"]
    assert found["eedi"] == pytest.approx(3.206 * grams / (0.7 * found["deadweight"] * knots), rel=1e-3)


def test_a_tanker_takes_bulk_cargo_as_a_liquid():
    legs = [{"from": "A", "to": "B", "distance": 900}, {"from": "B", "to": "A", "distance": 900}]
    bulk, liquid = (
        examined(
            KAMSARMAX,
            ship_type="tanker",
            route={
                "legs": legs,
                "flows": [{"from": "A", "to": "B", "cargo": cargo, "tonnes": 2e6, "rate": 20}],
                "port": {f"{cargo}_rate": 3000},
            },
        )
        for cargo in ("bulk", "liquid")
    )
    assert bulk.quantities["npv"] == liquid.quantities["npv"]
    assert "The type tanker takes her bulk cargo as liquid cargo." in bulk.warnings


def test_the_speed_is_contracted_at_its_own_draught():
    summer, lighter, deeper = (
        examined(COASTER, propulsion=each).quantities for each in ({}, {"speed_draught": 4.0}, {"speed_draught": 6.0})
    )
    assert lighter["power"] < 0.97 * summer["power"]
    assert deeper["power"] == pytest.approx(summer["power"])


def test_only_a_study_with_a_type_is_held_to_the_eedi_and_only_where_it_applies():
    fast = COASTER | {"speed": 17}
    assert any("emissions.eedi_phase" in each for each in examined(fast).warnings)
    assert not examined(fast, ship_type="multipurpose").constraints["eedi"].passed
    small = examined(fast | {"length": 80, "breadth": 13, "depth": 6.5, "draught": 4}, ship_type="multipurpose")
    assert small.constraints["eedi"].passed
    assert np.isnan(small.quantities["eedi_required"])


def test_the_cii_of_a_ship_that_is_always_at_sea():
    trial = examined(
        COASTER | {"length": 125, "breadth": 19, "depth": 10}, emissions={"cii_rating": "A", "cii_year": 2030}
    )
    power, deadweight = trial.quantities["power"], trial.quantities["deadweight"]
    assert trial.constraints["cii"].value == pytest.approx(
        3.206 * (0.85 * power * 190 + (60 + 0.05 * power) * 215) / 12 / deadweight
    )
    assert trial.constraints["cii"].limit == pytest.approx(588 * deadweight**-0.3885 * 0.785 * 0.83)


def test_a_type_of_the_users_own():
    usual = ShipType.named("multipurpose")
    narrow = replace(usual, name="narrow", side_width=lambda _: 0.5, defaults={"weights.stores": 99.0})
    study = Study.from_dict({"variables": COASTER, "ship_type": narrow})
    assert study.to_dict()["weights"]["stores"] == 99
    assert study.examine(exact=False).quantities["cargo_volume"] > 1.05 * examined(COASTER).quantities["cargo_volume"]
    with pytest.raises(InputError, match="Give it again"):
        Study.from_dict(study.to_dict())


@pytest.mark.slow
def test_a_bulk_carrier_has_her_own_lines_and_freeboard():
    trial = examined(KAMSARMAX, exact=True, ship_type="bulk_carrier")
    deadweight = trial.quantities["deadweight"]
    assert trial.quantities["eedi_required"] == pytest.approx(0.7 * 961.79 * deadweight**-0.477)
    assert trial.constraints["min_power"].limit == pytest.approx(0.8 * (0.0763 * deadweight + 3374.3))
    assert [each.id for each in trial.constraints if not each.passed] == ["eedi"]
    assert not examined(KAMSARMAX, ship_type="bulk_carrier", hull={"freeboard": "B"}).constraints["freeboard"].passed
    assert sum(each.kind == "hold" for each in trial.ship.spaces.values()) == 7


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "holds"), [((195, 32.26, 18.6, 13.3, 0.875), 5), ((188, 36, 23.3, 17.2, 0.8), 7)], ids=["usual", "short"]
)
def test_a_bulk_carrier_survives_the_damage_that_her_freeboard_asks(size, holds):
    variables = dict(zip(KAMSARMAX, (*size, 14), strict=True))
    ship = fleetopt.evaluate(Study.from_dict({"ship_type": "bulk_carrier", "variables": variables})).ship
    assert sum(each.kind == "hold" for each in ship.spaces.values()) == holds
    assert fleetopt.damage(ship, rules="load_line").passed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "real"),
    [("bulk-shuttle", (283, 45, 24.8)), ("product-tanker", (174, 32.2, 19.1)), ("rhine-barge", (110, 11.4, 3.7))],
)
def test_each_types_optimum_is_near_a_real_ship_and_passes_check(example, real, tmp_path):
    best = fleetopt.optimise(example)
    assert best.status == "optimal"
    assert [best.design[name] for name in ("length", "breadth", "depth")] == pytest.approx(real, rel=0.1)
    checked = fleetopt.check(fleetopt.save(best, tmp_path).with_name("ship.toml"))
    assert checked.passed
    gms = [each.gm for each in best.verification.conditions]
    assert [each.gm for each in checked.conditions] == pytest.approx(gms, abs=0.002)  # The export is rounded.


@pytest.mark.slow
def test_the_hindcast(validation_data):
    ships = list(hindcast.real_ships(validation_data))
    found = {name: hindcast.hindcast(name, [each for each in ships if each.kind == name]) for name in hindcast.FITTED}
    targets = {
        "Lightship": 0.06,
        "Installed power": 0.12,
        "Cargo volume": 0.06,
        "Ballast capacity": 0.2,
        "Nominal TEU": 0.08,
    }
    for figure, target in targets.items():
        errors = np.concatenate([each.errors.get(figure, []) for each in found.values()])
        assert np.median(np.abs(errors)) < target, figure
    for each in found.values():  # The types have the constants that the fit gives.
        assert each.factors == pytest.approx(dict.fromkeys(each.factors, 1.0), abs=0.03)
    meeting = [each for each in ships if not each.missed()]
    assert len(meeting) >= 61
    assert sum(each.has_displacement for each in meeting) >= 45


@pytest.mark.slow
def test_a_design_in_hand_is_exported_with_her_own_rules_even_if_she_misses_a_limit(tmp_path):
    size = {"length": 105, "breadth": 11.4, "depth": 3.7, "draught": 3.3, "block_coefficient": 0.86, "speed": 9}
    found = fleetopt.evaluate(Study.from_dict({"ship_type": "inland", "variables": size, "canals": ["cemt_iv"]}))
    exported = fleetopt.read_ship(fleetopt.save(found, tmp_path).with_name("ship.toml"))
    assert not found.feasible
    assert [[each.name for each in ship.rules] for ship in (found.ship, exported)] == [["river"], ["river"]]
