"""`Header`: the header of one column, and its meaning under the group headers above it."""

import re
from dataclasses import dataclass, replace

from benchdb.fields import IDENTITY
from benchdb.ingest.cells import column_letter
from benchdb.ingest.vocabulary.header_matching import (
    Meaning,
    Vocabulary,
    header_key,
    split_unit,
    unclear_unit,
)
from benchdb.ingest.vocabulary.unit_parsing import Unit, find_unit

# Group headers that change the meaning of a symbol, unless its field has one of these prefixes.
_QUALIFIERS = {
    r"predict|calculat|theor|analytic|numerical": (),
    r"stirrup|transverse": ("stirrup", "other_stirrup"),
    r"flange": ("flange",),
    r"^top|compression (steel|bars?|reinf)": ("top_steel",),
    r"adhesive|epoxy|resin": ("adhesive",),
}
# Under "FRP", b and d are not the beam's.
_OF_FRP = re.compile(r"\b([ABCG]?FRP|NSM|laminates?|plates?|sheets?)\b", re.IGNORECASE)
_PARTS = {
    "frp_": _OF_FRP,
    "stirrup_": re.compile("stirrup", re.IGNORECASE),
    "concrete_": re.compile("concrete|prism|block", re.IGNORECASE),
}
_STILL_DOUBTFUL = {"plies", "frp_height_mm", "frp_depth_mm", "frp_effective_depth_mm"}
_OF_BEAM = ("width_mm", "web_width_mm", "height_mm", "depth_mm", "span_mm", "steel_yield_mpa")


@dataclass(frozen=True)
class Header:
    """The header of one column, which may take several rows.

    Attributes:
        position: The column's position, counted from 1.
        name: The lowest line of the header, apart from a row of units.
        above: The groups or labels above the name, nearest first.
        unit: The text from a row of units.
        doubt: Why the text may differ from what a document prints.
        number: The column number that was printed after the name, as in "Load (kN) (6)", or 0.
    """

    position: int
    name: str
    above: tuple[str, ...] = ()
    unit: str = ""
    doubt: str = ""
    number: int = 0

    @property
    def title(self) -> str:
        """The name and unit on one line. It is never empty."""
        name = self.name or f"column {column_letter(self.position)}"
        return f"{name} ({self.unit})" if self.unit else name

    @property
    def label(self) -> str:
        """The nearest group, followed by the title."""
        return " ".join([*self.above[:1], self.title])

    @property
    def parts(self) -> tuple[str, ...]:
        """The name, followed by the groups above it."""
        return self.name, *self.above

    def answers_to(self, name: str, *, exactly: bool = False) -> bool:
        """Return whether ``name`` in an option can refer to this column.

        Unless ``exactly`` is set, letter case, spaces and most punctuation are ignored.
        """
        grouped = (f"{above} {self.name}" for above in self.above)
        names = [
            self.name,
            self.title,
            self.label,
            f"#{self.position}",
            split_unit(self.name)[0],
            *grouped,
        ]
        names += [f"{own} ({self.number})" for own in names if self.number]
        if exactly or name.startswith("#"):
            return bool(name) and name in names
        return bool(header_key(name)) and header_key(name) in map(header_key, names)

    def meaning(self, known: Vocabulary) -> Meaning:
        """Return the fields and unit that the name, groups and row of units give together."""
        below = find_unit(self.unit) if self.unit else None
        found = self._with_groups(known, below)
        if not self.unit or (found.field and not known.unit_of(found.field)):
            return found
        if below is None:
            # Such as "text" or "ratio", under a column that needs no unit.
            plain = found.field and not known.fields[found.field].unit
            doubt = f"{self.unit!r} is no unit that benchdb knows"
            return found if plain and self.unit.isalpha() else unclear_unit(found, doubt)
        if found.unit and found.unit.symbol and found.unit != below:
            return unclear_unit(found, f"its name and the row of units ({self.unit}) disagree")
        if found.field and not known.takes(found.field, below):
            return known.misfit(found, below)
        return replace(found, unit=below)

    def _with_groups(self, known: Vocabulary, below: Unit | None) -> Meaning:
        """Return the meaning of the name under its groups. ``below`` is from the row of units."""
        found = known.meaning(self.name, below)
        if found.rank == 0:
            # A field's own name holds, unless the group completes another: "frp" above "width_mm".
            whole = known.meaning(self.label)
            return whole if whole.rank == 0 else found
        wrapped = known.meaning(" ".join([*reversed(self.above), self.name]), below)
        if wrapped.field and len(self.above) > 1:
            return wrapped
        for above in self.above:
            group, unit = split_unit(above)
            joined = known.meaning(f"{group} {self.name}", below)
            label = known.meaning(group).field
            if joined.field and joined.field == found.field:
                found = replace(found, spelling=joined.spelling)
            elif joined.field:
                # A group that only settles a known symbol leaves it its priority.
                is_known = joined.field in found.fields and not found.unit_unclear
                found = replace(joined, rank=min(joined.rank, found.rank)) if is_known else joined
            elif part := _part_of(group, found):
                found = replace(found, fields=(part,), doubt="")
            elif found.field and label not in (None, found.field) and known.unit_of(label or ""):
                # Such as "Shear span" over "B".
                found = replace(found, fields=(label or "", found.field))
            elif found.field and _changes_meaning(group, found.field):
                found = _as_meant_under(group, found, known)
            if (found.field or "").startswith("frp_") and _names_only_frp(group):
                found = replace(found, spelling="")
            shared = unit and any(known.takes(name, unit) for name in found.fields)
            if shared and not (found.unit or found.unit_unclear or self.unit):
                found = replace(found, unit=unit)
        return found


