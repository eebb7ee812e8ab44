"""What a model declares, and what it returns."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from benchdb.adapter.batch import Batch
from benchdb.adapter.evidence import Level, Origin, Verification
from benchdb.adapter.parameters import Parameter, Parameters, ParameterValue
from benchdb.adapter.picture import Case, Picture
from benchdb.adapter.ranges import Range
from benchdb.errors import ModelError, did_you_mean
from benchdb.fields import KINDS, MEASURED, fields_of

__all__ = ["Model", "Range", "Result", "Scope", "Verification"]

_ID = re.compile(r"[a-z0-9][a-z0-9._-]{0,79}")


@dataclass(frozen=True)
class Scope:
    """Specimens for which ``excludes`` is true are ``not_applicable``, for this ``reason``.

    It is asked before required inputs are, so it should be false where its own inputs are unknown.
    """

    reason: str
    excludes: Callable[[Batch], ArrayLike]


@dataclass(frozen=True)
class Result:
    """A batch's predictions, in the unit of the kind's measured column.

    Give ``predicted``, or ``low`` and ``high``, whose midpoint is then the prediction. ``details``
    are intermediate values worth keeping, one a specimen, with the unit in the name. An object
    array may hold lists or dicts of plain numbers.
    """

    predicted: ArrayLike | None = None
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    mode: ArrayLike | None = None
    details: Mapping[str, ArrayLike] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Model:
    """A declaration plus one vectorised function, ``compute(x, p)``.

    ``compute`` gets only the specimens that are in scope and have every required input, and
    returns an array or a `Result`. ``fitted_on`` names the datasets its constants were fitted to.
    A ``costly`` model runs only when named or scheduled, one specimen at a time.
    """

    id: str
    kind: str
    compute: Callable[[Batch, Parameters], Result | ArrayLike]
    version: str = "1"
    title: str = ""
    citation: str = ""
    required: Sequence[str] = ()
    optional: Sequence[str] = ()
    scope: Sequence[Scope] = ()
    ranges: Sequence[Range] = ()
    parameters: Sequence[Parameter] = ()
    equations: Sequence[str] = ()
    """LaTeX, one formula an item, without dollar signs."""
    assumptions: Sequence[str] = ()
    verification: Verification = Verification.UNVERIFIED
    verified_against: str = ""
    fitted_on: Sequence[str] = ()
    costly: bool = False
    explain: Callable[[Case], Sequence[Picture]] | None = None
    variant_of: str = ""
    level: str = ""
    """The `Level` in force. A parameter named ``level`` sets it, and so does ``level_from``."""
    level_from: Callable[[Parameters], str] | None = None
    """For a level that follows other parameters, such as a switch for design factors."""
    origin: Origin | None = None
    current_code: bool = False
    """Whether this is the edition of a design code or guide that is in use today."""
    same_as: str = ""
    """Another edition, whose default values are this one's: a leaderboard shows that one only."""
    checks: str | Path = ""
    """A TOML file of expected values. ``__file__`` means the one named like the module."""
    extras: Mapping[str, type[float] | type[str]] = field(default_factory=dict, hash=False)
    """Columns of the user's own that it reads, each required unless listed as ``optional``."""

    def __post_init__(self) -> None:
        if not _ID.fullmatch(self.id):
            raise ModelError(
                f"{self.id!r} is no model id: use up to 80 lower-case letters, digits and hyphens."
            )
        if self.kind not in KINDS:
            raise ModelError(f"{self.id}: kind is one of {', '.join(KINDS)}, not {self.kind!r}.")
        for listing in ("required", "optional", "fitted_on", "equations", "assumptions"):
            if isinstance(getattr(self, listing), str):
                raise ModelError(f"{self.id}: {listing} is a list, not one string.")
        self._check_inputs()
        for parameter in self.parameters:
            parameter.parse(parameter.default)
        self._settle_evidence()

    def _settle_evidence(self) -> None:
        values, level = self.values, self.level
        if self.level_from:
            level = self.level_from(Parameters(values))
        elif values.get("level") in tuple(Level):
            level = str(values["level"])
        for name, value, allowed in (("level", level, Level), ("origin", self.origin, Origin)):
            if value and value not in tuple(allowed):
                choices = ", ".join(allowed)
                raise ModelError(f"{self.id}: {name} is one of {choices}, not {value!r}.")
            if value:
                object.__setattr__(self, name, allowed(value))

    def _check_inputs(self) -> None:
        columns = [column.name for column in fields_of(self.kind)]
        self._check_extras()
        for name in self.inputs:
            if name not in columns and name not in self.extras:
                own = f" If it is a column of your own, add extras={{{name!r}: float}}."
                hint = did_you_mean(name, columns) or own
                raise ModelError(f"{self.id}: {self.kind} tests have no column {name!r}.{hint}")
            if name in (MEASURED[self.kind], "total_shear_kn"):
                raise ModelError(f"{self.id}: {name} is the test's result, so it is no input.")
        for name in (name for limits in self.ranges for name in limits.inputs):
            if name not in self.inputs:
                raise ModelError(f"{self.id}: {name} has a range but is not an input.")

    def _check_extras(self) -> None:
        if not isinstance(self.extras, Mapping) or set(self.extras.values()) - {float, str}:
            example = "{'soak_days': float, 'exposure': str}"
            raise ModelError(f"{self.id}: extras gives each column's type, as in {example}.")
        for column in fields_of(self.kind):
            if column.name in self.extras:
                raise ModelError(f"{self.id}: {column.name} is a standard column, not an extra.")
        if unlisted := [name for name in self.extras if name not in self.inputs]:
            object.__setattr__(self, "required", (*self.required, *unlisted))

    @property
    def inputs(self) -> tuple[str, ...]:
        """The required inputs, then the optional ones."""
        return tuple(dict.fromkeys((*self.required, *self.optional)))

    @property
    def stored_inputs(self) -> tuple[str, ...]:
        """What to read from a database: the extra columns are kept together, as ``extras``."""
        standard = tuple(name for name in self.inputs if name not in self.extras)
        return (*standard, "extras") if self.extras else standard

    @property
    def values(self) -> dict[str, ParameterValue]:
        """Each parameter's value."""
        return {item.name: item.parse(item.default) for item in self.parameters}

    def declared(self) -> dict[str, Any]:
        """What a subclass adds to the declaration."""
        return {}

    def with_parameters(self, values: Mapping[str, object]) -> Model:
        """The same model with other parameter values."""
        declared = [item.name for item in self.parameters]
        for name in values:
            if name not in declared:
                has = f"It has {', '.join(declared)}." if declared else "It has none."
                raise ModelError(f"{self.id} has no parameter {name!r}. {has}")
        parameters = tuple(
            replace(item, default=item.parse(values[item.name])) if item.name in values else item
            for item in self.parameters
        )
        same_as = self.same_as if parameters == tuple(self.parameters) else ""
        return replace(self, parameters=parameters, same_as=same_as)


