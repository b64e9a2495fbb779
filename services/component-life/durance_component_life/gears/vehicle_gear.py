"""The vehicle gear route: from a request to a lognormal life in km, by GOST 27.301-83."""

import math
from dataclasses import dataclass

from durance_component_life.gears import gear_fatigue as fatigue
from durance_component_life.loads.mileage import mileage_factor, peak_warnings, share_above
from durance_component_life.scatter.shared_scatter import lognormal_scatter
from durance_shared.core.errors import InputError, within
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Notice, Steps
from durance_shared.parts.gears.vehicle_gear import Gear, GearRegime, Tooth
from durance_shared.parts.lives import Prediction
from durance_shared.probability.distributions import Fixed, Lognormal

_SOURCE = "GOST 27.301-83, appendix 2, section 4"
_LOAD_SCATTER = {"bending": (0.15, 0.25), "contact": (0.075, 0.125)}  # Clause 4.3.3.
# As Π this is a Hertz stress of 2750 MPa, so a higher limit is most likely a Hertz stress in the wrong field.
_SUSPECT_LOAD_PARAMETER = 100e6
_LONGEST_LG = 100
_NO_DAMAGE = Notice(
    code="no_fatigue_damage",
    message=(
        "No regime has cycles above the cut-off, so the method finds no damage and `design_life` is null. "
        "It does not allow for scatter carrying a stress across the cut-off."
    ),
)


@dataclass(frozen=True)
class _FatigueCurve:
    """A fatigue curve in bending stress or in Π."""

    limit: float
    exponent: float
    sigma_lg: float


def _checked(stress: float, pointer: str) -> float:
    if not 0 < stress < math.inf:
        raise InputError(pointer, "This gives a stress too large or too small to compute with. Check the units.")
    return stress


def _curve(gear: Gear) -> _FatigueCurve:
    if gear.hertz_endurance_limit and gear.hertz_exponent and gear.hertz_endurance_cv:
        limit = _checked(fatigue.load_parameter(gear.hertz_endurance_limit.si), "/hertz_endurance_limit")
        scatter = fatigue.capacity_sigma_lg(gear.hertz_exponent, gear.hertz_endurance_cv)
        return _FatigueCurve(limit, gear.hertz_exponent / 2, scatter)
    assert gear.endurance_limit
    assert gear.exponent
    assert gear.endurance_cv
    limit = _checked(gear.endurance_limit.si * (gear.reversed_load_factor or 1.0), "/endurance_limit")
    return _FatigueCurve(limit, gear.exponent, fatigue.capacity_sigma_lg(gear.exponent, gear.endurance_cv))


def _stress(regime: GearRegime, tooth: Tooth | None) -> float:
    if given := regime.stress or regime.load_parameter:
        return given.si
    if regime.hertz_stress:
        return fatigue.load_parameter(regime.hertz_stress.si)
    assert tooth
    assert regime.tangential_force
    assert regime.dynamic_factor
    size = tooth.module or tooth.pitch_diameter
    assert size
    factors = [
        tooth.form_factor,
        tooth.overlap_factor,
        tooth.load_sharing_factor,
        tooth.face_load_factor,
        regime.dynamic_factor,
        tooth.friction_factor,
        tooth.size_factor,
    ]
    return fatigue.tooth_stress(regime.tangential_force.si, tooth.face_width.si, size.si, factors)


def _mileage_factor(
    regime: GearRegime, index: int, stress: float, curve: _FatigueCurve, warnings: list[Notice]
) -> float:
    if regime.load_spectrum is None:
        assert regime.mileage_factor is not None
        return regime.mileage_factor
    load = regime.load_spectrum.tractive_force.law()
    peak = regime.load_spectrum.peak_tractive_force
    with within(f"/regimes/{index}/load_spectrum"):
        above = share_above(load, peak, "/peak_tractive_force")
        if stress < fatigue.CUT_OFF * curve.limit:
            return 0.0
        factor = mileage_factor(load, peak * (fatigue.CUT_OFF * curve.limit / stress), peak, curve.exponent)
    warnings += peak_warnings(factor, above, f"regime {index + 1}")
    return factor


