"""IMO's second-generation intact stability criteria: level 1 of each failure mode, and check 1 of parametric roll.

Where the text says "and", the margin is the lesser; where it says "or", or exempts a ship, see ``either``.
"""

from dataclasses import dataclass, replace

import numpy as np

from criteria import rolling, weather
from criteria.condition import GRAVITY, KNOT, Condition
from criteria.criterion import GM_SCALE, Criterion, at_least, at_most, either
from criteria.imo import weather_criteria
from criteria.rule_set import Routine, RuleSet, setting
from criteria.waves import InService, LevelWaterplane, Waterplane
from series60 import LeverCurve
from series60.arrays import Array, Value

CLAUSE = "MSC.1/Circ.1627, recalled"
FROUDE_SCALE, SPEED_SCALE, LENGTH_SCALE = 0.01, 0.25, 1.0
"""What counts as a margin of 1, in m and m/s."""
ROUNDING = 1e-3
"""Wall sides have a flare of exactly 1, so this much less still passes."""
AMPLE = 2.0
"""Level 2 gives no greater margin than this, so ships with as much by level 1 need not be balanced in waves."""
HEEL_WEIGHT = 10.0
"""Makes the margin of the steady heel about as steep in GM as that of b/a, so that a search can follow the lesser."""
LEAST_GM = 0.01
"""m: with less, the roll period is taken as with this."""


@dataclass(frozen=True)
class Levels:
    """The values that the levels judge, whichever passes and whether or not she is exempt. NaN where there is none."""

    parametric_roll_1: Value
    """δGM/GM."""
    parametric_roll_2: Value
    """C1, which needs her sections."""
    pure_loss_1: Value
    """GMmin, m."""
    acceleration_1: Value
    """m/s²."""
    parametric_limit: Value
    """R_PR."""
    flare: Value
    """(∇D − ∇)/(Aw·(D − d)). Under 1, level 1 of parametric roll and of pure loss cannot pass."""
    roll_period: Value
    froude_number: Value


