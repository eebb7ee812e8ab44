"""Two labs edit, exchange and undo in any order, and must agree with `history_model` throughout.

All rows are made up. For a longer search, set BENCHDB_TEST_HISTORIES to the number of histories,
and BENCHDB_TEST_SEED to any number.
"""

import os
from contextlib import ExitStack
from functools import partial

import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from benchdb.api.bench import Bench
from benchdb.errors import BenchdbError
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.stats.selection.scores import load_scores
from benchdb.storage.database import Database
from tests.quality.history_model import (
    BEAMS,
    CONTROL,
    IMPOSSIBLE_LOAD,
    STATED,
    Lab,
    Refused,
    is_impossible,
)
from tests.quality.made_up import SOUND

KINDS = ("bond", "shear")
# No two pairs of shears differ by the same amount, so each edit changes a gain.
EDITS = [
    *(("J1", "load_kn", load) for load in (11.2, IMPOSSIBLE_LOAD, 12.6, None)),
    *(("J1", "fc_mpa", fc) for fc in (36.5, 30, 40, 16)),
    ("J1", "fct_mpa", 20),
    ("J5", "load_kn", IMPOSSIBLE_LOAD),
    *((CONTROL, "total_shear_kn", shear) for shear in (92, 91, 94)),
    *(("V1", "total_shear_kn", shear) for shear in (125.5, 110.5, 117.5)),
]


def joints(size=5, **first):
    rows = {
        n: {"load_kn": 11.2 + 2 * i, "fc_mpa": 30, "fct_mpa": None} for i, n in enumerate(STATED)
    }
    rows["J1"] |= first
    return dict(list(rows.items())[:size])


def series(*shears):
    return {n: {"total_shear_kn": v} for n, v in zip((CONTROL, *BEAMS), shears, strict=True)}


FILES = [
    *(joints(load_kn=IMPOSSIBLE_LOAD), joints(), joints(4), joints(fc_mpa=40), joints(fc_mpa=16)),
    *(series(91, 110.5, 121.75), series(94, 110.5, 121.75), series(91, 117.5, 121.75)),
]


def as_table(file):
    """The kind and the table of a file. No two specimens are alike enough to be duplicates."""
    kind = "bond" if "J1" in file else "shear"
    table = pd.DataFrame([SOUND[kind] | row | {"specimen": name} for name, row in file.items()])
    if kind == "bond":
        widths = [50 + 15 * n for n in range(len(table))]
        return kind, table.assign(study=table["specimen"].map(STATED), frp_width_mm=widths)
    table = table.drop(columns="frp_shear_kn").assign(
        study="Delta 2012", frp_spacing_mm=[None, 200, 150]
    )
    table.loc[0, [name for name in table if name.startswith("frp_") or name == "scheme"]] = None
    return kind, table.assign(technique=["none", "EB", "EB"])


class Site:
    """A lab's database beside its model, with what it showed after each run and each change."""

    def __init__(self, db):
        self.bench, self.model = Bench(db), Lab()
        self.runs, self.files = {}, []
        self.shown = {0: {}}

    def look(self, run=None):
        return {kind: load_scores(self.bench.db, kind, run) for kind in KINDS}


def specimens_in(scores):
    """What users see of each specimen."""
    columns = ["revision", "left_out", "checked", "programme", "load_kn", "fc_mpa", "fct_mpa"]
    columns += ["total_shear_kn", "frp_shear_kn", "flags", "assumed", "left_out_reason"]
    return {
        row["specimen"]: {name: None if pd.isna(row.get(name)) else row[name] for name in columns}
        for each in scores.values()
        for row in each.specimens.to_dict("records")
    }


def results_in(scores):
    return specimens_in(scores), [
        p["predicted"].fillna(-1).tolist() for p in scores["bond"].predictions.values()
    ]


labs = st.sampled_from([0, 1])
specimens = st.sampled_from(["J1", "J1", "V1", "J5", CONTROL])
ages = st.sampled_from([None, 0, 0, 1])
"""How many revisions old the user's page is. None names no revision."""


