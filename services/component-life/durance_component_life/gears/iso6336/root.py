"""Root stress, and the factors on its limit (ISO 6336-3 method B; the factors as IACS UR M56 part 3 restates them)."""

import math
from dataclasses import dataclass

import numpy as np

from durance_component_life.gears.iso6336.geometry import Gear, involute
from durance_shared.core.numerics import Array, Values, array
from durance_shared.parts.gears.cylindrical_gear import Material

TEST_GEAR_FACTOR = 2.0
"""Y_ST: the stress correction of the gears on which σ_Flim is measured."""
NOTCH_RANGE = (1.0, 8.0)
"""The q_s for which Y_S holds."""
THINNEST_RIM = 0.5
"""In tooth depths."""
YIELD_STRENGTHS = (500e6, 600e6, 800e6, 1000e6)
"""Of through-hardened steel, for which the slip layer is tabulated."""
# ρ', in mm.
_THROUGH_HARDENED_SLIP_LAYERS = (0.0281, 0.0194, 0.0064, 0.0014)
_SLIP_LAYER = {"case_hardened": 0.003, "nitrided": 0.1005}
_MOST_ITERATIONS = 200


@dataclass(frozen=True)
class RootSection:
    """Where 30° tangents touch the fillets, loaded at the outer point of single contact. Lengths are in modules."""

    chord: float
    """s_Fn."""
    fillet_radius: float
    """ρ_F."""
    moment_arm: float
    """h_Fe."""
    load_angle: float
    """α_Fen."""

    @property
    def notch_parameter(self) -> float:
        """q_s = s_Fn/(2·ρ_F)."""
        return self.chord / (2 * self.fillet_radius)


def rack_tip_flat(pressure_angle: float, dedendum: float, root_radius: float) -> float:
    """E = π/4 − h_f·tan α_n − (1 − sin α_n)·ρ_f/cos α_n, in modules. Negative if the radius does not fit the rack.

    >>> round(rack_tip_flat(math.radians(20), 1.25, 0.38), 4)
    0.0644
    """
    rounding = (1 - math.sin(pressure_angle)) * root_radius / math.cos(pressure_angle)
    return math.pi / 4 - dedendum * math.tan(pressure_angle) - rounding


def _tangent_angle(slope: float, offset: float) -> float:
    """Solves θ = slope·tan θ − offset from π/6. Raises ValueError if that does not settle."""
    angle = math.pi / 6
    for _ in range(_MOST_ITERATIONS):
        step = slope * math.tan(angle) - offset - angle
        angle += step
        if abs(step) < 1e-13:
            return angle
    raise ValueError("The fillet has no 30° tangent.")


def fillet_tangent(gear: Gear, dedendum: float, root_radius: float) -> tuple[float, float]:
    """G and θ of `root_section`."""
    teeth = gear.virtual_teeth
    g = root_radius - dedendum + gear.profile_shift
    h = 2 / teeth * (math.pi / 2 - rack_tip_flat(gear.pressure_angle, dedendum, root_radius)) - math.pi / 3
    return g, _tangent_angle(2 * g / teeth, h)


def load_point(gear: Gear, virtual_contact_ratio: float) -> tuple[float, float, float]:
    """d_en in modules, γ_e and α_Fen, at the virtual spur gear's outer point of single contact."""
    teeth = gear.virtual_teeth
    base_diameter = teeth * math.cos(gear.pressure_angle)
    tip_diameter = teeth + (gear.tip_diameter - gear.diameter) / gear.module
    tip_reach = math.sqrt(tip_diameter**2 - base_diameter**2) / 2
    reach = tip_reach - math.pi * math.cos(gear.pressure_angle) * (virtual_contact_ratio - 1)
    diameter = math.hypot(2 * reach, base_diameter)
    pressure_angle = math.acos(base_diameter / diameter)
    reference_half_angle = (math.pi / 2 + 2 * gear.profile_shift * math.tan(gear.pressure_angle)) / teeth
    half_angle = reference_half_angle + involute(gear.pressure_angle) - involute(pressure_angle)
    return diameter, half_angle, pressure_angle - half_angle