def _range_warnings(gear: Gear, curve: _FatigueCurve) -> list[Notice]:
    warnings = []
    low, high = _LOAD_SCATTER[gear.limit_state]
    if not low <= gear.load_sigma_lg <= high:
        message = f"`load_sigma_lg` is outside {low} to {high}, the standard's range for {gear.limit_state}."
        warnings.append(Notice(code="load_scatter_outside_range", message=message))
    if gear.limit_state == "contact" and gear.endurance_limit and curve.limit > _SUSPECT_LOAD_PARAMETER:
        message = (
            f"`endurance_limit` is read as the load parameter Π, a Hertz stress of "
            f"{fatigue.hertz_stress(curve.limit) / 1e6:.0f} MPa. For a Hertz stress, use `hertz_endurance_limit`."
        )
        warnings.append(Notice(code="load_parameter_implausible", message=message))
    return warnings


def _in_mpa(stresses: list[float]) -> list[Quantity]:
    return [Quantity.from_si(stress, "MPa") for stress in stresses]


def _stress_steps(gear: Gear, curve: _FatigueCurve, stresses: list[float], mileage_factors: list[float]) -> Steps:
    steps: Steps = {
        "design_endurance_limit": Quantity.from_si(curve.limit, "MPa"),
        "cut_off": Quantity.from_si(fatigue.CUT_OFF * curve.limit, "MPa"),
        "stresses" if gear.limit_state == "bending" else "load_parameters": _in_mpa(stresses),
        "mileage_factors": mileage_factors,
    }
    if gear.limit_state == "contact":
        steps["hertz_endurance_limit"] = Quantity.from_si(fatigue.hertz_stress(curve.limit), "MPa")
        steps["hertz_stresses"] = _in_mpa([fatigue.hertz_stress(stress) for stress in stresses])
    return steps


def predict(gear: Gear) -> Prediction:
    method = Method(name=f"Gear tooth {gear.limit_state} fatigue", source=_SOURCE)
    curve = _curve(gear)
    warnings = _range_warnings(gear, curve)
    stresses = []
    mileage_factors = []
    ln_damages = []
    for index, regime in enumerate(gear.regimes):
        stress = _checked(_stress(regime, gear.tooth), f"/regimes/{index}/{regime.load_field}")
        factor = _mileage_factor(regime, index, stress, curve, warnings)
        cycles = regime.distance_share * regime.cycles_per_km * factor
        stresses.append(stress)
        mileage_factors.append(factor)
        ln_damages.append(fatigue.ln_damage_per_km(stress, curve.limit, curve.exponent, gear.base_cycles, cycles))
    steps = _stress_steps(gear, curve, stresses, mileage_factors)
    if max(ln_damages) == -math.inf:
        steps |= {"design_life": None, "design_life_reliability": None}
        return Prediction(Fixed(unreliability=0.0), method, steps, [*warnings, _NO_DAMAGE])

    design_lg, damage_shares = fatigue.design_life(ln_damages)
    margin = fatigue.median_margin_lg(curve.sigma_lg, gear.endurance_survival, gear.load_sigma_lg, gear.load_quantile)
    sigma_lg = math.hypot(curve.sigma_lg, gear.load_sigma_lg)
    mean_lg = design_lg + margin
    if max(abs(design_lg), abs(mean_lg)) > _LONGEST_LG:
        raise InputError("/regimes", "The life is too long or too short to compute. Check the stresses and the limit.")
    reliability, unreliability = fatigue.design_life_reliability(margin, sigma_lg)
    steps |= {
        "damage_shares": damage_shares,
        "design_life": Quantity(value=10**design_lg, unit="km"),
        "design_life_reliability": reliability,
        "design_life_unreliability": unreliability,
        "capacity_sigma_lg": curve.sigma_lg,
        "mean_lg_life_km": mean_lg,
        "sigma_lg": sigma_lg,
    }
    life = Lognormal(median=10**mean_lg, sigma_lg=sigma_lg, unit="km")
    scatter = lognormal_scatter(gear, 10**mean_lg, curve.sigma_lg, gear.load_sigma_lg)
    return Prediction(life, method, steps, warnings, scatter=scatter)
