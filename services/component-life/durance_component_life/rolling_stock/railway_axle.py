"""The railway axle route: from a request to a life in calendar years."""

import math

from durance_component_life.loads.shaft_statics import section_modulus
from durance_component_life.rolling_stock.axle_fatigue import (
    SPECTRUM_BOUNDS,
    SectionLife,
    amplitude_spectrum,
    ln_daily_cycles,
    ln_daily_damage,
    series_law,
)
from durance_component_life.rolling_stock.axle_loads import SeatMoments, coefficients_of, seat_moments
from durance_shared.core.errors import InputError, within
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Notice, Steps
from durance_shared.parts.lives import Prediction
from durance_shared.parts.rolling_stock.railway_axle import AxleSection, AxleSectionResult, RailwayAxle
from durance_shared.probability.distributions import Fixed

_METHOD = Method(name="Railway axle fatigue", source="GOST 27.301-83, appendix 2, section 5")
_LONGEST_LN = 230.0
_SHARED_MOMENTS = Notice(
    code="wheel_seat_moments",
    message=(
        "Every section with a `diameter` was given the wheel seat's moments, the only ones in the standard. "
        "For a section elsewhere on the axle, give `static_stress` and `design_stress`."
    ),
)


def _stresses(section: AxleSection, moments: SeatMoments | None, bound: float, steps: Steps) -> tuple[float, float]:
    """The static and design amplitudes. Adds to `steps`."""
    if section.static_stress and section.design_stress:
        pointer = "/design_stress"
        static = section.static_stress.si
        design = section.design_stress.si
    else:
        assert section.diameter
        assert moments
        pointer = "/diameter"
        if not 1e-33 < section.diameter.si < 1e33:
            raise InputError(pointer, "This diameter is too large or too small to compute with. Check its unit.")
        modulus = section_modulus(section.diameter.si)
        static = moments.static / modulus
        design = moments.design / modulus
        steps["static_moment"] = Quantity.from_si(moments.static, "N*m")
        steps["design_moment"] = Quantity.from_si(moments.design, "N*m")
        steps["section_modulus"] = Quantity.from_si(modulus, "m3")
    highest = math.exp(bound**2 / 2)
    if not (static > 0 and 1 < design / static < highest):
        detail = f"The design stress includes the static stress: it must be above it, and under {highest:.0f} times it."
        raise InputError(pointer, detail)
    steps["static_stress"] = Quantity.from_si(static, "MPa")
    steps["design_stress"] = Quantity.from_si(design, "MPa")
    return static, design


def _section(axle: RailwayAxle, section: AxleSection, moments: SeatMoments | None) -> tuple[SectionLife | None, Steps]:
    """The life is None if the section takes no damage."""
    steps: Steps = {}
    bound = SPECTRUM_BOUNDS[axle.service]
    exponent = axle.exponent
    limit = section.endurance_limit.si
    static, design = _stresses(section, moments, bound, steps)
    spectrum = amplitude_spectrum(static, design, limit, exponent, bound)
    if not limit / static < 1e100:
        raise InputError("/endurance_limit", "The limit is out of all proportion to the stresses. Check the units.")
    steps |= {
        "alpha_max": design / static,
        "alpha_min": limit / (2 * static),
        "amplitude_sigma_ln": spectrum.sigma_ln,
        "t_max": spectrum.t_max,
        "t_min": spectrum.t_min,
    }
    if spectrum.ln_moment == -math.inf:
        return None, steps | {"lg_c": None, "life_at_mean_limit": None}
    ln_cycles = ln_daily_cycles(
        axle.daily_run.si, axle.wheel_diameter.si, axle.empty_run_factor, axle.damaging_cycle_share
    )
    ln_damage = ln_daily_damage(
        ln_cycles, spectrum.ln_moment, static, limit, axle.safety_factor, exponent, axle.base_cycles
    )
    if abs(ln_damage) > _LONGEST_LN:
        raise InputError("/endurance_limit", "The life is too long or too short to compute. Check the stresses.")
    steps["lg_c"] = (ln_damage + math.log(365) + exponent * math.log(limit / 1e6)) / math.log(10)
    steps["life_at_mean_limit"] = Quantity.from_si(math.exp(-ln_damage), "year")
    return SectionLife(-ln_damage, exponent, section.endurance_cv), steps


def predict(axle: RailwayAxle) -> Prediction:
    moments = None
    if axle.wagon:
        with within("/wagon"):
            moments = seat_moments(axle.wagon, coefficients_of(axle.wagon, axle.service), axle.wheel_diameter.si / 2)
    steps: Steps = {"t0": SPECTRUM_BOUNDS[axle.service], **(moments.steps if moments else {})}
    warnings = [_SHARED_MOMENTS] if sum(section.diameter is not None for section in axle.sections) > 1 else []
    lives = []
    sections = []
    for index, section in enumerate(axle.sections):
        with within(f"/sections/{index}"):
            life, section_steps = _section(axle, section, moments)
        sections.append(AxleSectionResult(name=section.name, steps=section_steps))
        if life:
            lives.append(life)
        else:
            message = (
                f"In section {index + 1} the design stress is under 0.35 of the endurance limit, so the method finds "
                "no damage, whatever the `safety_factor`, and the section's `lg_c` and `life_at_mean_limit` are null."
            )
            warnings.append(Notice(code="no_fatigue_damage", message=message))
    extra = {"sections": sections}
    if not lives:
        return Prediction(Fixed(unreliability=0.0), _METHOD, steps, warnings, extra=extra)
    law = series_law(lives)
    return Prediction(law.table, _METHOD, steps, warnings, exact=law, extra=extra)
