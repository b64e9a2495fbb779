"""The factors of ISO 6336 that follow from a gear's geometry, oil and finish, written out for a checker.

The sheet has what `mesh_working` writes.
"""

from typing import Any

from durance_component_life.gears.cylindrical_member import RatedGear
from durance_component_life.gears.iso6336 import flank, root
from durance_shared.core.working import Sheet


def flank_factors(sheet: Sheet, gear: RatedGear, steps: Any) -> None:
    pair = gear.pair
    softer = min(pair.pinion.contact_limit.si, pair.wheel.contact_limit.si) / 1e6
    sheet.given("transverse load factor of the flank", "K_Hα", steps["K_Halpha"])
    sheet.given("softer contact limit, kept within 850 to 1200", "σ_s", min(max(softer, 850), 1200), "MPa")
    sheet.given("viscosity at 40 °C", "ν", pair.lubrication.viscosity_40, "mm2/s")
    sheet.given("roughness of the pinion's flank", "R_1", pair.pinion.flank_roughness, "um")
    sheet.given("roughness of the wheel's", "R_2", pair.wheel.flank_roughness, "um")
    elasticity = flank.ELASTICITY_FACTOR / 1e3
    sheet.step("elasticity factor of steel on steel", "Z_E", "√(206000/(2·π·(1 − 0.3^2)))", elasticity, "√MPa")
    _single_pair_factor(sheet, gear, steps["Z_BD"])
    sheet.step("zone factor", "Z_H", "√(2·cos(β_b)/(cos(α_t)^2·tan(α_wt)))", steps["Z_H"])
    sheet.step("contact ratio factor", "Z_ε", "√((4 − ε_α)·(1 − ε_β)/3 + ε_β/ε_α)", steps["Z_epsilon"])
    sheet.step("helix factor of the flank", "Z_β", "1/√(cos(β))", steps["Z_beta"])
    sheet.step("constant of the oil film", "C", "0.83 + 0.08·(σ_s − 850)/350", flank.film_constant(1e6 * softer))
    sheet.step("lubricant factor", "Z_L", "C + 4·(1 − C)/(1.2 + 134/ν)^2", steps["Z_L"])
    sheet.step("velocity factor", "Z_v", "C + 0.02 + 2·(0.98 − C)·√(v/(0.8·v + 32))", steps["Z_v"])
    radius = 1e3 * gear.mesh.relative_radius
    sheet.step("relative radius of the flanks", "ρ", "tan(α_wt)·d_b2/(2·(1 + u))", radius, "mm")
    sheet.step("roughness factor", "Z_R", "(6/((R_1 + R_2)·(10/ρ)^(1/3)))^(0.32 − 0.0002·σ_s)", steps["Z_R"])
    _work_hardening_factor(sheet, gear, steps["Z_W"])


def _single_pair_factor(sheet: Sheet, gear: RatedGear, value: float) -> None:
    if gear.mesh.helical_share == 1:
        sheet.step("single pair factor, at a full overlap", "Z_BD", "1", value)
        return
    own, mate = (1, 2) if gear.member == "pinion" else (2, 1)
    own_roll = f"√((d_a{own}/d_b{own})^2 − 1) − 2·π/z_{own}"
    mate_roll = f"√((d_a{mate}/d_b{mate})^2 − 1) − (ε_α − 1)·2·π/z_{mate}"
    sheet.step("single pair factor", "Z_BD", f"max(ε_β + (1 − ε_β)·tan(α_wt)/√(({own_roll})·({mate_roll})), 1)", value)


