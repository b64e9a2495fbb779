"""Tooth fatigue by GOST 27.301-83, appendix 2, section 4, on SI numbers."""

import math

import numpy as np

from durance_shared.errors import NotConvergedError
from durance_shared.laws import Law
from durance_shared.numerics import gauss_panels

CUT_OFF = 0.6
"""The share of the endurance limit, in bending stress or in Π, under which a cycle does no damage (4.1.3)."""

# 275 √MPa, for a pair of steel gears (4.1.4).
_MATERIAL_FACTOR = 275e3
_LOWEST_SCORE, _HIGHEST_SCORE = -9.0, 12.0


def hertz_stress(load_parameter: float) -> float:
    """σ_H = 275·√Π, with both in MPa (4.1.4)."""
    return _MATERIAL_FACTOR * math.sqrt(load_parameter)


def load_parameter(hertz: float) -> float:
    """The inverse of `hertz_stress`."""
    return (hertz / _MATERIAL_FACTOR) * (hertz / _MATERIAL_FACTOR)


def tooth_stress(force: float, face_width: float, size: float, factors: list[float]) -> float:
    """σ_F or Π = F_t / (b·size) times the factors (4.1.4). `size` is the module for σ_F, the pitch diameter for Π."""
    return force / face_width / size * math.prod(factors)


def capacity_sigma_lg(exponent: float, cv: float) -> float:
    """m·√(lg(1 + v²)·lg e): the scatter of lg(σ₀^m·N₀) for a lognormal endurance limit (eq. 27)."""
    return exponent * math.sqrt(math.log1p(cv**2)) / math.log(10)


def mileage_factor(load: Law, lowest: float, peak: float, exponent: float) -> float:
    """K = ∫ f(p)·(p/peak)^m dp from `lowest` to `peak` (4.1.3), for 0 ≤ lowest ≤ peak.

    The integral runs over the load's normal score, in which a narrow or unbounded density is still smooth.
    """
    start = max(float(load.to_normal(math.nextafter(lowest, -math.inf))), _LOWEST_SCORE)
    end = min(float(load.to_normal(peak)), _HIGHEST_SCORE)
    if start >= end:
        return 0.0
    previous = math.nan
    for panels in (16, 32, 64, 128, 256, 512):
        scores, weights = gauss_panels(np.linspace(start, end, panels + 1), 8)
        ratios = np.clip(load.from_normal(scores), lowest, peak) / peak
        factor = float(weights @ (np.exp(-(scores**2) / 2) * ratios**exponent)) / math.sqrt(2 * math.pi)
        if abs(factor - previous) <= 1e-9 * factor:
            return min(factor, 1.0)
        previous = factor
    raise NotConvergedError("The mileage factor did not converge. Check the law, or give `mileage_factor`.")


def ln_damage_per_km(stress: float, limit: float, exponent: float, base_cycles: float, cycles: float) -> float:
    """ln of (σ/σ₀)^m·N_E/N₀, one regime's term of 1/L (eq. 18–22). `cycles` is N_E = γ·N·K, per km."""
    if stress < CUT_OFF * limit or cycles == 0:
        return -math.inf
    return exponent * (math.log(stress) - math.log(limit)) + math.log(cycles) - math.log(base_cycles)
