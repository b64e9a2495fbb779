"""The forces of belts, chains and worms, and the cones of bevel gears, on SI numbers.

These are statics. Signs and angles are those of `shaft_statics`, which has the forces of gear teeth.
"""

import math

from durance_component_life.loads.shaft_statics import MeshForce


def strand_pull(torque: float, diameters: tuple[float, float], centre_distance: float, tension_ratio: float) -> complex:
    """The sum of both strands' pull on the driving shaft, in N: real towards the driven one, imaginary 90° clockwise.

        F = F_t·[(k + 1)/(k − 1)]·cos γ ± i·F_t·sin γ,    F_t = 2·T/d₁,    sin γ = (d₂ − d₁)/(2·a)

    T is positive if the shaft pulls the tight strand clockwise. k is tight over slack, and infinite for a chain.
    At k = 3 the strands pull 1.5·F_t and 0.5·F_t:

    >>> strand_pull(100, (0.2, 0.2), centre_distance=1, tension_ratio=3)
    (2000+0j)
    """
    driving, driven = diameters
    tangential = 2 * torque / driving
    sine = (driven - driving) / (2 * centre_distance)
    both = abs(tangential) * (1 + 2 / (tension_ratio - 1))
    return complex(both * math.sqrt(1 - sine**2), tangential * sine)


def cone_angle(ratio: float, shaft_angle: float) -> float:
    """δ₁ from tan δ₁ = sin Σ/(u + cos Σ), in radians, with u = z₂/z₁. The mate's is Σ − δ₁.

    >>> round(math.degrees(cone_angle(1, math.pi / 2)))
    45
    """
    return math.atan2(math.sin(shaft_angle), ratio + math.cos(shaft_angle))


def worm_forces(
    worm_force: float, wheel_force: float, lead_angle: float, pressure_angle: float, hand: int
) -> tuple[MeshForce, MeshForce]:
    """On the worm and on its wheel, from F_t1 = 2·T₁/d₁ and F_t2 = 2·T₂/d₂ in N. Each is the other's thrust.

        F_r = (F_t1·sin γ + F_t2·cos γ)·tan α_n

    The two tangential forces hold the friction, so this is F_t2·sin α_n/(cos α_n·cos γ − μ·sin γ). Both are positive
    if the worm pushes its wheel clockwise about the worm's axis. `hand` is 1 for right and −1 for left. The wheel's
    axis points 90° clockwise from the mesh.

    With no friction F_t1 = F_t2·tan γ, and F_r = F_t2·tan α_n/cos γ:

    >>> worm, _ = worm_forces(750, 1000, math.atan(0.75), math.atan(0.4), hand=1)
    >>> [round(force) for force in worm]
    [-750, 500, 1000]
    """
    normal = abs(worm_force) * math.sin(lead_angle) + abs(wheel_force) * math.cos(lead_angle)
    radial = normal * math.tan(pressure_angle)
    return MeshForce(-worm_force, radial, hand * wheel_force), MeshForce(-hand * wheel_force, radial, worm_force)


def worm_overrun_efficiency(efficiency: float, lead_angle: float) -> float:
    """η' = tan(γ − ρ)/tan γ when the wheel drives, with the friction angle ρ from η = tan γ/tan(γ + ρ).

    A worm with η' ≤ 0 locks itself. For a small lead angle, η' is near 2 − 1/η:

    >>> round(worm_overrun_efficiency(0.8, 0.01), 3)
    0.75
    """
    friction_angle = math.atan(math.tan(lead_angle) / efficiency) - lead_angle
    return math.tan(lead_angle - friction_angle) / math.tan(lead_angle)


def rope_pull(torque: float, drum_diameter: float) -> float:
    """F = 2T/d, in newtons, of one rope on a drum.

    >>> rope_pull(500.0, 0.25)
    4000.0
    """
    return 2 * torque / drum_diameter
