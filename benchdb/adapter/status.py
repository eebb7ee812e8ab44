"""The `Status` of a prediction: whether a model scored a specimen, and if not, why."""

from enum import StrEnum


class Status(StrEnum):
    """The status of one specimen in one model. All except ``ok`` come with a reason.

    Attributes:
        OK: Predicted, within the model's ranges.
        EXTRAPOLATED: Predicted, but beyond what the model was made for.
        NOT_APPLICABLE: Not predicted, because the model does not describe such a specimen.
        MISSING_INPUT: Not predicted, because a value that the model needs is unknown.
        ERROR: Not predicted, because the calculation failed.
    """

    OK = "ok"
    EXTRAPOLATED = "extrapolated"
    NOT_APPLICABLE = "not_applicable"
    MISSING_INPUT = "missing_input"
    ERROR = "error"
