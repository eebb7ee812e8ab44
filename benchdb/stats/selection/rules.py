"""Rules that leave tests out by their own properties. Tracks and named selections use them."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from benchdb.fields import CATALOGUE

PEELING = ("ic-debonding", "end-debonding", "cover-separation", "plate-end-shear", "debonding")

# Oller prints no figure for "high-strength": this is class C50/60's mean, as in her model's range.
_HIGH_STRENGTH_MPA = 58


@dataclass(frozen=True)
class Rule:
    """A reason to leave tests out.

    Attributes:
        reason: The words that reports show.
        excludes: Takes a table of tests, and marks those to leave out.
        needs: The column that such a test lacks, if that is its only fault.
    """

    reason: str
    excludes: Callable[[pd.DataFrame], pd.Series]
    needs: str = ""


def needing(*columns: str) -> tuple[Rule, ...]:
    """Return a rule for each column, which leaves out the tests where it is blank."""
    return tuple(map(_needing, columns))


def _needing(column: str) -> Rule:
    label = CATALOGUE[column].label
    label = label if label[:2].isupper() else label[0].lower() + label[1:]
    return Rule(f"{label} not given", lambda t: t[column].isna(), column)


def _has_assumed_input(tests: pd.DataFrame) -> pd.Series:
    # An inferred study changes no prediction.
    return tests["assumed"].fillna("").str.replace("study", "").str.strip("; ") != ""


def _has_steel_plate(tests: pd.DataFrame) -> pd.Series:
    material = tests["frp_material"]
    yields = tests["plate_yield_mpa"].notna() if "plate_yield_mpa" in tests else False
    return (material == "steel") | (material.isna() & yields)


ANCHORED = Rule("anchored", lambda t: t["anchored"] == 1)
STEEL_PLATE = Rule("with a steel plate", _has_steel_plate)
NO_TENSION_STEEL = Rule("with no tension steel", lambda t: t["steel_area_mm2"] == 0)

WITHIN_CAPACITY = {"within-mu", "oller2005"}
"""The named selections that also leave out tests stronger than M_u."""

NAMED_RULES = {
    "unflagged": (Rule("flagged as suspect", lambda t: t["doubted"]),),
    "unassumed": (Rule("with an assumed input", _has_assumed_input),),
    "oller2005": (
        ANCHORED,
        Rule("with no laminate on the soffit", lambda t: t["technique"].isin(["NSM", "none"])),
        STEEL_PLATE,
        NO_TENSION_STEEL,
        Rule("of high-strength concrete", lambda t: t["fc_mpa"] > _HIGH_STRENGTH_MPA),
    ),
}
