"""The command that designs an FRP laminate for a beam: design."""

from typing import Annotated, Any

import typer

from benchdb.api.design import Beam, Factors, Laminate, Loads, design_laminate
from benchdb.cli.common import Format, FormatOption, emit, say

app = typer.Typer()


def _number(unit: str, text: str) -> Any:
    return typer.Option(metavar=unit, help=text)


@app.command()
def design(
    *,
    width: Annotated[float, _number("MM", "Width of the beam.")],
    height: Annotated[float, _number("MM", "Height of the beam.")],
    depth: Annotated[float, _number("MM", "Effective depth of the tension steel.")],
    steel_area: Annotated[float, _number("MM2", "Area of the tension steel.")],
    bar_diameter: Annotated[float, _number("MM", "Diameter of the tension bars.")],
    fck: Annotated[float, _number("MPA", "Characteristic strength of the concrete, up to 50.")],
    fyk: Annotated[float, _number("MPA", "Characteristic yield strength.")] = Beam.fyk_mpa,
    steel_modulus: Annotated[float, _number("GPA", "Steel modulus.")] = Beam.steel_modulus_gpa,
    crack_spacing: Annotated[float | None, _number("MM", "As measured; else by fib 14.")] = None,
    initial_strain: Annotated[
        float, _number("RATIO", "Strain of the tension face at bonding.")
    ] = Beam.initial_strain,
    span: Annotated[float, _number("MM", "Distance between the simple supports.")],
    line_load: Annotated[float, _number("KN/M", "Factored uniform load, with self-weight.")] = 0.0,
    point_load: Annotated[
        float, _number("KN", "Factored load at midspan, or each of two with --shear-span.")
    ] = 0.0,
    shear_span: Annotated[float | None, _number("MM", "Support to each of two loads.")] = None,
    frp_modulus: Annotated[float, _number("GPA", "Modulus of the laminate.")],
    frp_strength: Annotated[float, _number("MPA", "Design tensile strength of the laminate.")],
    frp_width: Annotated[float, _number("MM", "Width of one strip.")] = Laminate.width_mm,
    frp_thickness: Annotated[float, _number("MM", "Thickness of a strip.")] = Laminate.thickness_mm,
    end_distance: Annotated[
        float, _number("MM", "Support to the end of the laminate.")
    ] = Laminate.end_distance_mm,
    max_layers: Annotated[int, _number("N", "Most layers of strips.")] = Laminate.max_layers,
    gamma_c: Annotated[float, _number("FACTOR", "Concrete's partial factor.")] = Factors.concrete,
    gamma_s: Annotated[float, _number("FACTOR", "Steel's partial factor.")] = Factors.steel,
    peeling_factor: Annotated[
        float, _number("FACTOR", "Divides the peeling resistances.")
    ] = Factors.peeling,
    trials: Annotated[
        bool, typer.Option("--trials", help="List the arrangements tried, in place of the checks.")
    ] = False,
    style: FormatOption = Format.TABLE,
) -> None:
    """Size a laminate for a beam and its loads, showing each check (Oller 2005)."""
    beam = Beam(
        width_mm=width,
        height_mm=height,
        depth_mm=depth,
        steel_area_mm2=steel_area,
        fck_mpa=fck,
        fyk_mpa=fyk,
        steel_modulus_gpa=steel_modulus,
        bar_diameter_mm=bar_diameter,
        crack_spacing_mm=crack_spacing,
        initial_strain=initial_strain,
    )
    loads = Loads(
        span_mm=span, line_load_kn_m=line_load, point_load_kn=point_load, shear_span_mm=shear_span
    )
    laminate = Laminate(
        modulus_gpa=frp_modulus,
        strength_mpa=frp_strength,
        width_mm=frp_width,
        thickness_mm=frp_thickness,
        end_distance_mm=end_distance,
        max_layers=max_layers,
    )
    factors = Factors(concrete=gamma_c, steel=gamma_s, peeling=peeling_factor)
    outcome = design_laminate(beam, loads, laminate, factors=factors)
    emit(outcome.trial_table() if trials else outcome.table(), style)
    say(outcome.summary)
    if not outcome.adequate:
        raise typer.Exit(1)
