"""What corrections need to know about values that an import derived, such as a moment from a load.

The formulas belong to the import, which is a higher layer. So callers pass them in as `Formulas`.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from benchdb.errors import BenchdbError
from benchdb.fields import Field
from benchdb.quality.curation.values import Value, correctable

NAMED_CONTROL = re.compile(r"Derived as the total shear less that of (.*), (\S+) kN\.")
"""The message of a ``from-control`` flag, with the control beam's name and total shear."""


def named_control_message(control: str, shear: float) -> str:
    """Write the message that `NAMED_CONTROL` reads back. ``shear`` is the control's, in kN."""
    return f"Derived as the total shear less that of {control}, {shear:g} kN."


class Flag(NamedTuple):
    """A flag that an import or a correction stores with a revision."""

    code: str
    severity: str
    field: str | None
    message: str
    original: str | None


@dataclass
class FlaggedTest:
    """A test with the flags that say how its values were derived.

    Attributes:
        values: Its identity, its catalogue columns and its known stand-ins, by name.
        flags: Its import flags. A value without a flag was given directly.
        source: The values that its source gave, where they have been corrected.
        edited: The names of the values that are being corrected now.
    """

    values: dict[Any, Any]
    flags: list[Flag]
    source: dict[str, Value] = field(default_factory=dict)
    edited: set[str] = field(default_factory=set)


def with_edits(
    tests: Mapping[int, FlaggedTest], edits: Mapping[tuple[int, str], Value]
) -> dict[int, FlaggedTest]:
    """Return the tests with values set by key and name. Those values are no longer derived."""
    edited = dict(tests)
    for (key, name), value in edits.items():
        test = edited[key]
        edited[key] = FlaggedTest(
            test.values | {name: value},
            [flag for flag in test.flags if flag.field != name],
            {name: test.values.get(name)} | test.source,
            test.edited | {name},
        )
    return edited


class Recomputed(NamedTuple):
    """A derived value whose inputs were edited.

    Attributes:
        key: The key of its test.
        value: The new value, which may equal the old one. None if there is a ``fault``.
        flag: The flag that says how it is derived now.
        causes: The edits that it follows, each as a test's key and a value's name.
        fault: Why it cannot be recomputed, or "".
    """

    key: int
    field: Field
    value: Value
    flag: Flag
    causes: frozenset[tuple[int, str]]
    fault: str = ""

    def refusal(self, test: str) -> BenchdbError:
        """Return the error for a ``fault``. ``test`` names the specimen."""
        return BenchdbError(
            f"{self.field.label} of {test} is derived from a corrected value, and cannot be "
            f"recomputed: {self.fault}"
        )


class Formulas:
    """The formulas of derived values. This base class has none, so it recomputes nothing.

    A stand-in is a quantity that a file gave in place of a catalogue column, such as a load.
    """

    def stand_ins(self, kind: str) -> Mapping[str, Field]:
        """Return the stand-ins of a kind of test, by name."""
        return {}

    def derived_fields(self, flags: Iterable[Flag]) -> set[str]:
        """Return the names of the fields that these flags mark as derived."""
        return set()

    def stand_in_values(self, kind: str, test: FlaggedTest) -> dict[str, Value]:
        """Return the stand-ins from which a test's values are derived."""
        return {}

    def recompute(self, kind: str, tests: Mapping[int, FlaggedTest]) -> list[Recomputed]:
        """Return the derived values that depend on the edits. ``tests`` include control beams."""
        return []

    def field(self, kind: str, name: str) -> Field:
        """Return the named column or stand-in. Raise `BenchdbError` if it cannot be corrected."""
        return self.stand_ins(kind).get(name) or correctable(kind, name)


NO_FORMULAS = Formulas()
