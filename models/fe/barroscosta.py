"""Barros, Costa and Ventura-Gouveia's smeared-crack model, with each of its crack shear laws."""

from dataclasses import replace
from typing import Any

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Level,
    Mask,
    Model,
    Origin,
    Parameters,
    Range,
    Result,
    Scope,
    Status,
    Verification,
    tested_ranges,
)

from ..section.section import Section
from ..section.specimens import has_steel_plate
from ..section.states import at_ultimate, at_yield
from .crack_laws import ShearLaw
from .parameters import PARAMETERS, broken_rules
from .pictures import draw, stored_cracks, stored_curve, stored_runs
from .specimens import OPTIONAL, REQUIRED, Specimens


def compute_total(x: Batch, p: Parameters) -> Result:
    return _compute(x, p, "total")


def compute_incremental(x: Batch, p: Parameters) -> Result:
    return _compute(x, p, "incremental")


def _compute(x: Batch, p: Parameters, shear_law: ShearLaw) -> Result:
    # SciPy's solvers are slow to import, and listing the models does not need them.
    from .scatter import perturbed_runs

    if rules := broken_rules(p):
        x.failed(True, f"the parameters must satisfy {' and '.join(rules)}")
        return Result(np.full(len(x), np.nan))
    specimens, linear = Specimens(x, p), p.compression == "linear"
    x.extrapolated(
        specimens.external & (p.bond == "perfect"),
        "perfect bond is for NSM laminates: a plate that is perfectly bonded cannot peel",
    )
    x.extrapolated(
        at_yield(specimens.section).crushed,
        "the concrete would crush before the steel yields: "
        + ("linear compression has no crushing" if linear else "crushing is too ductile for that"),
    )

    (moment, low, high), mode = np.full((3, len(x)), np.nan), np.full(len(x), "", dtype=object)
    details: dict[str, Any] = {
        name: np.full(len(x), np.nan)
        for name in ("peak_load_kn", "yield_load_kn", "peak_deflection_mm", "lever_mm")
    }
    details |= {
        name: np.full(len(x), None) for name in ("ending", "collapse", "runs", "curve", "cracks")
    }
    for row in np.flatnonzero(~_ruled_out(x)).tolist():
        runs = perturbed_runs(specimens.beam(row), specimens.concrete(row, shear_law), p)
        run, this, to_knm = runs.median, np.arange(len(x)) == row, runs.median.beam.lever / 1e6
        if np.isnan(run.peak_load):
            x.failed(
                this,
                f"{run.ending} at {run.loads[-1] / 1000:.1f} kN and {run.deflections[-1]:.1f} mm, "
                "before a peak: try other values of steps_to_yield or elements_in_height",
            )
        else:
            details["peak_deflection_mm"][row] = run.deflections[run.loads.argmax()]
            low[row], high[row] = np.array(runs.range) * to_knm
            x.note(this & (len(runs.failed) < p.runs), "a run that gave no peak is left out")
        moment[row], mode[row] = run.peak_load * to_knm, runs.mode
        details["peak_load_kn"][row] = run.peak_load / 1000
        details["yield_load_kn"][row] = run.yield_load / 1000
        details["lever_mm"][row], details["collapse"][row] = run.beam.lever, run.collapse
        details["ending"][row], details["runs"][row] = str(run.ending), stored_runs(runs)
        details["curve"][row], details["cracks"][row] = stored_curve(run), stored_cracks(run)

    crushing = _crushing_moment(specimens.section, x) / 1e6
    x.note(moment > crushing, "above the moment at which the section would crush")
    details["crushing_moment_knm"] = crushing
    details["tensile_strength_mpa"] = specimens.tensile_strength
    details["fracture_energy_n_mm"] = specimens.fracture_energy
    if p.runs == 1:
        x.note(True, "one run, so the scatter of its peak is not known")
        return Result(moment, mode=mode, details=details)
    x.note(True, "the median of slightly perturbed runs; its range is numerical scatter alone")
    return Result(moment, low, high, mode=mode, details=details)


def _ruled_out(x: Batch) -> Mask:
    """Rows whose result would be ignored, and so is not worth a run."""
    ruled_out = np.zeros(len(x), dtype=bool)
    for verdict in x.verdicts:
        if verdict.status is not Status.EXTRAPOLATED:
            ruled_out |= verdict.rows
    return ruled_out


