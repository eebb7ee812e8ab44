"""The load–deflection curve and the crack pattern: how they are stored, and how they are drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from benchdb.adapter import Case, Floats, Picture, Series

if TYPE_CHECKING:
    from .analysis import Analysis
    from .scatter import Runs

# ε_n / ε_n,u of the cracks in each series. Finer ones are not stored.
_CRACK_CLASSES = {"Fine cracks": 0.02, "Wide cracks": 0.3, "Fully open cracks": 1.0}


def stored_curve(run: Analysis, points: int = 150) -> dict[str, list[float]]:
    """About this many of the converged steps, among them the peak and the last."""
    evenly = np.linspace(0, len(run.loads) - 1, points).astype(int)
    kept = np.union1d(evenly, run.loads.argmax())
    return {
        "deflection_mm": run.deflections[kept].round(3).tolist(),
        "load_kn": (run.loads[kept] / 1000).round(2).tolist(),
    }


def stored_runs(runs: Runs) -> list[dict[str, Any]]:
    """The peak, mode and rough curve of each run in which the beam failed."""
    return [
        {"peak_load_kn": round(run.peak_load / 1000, 2), "mode": run.mode} | stored_curve(run, 40)
        for run in runs.every
        if np.isfinite(run.peak_load)
    ]


def stored_cracks(run: Analysis) -> dict[str, Any]:
    """The cracks at the greatest load. Angles are of the crack's line; 1 is fully ``opened``."""
    cracks, mesh = run.at_peak.cracks, run.mesh
    opened = cracks.state.opening / cracks.ultimate
    shown = opened >= min(_CRACK_CLASSES.values())
    _, point = np.nonzero(shown)
    return {
        "ends_mm": [round(float(end)) for end in run.beam.ends],
        "folded": run.beam.four_point,
        "band_mm": round(float(cracks.band.mean()), 1),
        "x_mm": mesh.x[point].round().astype(int).tolist(),
        "y_mm": mesh.y[point].round().astype(int).tolist(),
        "angle_deg": (np.degrees(cracks.angle[shown]) + 90).round().astype(int).tolist(),
        "opened": opened[shown].round(2).tolist(),
    }


def draw(case: Case) -> list[Picture]:
    """Both pictures, from the stored details alone."""
    if not case.details.get("curve"):
        return []
    return [_curve(case), _cracks(case)]


def _curve(case: Case) -> Picture:
    details = case.details
    deflection, load = details["curve"]["deflection_mm"], details["curve"]["load_kn"]
    series = [Series("Finite elements", deflection, load)]
    if np.isfinite(case.predicted):
        series.append(Series("Peak", [deflection[np.argmax(load)]], [max(load)], "points"))
        caption = f"The run ended when the {details['ending']}."
    else:
        caption = f"The run {details['ending']} before a peak: the curve gives no capacity."
    runs = details.get("runs") or []
    if len(runs) > 1 and np.isfinite(case.predicted):
        peaks = [run["peak_load_kn"] for run in runs]
        others = [run for run in runs if run["peak_load_kn"] != max(load)]
        x, y = (
            [v for run in others for v in (*run[key], np.nan)]
            for key in ("deflection_mm", "load_kn")
        )
        series.append(Series("Perturbed runs", x, y, "dashed"))
        caption += (
            f" It is the median of {len(runs)} slightly perturbed runs, whose peaks lie from "
            f"{min(peaks):.1f} to {max(peaks):.1f} kN. Further runs scatter more, so the "
            "prediction's range is wider. It is the scatter of the calculation alone, on one mesh: "
            "a test may well lie outside it."
        )
    if np.isfinite(case.measured):
        tested = 1000 * case.measured / details["lever_mm"]
        series.append(Series("Tested peak load", [0, deflection[-1]], [tested] * 2, "dashed"))
    return Picture(
        "Load and deflection", "Deflection at the load (mm)", "Load (kN)", tuple(series), caption
    )


def _cracks(case: Case) -> Picture:
    cracks = case.details["cracks"]
    x, y, angle, opened = (np.array(cracks[key]) for key in ("x_mm", "y_mm", "angle_deg", "opened"))
    span, a = case.x.span_mm[0], case.x.shear_span_mm[0]
    if cracks.get("folded"):
        x, y, angle, opened = np.hstack([(x, y, angle, opened), (span - x, y, -angle, opened)])
    half = cracks["band_mm"] / 2
    dx, dy = half * np.cos(np.radians(angle)), half * np.sin(np.radians(angle))
    grade = np.digitize(opened, list(_CRACK_CLASSES.values())) - 1
    strokes = [
        Series(label, _strokes(x[chosen], dx[chosen]), _strokes(y[chosen], dy[chosen]))
        for index, label in enumerate(_CRACK_CLASSES)
        if (chosen := grade == index).any()
    ]

    (left, right), height = cracks["ends_mm"], case.x.height_mm[0]
    loads = [a, span - a] if cracks.get("folded") or case.x.loading[0] == "4-point" else [a]
    outline = Series("Beam", [left, right, right, left, left], [0, 0, height, height, 0])
    forces = Series(
        "Supports and load", [0, span, *loads], [0, 0, *[height] * len(loads)], "points"
    )
    return Picture(
        "Cracks at the greatest load",
        "Distance from the support (mm)",
        "Height (mm)",
        (outline, *strokes, forces),
        "One stroke a smeared crack. A fully open crack carries no tension; a wide one has opened "
        "at least 30 % as far.",
        equal_axes=True,
    )


def _strokes(centre: Floats, half: Floats) -> Floats:
    return np.column_stack([centre - half, centre + half, np.full_like(half, np.nan)]).ravel()