def declaration(model: Model) -> dict[str, Any]:
    """Everything but the code, fit for JSON. One stored by release 0.1 ends at ``variant_of``."""
    values = model.values
    return {
        "id": model.id,
        "kind": model.kind,
        "version": str(model.version),
        "title": model.title,
        "citation": model.citation,
        "required": list(model.required),
        "optional": list(model.optional),
        "scope": [rule.reason for rule in model.scope],
        "ranges": [str(limits) for limits in model.ranges],
        "tested_ranges": [str(limits) for limits in model.ranges if limits.tested],
        "parameters": [
            {
                "name": item.name,
                "value": values[item.name],
                "unit": item.unit,
                "description": item.description,
                "bounds": [float(bound) for bound in item.bounds] if item.bounds else None,
                "choices": list(item.choices),
            }
            for item in model.parameters
        ],
        "equations": list(model.equations),
        "assumptions": list(model.assumptions),
        "verification": str(model.verification),
        "verified_against": model.verified_against,
        "fitted_on": list(model.fitted_on),
        "costly": model.costly,
        "variant_of": model.variant_of,
        "level": str(model.level),
        "origin": str(model.origin or ""),
        "current_code": model.current_code and not model.variant_of,
        "same_as": model.same_as,
        "extras": {
            name: "text" if kind is str else "number" for name, kind in model.extras.items()
        },
        **model.declared(),
    }
