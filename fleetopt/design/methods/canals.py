"""The largest ships that canals and classes of waterway take. Metres; docs/ship-types.md gives the sources."""

from typing import Annotated, NamedTuple

from pydantic import AfterValidator

from fleetopt.core.errors import suggestion
from series60.hull import SEA_WATER


class Passage(NamedTuple):
    length: float
    """Overall."""
    breadth: float
    draught: float
    air_draught: float | None = None
    density: float = 1.0
    """Of its water, t/m³."""

    @property
    def sinkage(self) -> float:
        """Her draught there over that at sea. It is a box's, which is a little more than a ship's."""
        return SEA_WATER / self.density


CANALS = {
    "panamax": Passage(289.56, 32.31, 12.04, 57.91, 0.995),
    "neopanamax": Passage(366.0, 51.25, 15.2, 57.91, 0.995),
    "suezmax": Passage(400.0, 50.0, 20.1, 68.0, 1.025),
    "seawaymax": Passage(225.5, 23.8, 8.08, 35.5),
    "kiel": Passage(235.0, 32.5, 7.0, 40.0),
    "kiel_160": Passage(160.0, 32.5, 9.5, 40.0),
    "cemt_i": Passage(38.5, 5.05, 2.2),
    "cemt_ii": Passage(55.0, 6.6, 2.5),
    "cemt_iii": Passage(80.0, 8.2, 2.5),
    "cemt_iv": Passage(85.0, 9.5, 2.5),
    "cemt_va": Passage(110.0, 11.4, 4.5),
    "cemt_vb": Passage(185.0, 11.4, 4.5),
    "cemt_via": Passage(110.0, 22.8, 4.5),
    "cemt_vib": Passage(195.0, 22.8, 4.5),
}


def _known(given: str) -> str:
    if (name := "_".join(given.lower().replace("-", " ").split())) not in CANALS:
        raise ValueError(f'"{given[:40]}" is not a known canal. {suggestion(name, CANALS)}')
    return name


Canal = Annotated[str, AfterValidator(_known)]