def root_section(gear: Gear, dedendum: float, root_radius: float, virtual_contact_ratio: float) -> RootSection:
    """For a rack without protuberance, whose `dedendum` h_f and `root_radius` ρ_f are in modules.

    With G = ρ_f − h_f + x and H = (2/z_n)·(π/2 − E) − π/3, θ solves θ = (2G/z_n)·tan θ − H. Then

        s_Fn = z_n·sin(π/3 − θ) + √3·(G/cos θ − ρ_f)
        ρ_F  = ρ_f + 2G²/[cos θ·(z_n·cos²θ − 2G)]
        h_Fe = ½·[(cos γ_e − sin γ_e·tan α_Fen)·d_en − z_n·cos(π/3 − θ) − G/cos θ + ρ_f]

    Raises ValueError if the tooth has no such section.

    >>> section = root_section(Gear(17, 0.008, math.radians(20), math.radians(15.8), 0.145), 1.4, 0.39, 1.6579)
    >>> round(section.chord, 3), round(section.moment_arm, 3), round(section.fillet_radius, 3)
    (2.023, 1.054, 0.581)
    """
    teeth = gear.virtual_teeth
    g, theta = fillet_tangent(gear, dedendum, root_radius)
    fillet_centre = g / math.cos(theta) - root_radius
    chord = teeth * math.sin(math.pi / 3 - theta) + math.sqrt(3) * fillet_centre
    fillet_radius = root_radius + 2 * g**2 / (math.cos(theta) * (teeth * math.cos(theta) ** 2 - 2 * g))

    diameter, half_angle, load_angle = load_point(gear, virtual_contact_ratio)
    load_height = (math.cos(half_angle) - math.sin(half_angle) * math.tan(load_angle)) * diameter / 2
    section_height = (teeth * math.cos(math.pi / 3 - theta) + fillet_centre) / 2
    moment_arm = load_height - section_height
    if min(chord, fillet_radius, moment_arm) <= 0:
        raise ValueError("The tooth has no root section under its load.")
    return RootSection(chord, fillet_radius, moment_arm, load_angle)


def form_factor(section: RootSection, pressure_angle: float) -> float:
    """Y_F = 6·h_Fe·cos α_Fen/(s_Fn²·cos α_n) (M56 3.3).

    >>> form_factor(RootSection(chord=2, fillet_radius=0.5, moment_arm=1, load_angle=0.35), 0.35)
    1.5
    """
    return 6 * section.moment_arm / section.chord**2 * (math.cos(section.load_angle) / math.cos(pressure_angle))


def stress_correction_factor(section: RootSection) -> float:
    """Y_S = (1.2 + 0.13·L)·q_s^(1/(1.21 + 2.3/L)), with L = s_Fn/h_Fe, for q_s from 1 to 8 (M56 3.4).

    >>> round(stress_correction_factor(RootSection(2.0228, 0.5812, 1.0537, 0.33)), 4)
    1.8245
    """
    stoutness = section.chord / section.moment_arm
    return (1.2 + 0.13 * stoutness) * math.pow(section.notch_parameter, 1 / (1.21 + 2.3 / stoutness))


def helix_factor(helix_angle: float, helical_share: float) -> float:
    """Y_β = 1 − ε_β·β/120°, with ε_β at most 1 and β at most 30° (M56 3.5).

    >>> round(helix_factor(math.radians(15.8), 1), 4)
    0.8683
    """
    return 1 - helical_share * min(math.degrees(helix_angle), 30) / 120


def rim_factor(rim_thickness: float, tooth_depth: float) -> float:
    """Y_B = 1.6·ln(2.242·h/s_R) for a rim of 0.5 to 1.2 tooth depths, and 1 for a thicker one (M56 3.6).

    >>> round(rim_factor(0.01, 0.01), 3), rim_factor(0.02, 0.01)
    (1.292, 1.0)
    """
    return 1.0 if rim_thickness >= 1.2 * tooth_depth else 1.6 * math.log(2.242 * tooth_depth / rim_thickness)


def deep_tooth_factor(virtual_contact_ratio: float, grade: int | None) -> float:
    """Y_DT = max(0.7, 2.366 − 0.666·ε_αn) at grade 4 or finer with ε_αn above 2.05, and otherwise 1 (M56 3.7).

    >>> round(deep_tooth_factor(2.2, 4), 4), deep_tooth_factor(2.2, 5)
    (0.9008, 1.0)
    """
    if grade is None or grade > 4 or virtual_contact_ratio <= 2.05:
        return 1.0
    return max(0.7, 2.366 - 0.666 * virtual_contact_ratio)