def _work_hardening_factor(sheet: Sheet, gear: RatedGear, values: list[float]) -> None:
    name = "work hardening factor"
    pinion = gear.pair.pinion
    wheel = gear.pair.wheel
    if gear.member == "pinion" or wheel.hardness is None:
        sheet.step(f"{name}, which only a through-hardened wheel gains", "Z_W", "1", values[0])
        return
    sheet.given("Brinell hardness of the wheel", "H_2", wheel.hardness)
    if pinion.hardness is None:
        smoothness = "min(max(3·(ν·v/1500)^0.33/(R_1·(10/ρ)^0.33·(R_1/R_2)^0.66), 3/16), 1)"
        sheet.step(name, "Z_W", f"max((1.2 − (min(max(H_2, 130), 470) − 130)/1700)·{smoothness}^0.15, 1)", values)
        return
    sheet.given("Brinell hardness of the pinion", "H_1", pinion.hardness)
    if pinion.hardness / wheel.hardness < flank.LEAST_HARDNESS_RATIO:
        sheet.step(f"{name}, as the pinion is hardly harder", "Z_W", "1", values[0])
    else:
        sheet.step(name, "Z_W", "1 + (0.00898·min(H_1/H_2, 1.7) − 0.00829)·(min(u, 20) − 1)", values[0])


def _root_section(sheet: Sheet, gear: RatedGear) -> None:
    """Of the virtual spur gear, in modules."""
    mesh = gear.mesh
    rack = gear.pair.rack
    own, mark = (mesh.pinion, 1) if gear.member == "pinion" else (mesh.wheel, 2)
    section = root.root_section(own, rack.dedendum, rack.root_radius, mesh.virtual_contact_ratio)
    diameter, half_angle, _ = root.load_point(own, mesh.virtual_contact_ratio)
    centre, angle = root.fillet_tangent(own, rack.dedendum, rack.root_radius)
    sheet.given("root radius of the rack, in modules", "ρ_P", rack.root_radius)
    sheet.step("virtual teeth", "z_n", f"z_{mark}/(cos(β_b)^2·cos(β))", own.virtual_teeth)
    sheet.step("virtual contact ratio", "ε_αn", "ε_α/cos(β_b)^2", mesh.virtual_contact_ratio)
    flat = root.rack_tip_flat(own.pressure_angle, rack.dedendum, rack.root_radius)
    sheet.step("flat of the rack's tip", "E", "π/4 − h_P·tan(α_n) − (1 − sin(α_n))·ρ_P/cos(α_n)", flat)
    sheet.step("centre of its radius", "G", f"ρ_P − h_P + x_{mark}", centre)
    sheet.stated("angle of the 30° tangent, by iteration", "θ", "2·G/z_n·tan(θ) − (π − 2·E)/z_n + π/3", angle, "rad")
    chord = "z_n·sin(π/3 − θ) + √(3)·(G/cos(θ) − ρ_P)"
    sheet.step("chord of the root section, in modules", "s_F", chord, section.chord)
    sheet.step("its fillet radius", "ρ_F", "ρ_P + 2·G^2/(cos(θ)·(z_n·cos(θ)^2 − 2·G))", section.fillet_radius)
    reach = f"√((z_n + (d_a{mark} − d_{mark})/m_n)^2 − (z_n·cos(α_n))^2) − 2·π·cos(α_n)·(ε_αn − 1)"
    sheet.step("diameter at the outer point of single contact", "d_e", f"√(({reach})^2 + (z_n·cos(α_n))^2)", diameter)
    sheet.step("pressure angle there", "α_e", "acos(z_n·cos(α_n)/d_e)", section.load_angle + half_angle, "rad")
    half = f"(π/2 + 2·x_{mark}·tan(α_n))/z_n + tan(α_n) − α_n − tan(α_e) + α_e"
    sheet.step("half the tooth's angle there", "γ", half, half_angle, "rad")
    sheet.step("load angle", "α_F", "α_e − γ", section.load_angle, "rad")
    arm = "((cos(γ) − sin(γ)·tan(α_F))·d_e − z_n·cos(π/3 − θ) − G/cos(θ) + ρ_P)/2"
    sheet.step("arm of the load", "h_F", arm, section.moment_arm)


