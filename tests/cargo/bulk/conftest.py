import numpy as np
import pytest
import tomli_w

PAPER_VESSEL = {
    "length": 200.0,
    "breadth": 25.0,
    "lightship": 15000.0,
    "lightship_kg": 2.0,
    "deadweight": 45000.0,
    "cargo_volume": 120000.0,
}


@pytest.fixture
def paper_cargo():
    figures = [(0.80, 4.50), (0.60, 5.00), (0.50, 5.10), (0.45, 5.50)]
    return [{"name": f"Type {n}", "density": d, "freight": p} for n, (d, p) in enumerate(figures, start=1)]


@pytest.fixture
def voyage(tmp_path, paper_cargo):
    """Writes the paper's voyage with some keys changed. None removes a key."""

    def write(vessel=None, **keys):
        def present(table):
            return {key: value for key, value in table.items() if value is not None}

        base = {} if "ship" in keys else PAPER_VESSEL
        data = {"format": 1, "water_density": 1.0, "min_gm": 4.0, "cargo": paper_cargo, **keys}
        path = tmp_path / "voyage.toml"
        path.write_text(tomli_w.dumps({**present(data), "vessel": present(base | (vessel or {}))}), encoding="utf-8")
        return path

    return write


@pytest.fixture
def box_gm():
    """GM of the paper's box by its own equations, for loadings in rows."""

    def gm(masses, densities, lightship_kg=2.0):
        masses = np.asarray(masses, dtype=float)
        thickness = masses / np.asarray(densities) / 5000
        displacement = 15000 + masses.sum(axis=-1)
        moment = (masses * (np.cumsum(thickness, axis=-1) - thickness / 2)).sum(axis=-1)
        draught = displacement / 5000
        return draught / 2 + 25**2 / (12 * draught) - (15000 * lightship_kg + moment) / displacement

    return gm
