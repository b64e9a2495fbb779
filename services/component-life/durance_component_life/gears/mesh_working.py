"""A cylindrical pair's geometry and load factors, written out for a checker. Lengths are in mm, angles in radians."""

from typing import Any

from durance_component_life.gears.cylindrical_member import RatedGear
from durance_component_life.gears.iso6336 import load_factors
from durance_shared.core.working import Sheet


def geometry(sheet: Sheet, gear: RatedGear) -> None:
    """1 marks the pinion, and 2 the wheel."""
    mesh = gear.mesh
    pinion = mesh.pinion
    sheet.given("normal module", "m_n", 1e3 * pinion.module, "mm")
    sheet.given("face width", "b", 1e3 * mesh.face_width, "mm")
    sheet.given("normal pressure angle", "α_n", pinion.pressure_angle, "rad")
    sheet.given("helix angle", "β", pinion.helix_angle, "rad")
    sheet.given("tip alteration", "k", 1e3 * pinion.tip_alteration, "mm")
    sheet.given("dedendum of the rack, in modules", "h_P", gear.pair.rack.dedendum)
    sheet.step("transverse pressure angle", "α_t", "atan(tan(α_n)/cos(β))", pinion.transverse_pressure_angle, "rad")
    sheet.step("base helix angle", "β_b", "asin(sin(β)·cos(α_n))", pinion.base_helix_angle, "rad")
    for mark, name, each in ((1, "pinion", pinion), (2, "wheel", mesh.wheel)):
        sheet.given(f"teeth of the {name}", f"z_{mark}", each.teeth)
        sheet.given("its profile shift", f"x_{mark}", each.profile_shift)
        sheet.step(f"diameter of the {name}", f"d_{mark}", f"m_n·z_{mark}/cos(β)", 1e3 * each.diameter, "mm")
        sheet.step("its base diameter", f"d_b{mark}", f"d_{mark}·cos(α_t)", 1e3 * each.base_diameter, "mm")
        tip = f"d_{mark} + 2·m_n·(1 + x_{mark}) + 2·k"
        sheet.step("its tip diameter", f"d_a{mark}", tip, 1e3 * each.tip_diameter, "mm")
    sheet.step("ratio", "u", "z_2/z_1", mesh.ratio)
    _working_angle(sheet, gear)
    path = "√(d_a1^2 − d_b1^2) + √(d_a2^2 − d_b2^2) − (d_b1 + d_b2)·tan(α_wt)"
    sheet.step("contact ratio", "ε_α", f"({path})·z_1/(2·π·d_b1)", mesh.contact_ratio)
    sheet.step("overlap ratio, up to 1", "ε_β", "min(b·sin(β)/(π·m_n), 1)", mesh.helical_share)


def _working_angle(sheet: Sheet, gear: RatedGear) -> None:
    name = "working pressure angle"
    pair = gear.pair
    angle = gear.mesh.working_pressure_angle
    if pair.centre_distance:
        sheet.given("centre distance", "a", pair.centre_distance, "mm")
        sheet.step(name, "α_wt", "acos((d_b1 + d_b2)/(2·a))", angle, "rad")
    elif pair.pinion.profile_shift + pair.wheel.profile_shift == 0:
        sheet.step(f"{name}, as the shifts add up to 0", "α_wt", "α_t", angle, "rad")
    else:
        sheet.stated(name, "α_wt", "inv⁻¹(inv(α_t) + 2·tan(α_n)·(x_1 + x_2)/(z_1 + z_2))", angle, "rad")


def loads(sheet: Sheet, gear: RatedGear, steps: Any) -> None:
    """The sheet has the geometry, and the pinion's torque T_1 and speed n_1."""
    given = gear.pair.load_factors
    sheet.given("application factor" + (", by the table of shocks" if given.shocks else ""), "K_A", steps["K_A"])
    sheet.given("face load factor of the flank", "K_Hβ", steps["K_Hbeta"])
    sheet.step("tangential force", "F_t", "2000·T_1/d_1", steps["tangential_forces"], "N")
    sheet.step("pitch-line velocity", "v", "π·d_1·n_1/60000", steps["velocities"], "m/s")
    if given.dynamic:
        sheet.given("dynamic factor", "K_v", given.dynamic)
    else:
        _dynamic_factor(sheet, gear, steps)


def _dynamic_factor(sheet: Sheet, gear: RatedGear, steps: Any) -> None:
    mesh = gear.mesh
    grade = gear.pair.accuracy_grade
    assert grade
    speeds = load_factors.mesh_speed(mesh.pinion.teeth, mesh.ratio, [each.si for each in steps["velocities"]])
    sheet.step("mesh speed", "s", "z_1·v/100·u/√(1 + u^2)", speeds, "m/s")
    first, second = load_factors.dynamic_constants(grade, mesh.helical_share)
    for name, symbol, spur, helical, value in (
        (f"constant of grade {grade}", "K_1", *load_factors.K1[grade], first),
        ("constant of method C", "K_2", *load_factors.K2, second),
    ):
        sheet.step(name, symbol, f"{spur:g} − ε_β·({spur:g} − {helical:g})", value)
    resonance = ["2" if speed <= load_factors.SLOW_MESH else "max(2.071 − 0.357·s, 1)" for speed in speeds]
    formulas = [f"1 + (K_1/max(K_A·F_t/b, 100) + K_2)·s·{each}" for each in resonance]
    sheet.step("dynamic factor", "K_v", formulas, steps["K_v"])
