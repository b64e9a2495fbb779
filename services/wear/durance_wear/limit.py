"""The wear limit Q̄ + h̄T + x·σ(T), where x is the normal quantile of the risk."""

from scipy.special import ndtri

from durance_shared.duty import usage_ratio
from durance_shared.errors import InputError
from durance_shared.quantities import Quantity, axis_of
from durance_shared.schemas.wear.linear import WearLimit, WearLimitRequest
from durance_wear.process import METHOD, LinearWear

_TABLE_A1 = {0.00001: 4.0, 0.0001: 3.71, 0.001: 3.12, 0.01: 2.33, 0.05: 1.64, 0.1: 1.28, 0.2: 0.84}


def calculate(request: WearLimitRequest) -> WearLimit:
    wear = LinearWear.of(request.process)
    usage = request.at.si * usage_ratio(request.at.axis, axis_of(wear.usage_unit), request.duty)
    quantile = -float(ndtri(request.risk)) if request.quantile == "exact" else _TABLE_A1.get(request.risk)
    if quantile is None:
        raise InputError("/risk", f"Table А.1 has only the risks {list(_TABLE_A1)}. Use one, or the `exact` quantile.")
    mean, std = wear.initial + wear.rate * usage, float(wear.std(usage))
    limit, unit = mean + quantile * std, wear.wear_unit
    if limit < 0:
        raise InputError("/risk", "At this risk the limit is negative. `risk` is the chance of failure: lower it.")
    return WearLimit(
        method=METHOD,
        steps={"mean_wear": Quantity.from_si(mean, unit), "std": Quantity.from_si(std, unit), "quantile": quantile},
        warnings=wear.range_warnings(limit),
        limit=Quantity.from_si(limit, unit),
    )
