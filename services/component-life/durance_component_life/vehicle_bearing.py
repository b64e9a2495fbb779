"""GOST 27.301 appendix 2 §3: life in km is a lognormal capacity over a lognormal demand per km."""

from math import hypot, log10

from durance_shared.distributions import Lognormal
from durance_shared.lives import Prediction
from durance_shared.results import Method
from durance_shared.schemas.component_life.bearings import LIFE_EXPONENT, VehicleBearing

_METHOD = Method(name="Vehicle bearing, lognormal form", source="GOST 27.301-83, appendix 2 §3")
# Table 2: rolling elements up to one inch, and above it.
_CAPACITY_SIGMA = {"ball": (0.38, 0.44), "roller": (0.32, 0.37)}
_INCH = 0.0254 * (1 + 1e-12)
# Table 3.
_DEMAND_SIGMA = {"car": 0.075, "truck": 0.1, "dump_truck": 0.125}


def predict(model: VehicleBearing) -> Prediction:
    exponent, demand_sigma = LIFE_EXPONENT[model.kind], _DEMAND_SIGMA[model.vehicle_class]
    capacity_sigma = _CAPACITY_SIGMA[model.kind][model.element_diameter.si > _INCH]
    capacity = exponent * log10(1.7 * model.dynamic_rating.si) + 6
    demand = exponent * log10(model.load.si) + log10(model.revolutions_per_km * model.mileage_factor) - demand_sigma
    return Prediction(
        life=Lognormal(median=10 ** (capacity - demand), sigma_lg=hypot(capacity_sigma, demand_sigma), unit="km"),
        method=_METHOD,
        steps={
            "capacity_mean_lg": capacity,
            "capacity_sigma_lg": capacity_sigma,
            "demand_mean_lg": demand,
            "demand_sigma_lg": demand_sigma,
        },
    )
