"""Contact stress, and the factors on its limit (ISO 6336-2, as IACS UR M56 part 2 restates it)."""

import math

import numpy as np

from durance_component_life.gears.iso6336.geometry import Gear, Mesh
from durance_shared.core.numerics import Array, Values, array, quiet

ELASTICITY_FACTOR = math.sqrt(206e9 / (2 * math.pi * (1 - 0.3**2)))
"""Z_E = √(E/(2π·(1 − ν²))) of steel on steel, in √Pa."""
VISCOSITY_RANGE = (10e-6, 500e-6)
"""Of Z_L, in m²/s."""
VELOCITY_RANGE = (1.0, 100.0)
"""Of Z_v, in m/s."""
LEAST_HARDNESS_RATIO = 1.2
"""At which a through-hardened pinion hardens its wheel."""


def zone_factor(base_helix_angle: float, transverse_angle: float, working_angle: float) -> float:
    """Z_H = √(2·cos β_b/(cos²α_t·tan α_wt)) (M56 2.4).

    >>> round(zone_factor(0, math.radians(20), math.radians(20)), 3)  # Unshifted spur gears.
    2.495
    """
    return math.sqrt(2 * math.cos(base_helix_angle) / (math.cos(transverse_angle) ** 2 * math.tan(working_angle)))


def contact_ratio_factor(contact_ratio: float, helical_share: float) -> float:
    """Z_ε = √((4 − ε_α)·(1 − ε_β)/3 + ε_β/ε_α), with ε_β at most 1 (M56 2.6).

    >>> round(contact_ratio_factor(1.5493, 1), 4)
    0.8034
    """
    return math.sqrt((4 - contact_ratio) * (1 - helical_share) / 3 + helical_share / contact_ratio)


def helix_factor(helix_angle: float) -> float:
    """Z_β = 1/√cos β, as corrected in 2008 (M56 2.7).

    >>> round(helix_factor(math.radians(15.8)), 5)
    1.01944
    """
    return 1 / math.sqrt(math.cos(helix_angle))


def single_pair_factor(mesh: Mesh, rated: Gear, mate: Gear) -> float:
    """Z_B of the pinion or Z_D of the wheel: max(1, M − ε_β·(M − 1)), with ε_β at most 1 (M56 2.3).

    M = tan α_wt/√[(t₁ − 2π/z₁)·(t₂ − (ε_α − 1)·2π/z₂)], where t is the `tip_roll` and 1 is the rated gear. Infinite if
    the inner point of single contact lies off the involutes.

    >>> rack = (0.002, math.radians(20), 0.0)
    >>> mesh = Mesh(Gear(20, *rack), Gear(60, *rack), centre_distance=0.08, face_width=0.02)
    >>> round(single_pair_factor(mesh, mesh.pinion, mesh.wheel), 3), single_pair_factor(mesh, mesh.wheel, mesh.pinion)
    (1.078, 1.0)
    """
    if mesh.helical_share == 1:
        return 1.0
    own_roll = rated.tip_roll - 2 * math.pi / rated.teeth
    mate_roll = mate.tip_roll - (mesh.contact_ratio - 1) * 2 * math.pi / mate.teeth
    if min(own_roll, mate_roll) <= 0:
        return math.inf
    spur = math.tan(mesh.working_pressure_angle) / math.sqrt(own_roll * mate_roll)
    return max(1.0, spur - mesh.helical_share * (spur - 1))


def contact_stress(force: Values, pinion_diameter: float, face_width: float, ratio: float, factors: float) -> Array:
    """σ_H = Z_E·Z·√(F·(u + 1)/(d₁·b·u)), in Pa (M56 2.2.1).

    `force` is F_t·K_A·K_v·K_Hβ·K_Hα, and `factors` is Z = Z_B·Z_H·Z_ε·Z_β.

    >>> force = 127352 * 1.003 * 1.16
    >>> round(float(contact_stress(force, 0.14134, 0.1, 103 / 17, 2.39533 * 0.80339 * 1.01944)) / 1e6)
    1301
    """
    pressure = array(force) * (ratio + 1) / (pinion_diameter * face_width * ratio)
    return array(ELASTICITY_FACTOR * factors * np.sqrt(pressure))


