"""Labels that a model declares: safety level, verification status and origin of its equations."""

from enum import StrEnum

from benchdb.adapter.parameters import Parameter


class Level(StrEnum):
    """The safety level of a prediction. ``nominal`` is a design code's value without factors."""

    MEAN = "mean"
    NOMINAL = "nominal"
    CHARACTERISTIC = "characteristic"
    DESIGN = "design"


class Verification(StrEnum):
    """The strongest evidence that the code computes what its source says."""

    PUBLISHED = "reproduces published values"
    PEER = "checked against a peer"
    BACK_CALCULATED = "back-calculated from published values"
    UNVERIFIED = "unverified"


class Origin(StrEnum):
    """Where the equations were taken from. With several origins, declare the least reliable."""

    ORIGINAL = "original"
    REPORT = "report"
    IMPLEMENTATION = "implementation"
    MEMORY = "memory"
    RECONSTRUCTION = "reconstruction"

    @property
    def phrase(self) -> str:
        """The words that complete the sentence "Equations from ..."."""
        return _PHRASES[self]


_PHRASES = {
    Origin.ORIGINAL: "the original",
    Origin.REPORT: "a report quoting the original",
    Origin.IMPLEMENTATION: "someone else's implementation",
    Origin.MEMORY: "memory",
    Origin.RECONSTRUCTION: "reconstruction",
}


def level_parameter(*levels: str, description: str = "") -> Parameter:
    """Return the parameter ``level``, for a source that gives several safety levels.

    Args:
        *levels: Values of `Level`. The first is the default.
        description: What the choice changes.

    Example:
        >>> level_parameter("mean", "design").choices
        ('mean', 'design')
    """
    choices = tuple(Level(level).value for level in levels)
    return Parameter("level", choices[0], description, choices=choices)