def _crushing_moment(section: Section, x: Batch) -> Floats:
    """The section's moment at crushing, with the steel at its tensile strength and no rupture."""
    steel = replace(section.steel, yield_stress=np.fmax(x.steel_yield_mpa, x.steel_strength_mpa))
    return at_ultimate(replace(section, steel=steel, rupture_strain=np.inf)).moment


def _other_loading(x: Batch) -> Mask:
    return x.known("loading") & ~np.isin(x.loading, ("3-point", "4-point"))


def _flanged(x: Batch) -> Mask:
    return x.flange_width_mm > x.width_mm


def _without_steel(x: Batch) -> Mask:
    return np.asarray(x.steel_area_mm2 == 0)


def _preloaded(x: Batch) -> Mask:
    return x.initial_strain > 0


_EQUATIONS = (
    r"\Delta\sigma = D^{co}\left(\Delta\varepsilon - [T^{cr}]^T \Delta\varepsilon^{cr}_\ell\right),"
    r"\quad \sigma^{cr}_\ell = T^{cr}\sigma",
    r"\varepsilon^{cr}_{n,u} = \frac{2}{\xi_1 + \alpha_1\xi_2 - \alpha_2\xi_1 + \alpha_2}"
    r"\,\frac{G_f}{f_{ct}\, l_b},\quad l_b = \sqrt{A_{IP}}",
    r"D^{cr}_{II} = \frac{\beta}{1 - \beta}\, G_c,\quad"
    r"\beta = \left(1 - \varepsilon^{cr}_n / \varepsilon^{cr}_{n,u}\right)^{p_1}",
    r"\Delta\sigma_{ycr} = 75\, f_{ct} / \phi_s",
)

TOTAL = Model(
    id="barros-fe-total",
    kind="flexure",
    compute=compute_total,
    version="3",
    costly=True,
    title="Smeared-crack finite elements, total crack shear law",
    citation="Barros, Costa and Ventura-Gouveia, CFRP flexural and shear strengthening technique "
    "for RC beams: experimental and numerical research, §3, §4 and Tables 2, 3 and 5.",
    required=REQUIRED,
    optional=OPTIONAL,
    scope=(
        Scope("only 3-point and 4-point bending are meshed", _other_loading),
        Scope("only rectangular sections are meshed", _flanged),
        Scope("the beam has no tension steel", _without_steel),
        Scope("for FRP, not steel plates", has_steel_plate),
        Scope("for beams strengthened while unloaded: initial_strain is not 0", _preloaded),
    ),
    ranges=(
        *tested_ranges(fc_mpa=(20, 55), height_mm=(100, 400)),
        Range("shear_span_mm", 2.3, 13, per="depth_mm", tested=True),
    ),
    parameters=PARAMETERS,
    equations=(*_EQUATIONS, r"\tau^{cr}_{nt} = D^{cr}_{II}\,\gamma^{cr}_{nt}"),
    assumptions=(
        "Plane stress, with 8-node elements and 2 × 2 integration.",
        "Crushing and the slip of laminates are not the paper's, and can be switched off.",
        "Steel and U-strips are perfectly bonded until they rupture. Cut stirrups are as whole.",
        "Stirrups that are not reported are assumed to be enough to prevent shear failure.",
        "Overhangs are 0.4 h, and bearing plates 0.2 h. One stirrup stands under the load.",
        "U-strips are centred in the shear span, over the full height.",
        "f_ct and G_f are the paper's, scaled by f_c. A measured fct_mpa is not used.",
        "The steel law's first two stresses are back-calculated from Table 2.",
        "The energy left to a second crack follows a recalled rule, which the paper only cites.",
        "A crack does not regain shear stiffness as it closes, and unloads towards the origin.",
        "The prediction is the median of perturbed runs. Its range is numerical scatter on one "
        "mesh, not the model's error.",
    ),
    level=Level.MEAN,
    origin=Origin.MEMORY,
    verification=Verification.UNVERIFIED,
    verified_against="Patch test, beam theory, fracture energies, pull-out, section analysis.",
    checks=__file__,
    explain=draw,
)

INCREMENTAL = replace(
    TOTAL,
    id="barros-fe-incremental",
    compute=compute_incremental,
    title="Smeared-crack finite elements, incremental crack shear law",
    equations=(*_EQUATIONS, r"\Delta\tau^{cr}_{nt} = D^{cr}_{II}\,\Delta\gamma^{cr}_{nt}"),
)
