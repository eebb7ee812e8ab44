"""The role of a row in an import: a test, a control beam, or skipped."""

from typing import NamedTuple

from benchdb.ingest.problems import Message

TEST, CONTROL, SKIP = ROLES = ("test", "control", "skip")

NO_CONTROL = "none"
"""In ``control_specimen``: store the total shear, and derive no contribution of the FRP."""

ROLE_QUESTION = "role-question"
"""The code of the problem that asks for a row's role."""

ANSWER_IN_WORKSHEET = "Answer in a worksheet: --worksheet FILE."

_OF_FRP = ("frp_", "rod_", "groove_", "adhesive_", "plate_", "u_strip_", "ply_")
_ALSO_OF_FRP = {"plies", "scheme", "rupture_strain"}

ONLY_WITH_FRP = {"anchored", "corner_radius_mm", "initial_strain"}
"""Fields that say nothing about a control beam, although a file may give them for one."""


class RowNote(NamedTuple):
    """The role of a row, and the reason for it.

    Attributes:
        is_question: Whether the row can be read in two ways. Then ``role`` is only a proposal, and
            ``why`` is the question.
    """

    role: str
    why: str
    is_question: bool = False

    @property
    def question(self) -> Message:
        """The problem that asks the user about this row."""
        return Message(self.why, ANSWER_IN_WORKSHEET, code=ROLE_QUESTION)


def describes_frp(name: str) -> bool:
    """Return whether a field or stand-in has a value only if the specimen has FRP."""
    return name != "frp_shear_kn" and (name.startswith(_OF_FRP) or name in _ALSO_OF_FRP)


def is_cleared_for_controls(name: str) -> bool:
    """Return whether a control beam gets no value in this field from a worksheet or a constant."""
    return describes_frp(name) or name in (*ONLY_WITH_FRP, "technique", "control_specimen")
