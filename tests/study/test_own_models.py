import pytest

import fleetopt

STABILITY = {name: name for name in ("length", "breadth", "draught", "depth", "block_coefficient")} | {"kg": "kg + 1.5"}


def test_a_formula_constraint_and_objective_join_the_fleet_model():
    settings = {
        "constraints": ["length / breadth >= 7.5"],
        "formulas.taxed": "npv - 2 * investment * share",
        "constants.share": 0.05,
    }
    result = fleetopt.optimise("sea-river", objective="max:taxed", continuous=True, settings=settings)
    assert result.design["length"] / result.design["breadth"] == pytest.approx(7.5)
    assert result.objective.value == pytest.approx(result.economics["npv"] - 0.1 * result.economics["investment"])


@pytest.mark.slow
def test_a_model_of_ones_own_is_held_to_real_rules_in_every_command(tmp_path):
    settings = {"stability": STABILITY | {"kg": "kg + 3"}, "rules": ["imo"]}
    compared = fleetopt.compare("bulk-carrier", rules=["imo"], settings=settings)
    held = compared.results["imo"]
    assert compared.results["none"].objective.value == pytest.approx(8.376894, rel=1e-6)
    assert compared.prices["imo"].objective > 0
    assert compared.prices["imo"].governing.startswith("design.imo.")
    fleetopt.save(compared, tmp_path / "compared")
    fleetopt.save(held, tmp_path)
    condition = fleetopt.check(tmp_path / "ship.toml").conditions[0]
    assert condition.max_kg == pytest.approx(held.quantities["kg"] + 3, abs=1e-3)
    assert fleetopt.map("bulk-carrier", settings=settings, points=40).stability_case == "c"


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("formulas.kg=0.5 * dpeth", 'formulas.kg: "dpeth" is not a known name. Did you mean "depth"?'),
        ("formulas.steel=lightship / 2", "depends on itself"),
        ("formulas.kg=depth.real", "attribute"),
        ("formulas.kg=open(depth)", '"open" is not a function'),
        ("formulas.kg=depth ** 9 ** 9 ** 9", "beyond the limit"),
        ("formulas.depth=speed", "formulas.depth: this name is in use"),
        ("constraints.odd=depth", "exactly one <= or >="),
        ("objective=power", '"min:power" or "max:power"'),
        ("units.dept=m", "units.dept"),
        ("constants.fuel_prise=200", 'Did you mean "fuel_price"?'),
        ('rules=["imo"]', "[stability] block"),
    ],
)
def test_faults_in_a_model_are_named(cli, setting, words):
    run = cli("optimise", "bulk-carrier", "--set", setting)
    assert (run.status, run.out) == (2, "")
    assert words in run.err
    assert "study.toml" in run.err


def test_a_stability_block_cannot_rest_on_its_own_results():
    with pytest.raises(fleetopt.InputError, match=r"stability\.kg depends on itself"):
        fleetopt.optimise(
            "bulk-carrier", settings={"stability": STABILITY | {"kg": "spare"}, "formulas.spare": "design_gm"}
        )
