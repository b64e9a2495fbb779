"""The rolling bearing route: from a request to a life in hours by ISO 281, and a static safety by ISO 76."""

import math

from durance_component_life.bearings import bearing_warnings, iso281
from durance_component_life.bearings.bearing_regimes import Film, Loads, film_in, loads_in
from durance_component_life.fatigue.rating_life import HIGHEST_RELIABILITY, life_law
from durance_component_life.scatter.load_factor import PacedMode, paced_prediction
from durance_component_life.scatter.shared_scatter import batch_scatter
from durance_shared.core.errors import InputError
from durance_shared.core.numerics import array
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Steps
from durance_shared.parts.bearings.rolling_bearing import LIFE_EXPONENT, BearingRegime, RollingBearing
from durance_shared.parts.lives import Prediction
from durance_shared.probability.distributions import Fixed, Weibull

_METHOD = Method(name="Rating life of a rolling bearing", source="ISO 281, basic and modified rating life")
_A1 = life_law(1.0)


def _static_safety(model: RollingBearing, loads: list[Loads]) -> float | None:
    """s₀ = C₀/P₀."""
    peak = max(load.static for load in loads)
    return model.static_rating.si / peak if model.static_rating and peak else None


def _regime_steps(model: RollingBearing, loads: list[Loads], films: list[Film], static_safety: float | None) -> Steps:
    steps: Steps = {}
    if model.design or model.load_factors:
        steps["equivalent_loads"] = [Quantity.from_si(load.dynamic, "kN") for load in loads]
    if induced := model.induced_thrust_factor:
        steps["induced_axial_factor"] = induced
    if films:
        steps["viscosities"] = [Quantity.from_si(film.viscosity, "mm2/s") for film in films]
        steps["viscosity_ratios"] = [film.viscosity_ratio for film in films]
        steps["life_modification_factors"] = [film.life_factor for film in films]
    if static_safety is not None:
        steps["static_safety"] = static_safety
    return steps


def _at_stated_loads(model: RollingBearing) -> Prediction:
    loads = [loads_in(model, regime) for regime in model.regimes]
    dynamic_loads = [load.dynamic for load in loads]
    warnings = bearing_warnings.load_warnings(model, loads)
    static_safety = _static_safety(model, loads)
    if static_safety is not None:
        warnings += bearing_warnings.static_warnings(model, static_safety)
    films = []
    life_factors = [model.life_modification_factor or 1.0] * len(loads)
    if model.lubrication:
        films = [film_in(model, regime, load) for regime, load in zip(model.regimes, dynamic_loads, strict=True)]
        life_factors = [film.life_factor for film in films]
        warnings += bearing_warnings.film_warnings(model, loads, films)
    steps = _regime_steps(model, loads, films, static_safety)
    extra = {"static_safety": static_safety}

    exponent = LIFE_EXPONENT[model.kind]
    rating = model.dynamic_rating.si
    total_share = sum(regime.share for regime in model.regimes)
    speeds = [regime.share / total_share * regime.speed.si for regime in model.regimes]
    basic = iso281.basic_rating_life(rating, exponent, dynamic_loads, speeds)
    if basic == math.inf:
        if not model.static_rating:
            detail = "No regime turns under load, so there is no fatigue life. Give a load and a speed."
            raise InputError("/regimes", detail)
        warnings.append(bearing_warnings.NO_DAMAGE)
        return Prediction(Fixed(unreliability=0.0), _METHOD, steps, warnings, extra=extra)

    hours = iso281.modified_rating_life(rating, exponent, dynamic_loads, speeds, life_factors) / 3600
    mean_speed = sum(speeds)
    return Prediction(
        life=life_law(hours, "h"),
        method=_METHOD,
        steps={
            "equivalent_load": Quantity.from_si(iso281.load_for_life(rating, exponent, basic * mean_speed), "kN"),
            "mean_speed": Quantity.from_si(mean_speed, "rpm"),
            "basic_rating_life": Quantity(value=basic / 3600, unit="h"),
            "modified_rating_life": Quantity(value=hours, unit="h"),
            **steps,
        },
        warnings=warnings,
        highest_reliability=HIGHEST_RELIABILITY,
        scatter=batch_scatter(model.shared_batch, hours, "h", _A1),
        extra=extra,
    )


def _scaled(regime: BearingRegime, factor: float) -> BearingRegime:
    loads = {name: getattr(regime, name) for name in ("load", "radial_load", "axial_load")}
    return regime.model_copy(
        update={name: Quantity.from_si(factor * load.si, "N") for name, load in loads.items() if load}
    )


def predict(model: RollingBearing) -> Prediction:
    nominal = _at_stated_loads(model)
    stated = nominal.life
    if model.uncertain_load is None or not isinstance(stated, Weibull):
        return nominal

    def relative_life(factor: float) -> float:
        regimes = [_scaled(regime, factor) for regime in model.regimes]
        life = _at_stated_loads(model.model_copy(update={"regimes": regimes})).life
        return life.scale / stated.scale if isinstance(life, Weibull) else math.inf

    mode = PacedMode(stated, lambda factors: array([relative_life(factor) for factor in factors.tolist()]))
    return paced_prediction(nominal, model.uncertain_load, [mode])
