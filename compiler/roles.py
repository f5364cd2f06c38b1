"""The roles that procedures ask for, and the symbols through which they talk to the clause that `provides` one."""

import re
from typing import NamedTuple

from ..grammar import expressions as x
from .model import Clause

_SYMBOLS = re.compile(r"([^\[]+)\[([^\]]+)\]")
_MOTIONS = "a_x a_y a_z [m/s^2] Theta_x Theta_y Theta_z [rad/s^2] R_x R_y R_z [m]"
_TURNING = "theta_0 phi_0 [deg] Omega_x Omega_y Omega_z [rad/s]"
_TANK = f"{_MOTIONS} theta phi [deg] rho [kg/m^3] h_i [m]", "p p_o [kPa] e_L e_T e_V [m/s^2]", _TURNING
_INSTANT = "a_w [m] epsilon_i epsilon_j [deg]"
_MOVING = "C_D [1] rho_w [kg/m^3] v_B v_r [m/s]"
_AFLOAT = "Delta{0} [t] trim{0} [deg] T_F{0} T_M{0} T_A{0} LCB{0} GM_T{0} GM_L{0} [m] SWBM{0} [MN*m]"


class Role(NamedTuple):
    """Symbols are written "a b [unit] c [unit]". A unit may also be `any`, `choice` or `yes/no`.

    The procedure gives values to those of `given`, and reads those of `read`. It does without those of `optional`.
    Each of `facts` names one fact, and so tells the procedure which column of a project to use.
    """

    purpose: str
    given: str = ""
    read: str = ""
    optional: str = ""
    facts: str = ""


def symbols_in(text: str) -> dict[str, str]:
    """Each symbol's unit."""
    return {name: unit for names, unit in _SYMBOLS.findall(text) for name in names.split()}


def fact_of(clause: Clause, symbol: str) -> str | None:
    """The one fact that a symbol names: it is taken `from` it, or asks whether it is `given`."""
    formula = clause.symbols[symbol].forms.get("") if symbol in clause.symbols else None
    names = {part.name for part in x.descendants(formula) if isinstance(part, x.FactName)} if formula else set()
    return names.pop() if len(names) == 1 else None


