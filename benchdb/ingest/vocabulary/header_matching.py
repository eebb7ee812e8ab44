"""Header matching: find the field and the unit that a column's header means.

A header is compared with the catalogue's names, labels, symbols and aliases, and with the notation
of the design codes in `symbols`. A spelling that publications use for different things is never
guessed: the user is asked.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache, lru_cache

from benchdb.fields import MEASURED, Field, fields_of
from benchdb.ingest.cells import half_width
from benchdb.ingest.documents.superscripts import split_marks
from benchdb.ingest.vocabulary import symbols
from benchdb.ingest.vocabulary.derived_fields import STAND_INS
from benchdb.ingest.vocabulary.second_meanings import SECOND_MEANINGS, SecondMeaning
from benchdb.ingest.vocabulary.unit_parsing import Unit, catalogue_unit, find_unit

LATER = 3
"""The rank of a spelling that the first release kept as an extra column.

It has the lowest priority, and stays an extra in an export, so that older files are read as before.
"""

_NOTATION_RELEASE = 2
"""The release that added the tables of `symbols`, and the stand-ins that are not strict."""

_GREEK = str.maketrans(
    {"β": "beta", "θ": "theta", "φ": "phi", "ø": "phi", "α": "alpha", "ε": "eps", "ɛ": "eps"}
    | {"ρ": "rho", "λ": "lambda", "σ": "sigma"}
)
_BRACKETED = re.compile(r"(.*\S)\s*[(\[{]([^()\[\]{}]*)[)\]}]\W*", re.S)
_SEPARATOR = re.compile(r"\s+in\s+|[\s_,/:(\[]+")
_SCALE = re.compile(r"[x×*] ?10|10 ?[\^⁻²³⁴⁵⁶⁹]")
_MEASURED = re.compile(rf"^(?:{symbols.MEASURED_WORDS})|(?:{symbols.MEASURED_WORDS})$")
# The part of a header that announces a second item in each cell, such as a mode or a scatter.
_SECOND_PART = re.compile(
    r"\s*(?:(?:/|&|and|\()\s*(?:failure modes?|modes?(?: of failure)?)\)?"
    r"|[(\[]\s*(?:C\.?o?\.?V|S\.?D|std|st\.? ?dev)[.,% ]*[)\]]|± ?(?:S\.?D\.?|std\.?))",
    re.IGNORECASE,
)
# A symbol after or before a label. Chinese needs no space between them.
_SYMBOL = r"(?!(?i:load|span))([A-Za-zα-ω][A-Za-z0-9_,'′]{0,4})"
_LABEL_AND_SYMBOL = (
    re.compile(rf".*(?:[\s,(]|[\u2e80-\ud7ff]){_SYMBOL}\)?"),
    re.compile(rf"{_SYMBOL} ?\(?[\u2e80-\ud7ff].*"),
)
_LONGEST = 200


@dataclass(frozen=True)
class Meaning:
    """The fields that a header could be, and the unit that it states.

    Attributes:
        doubt: Why even a single field is only a suggestion.
        rank: The priority of the match; the lowest wins. It is 0 for the catalogue's own name, 1
            for another spelling, 2 for a vague word, or `LATER`.
        unit_unclear: Whether the doubt is about the stated unit.
        miscased: Whether it is a symbol whose first letter, in this letter case, may mean another
            quantity.
        spelling: The `header_key` of the one symbol or label that it rests on. Empty if a second
            one confirms it, as in "Plate area, Ap".
    """

    fields: tuple[str, ...] = ()
    unit: Unit | None = None
    doubt: str = ""
    rank: int = 1
    unit_unclear: bool = False
    miscased: bool = False
    spelling: str = ""

    @property
    def field(self) -> str | None:
        """The field, if there is exactly one and no doubt about it; otherwise None."""
        return self.fields[0] if len(self.fields) == 1 and not self.doubt else None


def unclear_unit(meaning: Meaning, doubt: str) -> Meaning:
    """Return the meaning with no unit, and with a doubt about the stated one."""
    rank = LATER if meaning.rank == LATER else 1
    return Meaning(meaning.fields, None, meaning.doubt or doubt, rank, unit_unclear=True)


def header_key(text: str) -> str:
    """Normalise a header for comparison, so that f'c, fc′ and F_C' are equal.

    Primes, units and arithmetic signs are kept, because they tell symbols apart.
    """
    text = re.sub("[’‘´`′ʹ]", "'", text)
    text = unicodedata.normalize("NFKD", text).casefold().translate(_GREEK)
    text = text.replace("epsilon", "eps")
    return re.sub(r'[^\w/%‰°"*×·+]|_', "", text) + "'" * ("'" in text)


@cache
def vocabulary(kind: str) -> "Vocabulary":
    """Return the cached `Vocabulary` of a kind of test."""
    return Vocabulary(kind)


class Vocabulary:
    """The known headers of one kind of test. Call ``meaning(header)`` to match one."""

    def __init__(self, kind: str) -> None:
        self.kind, catalogue = kind, fields_of(kind)
        self.stand_ins = STAND_INS[kind]
        self.fields = {
            each.name: replace(each, kinds=(kind,))
            for each in (*catalogue, *(s.field for s in self.stand_ins.values()))
        }
        """The fields and stand-ins, each narrowed to this kind, on which some codes depend."""
        self._groups = ("all", *["beam"] * (kind != "bond"), kind)
        self.numbers = {name for name, each in self.fields.items() if each.type == "number"}
        self.releases = {each.name: each.release(kind) for each in catalogue} | {
            name: 1 if each.strict else _NOTATION_RELEASE for name, each in self.stand_ins.items()
        }
        """The release that added each field."""
        self.later = {name for name, release in self.releases.items() if release > 1}
        """The fields that the first release did not read. Their headers have the rank `LATER`."""
        self.tentative = {name for name in self.later if self.releases[name] > _NOTATION_RELEASE}
        """The fields that never make a file fail, unless the user maps a column to them."""
        measured = {MEASURED[kind], "total_shear_kn", "failure_load_kn", "failure_shear_kn"}
        self.results = measured & self.fields.keys()
        """The fields that hold a test's measured result."""

        self._names = {header_key(name): name for name in self.fields}
        own = [(text, (f.name,)) for f in self.fields.values() for text in _spellings(f) if text]
        notation, doubtful, hints = (
            list(self._listed(table))
            for table in (symbols.NOTATION, symbols.DOUBTFUL, symbols.HINTS)
        )
        # Older releases are applied last, so a new field cannot take over a spelling in use.
        self._spellings: dict[str, tuple[str, ...]] = {}
        for release in sorted({*self.releases.values(), _NOTATION_RELEASE}, reverse=True):
            if release == _NOTATION_RELEASE:
                self._spellings |= {header_key(text): names for text, names in notation}
            self._spellings |= _by_key(
                [(text, (name,)) for text, (name,) in own if self.releases[name] == release]
            )
        self._doubtful = {header_key(text): names for text, names in doubtful}
        self._spellings |= self._doubtful
        self._hints = {header_key(text): names for text, names in hints}
        self._first = {header_key(text) for text, (name,) in own if name not in self.later}
        self._first.update(self._doubtful, map(header_key, self.fields.keys() - self.later))
        self._initials = {(header_key(text), text[0]) for text, _ in (*own, *notation, *doubtful)}
        self._second_meanings = {
            text if text in self.fields else header_key(text): entry
            for group in self._groups
            for entry in SECOND_MEANINGS[group]
            for text in entry.symbols.split(", ")
        }
        self.meaning = lru_cache(maxsize=4096)(self._meaning)

    def unit_of(self, name: str) -> Unit | None:
        """Return the unit in which a field is stored; None if it is not a number."""
        field = self.fields[name]
        return catalogue_unit(field.unit) if field.type == "number" else None

    def takes(self, name: str, unit: Unit) -> bool:
        """Return whether a field can be given in this unit."""
        own = self.unit_of(name)
        return own is not None and own.dimension == unit.dimension

    def fills(self, name: str) -> tuple[str, ...]:
        """Return the targets of a stand-in, or the name itself for a catalogue field."""
        return self.stand_ins[name].targets if name in self.stand_ins else (name,)

    def second_meaning(self, spelling: str, name: str) -> SecondMeaning | None:
        """Return what else a `Meaning.spelling` of the field ``name`` can mean, if anything."""
        return self._second_meanings.get(spelling) or self._second_meanings.get(name)

    def resembling(self, header: str) -> tuple[str, ...]:
        """Return the fields that an unmatched header may stand for, or be a misspelling of."""
        base, unit = split_unit(header)
        names = self._hints.get(header_key(base), ())
        if not names and not symbols.says_predicted(base):
            # Symbols differ by a single letter, so only words are checked for misspellings.
            known = self._spellings | {key: (name,) for key, name in self._names.items()}
            words = {key: names for key, names in known.items() if not _is_greek(key)}
            keys = sorted({header_key(header), header_key(base)})
            close = (get_close_matches(key, words, cutoff=0.85) for key in keys if len(key) > 5)
            lengths = {len(key) + slip for key in keys for slip in range(-2, 3)}
            near = (key for each in close for key in each if len(key) in lengths)
            names = tuple(name for key in near for name in words[key])
            names = names or (self._by_symbol(base) if unit else ())
        return tuple(name for name in dict.fromkeys(names) if not unit or self.takes(name, unit))

    def _by_symbol(self, text: str) -> tuple[str, ...]:
        """Return the fields of a symbol whose label is unknown, and so may change its meaning."""
        found = (each.fullmatch(text[-_LONGEST:]) for each in _LABEL_AND_SYMBOL)
        # Beside an English label, a single letter is mostly another quantity: "Slip s".
        keys = [
            header_key(each[1]) for each in found if each and (each[1][1:] or not text.isascii())
        ]
        return tuple(name for key in keys for name in self._spellings.get(key, ()))

    def _listed(self, table: symbols.Symbols) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Yield (spelling, fields) for the entries of a symbol table that apply to this kind."""
        for group in self._groups:
            for spellings, names in table.get(group, {}).items():
                if known := tuple(name for name in names.split() if name in self.fields):
                    yield from ((spelling, known) for spelling in spellings.split(", "))

    def _meaning(self, header: str, stated: Unit | None = None) -> Meaning:
        """Match a header. ``stated`` is a unit given apart from it, as in a row of units."""
        if len(header) > _LONGEST:
            return Meaning()
        header = half_width(header).replace("【", "[").replace("】", "]")
        if (name := header.casefold().replace(" ", "_")) in self.fields:
            # Only a name that ends in its unit states one.
            plain = name in self.later and not self.fields[name].unit
            unit = None if plain and header != name else self.unit_of(name)
            return Meaning((name,), unit, rank=LATER if name in self.later else 0)
        base, unit = split_unit(header)
        if (bare := _SECOND_PART.sub("", split_marks(base)[0] + header[len(base) :])) != header:
            unmarked = self.meaning(bare, stated)
            return replace(unmarked, rank=LATER) if unmarked.field else unmarked
        bracketed = _BRACKETED.fullmatch(header)
        # Read as one word, "d (ft)" would be the symbol d_ft.
        if not (unit and bracketed) and (whole := self._match_spelling(header, stated)):
            named = self._names.get(header_key(header))
            return replace(whole, unit=self.unit_of(named) if named else None)
        if scaled := _SCALE.search(header):
            unscaled = self.meaning(header[: scaled.start()].rstrip(" ([,/"))
            return unclear_unit(unscaled, "its unit is scaled by a power of ten")
        if unit and (found := self._match_spelling(base, unit)):
            if any(self.takes(name, unit) for name in found.fields):
                return found
            if bracketed and any(map(self.unit_of, found.fields)):
                return self.misfit(found, unit)
        elif not unit and bracketed:
            return self._annotated(*bracketed.groups())
        return Meaning(unit=unit)

    def misfit(self, found: Meaning, unit: Unit) -> Meaning:
        """Return the meaning of a known symbol that has a unit which its field cannot have."""
        if found.miscased or (found.rank == LATER and not self._as_ratio(found, unit)):
            return Meaning(unit=unit)
        if ratio := self._as_ratio(found, unit):
            return Meaning((ratio,), unit, f"an area is not measured in {unit.symbol}", found.rank)
        return unclear_unit(found, f"{unit.symbol} is not its kind of unit")

    def _as_ratio(self, found: Meaning, unit: Unit) -> str | None:
        """Return the reinforcement ratio meant by an area's symbol with a unit such as %."""
        ratios = {
            "steel_area_mm2": "tension_steel_ratio",
            "top_steel_area_mm2": "top_steel_ratio",
            "frp_area_mm2": "frp_area_ratio",
        }
        return ratios.get(found.field or "") if unit.dimension == "ratio" else None

    def _annotated(self, base: str, remark: str) -> Meaning:
        """Match a header that ends with something in brackets which is not a unit."""
        found = self.meaning(base)
        names_model = symbols.says_predicted(remark) or symbols.names_authors(remark)
        if names_model and self.results.intersection(found.fields):
            return Meaning(unit=found.unit)
        if re.fullmatch(rf"(?:{symbols.MEASURED_WORDS})\.?", remark, re.IGNORECASE):
            return found
        numeric = any(map(self.unit_of, found.fields))
        is_legend = found.fields and not numeric and re.search("[=/,]", remark)
        if is_legend or not re.search(r"\w", remark):
            return found
        if (numeric or not found.fields) and not found.unit:
            return unclear_unit(found, f"{remark!r} is no unit that benchdb knows")
        rank = LATER if found.rank == LATER else 1
        return Meaning(found.fields, found.unit, f"{remark!r} may change its meaning", rank)

    def _match_spelling(self, text: str, unit: Unit | None) -> Meaning | None:
        """Match a header without its unit against the known spellings."""
        key = header_key(text)
        names = (self._names[key],) if key in self._names else self._spellings.get(key)
        if not names:
            return self._match_label_and_symbol(text, unit) or self._match_qualified(key, unit)
        fitting = tuple(name for name in names if unit and self.takes(name, unit))
        settled = len(fitting) == 1 < len(names)
        doubt = "it has other meanings too" if key in self._doubtful and not settled else ""
        rank = LATER if key not in self._first else 2 if key in symbols.VAGUE else 1
        miscased = (
            len(key.rstrip("'")) <= 3
            and text[0].lower() in symbols.CASED_LETTERS
            and (key, text[0]) not in self._initials
        )
        return Meaning(fitting or names, unit, doubt, rank, miscased=miscased, spelling=key)

    def _match_label_and_symbol(self, text: str, unit: Unit | None) -> Meaning | None:
        """Match a label beside its symbol, such as "Shear span, a", to what both can mean."""
        for gap in re.finditer(r"[\s,(]+", text):
            keys = header_key(text[: gap.start()]), header_key(text[gap.end() :])
            first, second = (self._spellings.get(key, ()) for key in keys)
            if shared := tuple(name for name in first if name in second):
                return Meaning(shared, unit, rank=1 if self._first.issuperset(keys) else LATER)
        return None

    def _match_qualified(self, key: str, unit: Unit | None) -> Meaning | None:
        """Match a spelling with a qualifier: P_max,exp, "Measured load" or "CFRP width"."""
        bare = re.sub("^[abcg]frp", "frp", _MEASURED.sub("", key, count=1))
        names = self._spellings.get(bare, ()) if bare not in self._doubtful else ()
        if len(names) != 1 or not (names[0] in self.results or len(bare) > 1):
            return None
        measurable = names[0] in (*self.numbers, "failure_mode")
        return Meaning(names, unit, rank=LATER, spelling=key) if measurable else None