def _root_load_factors(sheet: Sheet, gear: RatedGear, steps: Any) -> None:
    depth = "(m_n·(1 + h_P) + k)"
    sheet.given("transverse load factor of the root", "K_Fα", steps["K_Falpha"])
    if gear.pair.load_factors.face_bending:
        sheet.given("face load factor of the root", "K_Fβ", steps["K_Fbeta"])
    else:
        share = f"min({depth}/b, 1/3)"
        sheet.step("face load factor of the root", "K_Fβ", f"K_Hβ^(1/(1 + {share} + {share}^2))", steps["K_Fbeta"])
    if steps["Y_B"] == 1:
        sheet.step("rim factor, of a solid gear or a thick rim", "Y_B", "1", 1)
    else:
        sheet.given("thickness of the rim", "s_R", gear.design.rim_thickness, "mm")
        sheet.step("rim factor", "Y_B", f"1.6·ln(2.242·{depth}/s_R)", steps["Y_B"])
    if steps["Y_DT"] == 1:
        sheet.step("deep tooth factor, of ordinary teeth", "Y_DT", "1", 1)
    else:
        sheet.step("deep tooth factor", "Y_DT", "max(2.366 − 0.666·ε_αn, 0.7)", steps["Y_DT"])


def _least(formulas: list[str]) -> str:
    return formulas[0] if len(formulas) == 1 else f"min({', '.join(formulas)})"


def _notch_factors(sheet: Sheet, gear: RatedGear, steps: Any) -> None:
    """A through-hardened steel of unknown yield strength gets the worse end of the table."""
    material = gear.design.material
    strength = gear.design.yield_strength.si if gear.design.yield_strength else None
    layers = {f"ρ_s{number}": layer for number, layer in enumerate(root.slip_layers(material, strength), 1)}
    for symbol, layer in layers.items():
        sheet.given("slip layer of the steel, by the table", symbol, layer, "mm")
    notch = [f"(1 + √(0.2·{symbol}·(1 + s_F/ρ_F)))/(1 + √(1.2·{symbol}))" for symbol in layers]
    sheet.step("notch sensitivity factor", "Y_δ", _least(notch), steps["Y_delta"])
    supports = [f"0.82·(300/{each / 1e6:.15g})^0.25" for each in root.yield_strengths(strength)]
    static = {
        "case_hardened": "0.44·Y_S + 0.12",
        "nitrided": "0.2·Y_S + 0.6",
        "through_hardened": _least([f"(1 + {each}·(Y_S − 1))/(1 + {each})" for each in supports]),
    }
    sheet.step("the same under a static load", "Y_δ0", static[material], gear.factors["Y_delta_static"])


def root_factors(sheet: Sheet, gear: RatedGear, steps: Any) -> None:
    material = gear.design.material
    _root_section(sheet, gear)
    sheet.step("form factor", "Y_F", "6·h_F·cos(α_F)/(s_F^2·cos(α_n))", steps["Y_F"])
    correction = "(1.2 + 0.13·s_F/h_F)·(s_F/(2·ρ_F))^(1/(1.21 + 2.3·h_F/s_F))"
    sheet.step("stress correction factor", "Y_S", correction, steps["Y_S"])
    sheet.step("helix factor of the root", "Y_β", "1 − ε_β·min(180·β/π, 30)/120", steps["Y_beta"])
    _root_load_factors(sheet, gear, steps)
    _notch_factors(sheet, gear, steps)
    sheet.given("roughness of the root", "R_F", gear.design.root_roughness, "um")
    if gear.design.root_roughness.si < 1e-6:
        sheet.step("surface factor, of a polished root", "Y_R", f"{steps['Y_R']:g}", steps["Y_R"])
    else:
        surface = "4.299 − 3.259·(R_F + 1)^0.0058" if material == "nitrided" else "1.674 − 0.529·(R_F + 1)^0.1"
        sheet.step("surface factor", "Y_R", surface, steps["Y_R"])
    size = "1.03 − 0.006·m_n, 0.85" if material == "through_hardened" else "1.05 − 0.01·m_n, 0.8"
    sheet.step("size factor", "Y_X", f"min(max({size}), 1)", steps["Y_X"])
