"""Where a rolling bearing leaves the range of ISO 281, or the guide values of ISO 76. Regimes count from 0."""

from durance_component_life.bearings import equivalent_loads, oil_film
from durance_component_life.bearings.bearing_regimes import Film, Loads, relative_thrust
from durance_shared.core.results import Notice
from durance_shared.parts.bearings.rolling_bearing import BearingRegime, RollingBearing

NO_DAMAGE = Notice(
    code="no_fatigue_damage", message="No regime turns under load, so only the static safety says anything."
)
_ABOVE_RATING = Notice(
    code="load_above_rating",
    message="A load is above the dynamic rating. A rating life does not cover static overload: check that apart.",
)


def _outside_method(finding: str) -> Notice:
    return Notice(code="outside_bearing_method", message=finding)


def _works(regime: BearingRegime, load: Loads) -> bool:
    return regime.share > 0 and regime.speed.value > 0 and load.dynamic > 0


def load_warnings(model: RollingBearing, loads: list[Loads]) -> list[Notice]:
    warnings = []
    rating = model.dynamic_rating.si
    highest = 0.5 * rating
    if model.kind == "ball" and model.design != "thrust" and model.static_rating:
        highest = min(highest, model.static_rating.si)
    heavy = [index for index, load in enumerate(loads) if load.dynamic > highest and _works(model.regimes[index], load)]
    if max(load.dynamic for load in loads) > rating:
        warnings.append(_ABOVE_RATING)
    elif heavy:
        bound = "half the dynamic rating" if highest == 0.5 * rating else "the static rating"
        warnings.append(_outside_method(f"In regime {heavy[0] + 1} the load is above {bound}, where ISO 281 ends."))
    if model.design == "deep_groove":
        thrust = relative_thrust(model, max(regime.axial for regime in model.regimes)) or 0
        if thrust > equivalent_loads.HIGHEST_RELATIVE_THRUST:
            message = f"The thrust gives f₀·Fa/C₀ = {thrust:.3g}, beyond the table of X and Y, whose last row is used."
            warnings.append(_outside_method(message))
    for index, regime in enumerate(model.regimes):
        if regime.x is not None and regime.x * regime.radial + (regime.y or 0) * regime.axial < regime.radial:
            message = f"In regime {index + 1}, `x` and `y` give less than the radial load, so the radial load is used."
            warnings.append(Notice(code="equivalent_load_raised", message=message))
            break
    return warnings


def static_warnings(model: RollingBearing, safety: float) -> list[Notice]:
    duty = model.static_duty or "normal"
    least = equivalent_loads.LEAST_STATIC_SAFETY[model.kind][duty]
    if safety >= least:
        return []
    message = (
        f"At the peak load the static safety is {safety:.3g}, under the {least:g} that ISO 76 advises for a "
        f"{model.kind} bearing whose `static_duty` is `{duty}`. The raceways may dent, which the life does not count."
    )
    return [Notice(code="low_static_safety", message=message)]


def film_warnings(model: RollingBearing, loads: list[Loads], films: list[Film]) -> list[Notice]:
    warnings = []
    working = [film for film, regime, load in zip(films, model.regimes, loads, strict=True) if _works(regime, load)]
    lowest = min((film.viscosity_ratio for film in working), default=1)
    if lowest < oil_film.LOWEST_VISCOSITY_RATIO:
        message = f"The viscosity ratio falls to {lowest:.2g}. ISO 281 ends at 0.1, so a_ISO is taken there, as 0.1."
        warnings.append(_outside_method(message))
    if model.lubrication and (at_100 := model.lubrication.viscosity_100):
        thinnest = min([at_100.si, *(film.viscosity for film in working)])
        if thinnest < oil_film.LOWEST_WALTHER_VISCOSITY:
            warnings.append(_outside_method("The oil thins to under 2 mm2/s, where Walther's line ends."))
    return warnings
