"""The inputs and results of a laminate design for flexural strengthening.

`Beam`, `Loads`, `Laminate` and `Factors` are the inputs. Each raises BenchdbError for a value that
is outside the scope of the method or is clearly in another unit. `Design` is the result.
"""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from numbers import Real
from typing import TYPE_CHECKING

from benchdb.errors import BenchdbError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Beam:
    """The existing rectangular beam, with characteristic strengths.

    Attributes:
        width_mm: The width of the section.
        height_mm: The overall height of the section.
        depth_mm: The effective depth to the tension steel; less than the height.
        steel_area_mm2: The total area of the tension steel.
        bar_diameter_mm: The diameter of the tension bars.
        fck_mpa: The characteristic cylinder strength of the concrete, from 8 to 50 MPa.
        fyk_mpa: The characteristic yield strength of the steel.
        steel_modulus_gpa: The elastic modulus of the steel.
        crack_spacing_mm: The spacing of flexural cracks. If None, it is estimated from the bars.
        initial_strain: The strain of the tension face when the laminate is bonded, as a plain
            number from 0 to 0.002.

    Example:
        >>> beam = Beam(
        ...     width_mm=300, height_mm=500, depth_mm=450,
        ...     steel_area_mm2=942, bar_diameter_mm=20, fck_mpa=25,
        ... )
        >>> beam.fyk_mpa
        500.0
    """

    width_mm: float
    height_mm: float
    depth_mm: float
    steel_area_mm2: float
    bar_diameter_mm: float
    fck_mpa: float
    fyk_mpa: float = 500.0
    steel_modulus_gpa: float = 200.0
    crack_spacing_mm: float | None = None
    initial_strain: float = 0.0

    def __post_init__(self) -> None:
        _check(self, width_mm=(20, 10_000), height_mm=(20, 10_000), depth_mm=(10, 10_000))
        _check(self, steel_area_mm2=(5, 200_000), fyk_mpa=(100, 1000), steel_modulus_gpa=(100, 300))
        _check(self, fck_mpa=(8, 50), bar_diameter_mm=(3, 60), initial_strain=(0, 0.002))
        _check(self, optional=True, crack_spacing_mm=(10, 2000))
        if self.depth_mm >= self.height_mm:
            raise BenchdbError("The beam's depth_mm must be less than its height_mm.")


@dataclass(frozen=True, kw_only=True)
class Loads:
    """All design loads after strengthening: factored, and including the beam's own weight.

    Give a line load, a point load or both.

    Attributes:
        span_mm: The distance between the supports.
        line_load_kn_m: The uniform load over the whole span, in kN/m.
        point_load_kn: One load at midspan, or each of two loads if ``shear_span_mm`` is given.
        shear_span_mm: The distance from each support to its point load; under half the span.

    Example:
        >>> loads = Loads(span_mm=6000, line_load_kn_m=20, point_load_kn=40, shear_span_mm=2000)
    """

    span_mm: float
    line_load_kn_m: float = 0.0
    point_load_kn: float = 0.0
    shear_span_mm: float | None = None

    def __post_init__(self) -> None:
        _check(self, span_mm=(200, 100_000), line_load_kn_m=(0, 10_000), point_load_kn=(0, 100_000))
        _check(self, optional=True, shear_span_mm=(50, 50_000))
        if not (self.line_load_kn_m or self.point_load_kn):
            raise BenchdbError("The beam has no load: give a line load, a point load or both.")
        if self.shear_span_mm is None:
            return
        if not self.point_load_kn:
            raise BenchdbError("A shear span places two point loads: give the point load too.")
        if self.shear_span_mm >= self.span_mm / 2:
            raise BenchdbError(
                "The shear span of two point loads must be under half the span. "
                "Leave it out for one load at midspan."
            )


