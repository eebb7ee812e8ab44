"""The declaration of a `Model`, its `Scope` rules, and the `Result` that it returns."""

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
    """A rule that makes some specimens ``not_applicable``.

    Attributes:
        reason: Why they are excluded, as shown to the user.
        excludes: Takes a `Batch` and returns True for each excluded specimen. It is called before
            required inputs are checked, so it should return False where its inputs are unknown.

    Example:
        >>> from benchdb.adapter import evaluate
        >>> rule = Scope("nothing is bonded", lambda x: x.technique == "none")
        >>> model = Model(
        ...     id="demo", kind="bond", required=["technique"], scope=[rule],
        ...     compute=lambda x, p: [10.0] * len(x),
        ... )
        >>> evaluate(model, {"technique": ["EB", "none"]}).status.tolist()
        ['ok', 'not_applicable']
    """

    reason: str
    excludes: Callable[[Batch], ArrayLike]


@dataclass(frozen=True)
class Result:
    """What ``compute`` returns when it has more to give than one array of predictions.

    Each array has one element per specimen. Resistances are in kN, or kNm for flexure.

    Attributes:
        predicted: The prediction. If omitted, it is the midpoint of ``low`` and ``high``.
        low: The lower end of a predicted range. Give both ends or neither.
        high: The upper end of that range.
        mode: The name of the governing failure mode.
        details: Intermediate values to store, with the unit in each name. An object array may hold
            lists or dicts of plain numbers.

    Example:
        >>> from benchdb.adapter import evaluate
        >>> def compute(x, p):
        ...     return Result(low=0.25 * x.frp_width_mm, high=0.75 * x.frp_width_mm)
        >>> model = Model(id="demo", kind="bond", required=["frp_width_mm"], compute=compute)
        >>> evaluate(model, {"frp_width_mm": 40}).predicted.tolist()
        [20.0]
    """

    predicted: ArrayLike | None = None
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    mode: ArrayLike | None = None
    details: Mapping[str, ArrayLike] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Model:
    """A prediction model: a declaration plus one vectorised function, ``compute(x, p)``.

    Attributes:
        id: A unique name: up to 80 lower-case letters, digits, hyphens, dots and underscores.
        kind: "bond", "shear" or "flexure".
        compute: Takes a `Batch` and `Parameters`, and returns one value per specimen or a `Result`.
            The value is the bond strength in kN, the FRP's share of the shear in kN, or the moment
            in kNm. It gets only specimens that are in scope and have every required input.
        version: A label for readers. A change to the code is detected without it.
        title: The name shown in reports.
        citation: The publication that gives the model.
        required: The columns that every specimen must have, or else it is ``missing_input``.
        optional: The columns that the model reads if they are known.
        scope: The `Scope` rules that make a specimen ``not_applicable``.
        ranges: The `Range` of each input, outside which a specimen is ``extrapolated``.
        parameters: The adjustable constants, each a `Parameter`.
        equations: LaTeX formulas for the model's page, one per item, without dollar signs.
        assumptions: Sentences that state what the model assumes for every specimen.
        verification: The strongest evidence that the code computes what its source says.
        verified_against: That evidence in words.
        fitted_on: The datasets to which its constants were fitted. Reports mark scores on them.
        costly: If True, it runs only when asked for or scheduled, one specimen at a time.
        explain: Takes a `Case` and returns the `Picture` objects that explain that prediction.
        variant_of: For a parameter variant, the id of the original model.
        level: The safety `Level`. A parameter named ``level`` overrides it, as does ``level_from``.
        level_from: Returns the level from the parameters, such as a switch for design factors.
        origin: Where the equations were taken from.
        current_code: Whether this is the edition of a design code or guide that is in use today.
        same_as: The id of another edition that gives the same values with default parameters. A
            leaderboard shows only that edition.
        checks: A TOML file of expected values. ``__file__`` means the file named like the module.
        extras: The user's own columns that it reads, each with its type, float or str. Each is
            required unless it is listed in ``optional``.
        technique: "EB" or "NSM", if it is written for one technique but also gives extrapolated
            values for the other. It is then not ranked on the other's tracks or used in forecasts.
        sensitive_to: The assumptions that its scores depend on strongly, each with the column
            that would replace it, or "" if none would: ``{"assumed cover": "cover_mm"}``. Its row
            of a leaderboard names them, unless the tests give that column.

    Raises:
        ModelError: If the declaration is invalid, as with an unknown column.

    Example:
        >>> from benchdb.adapter import evaluate
        >>> model = Model(
        ...     id="uniform-stress",
        ...     kind="bond",
        ...     required=["frp_width_mm", "bond_length_mm"],
        ...     parameters=[Parameter("stress", 2.0, unit="MPa")],
        ...     compute=lambda x, p: p.stress * x.frp_width_mm * x.bond_length_mm / 1000,
        ... )
        >>> evaluate(model, {"frp_width_mm": 50, "bond_length_mm": 200}).predicted.tolist()
        [20.0]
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
    assumptions: Sequence[str] = ()
    verification: Verification = Verification.UNVERIFIED
    verified_against: str = ""
    fitted_on: Sequence[str] = ()
    costly: bool = False
    explain: Callable[[Case], Sequence[Picture]] | None = None
    variant_of: str = ""
    level: str = ""
    level_from: Callable[[Parameters], str] | None = None
    origin: Origin | None = None
    current_code: bool = False
    same_as: str = ""
    checks: str | Path = ""
    extras: Mapping[str, type[float] | type[str]] = field(default_factory=dict, hash=False)
    technique: str = ""
    sensitive_to: Mapping[str, str] = field(default_factory=dict, hash=False)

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
        if self.technique not in ("", "EB", "NSM"):
            raise ModelError(f"{self.id}: technique is EB or NSM, not {self.technique!r}.")
        self._check_inputs()
        for parameter in self.parameters:
            parameter.parse(parameter.default)
        self._set_level_and_origin()

    def _set_level_and_origin(self) -> None:
        """Work out the safety level, and convert ``level`` and ``origin`` to their enums."""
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

        if not isinstance(self.sensitive_to, Mapping):
            example = "{'assumed cover': 'cover_mm'}"
            raise ModelError(f"{self.id}: sensitive_to names columns, as in {example}.")
        for name in filter(None, self.sensitive_to.values()):
            if name not in self.inputs:
                raise ModelError(f"{self.id}: {name} is in sensitive_to but is not an input.")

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
        """The database columns to read. All extra columns are stored in one, ``extras``."""
        standard = tuple(name for name in self.inputs if name not in self.extras)
        return (*standard, "extras") if self.extras else standard

    @property
    def values(self) -> dict[str, ParameterValue]:
        """The value of each parameter, by name."""
        return {item.name: item.parse(item.default) for item in self.parameters}

    def declared(self) -> dict[str, Any]:
        """Return the entries that a subclass adds to the stored declaration."""
        return {}

    def with_parameters(self, values: Mapping[str, object]) -> Model:
        """Return a copy of the model with other parameter values.

        Args:
            values: The new values by name, in each parameter's unit. Text is converted.

        Raises:
            ModelError: If a name is unknown or a value is not allowed.

        Example:
            >>> model = Model(
            ...     id="demo", kind="bond", parameters=[Parameter("k", 1.0)],
            ...     compute=lambda x, p: [p.k] * len(x),
            ... )
            >>> model.with_parameters({"k": "1.5"}).values
            {'k': 1.5}
        """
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
    """Return everything about a model except its code, as values that JSON can hold.

    The result is part of the model's fingerprint. A declaration that release 0.1 stored lacks the
    keys after ``variant_of``.
    """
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
        # Only if given, so that other models keep their fingerprints and their scores.
        **({"technique": model.technique} if model.technique else {}),
        **({"sensitive_to": dict(model.sensitive_to)} if model.sensitive_to else {}),
        **model.declared(),
    }
