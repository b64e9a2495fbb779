"""The gears' calculations, written out for a checker."""

import math
from typing import Any

import numpy as np

from durance_component_life.gears import gear_fatigue, mesh_working
from durance_component_life.gears.cylindrical_gear import loaded_by
from durance_component_life.gears.cylindrical_member import LoadedGear, RatedGear
from durance_component_life.gears.factor_working import flank_factors, root_factors
from durance_component_life.gears.iso6336 import root
from durance_component_life.gears.iso6336.life import Spectrum, life_law
from durance_shared.core.numerics import quiet
from durance_shared.core.working import Sheet, Working
from durance_shared.parts.gears.cylindrical_gear import CylindricalGear
from durance_shared.parts.gears.vehicle_gear import Gear, Tooth
from durance_shared.parts.lives import Prediction
from durance_shared.parts.working import never, under_load

_TOOTH_FACTORS = ("form", "overlap", "load_sharing", "face_load", "friction", "size")


def _tooth_stresses(sheet: Sheet, gear: Gear, tooth: Tooth, name: str, stresses: Any) -> None:
    sheet.given("tangential force", "F_t", [regime.tangential_force for regime in gear.regimes], "N")
    sheet.given("dynamic factor", "K_v", [regime.dynamic_factor for regime in gear.regimes])
    sheet.given("face width", "b", tooth.face_width, "mm")
    sheet.given("module" if tooth.module else "pitch diameter", "d", tooth.module or tooth.pitch_diameter, "mm")
    for number, factor in enumerate(_TOOTH_FACTORS, 1):
        sheet.given(f"{factor.replace('_', ' ')} factor", f"Y_{number}", getattr(tooth, f"{factor}_factor"))
    sheet.step(name, "σ", "F_t/(b·d)·K_v·Y_1·Y_2·Y_3·Y_4·Y_5·Y_6", stresses, "MPa")


def vehicle_gear(gear: Gear, prediction: Prediction) -> Working:
    steps: Any = prediction.steps
    sheet = Sheet()
    name = "bending stress" if gear.limit_state == "bending" else "load parameter"
    stresses = steps.get("stresses") or steps["load_parameters"]
    if gear.tooth and all(regime.tangential_force for regime in gear.regimes):
        _tooth_stresses(sheet, gear, gear.tooth, name, stresses)
    else:
        sheet.given(name, "σ", stresses, "MPa")
    sheet.given(f"endurance limit of the {name}", "σ_0", steps["design_endurance_limit"], "MPa")
    sheet.step("cut-off, under which no cycle counts", "σ_min", f"{gear_fatigue.CUT_OFF}·σ_0", steps["cut_off"], "MPa")
    if steps["design_life"] is None:
        return never(sheet)
    pairs = zip(steps["mileage_factors"], stresses, strict=True)
    factors = [factor if stress.si >= steps["cut_off"].si else 0 for factor, stress in pairs]
    integrated = any(regime.load_spectrum for regime in gear.regimes)
    mean = ", the mean of (force/peak force)^m over the law of tractive force" if integrated else ""
    sheet.given(f"mileage factor{mean}", "K", factors)
    sheet.given("share of the distance", "γ", [regime.distance_share for regime in gear.regimes])
    sheet.given("cycles in a km", "n", [regime.cycles_per_km for regime in gear.regimes])
    sheet.given("cycles at the limit", "N_0", gear.base_cycles)
    sheet.given("exponent", "m", gear.hertz_exponent / 2 if gear.hertz_exponent else gear.exponent)
    sheet.given("variation of the stated limit", "v", gear.hertz_endurance_cv or gear.endurance_cv)
    sheet.given("share of gears that bear it", "P_1", gear.endurance_survival)
    sheet.given("deviation of lg demand", "s_D", gear.load_sigma_lg)
    sheet.given("share of vehicles with a lighter duty", "P_2", gear.load_quantile)
    sheet.step("design life", "L", "N_0/Σ[γ·n·K·(σ/σ_0)^m]", steps["design_life"], "km")
    scatter = f"{'2·m' if gear.hertz_exponent else 'm'}·√(ln(1 + v^2))/ln(10)"
    sheet.step("deviation of lg capacity", "s_C", scatter, steps["capacity_sigma_lg"])
    sheet.step("mean of lg life", "μ", "lg(L) + Φ⁻¹(P_1)·s_C + Φ⁻¹(P_2)·s_D", steps["mean_lg_life_km"])
    sheet.step("deviation of lg life", "s", "√(s_C^2 + s_D^2)", steps["sigma_lg"])
    return sheet.closed("Φ((lg(t) − μ)/s)")


