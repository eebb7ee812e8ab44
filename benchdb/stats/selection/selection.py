"""A selection: the description of which tests and models a comparison uses."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from benchdb.errors import UsageError, did_you_mean
from benchdb.fields import fields_of

BOUNDS = ("mid", "low", "high")

_OF_EVERY_KIND = {
    "unflagged": "tests not flagged as suspect",
    "unassumed": "tests with no assumed input",
}
NAMED_SELECTIONS = {
    "flexure": {
        "peeling": "tests that failed by debonding of any kind",
        "within-mu": "tests no stronger than M_u of the fully bonded section",
        "oller2005": "tests that meet Oller's rules, with high strength taken as over 58 MPa",
        **_OF_EVERY_KIND,
    },
    "shear": _OF_EVERY_KIND,
    "bond": _OF_EVERY_KIND,
}
"""For each kind of test: the names that ``named`` takes, and the tests that each keeps."""

_LISTS = ("datasets", "models", "studies", "failure_modes", "techniques", "where", "named")


@dataclass(frozen=True)
class Selection:
    """Which tests and models a comparison uses. An empty list means no restriction.

    Attributes:
        kind: "bond", "shear" or "flexure".
        datasets: Only tests of these datasets.
        models: Only these models, by id.
        studies: Only tests of these studies. Here and in the next two, "unknown" picks the blanks.
        failure_modes: Only tests with these observed failure modes.
        techniques: Only tests with these techniques: "EB", "NSM" or "none".
        where: Conditions on a column or a derived quantity, in its own unit, such as "fc_mpa<=60"
            or "anchored=no".
        named: Named subsets: "unflagged" or "unassumed", and in flexure also "peeling",
            "within-mu" or "oller2005".
        extrapolated: Also count predictions outside a model's validity range. A track always does.
        excluded: Also count tests that a user excluded, or that break a physical bound.
        duplicates: Count every copy of a test.
        common: Count only the tests that all the models score.
        bound: For a model that gives a range: its prediction ("mid"), or its "low" or "high" end.
        independent: In resampling, treat each test of unknown study as a study of its own.
        run: Use the data, scores and statistical methods as they were after this run.
        track: Only this track's tests, judged by its rules. "name@2" asks for one version.
        checked: Only tests that have been checked against their original paper.

    Example:
        >>> Selection("shear", techniques=["NSM"], where=["fc_mpa<=40"]).describe()
        'shear tests of all datasets; technique NSM; fc_mpa<=40'
    """

    kind: str
    _: KW_ONLY
    datasets: Sequence[str] = ()
    models: Sequence[str] = ()
    studies: Sequence[str] = ()
    failure_modes: Sequence[str] = ()
    techniques: Sequence[str] = ()
    where: Sequence[str] = ()
    named: Sequence[str] = ()
    extrapolated: bool = False
    excluded: bool = False
    duplicates: bool = False
    common: bool = False
    bound: str = "mid"
    independent: bool = False
    run: int | None = None
    track: str | None = None
    checked: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", str(self.kind))
        fields_of(self.kind)
        for name in _LISTS:
            given = getattr(self, name) or ()
            items = [given] if isinstance(given, str) else given
            object.__setattr__(self, name, tuple(dict.fromkeys(map(str, items))))
        if self.bound not in BOUNDS:
            raise UsageError(f"The bound is one of {', '.join(BOUNDS)}, not {self.bound!r}.")
        if self.track and self.common:
            raise UsageError("A track's tests are fixed, and cannot be cut to those in common.")
        if self.track:
            object.__setattr__(self, "extrapolated", True)
        known = NAMED_SELECTIONS[self.kind]
        for name in self.named:
            if name not in known:
                hint = did_you_mean(name, known) or f" They have {', '.join(known)}."
                raise UsageError(f"{self.kind.title()} tests have no selection {name!r}.{hint}")

    def describe(self, track: str = "") -> str:
        """Return the subset in words. It omits the run, so a repeated report reads the same.

        Args:
            track: The words to use for the track, if there is one.
        """
        datasets = ", ".join(self.datasets)
        tests = f"{self.kind} tests of {datasets or 'all datasets'}"
        if self.track:
            tests = (track or f"track {self.track}") + (datasets and f"; of {datasets}")
        lists = {
            "study": self.studies,
            "observed mode": self.failure_modes,
            "technique": self.techniques,
        }
        switches = {
            "checked against their papers": self.checked,
            "extrapolated predictions included": self.extrapolated and not self.track,
            "excluded tests included": self.excluded,
            "duplicates included": self.duplicates,
            "only tests that every model scores": self.common,
            f"{self.bound} end of each range": self.bound != "mid",
            "tests of unknown study taken as independent": self.independent,
        }
        return "; ".join(
            [
                tests,
                *(f"{label} {' or '.join(values)}" for label, values in lists.items() if values),
                *self.where,
                *(NAMED_SELECTIONS[self.kind][name] for name in self.named),
                *(text for text, on in switches.items() if on),
            ]
        )
