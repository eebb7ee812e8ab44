"""The shape of a beam's moment diagram, from the support to the greatest moment. Lengths in mm.

A cantilever is the same with positions measured from its load.
"""

from dataclasses import dataclass

import numpy as np

from benchdb.adapter import Batch, Floats, Mask, step

from ..section.rows import Values

_PLATED = "from the most loaded section to the plate's end"


@dataclass(frozen=True)
class MomentDiagram:
    """A point load at ``shear_span`` and a uniform load, which both peak by ``reach``.

    ``uniform`` is the uniform load's part of the greatest moment, from 0 to 1.
    """

    shear_span: Floats
    reach: Floats
    uniform: Floats

    def share(self, position: Values) -> Floats:
        """The moment here over the greatest moment."""
        along = np.minimum(position / self.reach, 1.0)
        straight = np.minimum(position / self.shear_span, 1.0)
        return np.asarray(self.uniform * along * (2 - along) + (1 - self.uniform) * straight)

    def slope(self, position: Values) -> Floats:
        """The shear force here, on the support's side of a load, over the greatest moment."""
        curved = 2 / self.reach * np.maximum(1 - position / self.reach, 0.0)
        straight = (position <= self.shear_span) / self.shear_span
        return np.asarray(self.uniform * curved + (1 - self.uniform) * straight)

    def position(self, share: Values) -> Floats:
        """Where the moment first reaches this share of the greatest; ``reach`` if it never does."""
        share = np.minimum(share, 1.0)
        past_load = (share > self.share(self.shear_span)) & (self.uniform > 0)
        # The smaller root of quadratic·x² − linear·x + constant = 0.
        quadratic = self.uniform / self.reach**2
        linear = 2 * self.uniform / self.reach + ~past_load * (1 - self.uniform) / self.shear_span
        constant = share - past_load * (1 - self.uniform)
        discriminant = np.maximum(linear**2 - 4 * quadratic * constant, 0.0)
        return np.asarray(2 * constant / (linear + np.sqrt(discriminant)))

    def line_load(self) -> Floats:
        """The uniform load over the greatest moment."""
        return 2 * self.uniform / self.reach**2


def read_diagram(x: Batch) -> MomentDiagram:
    """The moment diagrams of a batch of flexure tests."""
    spread = _spread(x)
    x.need("span_mm", where=spread)
    x.extrapolated(
        x.loading == "multi-point",
        "the positions of several loads are not stored: they are taken as one uniform load",
    )
    x.note(~x.known("loading"), "loading is not reported: taken as point loads at the shear span")
    central, cantilever = x.loading == "3-point", x.loading == "cantilever"
    shear_span = np.where(
        cantilever,
        x.assume("shear_span_mm", x.span_mm, "load at the tip", where=cantilever),
        x.assume("shear_span_mm", x.span_mm / 2, "load at midspan", where=central),
    )
    x.missing(~spread & np.isnan(shear_span), "needs shear_span_mm")
    reach = np.where(spread, x.span_mm / 2, shear_span)
    return MomentDiagram(reach, reach, spread.astype(float))


def longest_diagram(x: Batch) -> MomentDiagram:
    """The diagram of a model that needs none. An unknown shear span is the longest that fits."""
    reach = _reach(x)
    reach = np.where(np.isnan(reach), x.span_mm / 2, reach)
    return MomentDiagram(reach, reach, _spread(x).astype(float))


def bond_length(x: Batch) -> Floats:
    """From the most loaded section to the plate's end; taken as ample where it is unknown."""
    length = _reach(x) - x.plate_end_distance_mm
    x.note(np.isnan(length), "the bond length is not known: taken as above the effective length")
    return np.where(np.isnan(length), np.inf, step("L", length, "mm", "", _PLATED))


def plate_end(x: Batch) -> Floats:
    """From the support to the plate's end."""
    return x.assume("plate_end_distance_mm", 0.0, "the plate is taken to reach the support")


def plated_length(x: Batch, symbol: str) -> Floats:
    """From the most loaded section to the plate's end, for a model that cannot do without it."""
    return step(symbol, read_diagram(x).reach - plate_end(x), "mm", "", _PLATED)


def made_for_point_loads(x: Batch) -> None:
    """Mark uniform loads as extrapolated."""
    x.extrapolated(x.loading == "uniform", "made for point loads")


def require_plate_at_peak(x: Batch) -> None:
    """Refuse a plate that leaves bare the section of greatest moment."""
    x.not_applicable(
        (x.technique != "none") & (x.plate_end_distance_mm >= _reach(x)),
        "the plate ends under the greatest moment: plate_end_distance_mm is not within the "
        "shear span",
    )


def _reach(x: Batch) -> Floats:
    central, cantilever = x.loading == "3-point", x.loading == "cantilever"
    implied = np.select([central, cantilever], [x.span_mm / 2, x.span_mm], np.nan)
    shear_span = np.where(x.known("shear_span_mm"), x.shear_span_mm, implied)
    return np.where(_spread(x), x.span_mm / 2, shear_span)


def _spread(x: Batch) -> Mask:
    return np.asarray((x.loading == "uniform") | (x.loading == "multi-point"))