def _mesh_loads(sheet: Sheet, model: CylindricalGear, gear: RatedGear, loaded: LoadedGear, steps: Any) -> None:
    sheet.given("torque of the pinion", "T_1", [regime.torque for regime in model.regimes], "N*m")
    sheet.given("its speed", "n_1", [regime.speed for regime in model.regimes], "rpm")
    total = sum(regime.share for regime in model.regimes)
    sheet.given("share of the time", "q", [regime.share / total for regime in model.regimes])
    sheet.given("contact limit", "σ_Hlim", gear.design.contact_limit, "MPa")
    sheet.given("bending limit", "σ_Flim", gear.design.bending_limit, "MPa")
    sheet.given("life factor at 1e10 cycles", "k_N", model.long_life_factor)
    mesh_working.geometry(sheet, gear)
    cycles = "60·q·n_1" if gear.member == "pinion" else "60·q·n_1/u"
    sheet.step("load cycles in an hour of all running", "n", cycles, 3600 * loaded.flank.cycle_rate)
    mesh_working.loads(sheet, gear, steps)


@quiet
def _least_safety(sheet: Sheet, mode: str, mark: str, spectrum: Spectrum) -> None:
    """In the regime that comes nearest to the long-life limit while it turns, or else to the static one."""
    safety = spectrum.endurance_safety()
    turning = np.where(spectrum.cycle_rate > 0, spectrum.curve.long_life_stress / spectrum.stress, np.inf)
    is_static = safety < turning.min()
    regime = int(spectrum.stress.argmax() if is_static else turning.argmin())
    formula = f"σ_{mark}0/σ_{mark}" if is_static else f"k_N·σ_{mark}D/σ_{mark}"
    sheet.in_regime(f"least safety against any {mode}", f"S_{mark}", formula, safety, regime)


def _mode_hazard(sheet: Sheet, mode: str, mark: str, spectrum: Spectrum, scatter: Any) -> str | None:
    """The lines from a mode's stresses to its law. Returns the formula of its cumulative hazard, if it has one."""
    curve = spectrum.curve
    stress, knee, static = (f"σ_{mark}{suffix}" for suffix in ("", "D", "0"))
    endured = curve.cycles(spectrum.stress)
    at_knee, at_static = (f"{cycles:.0e}".replace("e+0", "e") for cycles in (curve.knee_cycles, curve.static_cycles))
    finite_life = f"n/({at_knee}·({stress}/{knee})^(ln({at_static}/{at_knee})/ln({static}/{knee})))"
    long_life = f"n/({at_knee}·({stress}/{knee})^(ln(1e10/{at_knee})/ln(k_N)))"
    sides = zip(spectrum.stress > curve.knee_stress, endured, strict=True)
    formulas = ["0" if math.isinf(cycles) else finite_life if above else long_life for above, cycles in sides]
    life = float(spectrum.rated_life()) / 3600
    if not 0 < life < math.inf:
        _least_safety(sheet, mode, mark, spectrum)
        return None
    sheet.step(f"{mode} damage in an hour", f"D_{mark}", formulas, 3600 * spectrum.damage_rates())
    sheet.step(f"life that 99 % reach in {mode}", f"L_{mark}", f"1/Σ[D_{mark}]", life, "h")
    shape, share, b10 = f"β_{mark}", f"f_{mark}", f"B_{mark}"
    sheet.given(f"Weibull shape of {mode}", shape, scatter.shape)
    sheet.given(f"share of its B10 life with no {mode}", share, scatter.failure_free_share)
    at_b10 = life_law(life, scatter.shape, scatter.failure_free_share).inverse_hazard(-math.log(0.9))
    formula = f"L_{mark}/({share} + (1 − {share})·(ln(0.99)/ln(0.9))^(1/{shape}))"
    sheet.step(f"life that 90 % reach in {mode}", b10, formula, float(at_b10), "h")
    return f"(max(t/{b10} − {share}, 0)/(1 − {share}))^{shape}"