def split_unit(header: str) -> tuple[str, Unit | None]:
    """Split a header such as "fc (MPa)" into its name and its unit, which may be None."""
    for gap in _SEPARATOR.finditer(header):
        base, rest = header[: gap.start()], header[gap.end() :]
        unit = find_unit(rest)
        # In P_n and s_m the last letter is a subscript.
        subscript = len(base) < 3 and len(rest) == 1 and rest != "N" and rest.isalpha()
        inside_brackets = sum(map(base.count, "([")) > sum(map(base.count, ")]"))
        if base and unit and unit.symbol and not subscript and not inside_brackets:
            return base, unit
    return header, None


def _spellings(field: Field) -> tuple[str, ...]:
    stem = field.name.rpartition("_")[0] if field.unit else field.name
    return stem, field.label, field.symbol, *field.aliases


def _by_key(spellings: list[tuple[str, tuple[str]]]) -> dict[str, tuple[str, ...]]:
    """Group the fields of (spelling, fields) pairs by the normalised spelling."""
    found: dict[str, tuple[str, ...]] = {}
    for text, names in spellings:
        key = header_key(text)
        found[key] = tuple(dict.fromkeys((*found.get(key, ()), *names)))
    return found


def _is_greek(key: str) -> bool:
    return key.startswith(("eps", "rho", "sigma", "alpha", "beta", "phi"))
