"""A lab's history as plain dicts, following the rules of docs/corrections.md. It uses no benchdb.

A state maps each subject to what holds for it:

- ("values", specimen): a `Revision`
- ("check", specimen, revision number): a `Decision`
- ("decision", specimen): an exclusion or an inclusion
- ("study", specimen): a merge or a split
- ("name", study): nothing, but changes that use a study's name are undone in order
"""

from collections import Counter
from dataclasses import dataclass, field

STATED = {"J1": "Alpha 2001", "J2": "Alpha 2001", "J3": "Beta 2005", "J4": "Beta 2005"}
STATED |= {"J5": "Gamma 2009"}
CONTROL, BEAMS = "REF", ("V1", "V2")
IMPOSSIBLE_LOAD = 900


class Refused(Exception):
    pass


@dataclass(eq=False)
class Change:
    number: int
    action: str
    before: dict = field(default_factory=dict)
    after: dict = field(default_factory=dict)
    """By subject, what holds and the number of the change that set it."""
    original: "Change | None" = None
    """For an undo: the import or edit that it takes back or brings back."""
    undone: bool = False

    @property
    def first(self):
        return self.original or self


@dataclass(frozen=True)
class Decision:
    what: tuple
    """The action, the specimen, and what is decided: the same in any lab."""
    change: Change
    about: object = None
    """For a correction, the source's value. For an inclusion, the revision's number."""

    @property
    def received(self):
        return self.change.action == "apply"


@dataclass(frozen=True)
class Revision:
    number: int
    values: dict
    corrections: dict

    @property
    def seen(self):
        return tuple(sorted(self.values.items()))


def is_impossible(values):
    return values.get("load_kn") == IMPOSSIBLE_LOAD


def is_valid(values):
    if "load_kn" not in values:
        return True
    return values["load_kn"] is not None and (values["fct_mpa"] or 0) <= values["fc_mpa"]


def decisions_in(state):
    for held, _ in state.values():
        if isinstance(held, Revision):
            yield from held.corrections.values()
        # An inclusion travels only if it overrules a bound.
        elif held and (held.what[0] != "include" or is_impossible(dict(held.what[2]))):
            yield held