class TwoLabs(RuleBasedStateMachine):
    def __init__(self, new_database, registry):
        super().__init__()
        self.closing, self.registry = ExitStack(), registry
        self.sites = [
            Site(self.closing.enter_context(Database.open(new_database(), create=True)))
            for _ in "AB"
        ]
        self.edited = set()

    def teardown(self):
        self.closing.close()

    def both(self, lab, in_model, in_product):
        """Make a change in the model and in the database, which must refuse the same ones."""
        site = self.sites[lab]
        try:
            expected = in_model(site.model)
        except Refused:
            before = site.bench.state()
            with pytest.raises(BenchdbError):
                in_product(site.bench)
            assert site.bench.state() == before
            return None, None
        self.edited.add(site)
        return expected, in_product(site.bench)

    def seen(self, lab, name, age):
        revision = self.sites[lab].model.revision(name)
        return None if age is None or not revision else revision.number - age

    @initialize(first=st.sampled_from(FILES[:3]), second=st.sampled_from(FILES[:3]))
    def start(self, first, second):
        for lab, file in ((0, first), (1, second), (0, FILES[5]), (1, FILES[5])):
            self.ingest(lab, file)

    @rule(lab=labs, file=st.sampled_from(FILES))
    def ingest(self, lab, file):
        kind, table = as_table(file)
        how = {"kind": kind, "dataset": "lab", "outlook": False}
        self.both(lab, lambda m: m.ingest(file), lambda b: b.ingest(table, **how))

    @rule(lab=labs, edit=st.sampled_from(EDITS), age=ages)
    def correct(self, lab, edit, age):
        name, column, value = edit
        seen = self.seen(lab, name, age)
        self.both(
            lab,
            lambda m: m.correct(name, column, value, seen),
            lambda b: b.correct(name, {column: value}, "Made up", revision=seen),
        )

    @rule(lab=labs, name=specimens, checked=st.sampled_from([True, True, False]), age=ages)
    def check(self, lab, name, checked, age):
        seen = self.seen(lab, name, age)
        self.both(
            lab,
            lambda m: m.check(name, checked, seen),
            lambda b: b.check(name, checked=checked, revision=seen),
        )

    @rule(lab=labs, action=st.sampled_from(["include", "exclude"]), name=specimens, age=ages)
    def decide(self, lab, action, name, age):
        seen = self.seen(lab, name, age)
        self.both(
            lab,
            lambda m: m.decide(action, name, seen),
            lambda b: getattr(b, action)(name, "Made up", revision=seen),
        )

    @rule(lab=labs, names=st.permutations(["J1", "J3", "J4", "J5"]))
    def merge(self, lab, names):
        model = self.sites[lab].model
        if len(studies := [model.study(name) for name in names if name in model.joints][:2]) == 2:
            self.both(lab, lambda m: m.merge(*studies), lambda b: b.merge_studies(studies))

    @rule(lab=labs, name=st.sampled_from(["J1", "J3"]), new=st.sampled_from(["Pilot", "Trial"]))
    def split(self, lab, name, new):
        if name in (model := self.sites[lab].model).joints:
            whole = model.study(name)
            self.both(
                lab,
                lambda m: m.split(name, new),
                lambda b: b.split_study(whole, specimens=[name], name=new),
            )

    @rule(lab=labs, back=st.sampled_from([None, 0, 1, 2, 3, 5]))
    def undo(self, lab, back):
        site = self.sites[lab]
        latest = len(site.model.log)
        number = None if back is None else max(latest - back, 1)
        _, report = self.both(lab, lambda m: m.undo(number), lambda b: b.undo(number))
        if report and report.undone == latest and latest - 1 in site.shown:
            assert specimens_in(site.look()) == site.shown[latest - 1]

    @rule(lab=labs, skip=st.sampled_from([True, True, False]), is_old=st.sampled_from([0, 0, 0, 1]))
    def send(self, lab, skip, is_old):
        """The other lab applies this one's file, or the first one that it ever sent."""
        site = self.sites[lab]
        site.files.append((site.model.export(), site.bench.export_corrections()))
        decisions, content = site.files[0 if is_old else -1]
        conflicts, applied = self.both(
            1 - lab,
            lambda m: m.apply(decisions, skip),
            lambda b: b.apply_corrections(content, skip_conflicts=skip),
        )
        assert bool(applied.conflicts) == conflicts, applied.entries.to_string()

    @rule(
        lab=labs,
        edit=st.sampled_from(EDITS),
        actions=st.sampled_from(
            [("correct", "include"), ("exclude",), ("correct",), ("split",), ("correct", "check")]
        ),
        redo=st.booleans(),
    )
    def share_and_regret(self, lab, edit, actions, redo):
        """Decide, send, undo the first decision and exchange: chance seldom gives that order."""
        ways = {
            "correct": partial(self.correct, lab, edit, None),
            "include": partial(self.decide, lab, "include", edit[0], None),
            "exclude": partial(self.decide, lab, "exclude", edit[0], None),
            "check": partial(self.check, lab, edit[0], True, None),
            "split": partial(self.split, lab, "J3", "Pilot"),
        }
        there, back = (partial(self.send, each, True, False) for each in (lab, 1 - lab))
        steps = [
            *map(ways.get, actions),
            there,
            partial(self.undo, lab, len(actions) - 1),
            back,
            there,
        ]
        for step in steps + [partial(self.undo, lab, 0), there] * redo:
            step()
            self.all_is_as_the_rules_say()

    @rule(lab=labs)
    def score(self, lab):
        site = self.sites[lab]
        if site.model.joints and len(site.runs) < 2:
            run = score(site.bench.db, self.registry, models=["chenteng2001-bond"], force=True).id
            site.runs[run] = results_in(site.look())

    @invariant()
    def all_is_as_the_rules_say(self):
        while self.edited:
            site = self.edited.pop()
            before = site.shown[max(site.shown)]
            shown = site.shown[len(site.model.log)] = specimens_in(site.look())
            assert site.bench.state()[0] == len(site.model.log)
            assert_agrees(site.model, shown)
            assert_nothing_impossible_counts(site.model, shown)
            changed = [name for name in shown if shown[name] != before.get(name)]
            assert_exports_import_unchanged(site.bench, changed)
            for run, results in site.runs.items():
                assert results_in(site.look(run)) == results


