"""The tracks that come with benchdb.

Published results cite a track's version. To change a track, add a version and keep the old one.
"""

from dataclasses import replace

import pandas as pd

from benchdb._version import METHODS_VERSION
from benchdb.stats.selection.rules import (
    ANCHORED,
    NO_TENSION_STEEL,
    PEELING,
    STEEL_PLATE,
    Rule,
    needing,
)
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import ModelPair, Track

_CONTRADICTORY = "with sizes that contradict each other"
_PLATE = ("frp_width_mm", "frp_thickness_mm", "frp_modulus_gpa")
_AT_THE_END = ("end-debonding", "cover-separation", "plate-end-shear")


def _unsized(t: pd.DataFrame) -> pd.Series:
    """Mark the tests that give neither the size of a strip nor the diameter of a rod."""
    return t.rod_diameter_mm.isna() & (t.frp_width_mm * t.frp_thickness_mm).isna()


def _impossible_beam(t: pd.DataFrame) -> pd.Series:
    """Mark the flexure tests whose dimensions contradict each other."""
    width = t.frp_count.fillna(1) * t.frp_width_mm
    return (
        ((t.frp_area_mm2 / (width * t.frp_thickness_mm) - 1).abs() > 0.05)
        | (width > 1.01 * t.width_mm)
        | (t.depth_mm >= t.height_mm)
        | (t.plate_end_distance_mm >= t.shear_span_mm)
    )


def _impossible_web(t: pd.DataFrame) -> pd.Series:
    """Mark the shear tests whose dimensions contradict each other."""
    lower_edge = t.frp_top_mm.fillna(0) + t.frp_height_mm.fillna(0)
    return (t.depth_mm >= t.height_mm) | (lower_edge > 1.01 * t.height_mm)


def _unspaced(t: pd.DataFrame) -> pd.Series:
    """Mark the shear tests with FRP strips of unknown width or spacing."""
    continuous = (t.frp_shape == "sheet") & t.frp_width_mm.isna() & t.frp_spacing_mm.isna()
    return (t.frp_width_mm * t.frp_spacing_mm).isna() & ~continuous


_SIZED = Rule("FRP size not given", _unsized, "frp_thickness_mm")
_ACROSS_THE_CRACK = Rule("with fibres along the axis", lambda t: t.frp_angle_deg % 180 == 0)
_NO_RODS = Rule("with rods", lambda t: t.frp_shape == "rod")


def _peeling(name: str, title: str, question: str, how: str, modes: tuple[str, ...]) -> Track:
    others = [mode for mode in PEELING if mode not in modes]
    return Track(
        name,
        "flexure",
        title,
        question,
        f"reinforced beams with unanchored EB FRP that {how}",
        (Selection("flexure", techniques="EB", failure_modes=PEELING),),
        (
            # A rule sees only the copy that counts, so a disputed mode puts a test in one track.
            Rule("failed in another way", lambda t: t.failure_mode.isin(others)),
            ANCHORED,
            STEEL_PLATE,
            NO_TENSION_STEEL,
            *needing("width_mm", "height_mm", "depth_mm", "shear_span_mm", "fc_mpa"),
            *needing("steel_area_mm2", "steel_yield_mpa", *_PLATE, "frp_strength_mpa"),
            Rule(_CONTRADICTORY, _impossible_beam),
        ),
    )