class Lab:
    def __init__(self):
        self.state, self.log, self.revisions = {}, [], Counter()

    # ---- What holds now ----

    def get(self, *subject):
        return self.state.get(subject, (None, None))[0]

    @property
    def specimens(self):
        return sorted(key[1] for key in self.state if key[0] == "values" and self.get(*key))

    def revision(self, name):
        return self.get("values", name)

    def check_of(self, name):
        return self.get("check", name, self.revision(name).number)

    def decision_on(self, name):
        decision = self.get("decision", name)
        return (
            decision if decision and decision.about in (None, self.revision(name).number) else None
        )

    def left_out(self, name):
        if decision := self.decision_on(name):
            return "excluded" if decision.what[0] == "exclude" else ""
        return "bound" if is_impossible(self.revision(name).values) else ""

    def study(self, name):
        if placed := self.get("study", name):
            return placed.what[2]
        fellows = [self.get("study", n) for n in self.joints if STATED[n] == STATED[name]]
        return next((placed.what[2] for placed in fellows if placed), STATED[name])

    @property
    def joints(self):
        return [name for name in self.specimens if name in STATED]

    def members(self, *studies):
        return [name for name in self.joints if self.study(name) in studies]

    # ---- Changes ----

    def begin(self, action):
        self.log.append(Change(len(self.log) + 1, action))
        return self.log[-1]

    def put(self, subject, held):
        change = self.log[-1]
        change.before.setdefault(subject, self.state.get(subject, (None, None)))
        change.after[subject] = self.state[subject] = held, change.number

    def revise(self, rows):
        """Store the values and corrections of these specimens, and derive the beams' gains."""
        rows = {n: (dict(values), corrections) for n, (values, corrections) in rows.items()}
        if rows.keys() & {CONTROL, *BEAMS}:
            for name in {CONTROL, *BEAMS} - rows.keys():
                rows[name] = dict(self.revision(name).values), self.revision(name).corrections
            for name in BEAMS:
                gain = rows[name][0]["total_shear_kn"] - rows[CONTROL][0]["total_shear_kn"]
                rows[name][0]["frp_shear_kn"] = gain
        for name, (values, corrections) in rows.items():
            if not self.revision(name) or self.revision(name).values != values:
                self.revisions[name] += 1
                self.put(("values", name), Revision(self.revisions[name], values, corrections))

    def corrected(self, name, edits):
        """The values and corrections that a specimen has after these edits."""
        old = self.revision(name)
        corrections = dict(old.corrections)
        for column, value in edits.items():
            earlier = corrections.pop(column, None)
            source = earlier.about if earlier else old.values[column]
            if value != source:
                corrections[column] = Decision(
                    ("correct", name, column, value), self.log[-1], source
                )
        return old.values | edits, corrections

    def drop_if_empty(self):
        if not self.log[-1].after:
            self.log.pop()

    def ingest(self, file):
        rows = {}
        for name, given in file.items():
            corrections = self.revision(name).corrections if self.revision(name) else {}
            kept = {c: d for c, d in corrections.items() if given[c] in (d.about, d.what[3])}
            rows[name] = given | {column: d.what[3] for column, d in kept.items()}, kept
        if not all(is_valid(values) for values, _ in rows.values()):
            raise Refused
        self.begin("import")
        self.revise(rows)
        self.drop_if_empty()

    def require(self, name, seen):
        if not self.revision(name) or seen not in (None, self.revision(name).number):
            raise Refused
        return self.revision(name)

    def correct(self, name, column, value, seen):
        values = self.require(name, seen).values
        if values[column] == value or not is_valid(values | {column: value}):
            raise Refused
        self.begin("correct")
        self.revise({name: self.corrected(name, {column: value})})

    def check(self, name, checked, seen):
        revision = self.require(name, seen)
        change = self.begin("check")
        if checked or self.check_of(name):
            mark = Decision(("check", name, revision.seen), change) if checked else None
            self.put(("check", name, revision.number), mark)

    def decide(self, action, name, seen):
        self.require(name, seen)
        self.begin(action)
        self.put_decision(action, name)

    def put_decision(self, action, name):
        revision, change = self.revision(name), self.log[-1]
        if action == "exclude":
            self.put(("decision", name), Decision((action, name), change))
        else:
            self.put(
                ("decision", name), Decision((action, name, revision.seen), change, revision.number)
            )

    def place(self, name, study):
        if earlier := self.get("study", name):
            self.put(("name", earlier.what[2]), None)
        if study:
            self.put(("name", study), None)
        self.put(("study", name), study and Decision(("place", name, study), self.log[-1]))

    def merge(self, first, second):
        if first == second:
            raise Refused
        self.begin("merge")
        for name in self.members(first, second):
            self.place(name, first)

    def split(self, name, new):
        whole = self.study(name)
        members = self.members(whole)
        if len(members) < 2 or self.members(new):
            raise Refused
        # The part that stays gives up a stated name that leaves with the specimen.
        staying = {STATED[n] for n in members if n != name}
        rest = min(staying) if whole == STATED[name] and whole not in staying else whole
        self.begin("split")
        for member in members:
            self.place(member, new if member == name else rest)

    def steps_of(self, change):
        return [each for each in self.log if each.first is change.first]

    def undo(self, number):
        if number is None:
            standing = [c for c in self.log if not (c.original or c.undone)]
            if not standing:
                raise Refused
            number = max(standing, key=lambda c: self.steps_of(c)[-1].number).number
        target = self.log[number - 1]
        if target.undone or any(self.state[s][1] != n for s, (_, n) in target.after.items()):
            raise Refused
        change = self.begin("undo")
        change.original, change.before, change.after = target.first, target.after, target.before
        self.state |= target.before
        for each in self.steps_of(target)[:-1]:
            each.undone = not each.undone

    # ---- Exchange ----

    def in_force(self):
        applying = {}
        for name in self.specimens:
            held = (
                self.revision(name),
                self.check_of(name),
                self.decision_on(name),
                self.get("study", name),
            )
            applying |= {(name, n): (each, None) for n, each in enumerate(held)}
        return list(decisions_in(applying))

    def retractions(self):
        """By what was decided: the change that last retracted it, and whether that stands."""
        found = {}
        for change in self.log:
            before, after = (
                {d for d in decisions_in(state) if not (d.received and d.change.undone)}
                for state in (change.before, change.after)
            )
            for made in after - before:
                if made.what in found:
                    found[made.what] = found[made.what][0], False
            is_file = change.first.action == "apply"
            if change.first.action != "import" and not (
                is_file and (change.original or change.undone)
            ):
                for what in {d.what for d in before} - {d.what for d in after}:
                    found[what] = change, True
        return found

    def export(self):
        """The decisions in force, and the retractions."""
        entries = self.in_force()
        retracted = {
            what
            for what, (_, stands) in self.retractions().items()
            if self.revision(what[1])
            and stands
            and not (what[0] == "correct" and self.revision(what[1]).values[what[2]] == what[3])
        }
        return entries, retracted | ({d.what for d in entries} & self.retractions().keys())

    def apply(self, file, skip_conflicts):
        """Apply another lab's `export`, and return whether anything conflicts."""
        state, revisions = dict(self.state), self.revisions.copy()
        conflicts = _Application(self, *file).conflicts
        if conflicts and not skip_conflicts:
            self.state, self.revisions = state, revisions
            self.log.pop()
        else:
            self.drop_if_empty()
        return bool(conflicts)


