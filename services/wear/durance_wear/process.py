"""The five linear processes of GOST 30479 appendix А: wear Q + h·t, with Q and h jointly normal."""

from dataclasses import dataclass

import numpy as np

from durance_shared.errors import InputError
from durance_shared.laws import ConstantLaw, NormalLaw
from durance_shared.numerics import Array, Values, array
from durance_shared.results import Method, Notice
from durance_shared.schemas.wear.linear import WearProcess

METHOD = Method(name="Linear wear process", source="GOST 30479-97, appendix А")


@dataclass(frozen=True)
class LinearWear:
    initial: float
    initial_std: float
    rate: float
    rate_std: float
    correlation: float
    wear_unit: str
    usage_unit: str

    @classmethod
    def of(cls, process: WearProcess) -> "LinearWear":
        initial, rate = process.initial.law(), process.rate.law()
        for name, law in (("initial", initial), ("rate", rate)):
            if not isinstance(law, NormalLaw | ConstantLaw):
                raise InputError(f"/process/{name}", "Give a plain quantity, or a normal law with no bounds.")
        if process.correlation and not (initial.std() and rate.std()):
            raise InputError("/process/correlation", "A correlation needs both `initial` and `rate` to be random.")
        wear, _, usage = (part.strip() for part in (process.rate.unit or "").rpartition("/"))
        return cls(initial.mean(), initial.std(), rate.mean(), rate.std(), process.correlation, wear, usage)

    def std(self, usage: Values) -> Array:
        """√(σ_Q² + σ_h²t² + 2ρσ_Qσ_h·t), written so that it cannot cancel."""
        spread = self.rate_std * array(usage)
        return array(np.hypot(self.initial_std + self.correlation * spread, np.sqrt(1 - self.correlation**2) * spread))

    def range_warnings(self, limit: float) -> list[Notice]:
        if self.initial_std <= 0.25 * max(limit - self.initial, 0):
            return []
        message = "The deviation of `initial` is above a quarter of the wear left to the limit, the method's bound."
        return [Notice(code="initial_scatter_too_wide", message=message)]