def assert_agrees(model, shown):
    assert sorted(shown) == model.specimens
    for name, test in shown.items():
        revision = model.revision(name)
        expected = revision.values | {
            "revision": revision.number,
            "left_out": model.left_out(name),
            "checked": bool(model.check_of(name)),
            "programme": model.study(name) if name in STATED else "Delta 2012",
        }
        assert {column: test[column] for column in expected} == expected, name
        assert ("corrected" in test["flags"]) == bool(revision.corrections), name


def assert_nothing_impossible_counts(model, shown):
    for name, test in shown.items():
        if is_impossible(test) and not test["left_out"]:
            action, _, values = model.get("decision", name).what
            assert action == "include" and dict(values).items() <= test.items()


def assert_exports_import_unchanged(bench, specimens):
    for kind in {"bond" if name in STATED else "shear" for name in specimens}:
        table = bench.export(kind)
        assert bench.ingest(table, kind=kind, outlook=False).unchanged == len(table)


def search(engine, new_url, *, histories, steps, start):
    registry = load_registry()
    machine = seed(start)(lambda: TwoLabs(lambda: new_url(engine), registry))
    limits = settings(
        max_examples=histories,
        stateful_step_count=steps,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # shrinking would take minutes
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(machine, settings=limits)


def test_short_histories(new_url):
    search("sqlite", new_url, histories=2, steps=10, start=1)


@pytest.mark.slow
@pytest.mark.parametrize(("engine", "start"), [("sqlite", 2), ("postgresql", 3)])
def test_long_histories(engine, start, new_url):
    longer = os.environ.get("BENCHDB_TEST_HISTORIES")
    histories, steps = (int(longer), 40) if longer else (2, 15)
    start = int(os.environ.get("BENCHDB_TEST_SEED", start))
    search(engine, new_url, histories=histories, steps=steps, start=start)
