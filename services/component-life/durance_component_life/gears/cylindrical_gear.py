"""The cylindrical-gear route: pitting and tooth breakage by ISO 6336, as competing modes of one life in hours."""

import math
from dataclasses import replace
from typing import get_args

import numpy as np

from durance_component_life.gears.cylindrical_member import LoadedGear, RatedGear
from durance_component_life.gears.cylindrical_pair import outside_method
from durance_component_life.gears.iso6336.flank import VELOCITY_RANGE
from durance_component_life.gears.iso6336.life import RATED_RELIABILITY, Spectrum, life_law
from durance_component_life.scatter.load_factor import PacedMode, paced_prediction
from durance_shared.core.duty import usage_on
from durance_shared.core.errors import InputError
from durance_shared.core.numerics import Array, Values, array, finite
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Notice, Steps
from durance_shared.parts.gears.cylindrical_gear import CylindricalGear, FailureMode, GearPair, GearRating, PinionRegime
from durance_shared.parts.lives import Prediction
from durance_shared.probability.distributions import AnyLifeLaw, Fixed, Weibull
from durance_shared.probability.laws import Law, WeibullLaw
from durance_shared.probability.tabulation import tabulate

_METHOD = Method(
    name="Pitting and tooth breakage of a cylindrical gear",
    source="ISO 6336:2006 with its 2008 corrigendum, parts 1 to 3 (method B) and 6; Bertsche's Weibull laws",
)
_NO_DAMAGE = Notice(
    code="no_fatigue_damage",
    message=(
        "No regime turns above the long-life limit of the flank or the root, so the method finds no damage. "
        "The limits hold for 99 % of gears: judge the margin by the least safeties in its calculation."
    ),
)
_REVERSED = Notice(
    code="reversed_flanks",
    message=(
        "Both flanks are loaded, which ISO 6336 does not rate here. All cycles are counted on one flank: that is safe "
        "for pitting, but not for the root. Lower `bending_limit`: IACS UR M56 takes 0.9 of it for occasional part "
        "load in reverse, and 0.7 for an idler."
    ),
)
_HOUR = 3600.0
# A mode that starts only where the other has left e⁻⁸⁰ of the gears changes no figure.
_LAST_HAZARD = 80.0


def _competing(modes: list[WeibullLaw]) -> tuple[AnyLifeLaw, Law | None]:
    """The life that ends with the first of the modes; and its exact law, if that life is a table."""
    first, *later = sorted(modes, key=lambda mode: float(mode.location))
    if not later or first.cumulative_hazard(later[0].location) > _LAST_HAZARD:
        scale = float(first.scale) / _HOUR
        return Weibull(shape=float(first.shape), scale=scale, location=float(first.location) / _HOUR, unit="h"), None
    second = later[0]
    law = tabulate(
        lambda time: first.cumulative_hazard(time) + second.cumulative_hazard(time),
        "h",
        typical=float(first.location + first.scale),
        rate=lambda time: first.hazard(time) + second.hazard(time),
        start=float(first.location),
        corners=[float(second.location)],
    )
    return law.table, law


def gear_life(pair: GearPair, pitting_life: float, breakage_life: float) -> tuple[AnyLifeLaw, Law | None]:
    """From the two rated lives, in seconds. Also the exact law, if the life is a table."""
    if min(pitting_life, breakage_life) == 0:
        return Fixed(unreliability=1.0), None
    rated = ((pitting_life, pair.pitting_scatter), (breakage_life, pair.breakage_scatter))
    modes = [life_law(life, law.shape, law.failure_free_share) for life, law in rated if life < math.inf]
    return _competing(modes) if modes else (Fixed(unreliability=0.0), None)


def _overload(name: str, spectrum: Spectrum) -> Notice:
    worst = int(spectrum.stress.argmax())
    message = (
        f"In regime {worst + 1} the {name} stress is {spectrum.stress[worst] / 1e6:.4g} MPa, above the "
        f"static limit of {spectrum.curve.static_stress / 1e6:.4g} MPa, so the gear fails at the start."
    )
    return Notice(code="static_overload", message=message)


def _load_warnings(regimes: list[PinionRegime], loaded: LoadedGear) -> list[Notice]:
    modes = {"contact": loaded.flank, "bending": loaded.root}
    warnings = [_overload(name, mode) for name, mode in modes.items() if mode.static_safety() < 1]
    if len({regime.reversed for regime in regimes if regime.torque.value > 0}) > 1:
        warnings.append(_REVERSED)
    working = loaded.velocity[(loaded.force > 0) & (loaded.flank.cycle_rate > 0)]
    outside = working[(working < VELOCITY_RANGE[0]) | (working > VELOCITY_RANGE[1])]
    if len(outside):
        warnings.append(outside_method(f"A pitch-line velocity of {outside[0]:.3g} m/s is outside 1 to 100 m/s"))
    return warnings


def _quantities(values: Array, unit: str) -> list[Quantity]:
    return [Quantity.from_si(value, unit) for value in values.tolist()]