class _Application:
    """Applies a file: retractions, corrections, checks, studies, and then the other decisions."""

    def __init__(self, lab, entries, retracted):
        self.lab, self.conflicts = lab, []
        kinds = {name in STATED for name in lab.specimens}
        entries = [d for d in entries if (d.what[1] in STATED) in kinds]
        again = retracted & {d.what for d in entries}
        self.barred = {
            what
            for what, (change, stands) in lab.retractions().items()
            if stands and not (what in again and change.action == "apply")
        }
        self.conflicts += [d for d in entries if not lab.revision(d.what[1])]
        present = [d for d in entries if lab.revision(d.what[1])]
        retracted = {what for what in retracted if lab.revision(what[1])}
        lab.begin("apply")
        self.retract_marks(retracted - again)
        failed = self.retract_studies({what for what in retracted if what[0] == "place"}, again)
        self.correct([d for d in present if d.what[0] == "correct"], retracted - again)
        for decision in present:
            self.mark(*decision.what)
        self.place([d.what for d in entries if d.what[0] == "place"], failed)

    def allows(self, is_allowed, what):
        if not is_allowed:
            self.conflicts.append(what)
        return is_allowed

    def retract_marks(self, retracted):
        lab = self.lab
        for name in lab.specimens:
            subjects = ("check", name, lab.revision(name).number), ("decision", name)
            for subject, ours in zip(
                subjects, (lab.check_of(name), lab.decision_on(name)), strict=True
            ):
                if ours and ours.what in retracted and self.allows(ours.received, ours):
                    lab.put(subject, None)

    def is_protected(self, name, retracting):
        check = self.lab.check_of(name)
        return bool(check) and not (retracting and check.received)

    def correct(self, entries, retracted):
        lab, edits, undoing = self.lab, {name: {} for name in self.lab.specimens}, set()
        for what in (what for what in retracted if what[0] == "correct"):
            _, name, column, value = what
            ours = lab.revision(name).corrections.get(column)
            if lab.revision(name).values[column] == value and self.allows(
                ours and ours.received and not self.is_protected(name, True), what
            ):
                edits[name][column] = ours.about
                undoing.add((name, column))
        for theirs in entries:
            _, name, column, value = theirs.what
            here = lab.revision(name).values[column]
            fits = theirs.about in (here, edits[name].get(column, here))
            free = not self.is_protected(name, (name, column) in undoing)
            if here != value and self.allows(
                fits and free and theirs.what not in self.barred, theirs
            ):
                edits[name][column] = value
        for name in lab.joints:
            if not self.allows(is_valid(lab.revision(name).values | edits[name]), name):
                edits[name] = {c: v for c, v in edits[name].items() if c == "load_kn"}
        for name in BEAMS:
            causes = [n for n in (CONTROL, name) if edits.get(n)]
            retracting = any((n, "total_shear_kn") in undoing for n in causes)
            if causes and not self.allows(not self.is_protected(name, retracting), name):
                edits[CONTROL] = edits[name] = {}
        lab.revise({name: lab.corrected(name, own) for name, own in edits.items() if own})

    def mark(self, action, name, *about):
        if action not in ("check", "exclude", "include"):
            return
        lab, what = self.lab, (action, name, *about)
        ours = lab.check_of(name) if action == "check" else lab.decision_on(name)
        if ours and ours.what == what:
            return
        same_values = about in ((), (lab.revision(name).seen,))
        if self.allows(not ours and same_values and what not in self.barred, what):
            if action == "check":
                lab.put(("check", name, lab.revision(name).number), Decision(what, lab.log[-1]))
            else:
                lab.put_decision(action, name)

    def retract_studies(self, retracted, again):
        lab, ending, failed = self.lab, {}, set()
        for study in {what[2] for what in retracted}:
            names = [what[1] for what in retracted if what[2] == study]
            ours = [lab.get("study", name) for name in names]
            ours = [d for d in ours if d and d.what[2] == study and d.what not in again]
            if not self.allows(all(d.received for d in ours), study):
                failed |= {STATED[name] for name in names}
            elif ours:
                ending[study] = names, [d.what[1] for d in ours]
        for _, names in self.with_their_studies(ending, failed):
            for name in names:
                lab.place(name, None)
        return failed

    def place(self, entries, failed):
        lab, new = self.lab, {}
        for study in {what[2] for what in entries}:
            named = [what[1] for what in entries if what[2] == study]
            names = [name for name in named if lab.revision(name)]
            unplaced = [name for name in names if not lab.get("study", name)]
            if not self.allows(
                names == named
                and all(lab.study(name) == study for name in names if name not in unplaced)
                and (not lab.members(study) or set(lab.members(study)) & set(names))
                and not (unplaced and any(("place", n, study) in self.barred for n in names)),
                study,
            ):
                failed |= {STATED[name] for name in names}
            elif unplaced:
                new[study] = names, unplaced
        for study, names in self.with_their_studies(new, failed):
            for name in names:
                lab.place(name, study)

    def with_their_studies(self, entries, failed):
        """The entries that share no stated study with one that conflicts."""
        for _ in range(len(entries)):
            for study, (names, _) in list(entries.items()):
                if failed & (stated := {STATED[name] for name in names}):
                    failed |= stated
                    del entries[study]
        return [(study, changing) for study, (_, changing) in entries.items()]