def cylindrical_gear(model: CylindricalGear, prediction: Prediction) -> Working:
    steps: Any = prediction.steps
    sheet = Sheet()
    gear = RatedGear(model, model.member)
    loaded = loaded_by(gear, model.regimes)
    _mesh_loads(sheet, model, gear, loaded, steps)
    hazards = []
    lives = []
    if model.failure_mode != "breakage":
        flank_factors(sheet, gear, steps)
        contact = "Z_E·Z_BD·Z_H·Z_ε·Z_β·√(F_t·K_A·K_v·K_Hβ·K_Hα·(u + 1)/(d_1·b·u))"
        sheet.step("contact stress", "σ_H", contact, steps["contact_stresses"], "MPa")
        static = loaded.flank.curve.static_stress
        formula = f"{static / gear.design.contact_limit.si:.3g}·σ_Hlim"
        sheet.step("static limit in pitting", "σ_H0", formula, static / 1e6, "MPa")
        knees = _knees(loaded.flank, "σ_Hlim·Z_L·Z_v·Z_R·Z_W")
        sheet.step("contact limit at the knee", "σ_HD", knees, steps["contact_knee_stresses"], "MPa")
        hazards.append(_mode_hazard(sheet, "pitting", "H", loaded.flank, model.pitting_scatter))
        lives.append(loaded.flank.rated_life())
    if model.failure_mode != "pitting":
        root_factors(sheet, gear, steps)
        bending = "F_t·K_A·K_v·K_Fβ·K_Fα/(b·m_n)·Y_F·Y_S·Y_β·Y_B·Y_DT"
        sheet.step("root stress", "σ_F", bending, steps["bending_stresses"], "MPa")
        static = loaded.root.curve.static_stress
        factor = static / (gear.design.bending_limit.si * root.TEST_GEAR_FACTOR * gear.factors["Y_delta_static"])
        formula = f"{factor:.3g}·{root.TEST_GEAR_FACTOR:g}·σ_Flim·Y_δ0"
        sheet.step("static limit in breakage", "σ_F0", formula, static / 1e6, "MPa")
        knee = _knees(loaded.root, f"{root.TEST_GEAR_FACTOR:g}·σ_Flim·Y_δ·Y_R·Y_X")[0]
        sheet.step("root limit at the knee", "σ_FD", knee, steps["bending_knee_stresses"][0], "MPa")
        hazards.append(_mode_hazard(sheet, "breakage", "F", loaded.root, model.breakage_scatter))
        lives.append(loaded.root.rated_life())
    if min(lives) == 0:
        nominal = sheet.closed("1", "probability of failure, as a stress is above its static limit")
    elif any(hazards):
        nominal = sheet.closed(f"1 − 0.9^({' + '.join(filter(None, hazards))})")
    else:
        nominal = never(sheet)
    return under_load(nominal, model.uncertain_load)


def _knees(spectrum: Spectrum, formula: str) -> list[str]:
    """For each regime. The knee is never above the static limit."""
    static = spectrum.curve.static_stress
    knees = np.broadcast_to(spectrum.curve.knee_stress, spectrum.stress.shape)
    return [formula if knee < static else f"min({formula}, {static / 1e6:g})" for knee in knees]