ROLES = {
    # Projects
    "impossible facts": Role("Each yes/no result that is yes refuses the project, with its meaning as the message"),
    "doubtful facts": Role("Each yes/no result that is yes gives a warning"),
    "stand-in facts": Role("Each result that is named like a compartment's fact fills it where it is blank"),
    "catalogue cost": Role("In a project of its rulebook, takes the place of `profile area`"),
    "section outline": Role(
        "The sketch of a member in a PDF", "", "t_p b_p D h_w t_w b_f t_f [mm] is_one_sided [yes/no]"
    ),
    "profile area": Role("`size` takes the catalogue entry for which its first result is least"),
    "sizes of a member": Role(
        "What `size --all` chooses for a member, and what that weighs",
        read="is_plate is_framing is_stiffener is_strut takes_thickness fits_plating [yes/no] mode [choice] s [mm] "
        "level reach [m] m_t [kg] m_A [kg/cm^2]",
        facts="t [mm] P S group one_side other_side [yes/no]",
    ),
    "sizes that stay": Role("Each yes/no result that is yes keeps a member's size, with its meaning as the reason"),
    "scantling measures": Role("`govern` calls a check a scantling if it has the dimension of one of the symbols"),
    # Finite element models
    "element of a mesh": Role(
        "Each other symbol that is named like a member's fact gives that fact to an element",
        "t l_min l_max [mm] n [1] theta_min theta_max [deg]",
    ),
    "member of a mesh": Role(
        "Each other symbol that is named like a member's fact gives that fact to a member found in a mesh",
        "is_field is_web is_rib is_carrier is_free_run in_one_space [yes/no]",
        "role [choice]",
    ),
    "loads on a member of a mesh": Role(
        "Each other symbol that is named like a load case's fact gives that fact to a member found in a mesh",
        "is_field is_web is_carrier is_free_run [yes/no] sigma_along sigma_across [MPa] M_y M_z [kN*m]",
    ),
    "element of a member": Role(
        "Each other symbol that is named like a member's fact gives that fact to an element, where members are found",
        "is_in_member [yes/no]",
    ),
    "web of a beam": Role(
        "The stresses in the web of a girder that is modelled as beams",
        "sigma_a sigma_b tau_b [MPa] V [kN] A_w [cm^2] k [1] is_whole [yes/no]",
        "sigma_x sigma_y tau_xy sigma_along [MPa]",
    ),
    "beam of a mesh": Role(
        "Each other symbol that is named like a member's fact gives that fact to a beam element", "is_free [yes/no]"
    ),
    "thickness of a model": Role("Whether an element differs from its member", "t_model t [mm]", "differs [yes/no]"),
    "modulus of a model": Role(
        "Whether the Young's modulus of a deck fits the stated `stress_unit`",
        "E_model [MPa]",
        "differs is_implausible [yes/no]",
    ),
    "panel stress": Role("The stresses of a panel, from its elements", read="sigma_x sigma_y tau_xy [MPa]"),
    "stiffener stress": Role("The stress of a stiffener between two panels", read="sigma_x [MPa]"),
    # The sea
    "wave spectrum": Role(
        "The spectral density of a sea state. `--set` gives any other symbol",
        "omega [rad/s] H_s [m] T_p T_z T_m [s] system [choice]",
        "S_eta [m^2*s/rad] kind [choice]",
        "spectrum [choice] gamma [1]",
    ),
    "wave spreading": Role(
        "The share of a sea's energy in each direction",
        "n [1] alpha theta [deg]",
        "G [1/rad]",
        "n_swell [1] theta_max [deg]",
    ),
    "RAO grid": Role(
        "How finely RAOs must be given", "d_beta [deg]", "d_beta_max [deg] d_omega_max omega_min omega_max [rad/s]"
    ),
    "long-term extreme": Role(
        "The chance that a peak exceeds a level, and the level that is wanted",
        "m_0 m_2 m_4 x x_long sigma_wave sigma_swell [any] n_mean [1/s] with_swell [yes/no]",
        "T T_short [s] Q p_x [1] n_bar [1/s] x_short [any] wide_band confirmed [yes/no]",
        "Q_reduced [1]",
    ),
    "design wave amplitude": Role("The regular wave that gives an extreme", "MPEV RAO_max [any]", "a_w [m]"),
    "design wave length": Role("The length of that wave", "omega [rad/s] d [m]", "lambda [m]"),
    "design wave crest": Role("Where its crest stands", "lambda [m] epsilon beta [deg]", "crest [m] beam_sea [yes/no]"),
    # Fatigue
    "S-N curve": Role(
        "Line i is N = A_i S^-m_i from S_i up. `factor` multiplies the stresses",
        "SCF [1] t [mm]",
        "m_1 A_1 factor [1] S_1 [MPa]",
        "m_2 A_2 N [1] S S_2 [MPa]",
    ),
    "fatigue damage": Role(
        "The life in a Miner sum, and the scale of a Weibull distribution",
        "T [yr] D h n P [1] S_0 [MPa]",
        "T_f [yr] scale [MPa]",
    ),
    "fatigue of a member": Role(
        "The facts that a project's [fatigue] section reads. It writes that of D",
        facts="T T_f [yr] D SCF [1] t [mm] response curve [yes/no]",
    ),
    # Load cases
    "dominant load parameters": Role(
        "The loads and motions to maximize, and where",
        "parameter [choice] place [1] L [m]",
        "quantity axis across positive negative [choice] places [1] is_required [yes/no] x y z [m]",
        "exposure [choice] x_shear x_G z_G z_WL [m] may_reduce [yes/no]",
    ),
    "design return period": Role("The return period of the load cases", read="T [yr]", optional="exposure [choice]"),
    "reduced extreme": Role(
        "Which extreme counts for a parameter that `may_reduce` its level",
        "x_full x_reduced x_kept [any]",
        "beta_kept [deg] is_reduced is_kept [yes/no]",
    ),
    "design wave": Role(
        "A rulebook's own design wave, and the wave number",
        "X_LT RAO_max [any] omega [rad/s] d [m]",
        "a_w lambda [m] k [1/m]",
    ),
    "loading conditions": Role("How many conditions are usual", read="n_min n_max [1]"),
    "frequency count": Role("Checks the number of an RAO's frequencies", "n [1]"),
    "mesh compatibility": Role("Checks the numbers of elements and of panels", "N_structural N_hydrodynamic [1]"),
    "still-water tolerances": Role(
        "Checks the floating hull against its loading manual, whose values end in _0",
        f"L [m] {_AFLOAT.format('')} {_AFLOAT.format('_0')}",
        "e_Delta e_GM_T e_GM_L e_SWBM [1] e_trim [deg] e_T_F e_T_M e_T_A e_LCB [m]",
    ),
    "roll damping": Role("Damping in roll, as a share of the critical", read="zeta [1]"),
    "motion equation": Role("The dynamic stiffness", "omega [rad/s] M A B C [any]", "Z_re Z_im [any]"),
    "local acceleration": Role("The acceleration of a point of the hull", _MOTIONS, "a_L a_T a_V [m/s^2]", _TURNING),
    "simultaneous load": Role("A response at the design instant", f"RAO_i [any] {_INSTANT}", "M_i [any]"),
    "simultaneous pressure": Role("A wave pressure at the design instant", f"A [kPa/m] {_INSTANT}", "P [kPa]"),
    "sea pressure": Role("The whole pressure on the shell", "d zeta [m] p_d [kPa] rho [kg/m^3]", "p [kPa]"),
    "tank pressure": Role("The pressure in a full tank", *_TANK),
    "slack tank pressure": Role("The pressure in a partly filled tank", *_TANK),
    "static weight": Role("The weight of a mass", "m [t]", "F_S [kN] g [m/s^2]"),
    "inertia force": Role(
        "The dynamic load of a mass", f"{_MOTIONS} theta phi [deg] m [t]", "F_L F_T F_V [kN]", _TURNING
    ),
    "unbalance limit": Role("Checks the force that is left on a model", "F [kN] Delta [t] beta [deg]", "u limit [1]"),
    "least wave moment": Role("Its reviews are listed with the checks of the load cases"),
    "design response": Role(
        "Checks what a load case's loads give, against its extreme",
        "x_extreme x_loads [any] a_w lambda [m]",
        "share share_min steepness steepness_max [1] is_short is_steep [yes/no]",
    ),
    "design run": Role(
        "The settings of Scantle's own nonlinear run, and the check that it is steady",
        "n_min variation steepness [1]",
        "n_first n_max ramp_share softness variation_max scale_max [1]",
    ),
    "nonlinear run": Role("Checks the length of a run", "duration [s] n [1]", "t_transient [s] n_min [1]"),
    # Loads in time
    "Morison force": Role(
        "The load of waves on a length of member",
        f"{_MOVING} C_M [1] D [m] v_F [m/s] gamma_F gamma_B [m/s^2]",
        "F_M [kN/m]",
    ),
    "current force": Role("The load of a current on a length of member", f"{_MOVING} A_c [m] U [m/s]", "f_c [kN/m]"),
    "wind force": Role(
        "The load of wind on a member", "C_s [1] A [m^2] rho_a [kg/m^3] V v_gust v_B v_r [m/s]", "F_w [kN]"
    ),
    "second-order load": Role(
        "The difference and sum frequency loads of a pair of waves",
        "A_i A_j [m] w_i w_j [rad/s] q_i q_j [deg] t [s] f_minus_re f_minus_im f_plus_re f_plus_im [any]",
        "F_minus F_plus [any]",
    ),
    "time-domain motion equation": Role(
        "The acceleration in one motion. It must be linear in its terms",
        "M A_inf [t] C K [kN/m] xi [m] v_past [m/s] R F Q [kN]",
        "a [m/s^2] dR [kN/s]",
    ),
}
