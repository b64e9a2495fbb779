"""The life to a wear limit L: the risk at usage t is Φ(z), with z = (Q̄ + h̄t − L)/σ(t)."""

import math

from durance_shared.distributions import Normal
from durance_shared.errors import InputError
from durance_shared.laws import NormalLaw
from durance_shared.lives import Prediction
from durance_shared.numerics import Array
from durance_shared.quantities import Quantity
from durance_shared.results import Notice, Steps
from durance_shared.schemas.wear.linear import WearLife
from durance_shared.tabulation import tabulate
from durance_wear.process import METHOD, LinearWear

_STANDARD = NormalLaw(0.0, 1.0)


def predict(model: WearLife) -> Prediction:
    wear = LinearWear.of(model.process)
    margin, unit, warnings = model.limit.si - wear.initial, wear.usage_unit, wear.range_warnings(model.limit.si)
    if margin <= 0:
        raise InputError("/limit", "The limit must be above the mean initial wear. Check both units.")
    median = Quantity.from_si(margin / wear.rate, unit)
    steps: Steps = {"wear_allowance": Quantity.from_si(margin, wear.wear_unit), "median_life": median}
    if wear.rate_std == 0:
        life = Normal(mean=median.value, std=median.value * wear.initial_std / margin, unit=unit)
        return Prediction(life, METHOD, steps, warnings)

    # dz/dt = (early + late·t)/σ³, so the risk rises throughout only if neither term is negative.
    covariance = wear.correlation * wear.initial_std * wear.rate_std
    early = wear.rate * wear.initial_std**2 + margin * covariance
    late = margin * wear.rate_std**2 + wear.rate * covariance
    if early < 0 or late <= 0:
        detail = "With this negative correlation the risk falls as usage grows, which is no life law. Weaken it."
        raise InputError("/process/correlation", detail)

    def score(usage: Array) -> Array:
        return (wear.rate * usage - margin) / wear.std(usage)

    def rate(usage: Array) -> Array:
        return _STANDARD.hazard(score(usage)) * (early + late * usage) / wear.std(usage) ** 3

    floor = float(_STANDARD.cumulative_hazard(-margin / wear.initial_std)) if wear.initial_std else 0.0
    ceiling = float(_STANDARD.cumulative_hazard(wear.rate / wear.rate_std))
    if ceiling < -math.log(0.001):
        message = f"The normal law gives a share of {math.exp(-ceiling):.2g} a negative rate; these never wear out."
        warnings.append(Notice(code="negative_wear_rate", message=message))
    law = tabulate(
        lambda usage: _STANDARD.cumulative_hazard(score(usage)),
        unit,
        median.si,
        rate=rate,
        floor=floor,
        ceiling=ceiling if ceiling < 700 else math.inf,
    )
    return Prediction(law.table, METHOD, steps, warnings, exact=law)