@dataclass(frozen=True)
class Sgisc(RuleSet):
    name = "sgisc"
    title = "IMO second-generation intact stability criteria"
    edition = "MSC.1/Circ.1627 (2020): level 1, and check 1 of level 2 for parametric roll. Name imo beside it."
    sourcing = "The formulas and limits are recalled, not seen, and were compared with no published result."
    failure = "is not shown to be safe at this level by"
    limits_kg_from_below = True

    parametric_limit: float | None = setting("R_PR. By default the recalled formula in bilge keels and Cm.", None)
    parametric_steepness: float = setting("Of the wave of level 1. Recalled.", 0.0167)
    max_c1: float = setting("The most weight of waves that may raise parametric roll. Recalled.", 0.06)
    pure_loss_steepness: float = setting("Of the wave of level 1. Recalled.", 0.0334)
    pure_loss_gm: float = setting("The least GM on that wave, m. Recalled.", 0.05)
    pure_loss_froude: float = setting("A slower ship is exempt from pure loss. Recalled.", 0.24)
    min_flare: float = setting("The least (∇D − ∇)/(Aw·(D − d)) for both those levels 1. Recalled.", 1.0)
    max_acceleration: float = setting("m/s², sideways at the bridge. Recalled.", 4.64)
    acceleration_gm: float = setting("A ship with less GM, over her breadth, is exempt. Recalled.", 0.08)
    acceleration_height: float = setting("So is one whose bridge is lower over the water, likewise. Recalled.", 0.7)
    roll_factor: float = setting("Of the roll amplitude for acceleration. Recalled.", 4.43)
    place_factor: float | None = setting("kL. By default the recalled formula in the bridge's x/L.", None)
    wind_pressure: float = setting("Pa, on the dead ship. Recalled to be the IS Code's.", 504.0)
    surf_riding_froude: float = setting("A slower ship passes surf-riding. Recalled.", 0.3)
    surf_riding_length: float = setting("So does a longer one, m. Recalled.", 200.0)
    low_weather_deck: bool = setting("A long low deck, as on a supply vessel, drops pure loss and dead ship.", False)
    roll_period: float | None = setting("Seconds, if measured. By default the IS Code's formula.", None)
    full_draught: float | None = setting("m. By default the load line, the design draught or the deepest.", None)
    midship_coefficient: float | None = setting("Cm at that draught. By default the hull's own.", None)
    flare: float | None = setting("In place of the hull's, where tables end under the deck. Wall sides have 1.", None)
    bridge_x: float = setting("Over L, for a ship that states no bridge. Assumed.", 0.1)
    bridge_height: float = setting("Above the deck, over the breadth, likewise. Assumed.", 0.8)
    lowest_trough: float = setting("Of the waves of level 1, over the full draught. Recalled.", 0.25)

    def __post_init__(self) -> None:
        super().__post_init__()
        for key in ("parametric_limit", "max_acceleration", "roll_period", "full_draught"):
            if getattr(self, key) == 0:
                raise ValueError(f"{key} is 0, and must be more")
        for key, most in (("max_c1", 0.99), ("midship_coefficient", 1.0)):
            if (getattr(self, key) or 0.0) > most:
                raise ValueError(f"{key} is {getattr(self, key):g}, and must be at most {most:g}")

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        return [
            self.parametric_roll(ship),
            *([] if self.low_weather_deck else [self.pure_loss(ship)]),
            self.acceleration(ship),
            *([] if self.low_weather_deck else [self.dead_ship(curve, ship)]),
            self.surf_riding(ship),
        ]

    def levels(self, ship: Condition) -> Levels:
        limit, gm = self._parametric_limit(ship), np.where(ship.gm == 0, np.nan, ship.gm)
        waves = self._in_waves(ship, limit)
        return Levels(
            parametric_roll_1=self._gm_swing(ship) / gm,
            parametric_roll_2=np.nan if waves is None else (waves[0] < 0) @ rolling.WAVE_WEIGHTS,
            pure_loss_1=self._gm_on_crest(ship),
            acceleration_1=np.where(_solid(ship).gm > 0, self._acceleration(ship), np.nan),
            parametric_limit=limit,
            flare=self._flare(ship),
            roll_period=np.where(ship.gm > 0, self.roll_period or weather.roll_period(ship), np.nan),
            froude_number=_froude(ship),
        )

    def parametric_roll(self, ship: Condition) -> Criterion:
        """δGM/GM ≤ R_PR, by level 1, or else in all the waves but a weight of ``max_c1``."""
        limit, swing, flare = self._parametric_limit(ship), self._gm_swing(ship), self._flare_margin(ship)
        margin = np.minimum((ship.gm - swing / limit) / GM_SCALE, flare)
        ratio = np.where(flare >= 0, _ratio(swing, ship.gm), np.inf)
        if not np.all(margin >= AMPLE) and (waves := self._in_waves(ship, limit)) is not None:
            # C1 moves in steps. The wave that would take it over its limit has a margin of the same sign that does not.
            order = np.argsort(waves[0], axis=1)
            place = (np.cumsum(rolling.WAVE_WEIGHTS[order], axis=1) > self.max_c1).argmax(axis=1)
            rows = np.arange(len(order))
            in_wave, wave_ratio, wave_swing = (each[rows, order[rows, place]] for each in waves)
            in_wave = np.minimum(in_wave, AMPLE)
            swing = np.where(in_wave > margin, wave_swing, swing)
            margin, ratio = either(margin, in_wave), np.where(margin >= 0, ratio, np.minimum(ratio, wave_ratio))
        value = np.where((ship.gm > 0) & np.isfinite(ratio), ratio, np.nan)
        criterion = at_most("parametric_roll", value, limit, "", "parametric roll, δGM/GM", CLAUSE)
        return criterion.measured_by(np.minimum(margin, ship.gm / GM_SCALE), swing / limit**2 / GM_SCALE)

    def pure_loss(self, ship: Condition) -> Criterion:
        gm, flare = self._gm_on_crest(ship), self._flare_margin(ship)
        criterion = at_least("pure_loss", gm, self.pure_loss_gm, "m", "pure loss, GM on a crest", CLAUSE, GM_SCALE)
        # Tables need not reach the trough of a ship that is exempt.
        margin = np.minimum(np.where(np.isnan(gm), -1.0, criterion.margin), flare)
        criterion = replace(criterion, value=np.where(flare >= 0, gm, np.nan), margin=margin)
        return criterion.unless((self.pure_loss_froude - _froude(ship)) / FROUDE_SCALE)

    def acceleration(self, ship: Condition) -> Criterion:
        value, limit = self._acceleration(ship), self.max_acceleration
        criterion = at_most("acceleration", value, limit, "m/s²", "excessive acceleration", CLAUSE)
        # The acceleration grows without bound before it ceases to have a value, and this margin tends to −1.
        margin = np.nan_to_num((limit - value) / np.maximum(value, limit), nan=-1.0)
        tender = (self.acceleration_gm * ship.breadth - _solid(ship).gm) / GM_SCALE
        low = (self.acceleration_height * ship.breadth - self._bridge(ship)[1] + ship.draught) / LENGTH_SCALE
        return replace(criterion, margin=margin).unless(either(tender, low))

    def dead_ship(self, curve: LeverCurve, ship: Condition) -> Criterion:
        """The weather criterion. The value is b/a or, if the steady heel is too great, its limit over it."""
        heel, areas = weather_criteria(curve, ship, self.gust(curve, ship), CLAUSE, CLAUSE)
        heel = heel.measured_by(HEEL_WEIGHT * heel.margin, HEEL_WEIGHT * heel.margin_per_limit)
        value = np.where(heel.margin < 0, np.minimum(areas.value, _ratio(heel.limit, heel.value)), areas.value)
        per_limit = np.where(heel.margin < areas.margin, -heel.limit * heel.margin_per_limit, areas.margin_per_limit)
        criterion = at_least("dead_ship", value, 1.0, "", "dead ship, b/a", CLAUSE)
        return criterion.measured_by(np.minimum(heel.margin, areas.margin), per_limit)

    def surf_riding(self, ship: Condition) -> Criterion:
        label, limit = "surf-riding, Froude number", self.surf_riding_froude
        criterion = at_most("surf_riding", _froude(ship), limit, "", label, CLAUSE, FROUDE_SCALE)
        return criterion.unless((ship.length - self.surf_riding_length) / LENGTH_SCALE)

    def gust(self, curve: LeverCurve, ship: Condition) -> weather.Gust:
        steady = weather.wind_lever(ship, self.wind_pressure)
        roll = weather.roll_angle(ship, rolling.STEEPNESS(self._period(ship)))
        return weather.Gust.on(curve, ship, steady, 1.5 * steady, roll)

    def cautions(self, ship: Condition) -> list[str]:
        found = [
            "The limits of sgisc are recalled, not seen in the circular; each is a setting. A failure means "
            '"not shown to be safe at this level": the higher levels may yet pass her.'
        ]
        if ship.ask(rolling.WAVES) is None:
            found.append("Level 2 of parametric roll needs her sections, so only level 1 is tried.")
        if np.isnan(self._midship(ship)).any() and ship.bilge_keel_area and self.parametric_limit is None:
            found.append("Her midship coefficient is taken as under 0.94. Set rule_settings.sgisc.midship_coefficient.")
        if np.any(self._flare_margin(ship) < 0):
            found.append("Her topsides lean in, so level 1 of parametric roll and of pure loss cannot pass her.")
        if ship.ask(InService()).highest_place is None:
            text = f"No bridge is given, so sgisc takes one {self.bridge_height:g} breadths above the deck. Set bridge."
            found.append(text if _solid(ship).gm > self.acceleration_gm * ship.breadth else Routine(text))
        return found

    def _gm_swing(self, ship: Condition) -> Value:
        """δGM of level 1."""
        high = np.minimum(ship.depth, ship.draught + self.parametric_steepness * ship.length / 2)
        crest = ship.ask(LevelWaterplane.at(high, "parametric roll"))
        trough = self._trough(ship, self.parametric_steepness, "parametric roll")
        return (crest.inertia - trough.inertia) / (2 * _volume(ship))

    def _gm_on_crest(self, ship: Condition) -> Value:
        """GMmin."""
        applies = np.any(_froude(ship) > self.pure_loss_froude) and not self.low_weather_deck
        trough = self._trough(ship, self.pure_loss_steepness, "pure loss of stability" if applies else "")
        return ship.ask(InService()).kb + trough.inertia / _volume(ship) - ship.kg

    def _trough(self, ship: Condition, steepness: float, needed_for: str) -> Waterplane:
        room = np.maximum(ship.draught - self.lowest_trough * self._full_draught(ship), 0.0)
        return ship.ask(LevelWaterplane.at(ship.draught - np.minimum(room, steepness * ship.length / 2), needed_for))

    def _in_waves(self, ship: Condition, limit: Value) -> list[Array] | None:
        """By ship and wave: the margin; δGMi/GMi, which is 0 if she cannot reach the speed of resonance; and δGMi."""
        if (changes := ship.ask(rolling.WAVES)) is None:
            return None
        gm, limit, speed = (np.reshape(each, (-1, 1)) for each in (ship.gm, limit, KNOT * ship.speed))
        mean, swing = gm + changes.mean(axis=2), np.ptp(changes, axis=2) / 2
        tuning = self._period(ship) * np.sqrt(np.maximum(ship.gm, LEAST_GM))
        too_slow = (rolling.resonant_speeds(mean, tuning) - speed) / SPEED_SCALE
        # A wave in which she finds no balance counts against her.
        margin = np.nan_to_num(either((mean - swing / limit) / GM_SCALE, too_slow), nan=-1.0)
        ratio, swing = (np.where(too_slow >= 0, 0.0, each) for each in (_ratio(swing, mean), np.nan_to_num(swing)))
        return list(np.broadcast_arrays(margin, ratio, swing))

    def _acceleration(self, ship: Condition) -> Value:
        """Sideways at the bridge, with the solid KG."""
        ship, (x, z) = _solid(ship), self._bridge(ship)
        period, block = self._period(ship), _volume(ship) / (ship.length * ship.breadth * ship.draught)
        slope = np.abs(rolling.effective_wave_slope(ship.breadth, ship.draught, block, ship.kg, period))
        decrement = np.pi / 2 * self._parametric_limit(ship)
        roll = self.roll_factor * slope * rolling.STEEPNESS(period) / np.sqrt(decrement)
        factor = rolling.place_factor(x / ship.length) if self.place_factor is None else self.place_factor
        return np.asarray(roll * factor * (GRAVITY + (2 * np.pi / period) ** 2 * (z - (ship.kg + ship.draught) / 2)))

    def _flare(self, ship: Condition) -> Value:
        if self.flare is not None:
            return self.flare
        need = "the flare of her sides, unless rule_settings.sgisc.flare gives it"
        water, deck = (ship.ask(LevelWaterplane.at(each, need)) for each in (ship.draught, ship.depth))
        return np.asarray((deck.volume - water.volume) / np.maximum(water.area * (ship.depth - ship.draught), 1e-9))

    def _flare_margin(self, ship: Condition) -> Array:
        """1 for wall sides, which would else seem to be at their limit."""
        return np.asarray(
            np.arcsinh(np.sinh(1.0) * (1 + (np.maximum(self._flare(ship), 0) - self.min_flare) / ROUNDING))
        )

    def _parametric_limit(self, ship: Condition) -> Value:
        return self.parametric_limit or rolling.parametric_limit(ship, np.nan_to_num(self._midship(ship)))

    def _midship(self, ship: Condition) -> Value:
        if self.midship_coefficient is not None:
            return self.midship_coefficient
        draught = self._full_draught(ship)
        return ship.ask(LevelWaterplane.at(draught)).midship_area / (ship.breadth * draught)

    def _full_draught(self, ship: Condition) -> Value:
        return self.full_draught or ship.ask(InService()).full_draught

    def _bridge(self, ship: Condition) -> tuple[Value, Value]:
        assumed = self.bridge_x * ship.length, ship.depth + self.bridge_height * ship.breadth
        return ship.ask(InService()).highest_place or assumed

    def _period(self, ship: Condition) -> Value:
        return self.roll_period or weather.roll_period(replace(ship, km=ship.kg + np.maximum(ship.gm, LEAST_GM)))


def _ratio(part: Value, whole: Value) -> Array:
    """Infinite unless the whole is positive."""
    return np.where(whole > 0, part / np.where(whole > 0, whole, 1.0), np.inf)


def _solid(ship: Condition) -> Condition:
    return replace(ship, kg=ship.kg - ship.free_surface_correction, free_surface_correction=0.0)


def _volume(ship: Condition) -> Value:
    return ship.block_coefficient * ship.waterline_length * ship.breadth * ship.draught


def _froude(ship: Condition) -> Value:
    return np.asarray(KNOT * ship.speed / np.sqrt(GRAVITY * ship.length))
