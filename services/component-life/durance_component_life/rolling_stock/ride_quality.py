"""The ride quality route: the mileage at which a car's ride index or wheel force first passes its limit."""

import math
from typing import Any, Literal

import numpy as np

from durance_component_life.rolling_stock.ride_criteria import Criteria
from durance_component_life.rolling_stock.ride_dynamics import RATES
from durance_component_life.rolling_stock.ride_fleet import Fleet, data_mileages, first_failures, sampled_life
from durance_component_life.rolling_stock.ride_index import RIDE_BAND
from durance_component_life.rolling_stock.ride_tolerances import tolerances
from durance_shared.core.duty import usage_on
from durance_shared.core.errors import InputError
from durance_shared.core.numerics import Array, finite, quiet
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Notice, Sampling
from durance_shared.parts.lives import Prediction
from durance_shared.parts.rolling_stock.ride_quality import RideAtMileage, RideQuality, TransferBand
from durance_shared.probability.laws import Law

_METHOD = Method(name="Ride quality of a two-bogie car", source="Savoskin 1975, eq. 14–15")
# With fewer failures than this, a share's standard error is over a third of it.
_FEWEST_FAILURES = 10
_BAND_CARS = 500
_BAND_POINTS = 120
_BOGIES: tuple[Literal["leading", "trailing"], ...] = ("leading", "trailing")


def _km(metres: float) -> Quantity:
    return Quantity.from_si(metres, "km")


def _check_target(model: RideQuality, cars: int, end: float) -> None:
    target = model.target
    if target and cars > 1 and cars * (1 - target.reliability) < _FEWEST_FAILURES - 1e-6:
        needed = round(_FEWEST_FAILURES / (1 - target.reliability))
        raise InputError("/samples", f"Too few cars to judge the target's reliability. Give at least {needed}.")
    if target and target.mileage and 0 < end < target.mileage.si:
        raise InputError("/target/mileage", f"The ageing data end at {_km(end)}. Extend them, or lower this mileage.")


def _standard_error(share: float, cars: int) -> float:
    return math.sqrt(share * (1 - share) / cars)


def _curve_point(law: Law, mileage: float, margins: Array, indices: Array) -> RideAtMileage:
    failed = float(law.cdf(mileage))
    return RideAtMileage(
        mileage=_km(mileage),
        reliability=1 - failed,
        unreliability=failed,
        standard_error=_standard_error(failed, len(margins)),
        outside_limits=float(np.mean(margins > 0)),
        median_ride_index=finite(float(np.median(indices))),
    )


def _bands(fleet: Fleet, criteria: Criteria, mileage: float) -> list[TransferBand]:
    frequencies = np.geomspace(*RIDE_BAND, _BAND_POINTS)
    gains = np.abs(criteria.dynamics(frequencies).body(Fleet(fleet.model, fleet.scores[:_BAND_CARS]).rates(mileage)))
    if not np.isfinite(gains.std(axis=1)).all():
        raise InputError("/car", "The response is too large to compute. Check the units of the masses and rates.")
    return [
        TransferBand(
            mileage=_km(mileage),
            bogie=bogie,
            frequencies_hz=frequencies.tolist(),
            mean=mean.tolist(),
            lower=np.maximum(mean - 3 * std, 0).tolist(),
            upper=(mean + 3 * std).tolist(),
        )
        for bogie, mean, std in zip(_BOGIES, gains.mean(axis=1), gains.std(axis=1), strict=True)
    ]


def _service_interval(law: Law, reliability: float, end: float, warnings: list[Notice]) -> Quantity | None:
    mileage = float(law.inverse_hazard(-math.log(reliability)))
    if 0 < mileage < math.inf:
        return _km(min(mileage, end))
    reason = "new cars already miss the target" if mileage <= 0 else "no damper ages, and new cars meet the target"
    warnings.append(Notice(code="no_service_interval", message=f"`service_interval` is null: {reason}."))
    return None


def _sample_warnings(margins: Array, failures: Array, end: float) -> list[Notice]:
    warnings = []
    if len(failures) > 1 and failures.min() > 0:
        message = (
            f"No sampled car fails when new. Until one does, unreliability is given as half a car, "
            f"{0.5 / len(failures):.2g}, which may be far too high. More `samples` would show a smaller one."
        )
        warnings.append(Notice(code="unreliability_at_sampling_floor", message=message))
    if end and (left := float(np.mean(np.isinf(failures)))):
        message = (
            f"The ageing data end at {_km(end)}, with {left:.1%} of the cars still inside the limits. They are counted "
            "as failing there, so a life or service interval of that length, and the mean life, are lower bounds."
        )
        warnings.append(Notice(code="life_ends_with_ageing_data", message=message))
    if undamped := int(np.isposinf(margins).any(axis=1).sum()):
        message = f"{undamped} cars have so little damping that their response does not converge. They count as failed."
        warnings.append(Notice(code="undamped_cars", message=message))
    return warnings


def _sampling(model: RideQuality, law: Law, end: float) -> Sampling:
    """At the first `at`, or else at the end of the data."""
    mileage = usage_on(model.at[0], "distance", model.duty) if model.at and end else end
    error = _standard_error(float(law.cdf(mileage)), model.samples)
    return Sampling(standard_error=error, samples=model.samples, seed=model.seed)


@quiet
def predict(model: RideQuality) -> Prediction:
    known = data_mileages(model)
    cars = model.cars()
    criteria = Criteria(model)
    end = float(known[-1])
    _check_target(model, cars, end)
    equal = np.linspace(0, end, model.mileage_steps + 1)
    mileages = np.union1d(known, equal[~np.isclose(equal[:, None], known, rtol=1e-9).any(axis=1)])
    criteria.check_size(cars * len(mileages))
    steps = criteria.steps(Fleet(model, np.zeros((1, RATES))).rates(0.0)[0])
    fleet = Fleet.draw(model, cars)
    margins, indices = np.stack([criteria.margins(fleet.rates(mileage)) for mileage in mileages], axis=-1)
    failures = first_failures(mileages, margins)
    life = sampled_life(failures, mileages)
    law = life.law()
    target = model.target
    warnings = criteria.warnings + _sample_warnings(margins, failures, end)
    extra: dict[str, Any] = {
        "curve": [_curve_point(law, *column) for column in zip(mileages, margins.T, indices.T, strict=True)],
        "transfer_bands": [band for mileage in sorted({0.0, end}) for band in _bands(fleet, criteria, mileage)],
        "service_interval": _service_interval(law, target.reliability, end, warnings) if target else None,
        "tolerances": tolerances(fleet, criteria, target, warnings) if target and target.mileage else None,
    }
    if cars == 1:
        return Prediction(life, _METHOD, steps, warnings, extra=extra)
    highest = 1 - _FEWEST_FAILURES / cars
    sampling = _sampling(model, law, end)
    return Prediction(life, _METHOD, steps, warnings, highest_reliability=highest, sampling=sampling, extra=extra)
