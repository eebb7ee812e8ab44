"""Symbols of the design codes and the literature, and words that mark measured or predicted values.

The tables add to the spellings in the catalogue. Each is keyed by kind of test: "all", "beam"
(shear and flexure), or one kind. An entry maps spellings, separated by commas, to the fields that
they are or may be, separated by spaces.
"""

import re

Symbols = dict[str, dict[str, str]]

NOTATION: Symbols = {
    "all": {
        # ACI 440.2R
        "f*fu": "frp_strength_mpa",
        # fib Bulletins 14 and 90; CNR-DT 200
        "ffum, ffm, ffrp u, fpu, σfu": "frp_strength_mpa",
        "Efm, Ecfrp": "frp_modulus_gpa",
        "cube fc, cube f'c, cube compressive strength, compressive strength cube, "
        "cubic compressive strength, concrete cube compressive strength": "cube_strength_mpa",
        "nply, nl, layer, number of frp layers, no of frp layers, number of frp plies, "
        "no of frp plies, layers of frp, number of sheets": "plies",
        "fc0, fco, f'co, fcyl, fcm cyl": "fc_mpa",
        # Oller 2005, whose L is the laminate
        "bL, laminate b, laminate w, wp": "frp_width_mm",
        "tL, laminate t": "frp_thickness_mm",
        "EL, laminate E, laminate modulus": "frp_modulus_gpa",
        "fLu, laminate strength": "frp_strength_mpa",
        "frp w, strip w, sheet w, plate w": "frp_width_mm",
        "strip t, sheet t, plate t": "frp_thickness_mm",
        "beam designation, specimen designation, beam code, specimen code, beam label, beam mark, "
        "specimens, beams, test specimen, test beam": "specimen",
        "failure modes, type of failure, observed failure, mode of peeling": "failure_mode",
    },
    "bond": {"F, Fult, Nu, Nmax, pull out load, pull out force, debonding load": "load_kn"},
    "beam": {
        "breaking load, load at failure, collapse load, total failure load": "failure_load_kn",
        "h0, deff": "depth_mm",
        "Lshear, shear span length": "shear_span_mm",
        "fysw, fsyw": "stirrup_yield_mpa",
    },
    "flexure": {
        "εbi, εb0, εini, initial substrate strain": "initial_strain",
        "AL, laminate area, Ap, plate area": "frp_area_mm2",
        "no of strips, number of laminates, no of laminates, number of plates, no of plates, "
        "number of rods, no of rods": "frp_count",
        "dL, dfrp, dp": "frp_depth_mm",
        "Asl": "steel_area_mm2",
        "unbonded length, plate end distance, Lup": "plate_end_distance_mm",
    },
    "shear": {
        "dfrp t, dtf": "frp_top_mm",
        "αf, βf": "frp_angle_deg",
        "ρv, ρsv": "web_steel_ratio",
        "Asl": "steel_area_mm2",
    },
}
"""Symbols with one meaning."""

DOUBTFUL: Symbols = {
    "all": {
        "n, nf": "plies frp_count",
        "t, thickness": "frp_thickness_mm ply_thickness_mm flange_thickness_mm",
        "E, modulus": "frp_modulus_gpa concrete_modulus_gpa steel_modulus_gpa",
        "strength, tensile strength": "frp_strength_mpa fct_mpa fc_mpa",
        "phi, diameter": "bar_diameter_mm rod_diameter_mm stirrup_diameter_mm",
    },
    "beam": {
        "tf": "frp_thickness_mm ply_thickness_mm flange_thickness_mm",
        "bf": "frp_width_mm flange_width_mm",
        "hf": "flange_thickness_mm frp_height_mm frp_depth_mm",
        "s, spacing": "stirrup_spacing_mm frp_spacing_mm shear_span_mm crack_spacing_mm",
        "c": "cover_mm",
        "depth": "depth_mm height_mm",
    },
    "flexure": {
        "a": "shear_span_mm plate_end_distance_mm",
        "L0": "span_mm plate_end_distance_mm",
        "length": "span_mm",
        "Fu": "failure_load_kn steel_strength_mpa frp_strength_mpa u_strip_strength_mpa",
        "Eu": "u_strip_modulus_gpa",
        "eps0": "initial_strain",
    },
    "shear": {
        "b": "web_width_mm frp_angle_deg",
        "width": "web_width_mm frp_width_mm",
        "V, Vexp, Vtest, shear": "total_shear_kn frp_shear_kn",
        "angle, alpha": "frp_angle_deg crack_angle_deg",
        "df": "frp_effective_depth_mm rod_diameter_mm",
    },
    "bond": {
        "b, width": "frp_width_mm concrete_width_mm",
        "L, length": "bond_length_mm",
    },
}
"""Symbols that the user is always asked about.

One that lists a single field also has meanings that are not in the catalogue.
"""