def bending_stress(force: Values, face_width: float, module: float, factors: float) -> Array:
    """σ_F = F/(b·m)·Y, in Pa (M56 3.2.1).

    `force` is F_t·K_A·K_v·K_Fβ·K_Fα, and `factors` is Y = Y_F·Y_S·Y_β·Y_B·Y_DT.

    >>> round(float(bending_stress(127352 * 1.003 * 1.128, 0.1, 0.008, 1.5565 * 1.8245 * 0.8683)) / 1e6)
    444
    """
    return array(force) / (face_width * module) * factors


def yield_strengths(yield_strength: float | None) -> tuple[float, ...]:
    """Both notch factors are monotonic in R_e, so the worst that an unknown steel can have is at an end."""
    return (yield_strength,) if yield_strength else (YIELD_STRENGTHS[0], YIELD_STRENGTHS[-1])


def slip_layers(material: Material, yield_strength: float | None) -> list[float]:
    """ρ' in mm: the steel's, or those at both ends of the table."""
    if material != "through_hardened":
        return [_SLIP_LAYER[material]]
    strengths = yield_strengths(yield_strength)
    return [float(np.interp(each, YIELD_STRENGTHS, _THROUGH_HARDENED_SLIP_LAYERS)) for each in strengths]


def notch_factor(material: Material, notch_parameter: float, yield_strength: float | None = None) -> float:
    """Y_δrelT = [1 + √(0.2·ρ'·(1 + 2q_s))]/[1 + √(1.2·ρ')], with the slip layer ρ' in mm (M56 3.11).

    Through-hardened steel of unknown `yield_strength` gets the least value of the table.

    >>> round(notch_factor("case_hardened", 1.7402), 4)
    0.9923
    """
    layers = slip_layers(material, yield_strength)
    gradient = 0.2 * (1 + 2 * notch_parameter)
    return min((1 + math.sqrt(layer * gradient)) / (1 + math.sqrt(1.2 * layer)) for layer in layers)


def static_notch_factor(material: Material, stress_correction: float, yield_strength: float | None = None) -> float:
    """Y_δrelT under a static load (as in DIN 3990-11, 5.6).

    It is 0.44·Y_S + 0.12 if case-hardened, and 0.2·Y_S + 0.6 if nitrided. If through-hardened it is
    [1 + g·(Y_S − 1)]/(1 + g), with g = 0.82·(300 MPa/R_e)^¼. Each is 1 for the test gear, whose Y_S is 2.

    >>> [round(static_notch_factor(steel, 2.0), 9) for steel in ("case_hardened", "nitrided", "through_hardened")]
    [1.0, 1.0, 1.0]
    """
    if material == "case_hardened":
        return 0.44 * stress_correction + 0.12
    if material == "nitrided":
        return 0.2 * stress_correction + 0.6
    supports = [0.82 * math.pow(300e6 / strength, 0.25) for strength in yield_strengths(yield_strength)]
    return min((1 + support * (stress_correction - 1)) / (1 + support) for support in supports)


def surface_factor(material: Material, roughness: float) -> float:
    """Y_RrelT, for Rz up to 40 µm (M56 3.12).

    1.674 − 0.529·(Rz + 1)^0.1, or 4.299 − 3.259·(Rz + 1)^0.0058 if nitrided; under 1 µm, 1.12 and 1.025.

    >>> round(surface_factor("case_hardened", 20e-6), 4)
    0.9567
    """
    micrometres = roughness / 1e-6
    if material == "nitrided":
        return 1.025 if micrometres < 1 else 4.299 - 3.259 * math.pow(micrometres + 1, 0.0058)
    return 1.12 if micrometres < 1 else 1.674 - 0.529 * math.pow(micrometres + 1, 0.1)


def size_factor(material: Material, module: float) -> float:
    """Y_X = 1.05 − 0.01·m within 0.8 to 1, or 1.03 − 0.006·m within 0.85 to 1 if through-hardened (M56 3.13).

    >>> round(size_factor("case_hardened", 0.008), 6)
    0.97
    """
    millimetres = module * 1000
    if material == "through_hardened":
        return min(max(1.03 - 0.006 * millimetres, 0.85), 1.0)
    return min(max(1.05 - 0.01 * millimetres, 0.8), 1.0)
