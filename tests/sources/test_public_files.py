"""The real compilations, from a mirror: how they are read, and which known faults are caught."""

import numpy as np
import pytest

from benchdb.quality.curation.study_groups import list_studies
from benchdb.quality.review import find_repeats, list_duplicates, list_flags
from benchdb.quality.studies.inferred_series import find_series
from benchdb.sources.catalogue import SOURCES
from benchdb.sources.fetching import fetch
from benchdb.sources.reports import account
from benchdb.storage.database import Database
from benchdb.storage.specimens import load_specimens

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def public(mirror, tmp_path_factory):
    with Database.open(tmp_path_factory.mktemp("public") / "all.sqlite", create=True) as db:
        yield db, fetch(db, mirror=mirror)


@pytest.fixture(scope="module")
def stored(public):
    """Each source's stored tests by row number, with their duplicate group and extras."""
    db, _ = public
    groups = list_duplicates(db)[["specimen_id", "group", "rank"]]
    tables = {}
    with db.read() as connection:
        for source in SOURCES.values():
            tests = load_specimens(connection, source.kind, datasets=[source.id])
            tests = tests.merge(groups, how="left")
            tables[source.id] = tests.set_index(tests["source"].str.split().str[-1].astype(int))
    return tables


@pytest.fixture(scope="module")
def flagged(public):
    """Tells which rows of a table have a flag."""
    flags = list_flags(public[0])

    def among(tests, code, **more):
        chosen = flags[flags["code"] == code]
        for column, value in more.items():
            chosen = chosen[chosen[column] == value]
        return tests["specimen_id"].isin(chosen["specimen_id"])

    return among


def by_number(tests):
    """yang-flexure by the compiler's own No."""
    return tests.set_index(tests["extras"].str.extract(r'No\.": ?"?(\d+)')[0].astype(int))


def test_the_account_that_the_docs_give(public):
    assert account(public[1]).values.tolist() == [
        ["yang-flexure", 277, 133, 144, 0, 5, 10],
        ["salahat-cover", 70, 34, 36, 0, 0, 13],
        ["njfu-flexure", 702, 480, 222, 0, 79, 145],
        ["yang-shear", 381, 328, 53, 0, 10, 14],
        ["li-bond", 1539, 1320, 219, 0, 0, 88],
    ]
    for report in public[1]:
        assert len(report.rows) == report.source.rows
        assert ((report.rows["reason"] != "") == (report.rows["outcome"] != "stored")).all()


def test_fetching_again_changes_nothing(public, mirror):
    for report in fetch(public[0], ["salahat-cover", "njfu-flexure", "yang-shear"], mirror=mirror):
        assert set(report.rows["change"]) == {"unchanged"}


def test_yang_flexure(stored, flagged):
    tests = by_number(stored["yang-flexure"])
    assert tests["failure_mode"].value_counts().to_dict() == {
        "ic-debonding": 256,
        "frp-rupture": 21,
    }
    assert tests["flange_width_mm"].notna().sum() == 27
    assert tests["loading"].value_counts()[["cantilever", "multi-point"]].tolist() == [25, 8]
    assert (tests["plate_end_distance_mm"].dropna() < tests["shear_span_mm"].max()).all()
    zero = flagged(tests, "zero-as-unknown", original="0")
    assert (zero.sum(), zero.equals(tests["plate_end_distance_mm"].isna())) == (52, True)
    assert flagged(tests, "shear-not-used").equals(tests["failure_mode"] == "frp-rupture")
    assert flagged(tests, "rounded-thickness").sum() == 59
    assert flagged(tests, "possible-anchorage").sum() == 19
    assert tests["anchored"].isna().all()
    assert tests.index[flagged(tests, "inferred-study")].tolist() == [4, 5, 6, 7, 323]
    assert tests["study"][3] == tests["study"][8] != tests["study"][4]
    assert tests["study"][323] == tests["study"][132]


def test_salahat_cover(stored, flagged):
    tests = stored["salahat-cover"]
    assert flagged(tests, "load-is-shear").equals(tests["study"].str.startswith("Pham"))
    assert flagged(tests, "zero-as-unknown").equals(tests["study"].str.startswith("Garden"))
    assert flagged(tests, "corrected-thickness").equals(tests["study"] == "David")
    assert tests["concrete_modulus_gpa"].isna().all()
    assert not flagged(tests, "below-unstrengthened").any()