def _limit_in_range(softer_limit: float) -> float:
    """In MPa."""
    return min(max(softer_limit / 1e6, 850), 1200)


def film_constant(softer_limit: float) -> float:
    """C_ZL."""
    return 0.83 + 0.08 * (_limit_in_range(softer_limit) - 850) / 350


def lubricant_factor(viscosity_40: float, softer_limit: float) -> float:
    """Z_L = C + 4·(1 − C)/(1.2 + 134/ν₄₀)², with ν₄₀ in mm²/s (M56 2.10 a).

    C runs from 0.83 to 0.91 as the pair's lower σ_Hlim, `softer_limit`, runs from 850 to 1200 MPa.

    >>> round(lubricant_factor(320e-6, 1500e6), 5)
    1.04739
    """
    constant = film_constant(softer_limit)
    return constant + 4 * (1 - constant) / (1.2 + 134e-6 / viscosity_40) ** 2


def velocity_factor(velocity: Values, softer_limit: float) -> Array:
    """Z_v = C + 2·(1 − C)/√(0.8 + 32/v), with C that of Z_L plus 0.02 (M56 2.10 b).

    >>> round(float(velocity_factor(2.6642, 1500e6)), 5)
    0.96911
    """
    constant = film_constant(softer_limit) + 0.02
    return array(constant + 2 * (1 - constant) * np.sqrt(velocity / (0.8 * array(velocity) + 32)))


def roughness_factor(mean_roughness: float, relative_radius: float, softer_limit: float) -> float:
    """Z_R = [3/(Rz·(10/ρ)^⅓)]^(0.32 − 0.0002·σ_Hlim), in µm, mm and MPa (M56 2.10 c).

    >>> round(roughness_factor(6e-6, 0.021854, 1500e6), 5)
    0.96599
    """
    roughness_at_10_mm = mean_roughness * math.cbrt(0.01 / relative_radius)
    return math.pow(3e-6 / roughness_at_10_mm, 0.32 - 0.0002 * _limit_in_range(softer_limit))


@quiet
def hardening_by_hard_pinion(
    wheel_hardness: float,
    pinion_roughness: float,
    wheel_roughness: float,
    relative_radius: float,
    viscosity_40: float,
    velocity: Values,
) -> Array:
    """Z_W of a through-hardened wheel under a surface-hardened pinion, never under 1 (M56 2.11 a).

    Z_W = (1.2 − (HB − 130)/1700)·(3/R)^0.15, with HB kept within 130 to 470. The equivalent roughness
    R = Rz₁·(10/ρ)^0.33·(Rz₁/Rz₂)^0.66/(ν₄₀·v/1500)^0.33 is kept within 3 to 16 µm.

    >>> round(float(hardening_by_hard_pinion(300, 3e-6, 3e-6, 0.01, 150e-6, 10.0)), 6)  # R is 3 µm.
    1.1
    """
    softness = 1.2 - (min(max(wheel_hardness, 130), 470) - 130) / 1700
    roughness = pinion_roughness * (0.01 / relative_radius) ** 0.33 * (pinion_roughness / wheel_roughness) ** 0.66
    film = (viscosity_40 * array(velocity) / 1500e-6) ** 0.33
    equivalent_roughness = np.clip(roughness / film, 3e-6, 16e-6)
    return array(np.maximum(softness * (3e-6 / equivalent_roughness) ** 0.15, 1))


def hardening_by_harder_pinion(hardness_ratio: float, ratio: float) -> float:
    """Z_W of the wheel of a through-hardened pair (M56 2.11 b).

    Z_W = 1 + (0.00898·HB₁/HB₂ − 0.00829)·(u − 1) from HB₁/HB₂ = 1.2, which counts up to 1.7. u counts up to 20.

    >>> round(hardening_by_harder_pinion(2.0, 5), 4)  # 1 + 0.00698·4
    1.0279
    """
    if hardness_ratio < LEAST_HARDNESS_RATIO:
        return 1.0
    return 1 + (0.00898 * min(hardness_ratio, 1.7) - 0.00829) * (min(ratio, 20) - 1)
