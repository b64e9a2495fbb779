"""The load factors of ISO 6336-1 that follow from a pair's own data."""

import math

import numpy as np

from durance_shared.core.numerics import Array, Values, array
from durance_shared.parts.gears.cylindrical_gear import Shocks

_SHOCKS: tuple[Shocks, ...] = ("uniform", "light_shocks", "moderate_shocks", "heavy_shocks")
# A row for each driver, and a column for each driven machine.
_APPLICATION = (
    (1.00, 1.25, 1.50, 1.75),
    (1.10, 1.35, 1.60, 1.85),
    (1.25, 1.50, 1.75, 2.00),
    (1.50, 1.75, 2.00, 2.25),
)
# K₁ of spur and of helical gears, by ISO 1328 grade.
K1 = {
    3: (2.1, 1.9),
    4: (3.9, 3.5),
    5: (7.5, 6.7),
    6: (14.9, 13.3),
    7: (26.8, 23.9),
    8: (39.1, 34.8),
    9: (52.8, 47.0),
    10: (76.6, 68.2),
    11: (102.6, 91.4),
}
K2 = (0.0193, 0.0087)
SLOW_MESH = 0.2
"""The mesh speed up to which K₃ is 2."""


def application_factor(driver: Shocks, driven_machine: Shocks) -> float:
    """K_A, from the guide values of ISO 6336-6.

    >>> application_factor("uniform", "moderate_shocks")
    1.5
    """
    return _APPLICATION[_SHOCKS.index(driver)][_SHOCKS.index(driven_machine)]


def face_bending_factor(face_contact: float, face_width: float, tooth_depth: float) -> float:
    """K_Fβ = K_Hβ^N, with N = r²/(1 + r + r²) and r = max(3, b/h).

    >>> round(face_bending_factor(1.16, 0.1, 0.0192), 3)
    1.128
    """
    slenderness = max(3.0, face_width / tooth_depth)
    return math.pow(face_contact, slenderness**2 / (1 + slenderness + slenderness**2))


def mesh_speed(pinion_teeth: int, ratio: float, velocity: Values) -> Array:
    """s = (z₁·v/100)·√(u²/(1 + u²)), in m/s: how near the mesh runs to its resonance.

    >>> round(float(mesh_speed(20, 0.75, 10.0)), 6)
    1.2
    """
    return pinion_teeth * array(velocity) / 100 * ratio / math.hypot(1, ratio)


def highest_mesh_speed(pinion_teeth: int) -> float:
    """The s at which method C ends (IACS UR M56, 1.6.3)."""
    return 10.0 if pinion_teeth < 50 else 3.0


def dynamic_constants(grade: int, helical_share: float) -> tuple[float, float]:
    """K₁ and K₂, between those of spur and of helical gears. K_v is linear in both."""
    first, second = (spur - helical_share * (spur - helical) for spur, helical in (K1[grade], K2))
    return first, second


def dynamic_factor(speed: Values, line_load: Values, grade: int, helical_share: float) -> Array:
    """K_v by method C: 1 + [K₁/max(100, K_A·F_t/b) + K₂]·s·K₃, with the load in N/mm (IACS UR M56, 1.6.3).

    `speed` is the `mesh_speed` s, and `line_load` is K_A·F_t/b in N/m. K₃ = 2.071 − 0.357·s is kept within 1 and 2:
    the printed line turns negative at s = 5.8, and DIN 3990 has 1 throughout.

    >>> round(float(dynamic_factor(0.1, 50e3, grade=6, helical_share=0)), 5)  # 1 + (0.149 + 0.0193)·0.1·2
    1.03366
    """
    load = np.maximum(array(line_load) / 1000, 100)
    k3 = np.where(array(speed) <= SLOW_MESH, 2.0, np.maximum(2.071 - 0.357 * array(speed), 1))
    k1, k2 = dynamic_constants(grade, helical_share)
    return array(1 + (k1 / load + k2) * speed * k3)