def _mode_steps(name: str, spectrum: Spectrum) -> Steps:
    life = float(spectrum.rated_life())
    steps: Steps = {
        f"{name}_stresses": _quantities(spectrum.stress, "MPa"),
        f"{name}_knee_stresses": _quantities(np.broadcast_to(spectrum.curve.knee_stress, spectrum.stress.shape), "MPa"),
        f"{name}_static_safety": finite(spectrum.static_safety()),
        f"{name}_endurance_safety": finite(spectrum.endurance_safety()),
        f"{name}_rated_life": Quantity.from_si(life, "h") if life < math.inf else None,
    }
    if 0 < life < math.inf:
        steps[f"{name}_damage_shares"] = (spectrum.damage_rates() * life).tolist()
    return steps


def _steps(gear: RatedGear, loaded: LoadedGear) -> Steps:
    mesh = gear.mesh
    return {
        "centre_distance": Quantity.from_si(mesh.centre_distance, "mm"),
        "working_pressure_angle": Quantity.from_si(mesh.working_pressure_angle, "deg"),
        "contact_ratio": mesh.contact_ratio,
        "overlap_ratio": mesh.overlap_ratio,
        "tangential_forces": _quantities(loaded.force, "kN"),
        "velocities": _quantities(loaded.velocity, "m/s"),
        **gear.factors,
        "K_v": loaded.dynamic_factor.tolist(),
        "Z_v": loaded.velocity_factor.tolist(),
        "Z_W": loaded.work_hardening_factor.tolist(),
        **_mode_steps("contact", loaded.flank),
        **_mode_steps("bending", loaded.root),
    }


def _rating(loaded: LoadedGear, running_time: float | None) -> GearRating:
    def safety(spectrum: Spectrum) -> float | None:
        return None if running_time is None else finite(spectrum.safety(running_time))

    return GearRating(
        contact_stress=Quantity.from_si(loaded.flank.stress.max(), "MPa"),
        contact_safety=safety(loaded.flank),
        static_contact_safety=finite(loaded.flank.static_safety()),
        bending_stress=Quantity.from_si(loaded.root.stress.max(), "MPa"),
        bending_safety=safety(loaded.root),
        static_bending_safety=finite(loaded.root.static_safety()),
    )


def loaded_by(gear: RatedGear, regimes: list[PinionRegime], factor: Values = 1.0) -> LoadedGear:
    return gear.under(
        torque=factor * array([regime.torque.si for regime in regimes]),
        speed=array([regime.speed.si for regime in regimes]),
        share=array([regime.share for regime in regimes]),
    )


def _rated_life(model: CylindricalGear, loaded: LoadedGear, mode: FailureMode) -> Array:
    """In seconds; endless for a mode that is not asked for."""
    spectrum = loaded.flank if mode == "pitting" else loaded.root
    return spectrum.rated_life() if model.failure_mode in (None, mode) else array(math.inf)


def _paced(model: CylindricalGear, gear: RatedGear, mode: FailureMode) -> PacedMode:
    """The law for a rated life of one hour, and the rated life in hours at each factor."""
    scatter = model.pitting_scatter if mode == "pitting" else model.breakage_scatter
    law = life_law(1.0, scatter.shape, scatter.failure_free_share)
    own = Weibull(shape=float(law.shape), scale=float(law.scale), location=float(law.location), unit="h")
    return PacedMode(
        own, lambda factors: _rated_life(model, loaded_by(gear, model.regimes, factors[:, None]), mode) / _HOUR
    )


def predict(model: CylindricalGear) -> Prediction:
    gear = RatedGear(model, model.member)
    nominal = _at_stated_loads(model, gear)
    if model.uncertain_load is None:
        return nominal
    modes = [_paced(model, gear, mode) for mode in get_args(FailureMode) if model.failure_mode in (None, mode)]
    prediction = paced_prediction(nominal, model.uncertain_load, modes)
    return replace(prediction, highest_reliability=None if isinstance(prediction.life, Fixed) else RATED_RELIABILITY)


def _at_stated_loads(model: CylindricalGear, gear: RatedGear) -> Prediction:
    loaded = loaded_by(gear, model.regimes)
    if not np.isfinite(loaded.flank.stress + loaded.root.stress).all():
        raise InputError("/regimes", "The stresses are too large to compute. Check the units of torques and sizes.")
    rated_lives = (float(_rated_life(model, loaded, "pitting")), float(_rated_life(model, loaded, "breakage")))
    life, exact = gear_life(model, *rated_lives)
    warnings = gear.warnings() + _load_warnings(model.regimes, loaded)
    if min(loaded.flank.rated_life(), loaded.root.rated_life()) == math.inf:
        warnings.append(_NO_DAMAGE)
    running_time = usage_on(model.at[0], "operating_time", model.duty) if model.at else None
    rating = _rating(loaded, running_time)
    # A product keeps only the steps.
    safeties = {"contact_safety": rating.contact_safety, "bending_safety": rating.bending_safety} if model.at else {}
    return Prediction(
        life=life,
        method=_METHOD,
        steps={**_steps(gear, loaded), **safeties},
        warnings=warnings,
        exact=exact,
        highest_reliability=None if isinstance(life, Fixed) else RATED_RELIABILITY,
        extra={"rating": rating},
    )
