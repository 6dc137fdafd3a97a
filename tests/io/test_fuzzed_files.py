"""Seeded damage to the files of tests/release/format-1 ends in a ship, a study or a clear error."""

import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fleetopt
from fleetopt import InputError
from fleetopt.geometry.meshes.orientation import UNITS
from fleetopt.io import cad_files

SAMPLES = Path(__file__).parents[1] / "release" / "format-1"
PIECES = [*',;\n\n" -.%*', "0", "1", "-1", "999", "1e14", "1e-30", "nan", "Total", "Fuel", "harbour", "\x00"]
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), st.sampled_from(PIECES)), min_size=1, max_size=3)
VALUES = st.recursive(
    st.sampled_from([0, 1, -1, 0.5, 40, 1e-12, 1e14, -1e14, True, "", "A", "fuel", "spaces.csv"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["x", "min", "file"]), inner, max_size=2)
    ),
    max_leaves=3,
)
few = settings(max_examples=20)
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return shutil.copytree(SAMPLES, tmp_path_factory.mktemp("fuzz") / "files")


def edited(name, edits):
    text = (SAMPLES / name).read_text("utf-8")
    for place, length, piece in edits:
        start = int(place * len(text))
        text = text[:start] + piece + text[start + length :]
    return text


def keys_in(value, key=""):
    items = value.items() if isinstance(value, dict) else enumerate(value, start=1) if isinstance(value, list) else ()
    return [each for name, item in items for each in (f"{key}{name}", *keys_in(item, f"{key}{name}."))]


def is_read_or_refused(path, changes):
    """What is read has finite figures, and a refusal names a file."""
    try:
        if path.name == "tanker.toml":
            return bool(fleetopt.read_study(path, changes).to_dict()["route"])
        ship = fleetopt.read_ship(path, changes)
    except InputError as error:
        return str(path.parent) in str(error)
    fills = [fill.fraction for condition in ship.conditions.values() for fill in condition.fills.values()]
    return np.isfinite([*(each.capacity.volume for each in ship.spaces.values()), *fills, ship.lightship.mass]).all()


@pytest.mark.parametrize(
    ("file", "key", "table"),
    [
        ("tables.toml", "spaces", "spaces.csv"),
        ("tables.toml", "conditions.1.fills", "fills.csv"),
        ("tables.toml", "strength_limits", "strength-limits.csv"),
        ("tables.toml", "exposed_decks", "exposed-decks.csv"),
        ("tables.toml", "consumables", "consumables.csv"),
        ("tables.toml", "lightship.distribution", "lightship.csv"),
        ("tables.toml", "subdivision.least_gm", "least-gm.csv"),
        ("tanks.toml", "spaces.2.soundings", "soundings.csv"),
        ("tanker.toml", "route.legs", "tanker-legs.csv"),
        ("tanker.toml", "route.flows", "tanker-flows.csv"),
        ("tanker.toml", "route.ports", "tanker-ports.csv"),
    ],
)
@few
@given(edits=EDITS)
def test_any_edit_of_a_table(folder, file, key, table, edits):
    (folder / "edited.csv").write_text(edited(table, edits), "utf-8")
    assert is_read_or_refused(folder / file, {key: "edited.csv"})


@pytest.mark.parametrize("file", ["tanks.toml", "subdivision.toml", "tanker.toml"])
@given(data=st.data(), value=VALUES)
def test_any_value_of_a_key(folder, file, data, value):
    key = data.draw(st.sampled_from(keys_in(tomllib.loads((SAMPLES / file).read_text("utf-8")))))
    assert is_read_or_refused(folder / file, {key: value})


def hull_is_read_or_refused(folder, name, edits):
    (path := folder / f"edited-{name}").write_text(edited(name, edits), "utf-8")
    try:
        return fleetopt.read_hull(path, sections=10, notes=[]).enclosed_volume > 0
    except InputError as error:
        return path.name in str(error)


@pytest.mark.parametrize("name", ["barge.gf", "barge.gdf"])
@few
@given(edits=EDITS)
def test_any_edit_of_a_hull_file(folder, name, edits):
    assert hull_is_read_or_refused(folder, name, edits)


@pytest.mark.parametrize("name", ["barge.igs", "barge.stp"])
@pytest.mark.parametrize("seed", range(2))
def test_an_edit_of_the_geometry_in_a_cad_file(folder, name, seed):
    """Few, since each starts the mesher's process."""
    random = np.random.default_rng(seed)
    assert hull_is_read_or_refused(folder, name, [(random.uniform(0.4, 0.9), 3, random.choice(["999", "1e14", "-"]))])


@pytest.mark.parametrize(("read", "name"), [(cad_files.read_iges, "barge.igs"), (cad_files.read_step, "barge.stp")])
@given(edits=EDITS)
def test_any_edit_of_what_is_read_before_a_cad_file_is_meshed(read, name, edits):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cad_files, "_meshed", lambda *_: None)
        try:
            outcome = read(edited(name, edits).encode(), Path(name))[1] in (None, *UNITS)
        except InputError as error:
            outcome = str(error).startswith(name)
    assert outcome