def test_independent_compilers_confirm_the_conversions(stored):
    """Loads to moments, plies to thickness, plate length to end distance, MPa to GPa."""
    ours = stored["salahat-cover"].dropna(subset="group")
    for other, columns in {
        "yang-flexure": ["moment_knm", "plate_end_distance_mm", "frp_modulus_gpa"],
        "njfu-flexure": ["frp_thickness_mm"],
    }.items():
        pairs = ours.merge(stored[other], on=["group", "specimen"], suffixes=("", "_other"))
        assert len(pairs) >= 4
        for name in columns:
            np.testing.assert_allclose(pairs[name], pairs[f"{name}_other"], rtol=0.005)


def test_njfu_flexure(stored, flagged):
    tests = stored["njfu-flexure"]
    assert tests["failure_mode"].value_counts().tolist() == [370, 164, 89, 79]
    assert tests["anchored"].sum() == 240
    assert tests["study"].nunique() == tests["citation"].nunique() == 121
    assert tests["citation"].notna().all()
    computed = flagged(tests, "computed-value")
    assert (computed.sum(), computed.equals(tests["fct_mpa"].isna())) == (585, True)
    assert (tests["top_steel_area_mm2"] == 0).equals(tests["top_steel_yield_mpa"].isna())


def test_yang_shear(stored, flagged):
    tests = stored["yang-shear"]
    assert tests["scheme"].value_counts().to_dict() == {"U": 163, "side": 134, "wrap": 84}
    assert tests["frp_modulus_gpa"].between(10, 700).all()
    assert tests["crack_angle_deg"].isna().all()
    assert flagged(tests, "no-result").equals(tests["frp_shear_kn"].isna())
    assert (
        tests["frp_shear_kn"].notna().sum() + flagged(tests, "no-result", original="0").sum() == 338
    )
    assert (tests["frp_top_mm"] + tests["frp_height_mm"] <= tests["height_mm"] + 1e-6).all()
    assert tests.loc[tests["web_steel_ratio"] == 0, "stirrup_spacing_mm"].isna().all()
    assert tests["stirrup_spacing_mm"].isna().equals(tests["stirrup_diameter_mm"].isna())
    assert flagged(tests, "inferred-study").equals(tests["assumed"] == "study")
    # Blocks whose reference is in the middle, and whose edges the specimens' names confirm.
    for first, last in ((4, 6), (65, 77), (212, 235), (241, 252), (329, 331), (338, 352)):
        same = tests["study"].sort_index().loc[first - 1 : last + 1] == tests["study"][first]
        assert same.index[same].tolist() == list(range(first, last + 1))


def test_li_bond(stored):
    tests = stored["li-bond"]
    assert tests["study"].isna().all()
    repeats = tests.groupby("group").agg({"load_kn": ["size", "nunique"], "fc_mpa": np.ptp})
    assert repeats["load_kn"].drop_duplicates().values.tolist() == [[2, 1]]
    converted = repeats.index[repeats["fc_mpa"].squeeze() > 0.11]
    assert tests.index[tests["group"].isin(converted)].tolist() == list(range(119, 131))


def test_programmes(public):
    flexure = list_studies(public[0], "flexure").set_index("study")["spellings"]
    assert flexure["Matthys 2000"] == "Matthys 2000; Matthys S 2000"
    assert {"Garden 1997", "Garden1997"} < set(flexure["Garden 1997"].split("; "))
    apart = ["Kotynia 2005", "Kotynia 2008", "Wu G 2000", "Wu et al. 2000", "Liu LG 2004"]
    assert set(apart) < set(flexure.index)
    series = list_studies(public[0], datasets=["li-bond"])
    assert (len(flexure), len(series), series["rows"].sum()) == (160, 72, 1539)
    assert series["inferred"].all()


@pytest.mark.parametrize(
    ("source", "together", "right"),
    [("njfu-flexure", 0.93, 0.98), ("yang-shear", 0.89, 0.92), ("yang-flexure", 0.68, 0.97)],
)
def test_series_inferred_with_the_studies_hidden(stored, source, together, right):
    tests = stored[source].sort_index()
    series, study = find_series(tests, SOURCES[source].kind), tests["study"].to_numpy()
    stated, inferred = (np.triu(each[:, None] == each, 1) for each in (study, series))
    both = (stated & inferred).sum()
    assert [both / stated.sum(), both / inferred.sum()] == pytest.approx(
        [together, right], abs=0.01
    )


