"""The loads on a wheelset and the moment at its wheel seat: GOST 27.301-83, appendix 2, table 8, on SI numbers.

The left wheel is the more heavily loaded. The journals are outside the wheels, and both wheels stay on the rails.
The examples are the table's, for the freight wagon of table 7. docs/errata.md lists its misprints, which are
mended here.
"""

import math
from typing import NamedTuple


class Wheelset(NamedTuple):
    """Lengths in m."""

    load_arm: float
    """l₃: from a rolling circle out to the line of the journal's load."""
    inertia_arm: float
    """l₃ + l₅: out to the line of its inertia load."""
    track: float
    """2S: between the rolling circles."""
    wheel_radius: float
    journal_radius: float


class InertiaLoads(NamedTuple):
    """In N: on each journal, and on the axle between the wheels."""

    left: float
    right: float
    middle: float


def static_load(
    gross_mass: float, axles: int, wheelset_mass: float, overhang_mass: float, utilisation: float, gravity: float
) -> float:
    """P_st = (1 + λ′)/2·(m − n·m_wheelset + 2·n·m_overhang)/(2·n)·g on one journal, in N, with masses in kg.

    >>> round(static_load(100e3, 4, 1200, 50, utilisation=0.9, gravity=9.811))
    111379
    """
    carried = gross_mass - axles * (wheelset_mass - 2 * overhang_mass)
    return (1 + utilisation) / 2 * carried / (2 * axles) * gravity


def vertical_dynamics(speed: float, deflection: float, factor: float, a: float, b: float) -> float:
    """K_v = λ_v·(A + B·v/f), with v in m/s and the static deflection f in m: the dynamic load over the static.

    >>> round(vertical_dynamics(25, 0.05, factor=1, a=8.125 * (0.05 - 0.0463), b=5.94e-4), 3)
    0.327
    """
    return factor * (a + b * speed / deflection)


def horizontal_dynamics(speed: float, factor: float, delta: float, e: float, f: float) -> float:
    """K_h = λ_h·δ·(E + F·v), with v in m/s: the frame force H over the gross weight on one axle.

    >>> round(100e3 * 9.811 / 4 * horizontal_dynamics(25, factor=1, delta=1e-3, e=38, f=3.82))  # H in N
    32744
    """
    return factor * delta * (e + f * speed)


def curving_load(carried_mass: float, acceleration: float, height: float, journal_spacing: float) -> float:
    """P_c = (P_st/g)·j·h/(2l), in N: what a curve moves to the left journal. `carried_mass` is P_st/g in kg.

    >>> round(curving_load(111_379 / 9.811, 0.07 * 9.811, height=1.7, journal_spacing=2.036))
    6510
    """
    return carried_mass * acceleration * height / journal_spacing


def wind_load(pressure: float, side_area: float, height: float, journal_spacing: float, axles: int) -> float:
    """P_w = p·Ω·h/(2l·n), in N: what a side wind moves to the left journal.

    >>> round(wind_load(500, 40.3, height=1.62, journal_spacing=2.036, axles=4))
    4008
    """
    return pressure * side_area * height / (journal_spacing * axles)


def axlebox_acceleration(speed: float, unsprung_mass: float, c1: float, d: float) -> float:
    """j = (C₁ + D·v)/√m, in m/s², with v in m/s and the unsprung mass m on one wheel in kg.

    >>> round(axlebox_acceleration(25, 1200 / 2 + 145 + 195, c1=2000, d=129))
    170
    """
    return (c1 + d * speed) / math.sqrt(unsprung_mass)


def inertia_loads(wheelset: Wheelset, acceleration: float, journal_mass: float, middle_mass: float) -> InertiaLoads:
    """m_Σ·j, m_Σ·j·l₃/(l₃ + 2S) and m_c·j·2S/(2·(l₃ + 2S)), as the wheelset pivots on its right wheel.

    j is the left axlebox's acceleration, m_Σ the unsprung mass on one journal and m_c that between the wheels.

    >>> wheelset = Wheelset(0.228, 0.268, 1.58, 0.475, 0.065)
    >>> [round(load, -1) for load in inertia_loads(wheelset, 170.42, 390, 300)]  # Printed: 66464, 8381.5, 22339.
    [66460.0, 8380.0, 22340.0]
    """
    reach = wheelset.load_arm + wheelset.track
    left = journal_mass * acceleration
    return InertiaLoads(left, left * wheelset.load_arm / reach, middle_mass / 2 * acceleration * wheelset.track / reach)


def right_rail_reaction(wheelset: Wheelset, left: float, right: float, inertia: InertiaLoads, frame: float) -> float:
    """R in N, from moments about the left rail, under the journal loads P₁ and P₂ and the frame force H:

        R = P_i,mid/3 + (P₂·(l₃ + 2S) − P_i2·(l₃ + l₅ + 2S) − H·(r_wheel + r_journal) − P₁·l₃ − P_i1·(l₃ + l₅)) / 2S

    Under zero the wheel lifts, and the method does not hold.

    >>> wheelset = Wheelset(0.228, 0.268, 1.58, 0.475, 0.065)
    >>> inertia = InertiaLoads(66_464, 8381.5, 22_339)
    >>> round(right_rail_reaction(wheelset, 158_325, 100_861, inertia, frame=32_744), -1)  # Printed: 67748.
    67750.0
    """
    moment = (
        right * (wheelset.load_arm + wheelset.track)
        - inertia.right * (wheelset.inertia_arm + wheelset.track)
        - frame * (wheelset.wheel_radius + wheelset.journal_radius)
        - left * wheelset.load_arm
        - inertia.left * wheelset.inertia_arm
    )
    return inertia.middle / 3 + moment / wheelset.track


def support_moment(wheelset: Wheelset, lateral_force: float, left_inertia: float, inertia_transfer: float) -> float:
    """M_s = H₁·r_wheel − (1 − β)·P_i1·(l₃ + l₅), in N·m, where H₁ = H + μ·R is the rail's force on the left wheel.

    >>> round(support_moment(Wheelset(0.228, 0.268, 1.58, 0.475, 0.065), 49_681, 66_464, inertia_transfer=0.7))
    18255
    """
    return lateral_force * wheelset.wheel_radius - (1 - inertia_transfer) * left_inertia * wheelset.inertia_arm


def design_moment(wheelset: Wheelset, left: float, left_inertia: float, frame: float, support: float) -> float:
    """M = P₁·l₃ + P_i1·(l₃ + l₅) + H·r_journal + M_s, in N·m, in the plane of the left wheel's rolling circle.

    >>> round(design_moment(Wheelset(0.228, 0.268, 1.58, 0.475, 0.065), 158_325, 66_464, 32_744, support=18_255))
    74294
    """
    return left * wheelset.load_arm + left_inertia * wheelset.inertia_arm + frame * wheelset.journal_radius + support