HINTS: Symbols = {
    "all": {
        "fck, characteristic strength": "characteristic_strength_mpa fc_mpa cube_strength_mpa",
        "Rcm, Rck": "cube_strength_mpa",
        "ffk, ffuk, fu": "frp_strength_mpa",
        "Efk, Efu": "frp_modulus_gpa rupture_strain",
        "εu, εfk, εfuk, ultimate strain, elongation": "rupture_strain",
        "t0, t1, nominal thickness, design thickness": "ply_thickness_mm frp_thickness_mm",
        "w": "frp_width_mm",
        "试件编号, 试件, 编号, Probe": "specimen",
        "FRP, material": "frp_material",
        "破坏模式, 破坏形态": "failure_mode",
    },
    "bond": {"total load": "load_kn"},
    "beam": {
        "d1, as": "steel_offset_mm",
        "ds": "depth_mm bar_diameter_mm",
        "λ": "shear_span_ratio",
        "ρ, reinforcement ratio": "tension_steel_ratio frp_area_ratio",
        "av, La, Ls": "shear_span_mm",
        "fywk": "stirrup_yield_mpa",
    },
    "flexure": {
        "fu": "frp_strength_mpa steel_strength_mpa",
        "fyk": "steel_yield_mpa",
        "εo, εi, εc0": "initial_strain",
        "Lf, Lb, bonded length": "frp_length_mm",
        "V, Vu, Vmax": "failure_shear_kn",
        "F": "failure_load_kn",
    },
    "shear": {
        "config": "scheme",
        "R, radius": "corner_radius_mm",
        "ρw, ρt": "web_steel_ratio tension_steel_ratio",
        "Af": "frp_shear_area_mm2",
        "L": "span_mm",
        "ΔV, ΔVu, shear gain": "frp_shear_kn",
        "V0": "control_shear_kn",
    },
}
"""Symbols that are not read. A notice points one out if the file lacks its first field."""

VAGUE = {"id", "no", "name", "beam", "test", "sample", "ref", "failure", "mode"}
"""Headers that match a field only if no clearer header does."""

BEFORE_PEAK = {"debondingload"}
"""Results that give way to another column of the same field, if that is never smaller."""

CASED_LETTERS = "aefmpv"
"""Letters whose case changes the quantity: A_s and a_s, F_y and f_y, M_u and mu."""

CAPITALS = {
    "D": ("height_mm", "bar_diameter_mm"),
    "ρL": ("frp_area_ratio",),
    "B": ("flange_width_mm", "shear_span_mm"),
}
"""What these symbols mean when they are not d, ρ_l and b in capitals."""

MEASURED_WORDS = "experimental|experiments?|expt?|tested|tests?|measured|meas|observed|obs|actual"

_WORD = r"(?<![^\W\d_])(?:{})(?![^\W\d_])"
_SAYS_MEASURED = re.compile(_WORD.format(rf"[PFMVN][uf]?(?:exp|test)|{MEASURED_WORDS}"), re.I)
_SAYS_PREDICTED = re.compile(
    r"pred|calc|theo|analy[st]|numeri|simul|estimat|model|propos|formula|equation|guideline|"
    r"finite|abaqus|ansys|atena|diana|eurocode|计算|预测|理论|"
    + _WORD.format(
        "cal|th|ana|num|eqn?|design|nominal|codes?|FE[AM]?|ANN|ML|ACI|fib|CNR|TR|EC|EN|CSA|JSCE|GB|"
        "ISIS|AASHTO|DAfStb|SIA|HB"
    ),
    re.IGNORECASE,
)
_SAYS_COMPUTED = re.compile(
    r"(?i:predict|\bpred\b|calculat|\bcalc\b|numeric|simulat|finite.element|analytical|theoretical|"
    r"abaqus|ansys|atena)|\bFE[AM]?\b(?![-\d])"
)
_CITES = re.compile(r"\bet al\b|(?<!\d)(?:19[5-9]|20[0-4])\d(?!\d)|\[\d+\]")
_TWO_NAMES = re.compile(r"\b([A-Z][a-zà-ÿ]+) (?:and|&) ([A-Z][a-zà-ÿ]+)")
_NOT_A_NAME = re.compile(
    r"(load|loading|force|moment|shear|flexure|bending|strength|stress|strain|slip|deflection|"
    r"displacement|deformation|stiffness|ductility|capacity|failure|mode|cracking|yield|peak|"
    r"ultimate|result|test|geometry|dimension|material|concrete|steel|specimen|beam)(e?s)?",
    re.IGNORECASE,
)
_HEADS_RESULTS = re.compile(
    r"result|fail|ultimate|load|capacit|peak|max|strength|bond|shear|moment|flexur|force|output|"
    r"target|response|resistan|data|value|试验|实测",
    re.IGNORECASE,
)


def says_measured(text: str) -> bool:
    """Return whether the text marks a value as measured, as "exp" and "test" do."""
    return bool(_SAYS_MEASURED.search(text))


def says_predicted(text: str) -> bool:
    """Return whether the text names a calculation, a program or a design code."""
    return bool(_SAYS_PREDICTED.search(text))


def says_computed(text: str) -> bool:
    """Return whether the text can only mean calculated results. `says_predicted` is looser."""
    return bool(_SAYS_COMPUTED.search(text)) and not says_measured(text)


def names_authors(text: str) -> bool:
    """Return whether the text looks like a citation: "Chen and Teng", but not "Load and Slip"."""
    pairs = _TWO_NAMES.findall(text)
    return bool(_CITES.search(text)) or any(
        not any(map(_NOT_A_NAME.fullmatch, pair)) for pair in pairs
    )


def heads_results(text: str) -> bool:
    """Return whether the text is a common heading for test results."""
    return bool(_HEADS_RESULTS.search(text))