def test_li_bond_is_recognised_in_another_file_with_converted_strengths(public, stored):
    copy = stored["li-bond"].sample(600, random_state=0).assign(dataset="other")
    copy["fc_mpa"] = (0.8 * copy["fc_mpa"]).round(1)
    scatter = np.random.default_rng(0).lognormal(0, 0.08, len(copy))
    other_tests = copy.assign(load_kn=(copy["load_kn"] * scatter).round(2))
    with public[0].read() as connection:
        for table, least, most in ((copy, 585, 600), (other_tests, 0, 0)):
            table["specimen"] = [f"B{n}" for n in range(len(table))]
            assert least <= find_repeats(connection, "bond", table).index.nunique() <= most


def test_rules_catch_the_known_faults_of_njfu(stored, flagged):
    tests = stored["njfu-flexure"]
    steel = tests["steel_area_mm2"] * tests["steel_yield_mpa"] * tests["depth_mm"]
    frp = tests["frp_area_mm2"] * tests["frp_strength_mpa"] * tests["height_mm"]
    too_high = tests["moment_knm"] > 1.1 * (steel + frp) / 1e6
    above = flagged(tests, "above-upper-bound", severity="bound")
    assert (too_high.sum(), (too_high & above).sum(), above.sum()) == (59, 59, 60)
    assert flagged(tests, "below-unstrengthened").sum() == 27
    assert flagged(tests, "below-unstrengthened", severity="bound").sum() == 19
    assert flagged(tests, "area-mismatch").sum() == 11
    stiff = flagged(tests, "unusual-value", field="steel_modulus_gpa")
    assert (stiff.sum(), stiff.equals(tests["steel_modulus_gpa"] > 300)) == (5, True)

    def shared(*studies):
        first, second = (tests.loc[tests["study"] == s, "group"].dropna() for s in studies)
        return first.isin(second).sum()

    assert shared("Li ZJ 2006", "Song XR 2007") == shared("Gao T 2009", "Zhu YP 2010") == 3
    assert shared("Kotynia 2005", "Kotynia 2008") == 2


def test_rules_show_where_compilations_disagree(stored, flagged):
    njfu = stored["njfu-flexure"].dropna(subset="group")
    yang = stored["yang-flexure"].dropna(subset="group").drop_duplicates("group")
    pairs = njfu.merge(yang, on="group", suffixes=("", "_yang"))
    apart = pairs[(pairs["moment_knm"] / pairs["moment_knm_yang"] - 1).abs() > 0.05]
    assert (len(pairs), len(apart)) == (102, 52)
    assert flagged(apart, "duplicates-disagree", field="moment_knm").all()
    assert flagged(apart, "disputed-moment").all()
    assert (apart["rank"] > apart["rank_yang"]).all()
    bounded = flagged(apart, "above-upper-bound") | flagged(apart, "below-unstrengthened")
    assert bounded.sum() == 15
    assert np.isclose(pairs["fc_mpa"] / pairs["fc_mpa_yang"], 0.78, atol=0.005).sum() == 37

    cover = stored["salahat-cover"]
    disputed = cover[flagged(cover, "disputed-mode")]
    assert flagged(disputed, "duplicates-disagree", field="failure_mode").tolist() == [True] * 8


def test_rules_find_the_known_repeats_of_yang_flexure(stored):
    group = by_number(stored["yang-flexure"])["group"]
    first = [25, 26, 27, 29, 30, 108, 109, 69, 74, 76]
    second = [154, 155, 156, 152, 150, 189, 190, 176, 200, 205]
    assert (group[first].to_numpy() == group[second].to_numpy()).all()
    assert group.dropna().duplicated().sum() == 10


def test_rules_catch_the_known_faults_of_yang_shear(stored, flagged):
    tests = stored["yang-shear"]
    doubled = flagged(tests, "doubled-result")
    above, weak = flagged(tests, "above-total-shear"), flagged(tests, "reference-too-weak")
    assert (doubled.sum(), above.sum(), weak.sum()) == (11, 4, 6)
    assert not ((above | weak) & ~doubled).any()
    repeats = tests.loc[tests["rank"] > 1, "study"].str.split().str[0]
    assert repeats.value_counts().to_dict() == {"Mofidi": 10, "Taljsten": 2, "Taerwe": 2}
    assert tests.loc[flagged(tests, "possible-repeat"), "group"].isna().all()