_DEFINITIONS = (
    Track(
        "nsm-shear",
        "shear",
        "NSM shear",
        "How much shear do near-surface mounted strips or rods add to a beam?",
        "beams with NSM shear reinforcement of known modulus",
        (Selection("shear", techniques="NSM"),),
        (
            _ACROSS_THE_CRACK,
            _SIZED,
            *needing("web_width_mm", "frp_spacing_mm", "frp_angle_deg"),
            *needing("frp_modulus_gpa", "frp_strength_mpa"),
            Rule(
                "height not given",
                lambda t: t.frp_height_mm.isna() & t.height_mm.isna(),
                "frp_height_mm",
            ),
        ),
    ),
    Track(
        "eb-shear",
        "shear",
        "EB shear",
        "How much shear does externally bonded FRP add to a beam?",
        "beams with side-bonded, U-shaped or wrapped FRP, without anchors",
        (Selection("shear", techniques="EB"),),
        (
            Rule("anchored", lambda t: (t.anchored == 1) & (t.scheme != "wrap")),
            STEEL_PLATE,
            _NO_RODS,
            _ACROSS_THE_CRACK,
            *needing("scheme", "web_width_mm", "depth_mm", "fc_mpa", "frp_angle_deg"),
            *needing("frp_thickness_mm", "frp_modulus_gpa", "frp_strength_mpa"),
            Rule("FRP width or spacing not given", _unspaced, "frp_spacing_mm"),
            Rule(_CONTRADICTORY, _impossible_web),
        ),
    ),
    Track(
        "nsm-bond",
        "bond",
        "NSM bond",
        "What force pulls a near-surface mounted strip out of its groove?",
        "pull-out tests of NSM strips",
        (Selection("bond", techniques="NSM"),),
        (_NO_RODS, *needing("bond_length_mm", *_PLATE)),
    ),
    Track(
        "eb-bond",
        "bond",
        "EB bond",
        "What force debonds an FRP plate or sheet from concrete?",
        "lap-shear tests of EB FRP on concrete stronger than 8 MPa",
        (Selection("bond", techniques="EB"),),
        (
            STEEL_PLATE,
            _NO_RODS,
            *needing("fc_mpa", "concrete_width_mm", "bond_length_mm", *_PLATE),
            # Below this, the codes' tensile strength, from f_ck = f_c − 8, does not exist.
            Rule("with concrete of 8 MPa or less", lambda t: t.fc_mpa <= 8),
            Rule(_CONTRADICTORY, lambda t: t.frp_width_mm > t.concrete_width_mm),
        ),
    ),
    _peeling(
        "peeling",
        "Peeling",
        "At what moment does the FRP peel off a beam, wherever the peeling starts?",
        "failed by debonding of any kind",
        PEELING,
    ),
    _peeling(
        "ic-debonding",
        "Intermediate-crack debonding",
        "At what moment does the FRP debond from a crack within the span?",
        "debonded at an intermediate crack",
        ("ic-debonding",),
    ),
    _peeling(
        "end-debonding",
        "Plate-end debonding",
        "At what moment does the FRP, or the cover with it, come away at the plate's end?",
        "failed at the plate's end or by cover separation",
        _AT_THE_END,
    ),
)

# Version 2 has the same tests as version 1, and is judged by version 3 of the methods.
_VERSION_1 = tuple(replace(track, methods=2, current=False) for track in _DEFINITIONS)
_VERSION_2 = {track.id: replace(track, version=2, methods=3) for track in _DEFINITIONS}
_PROPOSED_AGAINST_DM = ModelPair(
    {"bianco2006-pm": "proposed model", "bianco2006-dm": "debonding model (DM)"},
    dataset="bianco2006-shear",
)

BUILT_IN = (
    replace(_VERSION_2["nsm-shear"], head_to_head=_PROPOSED_AGAINST_DM),
    _VERSION_2["peeling"],
    _VERSION_2["ic-debonding"],
    _VERSION_2["end-debonding"],
    _VERSION_2["eb-shear"],
    replace(
        _VERSION_2["eb-shear"],
        id="eb-shear-debonding",
        title="EB shear, U-jackets and side bonding",
        question="How much shear does bonded FRP add where its free ends can debond?",
        definition="beams with side-bonded or U-shaped FRP, without anchors",
        rules=(Rule("wrapped", lambda t: t.scheme == "wrap"), *_VERSION_2["eb-shear"].rules),
        version=1,
    ),
    _VERSION_2["eb-bond"],
    _VERSION_2["nsm-bond"],
)
"""The current version of each built-in track, in the order of the first page."""


def built_in_versions(methods: int = METHODS_VERSION) -> tuple[Track, ...]:
    """Return every version of the built-in tracks, as a run with these ``methods`` had them."""
    if methods >= 3:
        return (*_VERSION_1, *BUILT_IN)
    then = [replace(track, current=True) for track in _VERSION_1]
    # A track that came later has only one version that its id can mean.
    return (*then, *(replace(track, current=track.version == 1) for track in BUILT_IN))