def _names_only_frp(group: str) -> bool:
    """Return whether a group is the FRP's alone, unlike "Steel plate" or "Strands and CFRP"."""
    return bool(_OF_FRP.search(group)) and not re.search(r"\band\b|[&/]|steel", group, re.I)


def _part_of(group: str, found: Meaning) -> str | None:
    """Return the one meaning of a symbol that belongs to the group above it, or None."""
    # Under "FRP", n may still count plies or strips, and h_f be a height or a depth.
    if len(found.fields) < 2 or found.unit_unclear or _STILL_DOUBTFUL.intersection(found.fields):
        return None
    starts = tuple(start for start, words in _PARTS.items() if words.search(group))
    fitting = [name for name in found.fields if name.startswith(starts)]
    return fitting[0] if len(fitting) == 1 else None


def _as_meant_under(group: str, found: Meaning, known: Vocabulary) -> Meaning:
    """Return the meaning under a group such as "Stirrups": that part's field, not the beam's."""
    parts = [own for words, own in _QUALIFIERS.items() if re.search(words, group, re.IGNORECASE)]
    parts += [("frp",)] if _OF_FRP.search(group) and found.field in _OF_BEAM else []
    if not parts or not all(parts):
        return replace(found, doubt=f"it stands under {group!r}")
    quantity = re.sub(r"^(steel|bar|web)_", "", found.field or "")
    own = f"{parts[0][0]}_{quantity}"
    if own not in known.fields:
        return Meaning()
    return replace(
        found, fields=(own,), doubt=f"it stands under {group!r}" * (own in _STILL_DOUBTFUL)
    )


def _changes_meaning(group: str, field: str) -> bool:
    """Return whether a symbol under this group no longer means ``field``."""
    if field in _OF_BEAM and _OF_FRP.search(group) and "beam" not in group.casefold():
        return True
    if field == "fc_mpa" and re.search(r"\bcub(e|ic)|characteristic", group, re.IGNORECASE):
        return True
    return field not in IDENTITY and any(
        re.search(words, group, re.IGNORECASE) and not field.startswith(own)
        for words, own in _QUALIFIERS.items()
    )
