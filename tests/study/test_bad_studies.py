import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fleetopt
from fleetopt.core.ranges import parse_range
from fleetopt.core.toml_text import parse_value
from tests.inside import definition


@pytest.fixture
def folder(tmp_path):
    fleetopt.new("sea-river", tmp_path / "моя линия")
    return tmp_path / "моя линия"


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        (
            "study.toml",
            "\nbreadth =",
            "\nbredth =",
            'study.toml: variables.bredth is not a variable. Did you mean "breadth"?',
        ),
        (
            "study.toml",
            "fuel_price",
            "fuel_prize",
            'economics.fuel_prize is not a known key. Did you mean "fuel_price"?',
        ),
        ("study.toml", "min = 9, max = 20", "min = 21, max = 20", "variables.breadth: min (21) is above max (20)"),
        ("study.toml", "min = 6, max = 14", "min = 16, max = 14", "route.interval: min (16) is above max (14)"),
        ("study.toml", "fuel_price = 600.0", "fuel_price = nan", "economics.fuel_price is nan"),
        ("study.toml", "fuel_price = 600.0", "fuel_price = 600,5", "decimal point"),
        ("study.toml", "fuel_price = 600.0", 'fuel_price = "600"', "must be a number"),
        ("study.toml", "format = 1", "format = 2", "format 2"),
        ("study.toml", '["imo"]', '["imo", "psr"]', '"psr" is not a rule set'),
        ("study.toml", '"legs.csv"', '"lost.csv"', "lost.csv: there is no such file"),
        ("study.toml", '"npv"', '"nvp"', 'Did you mean "npv"?'),
        ("legs.csv", "A1,A2,60", "A1,A2,-60", "legs.csv, row 3: distance is -60.0, and must be above 0"),
        ("legs.csv", "A1,A2,60", "A7,A2,60", 'legs.csv, row 3: the leg starts at "A7"'),
        ("flows.csv", "A1,B4", "A1,Atlantis", 'flows.csv, row 3: "Atlantis" is not a port on the route'),
    ],
)
def test_a_slip_is_named_with_its_file_and_place(folder, cli, name, old, new, words):
    text = (folder / name).read_text(encoding="utf-8")
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")
    run = cli("optimise", folder / "study.toml", "--json")
    assert (run.status, run.out) == (2, "")
    assert words in run.err


@pytest.mark.parametrize(
    ("encoding", "mark"), [("utf-8", codecs.BOM_UTF8), ("utf-16-le", codecs.BOM_UTF16_LE), ("cp1252", b"")]
)
def test_a_study_saved_by_notepad_with_windows_paths_is_the_same_study(folder, encoding, mark):
    clean = definition(folder).fingerprint
    (folder / "my tables").mkdir()
    (folder / "legs.csv").rename(folder / "my tables" / "legs.csv")
    text = (folder / "study.toml").read_text(encoding="utf-8").replace('"legs.csv"', r"'my tables\legs.csv'")
    (folder / "study.toml").write_bytes(mark + text.replace("\n", "\r\n").encode(encoding))
    assert definition(folder).fingerprint == clean


def test_set_reaches_a_row_of_a_table_in_its_own_file():
    assert definition("sea-river", {"route.legs[2].distance": 77}).settings.route.legs[1].distance == 77


@pytest.mark.parametrize(
    "text", ["a = " + "[" * 5000, "a" + ".a" * 100_000 + " = 1", "#" * 2_000_001, "a = " + "9" * 5000], ids=range(4)
)
def test_toml_past_a_limit_is_refused(tmp_path, text):
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(fleetopt.InputError, match=r"nest|limit"):
        definition(tmp_path)


KEYS = [
    *definition("sea-river").constants(),
    "variables",
    "variables.teu",
    "variables.speed.min",
    "route",
    "route.legs",
    "route.legs[1]",
    "route.flows[1].to",
    "rules",
    "river_rules",
    "objective",
    "hull",
    "hull.poop",
    "limits.froude",
    "constraints",
    "rule_settings.imo",
    "model",
    "format",
]
VALUES = st.recursive(
    st.floats() | st.integers() | st.booleans() | st.text(max_size=6),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["min", "max", "length", "x"]), inner, max_size=2)
    ),
    max_leaves=3,
)


@pytest.mark.parametrize("keys", [KEYS[:-18], KEYS[-18:]], ids=["numbers", "tables"])
@given(data=st.data(), value=VALUES)
def test_any_setting_ends_in_a_design_or_a_clear_error(keys, data, value):
    try:
        problem = definition("sea-river", {data.draw(st.sampled_from(keys)): value}).problem()
    except fleetopt.InputError as error:
        assert str(error)  # noqa: PT017
    else:
        assert abs(problem.score(problem.start)[1]).max() < float("inf")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0:60:20", [0, 20, 40, 60]),
        ("0.1:0.4:0.1", [0.1, 0.2, 0.3, 0.4]),
        ("10:0:-5", [10, 5, 0]),
        ("0:10:4", [0, 4, 8, 10]),
        ("3, 1", [3, 1]),
        ("2:2:1", [2]),
    ],
)
def test_a_range_includes_both_ends(text, values):
    assert parse_range(text, "--angles") == values


@given(st.text("0123456789:,.-+e_ nanif", max_size=20) | st.text(max_size=10))
def test_any_range_ends_in_finite_values_or_a_clear_error(text):
    parse_value(text)
    try:
        values = parse_range(text, "--angles")
    except fleetopt.InputError as error:
        assert str(error).startswith("--angles")  # noqa: PT017
    else:
        assert 0 < len(values) <= 10_001
        assert all(abs(value) <= 1e15 for value in values)
