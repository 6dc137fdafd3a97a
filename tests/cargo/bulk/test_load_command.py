"""Voyage files, cargo lists and what the command writes."""

import pytest

import fleetopt


def test_the_json_keys(cli):
    run = cli("load", "paper-loading", "--json")
    assert run.status == 0
    assert run.json.keys() >= {"format", "status", "revenue", "upper_bound", "cargo", "km", "kg", "gm", "warnings"}
    assert list(run.json["shadow_prices"]) == ["gm", "deadweight", "volume"]
    assert [(each["name"], round(each["mass"])) for each in run.json["cargo"][:2]] == [
        ("Type 1", 8472),
        ("Type 2", 9132),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "figures"), [("paper-loading", set()), ("ship-loading --gm-range 0.5,1", {"levers.png"})]
)
def test_the_output_folder(cli, tmp_path, arguments, figures):
    assert cli("load", *arguments.split(), "--out", tmp_path).status == 0
    names = {path.name for path in tmp_path.iterdir()}
    assert names >= {"report.html", "result.json", "loading.csv", "gm_curve.csv", "stack.png", "gm_curve.png", *figures}


def test_an_infeasible_voyage_has_a_report_too(cli, tmp_path):
    assert cli("load", "paper-loading", "--set", "min_gm=30", "--out", tmp_path).status == 1
    assert "No loading meets a GM of 30 m" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_cargo_list_as_a_spreadsheet_saves_it(cli, voyage, tmp_path):
    rows = ["Offers, week 12", "", "Commodity;Density [kg/m³];SF (m³/t);Rate (€/t);Max (t)"]
    rows += ["Żyto;800;;4,5;", "B;600;;5;40000", "C;;2;5,1;", "D;450;;5,5;"]
    content = "\r\n".join(rows).encode("utf-16")
    (tmp_path / "cargo.csv").write_bytes(content)
    result = cli("load", voyage(cargo="cargo.csv"), "--json", "--gm-range", "4", "--out", tmp_path).json
    assert (result["revenue"], result["cargo"][0]["name"]) == (pytest.approx(234_461.9, abs=0.05), "Żyto")
    assert (tmp_path / "cargo.csv").read_bytes() == content


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,density,freight\nA,0.8,4\nB,0,5\n", "cargo.csv, row 3: density is 0.0, and must be above 0"),
        ("name,freight\nA,4\n", 'there is no column "density" or "stowage_factor"'),
        ("density,freight\n" + "1,4\n" * 201, "there are 201 cargoes, and the limit is 200"),
    ],
)
def test_a_bad_cargo_list(voyage, tmp_path, table, message):
    (tmp_path / "cargo.csv").write_text(table, encoding="utf-8")
    with pytest.raises(fleetopt.InputError, match=message):
        fleetopt.load(voyage(cargo="cargo.csv"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--set cargo[2].density=0", "cargo[2].density is 0, and must be above 0"),
        ("--set cargo[2].density=-0.5", "cargo[2].density is -0.5, and must be above 0"),
        ("--set cargo[1].density=800", "cargo[1]: no cargo has a density of 800 t/m³"),
        ("--set cargo[1].stowage_factor=1.2", "give exactly one of density and stowage_factor"),
        ("--set cargo[1].min_mass=9 --set cargo[1].max_mass=8", "min_mass is 9, and must be at most max_mass"),
        ("--set cargo[1].min_mass=7 --set cargo[1].max_mass=8 --set cargo[1].unit_mass=5", "no integer of units"),
        ("--set cargo=[]", "cargo is missing"),
        ("--set vessel.stores=100", "vessel.stores_kg is missing"),
        ("--set vessel.bredth=3", 'Did you mean "breadth"?'),
        ("--rules imo", "rules need a whole hull"),
        ("--time-limit nan", "--time-limit is nan"),
        ("--gm-range 0:10:0.01", "the limit of 500 values"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli("load", "paper-loading", *arguments.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_a_voyage_needs_some_limit_on_stability(voyage):
    with pytest.raises(fleetopt.InputError, match="min_gm is missing"):
        fleetopt.load(voyage(min_gm=None))