@dataclass(frozen=True, kw_only=True)
class Laminate:
    """One strip of the FRP product, and the limits on how strips are arranged.

    Attributes:
        modulus_gpa: The elastic modulus.
        strength_mpa: The design tensile strength.
        width_mm: The width of one strip.
        thickness_mm: The thickness of one strip.
        end_distance_mm: The distance from each support to the end of the laminate.
        max_layers: The greatest number of layers to try.

    Example:
        >>> laminate = Laminate(modulus_gpa=165, strength_mpa=2000, thickness_mm=1.2)
    """

    modulus_gpa: float
    strength_mpa: float
    width_mm: float = 100.0
    thickness_mm: float = 1.4
    end_distance_mm: float = 50.0
    max_layers: int = 3

    def __post_init__(self) -> None:
        _check(self, modulus_gpa=(5, 1000), strength_mpa=(50, 10_000), width_mm=(10, 5000))
        _check(self, thickness_mm=(0.04, 20), end_distance_mm=(0, 20_000), max_layers=(1, 10))


@dataclass(frozen=True, kw_only=True)
class Factors:
    """Partial safety factors, each from 1 to 3.

    Attributes:
        concrete: Divides the strength of the concrete.
        steel: Divides the yield strength of the steel.
        peeling: Divides every peeling resistance. Oller advises 1.15.

    Example:
        >>> Factors(peeling=1.3)
        Factors(concrete=1.5, steel=1.15, peeling=1.3)
    """

    concrete: float = 1.5
    steel: float = 1.15
    peeling: float = 1.15

    def __post_init__(self) -> None:
        _check(self, concrete=(1, 3), steel=(1, 3), peeling=(1, 3))


@dataclass(frozen=True)
class Step:
    """One line of the design calculation.

    Attributes:
        step: What is calculated or checked.
        reference: Where the source gives it.
        value: The result, in ``unit``.
        unit: The unit of ``value`` and ``limit``.
        limit: For a check, the value that must not be exceeded; otherwise NaN.
        result: For a check, its result in words.
    """

    step: str
    reference: str
    value: float
    unit: str
    limit: float = math.nan
    result: str = ""


@dataclass(frozen=True)
class Trial:
    """One arrangement of strips that was tried.

    Attributes:
        strips: The number of strips side by side.
        layers: The number of layers.
        area_mm2: The total cross-section of the laminate.
        fails: The names of the checks that it fails; "" if it passes all.
    """

    strips: int
    layers: int
    area_mm2: float
    fails: str


@dataclass(frozen=True)
class Design:
    """The result of a laminate design.

    Attributes:
        adequate: Whether the beam carries the loads, with the chosen laminate or without any.
        summary: The conclusion in words.
        steps: The calculation.
        chosen: The arrangement to provide. None if no laminate is needed, or none is adequate.
        trials: The arrangements that were tried.

    Example:
        >>> trial = Trial(strips=2, layers=1, area_mm2=280.0, fails="")
        >>> Design(True, "Two strips.", steps=(), chosen=trial).area_mm2
        280.0
    """

    adequate: bool
    summary: str
    steps: tuple[Step, ...]
    chosen: Trial | None = None
    trials: tuple[Trial, ...] = ()

    @property
    def area_mm2(self) -> float | None:
        """The laminate area to provide: 0 if none is needed, and None if none is adequate."""
        if not self.adequate:
            return None
        return self.chosen.area_mm2 if self.chosen else 0.0

    def table(self) -> pd.DataFrame:
        """Return the calculation as a table, with one row per `Step`."""
        return _frame(self.steps, ["step", "reference", "value", "limit", "unit", "result"])

    def trial_table(self) -> pd.DataFrame:
        """Return the arrangements that were tried as a table, in order of increasing area."""
        return _frame(self.trials, ["strips", "layers", "area_mm2", "fails"])


def _check(record: object, *, optional: bool = False, **bounds: tuple[float, float]) -> None:
    """Reject values that are outside the scope of the method, or clearly in another unit."""
    for name, (low, high) in bounds.items():
        value = getattr(record, name)
        if optional and value is None:
            continue
        if not (isinstance(value, Real) and low <= float(value) <= high):
            owner = type(record).__name__
            raise BenchdbError(f"{owner}: {name} must lie from {low:g} to {high:g}, not {value!r}.")


def _frame(records: tuple[Step, ...] | tuple[Trial, ...], columns: list[str]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame([asdict(record) for record in records], columns=columns)
