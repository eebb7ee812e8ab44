"""Report what a fetch did with each row of a source: stored, flagged or refused."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchdb.quality.inclusion import standing
from benchdb.quality.review import list_flags
from benchdb.sources.compilation import Source
from benchdb.storage.database import Database
from benchdb.storage.specimens import load_specimens

OUTCOMES = ("stored", "flagged", "refused")


@dataclass(frozen=True, eq=False)
class FetchReport:
    """The result of fetching one source.

    Attributes:
        source: The source.
        rows: One row per row of the file, with the columns ``row, study, specimen, outcome, change,
            left_out, repeat, flags, reason``.

            ``outcome`` is "stored", "flagged" or "refused". A flagged row is stored too, but is
            suspect, breaks a physical bound, or is a duplicate (``repeat``).

            ``change`` is what this fetch did: "added", "changed", "unchanged", "refused", or
            "edited" for a row that it skipped because a user has revised it.
    """

    source: Source
    rows: pd.DataFrame

    def counts(self) -> dict[str, int]:
        """Count the rows.

        Returns:
            ``stored``, ``flagged`` and ``refused``, which add up to ``rows``; and the numbers of
            rows that are ``left_out`` of statistics or are duplicates (``repeats``).
        """
        outcome = self.rows["outcome"]
        return {
            "rows": len(self.rows),
            **{name: int((outcome == name).sum()) for name in OUTCOMES},
            "left_out": int((self.rows["left_out"] != "").sum()),
            "repeats": int(self.rows["repeat"].sum()),
        }

    def refusals(self) -> list[str]:
        """Return a line of text for each refused row, with the reason."""
        refused = self.rows[self.rows["outcome"] == "refused"]
        return [f"{self.source.id}, row {r.row} refused: {r.reason}" for r in refused.itertuples()]

    def lines(self) -> list[str]:
        """Return the lines to show the user: the counts, the credit and the refused rows."""
        credit = f"{self.source.credit}. Licence: {self.source.licence}."
        return [str(self), *(f"  {line}" for line in (credit, *self.refusals()))]

    def __str__(self) -> str:
        counts, changes = self.counts(), self.rows["change"].value_counts()
        outcomes = ", ".join(f"{counts[name]:,} {name}" for name in OUTCOMES)
        done = ", ".join(f"{n:,} {name}" for name, n in changes.items() if name != "refused")
        return f"{self.source.id}: {counts['rows']:,} rows: {outcomes} ({done})."

    def __repr__(self) -> str:
        return f"<FetchReport {self}>"


def account(reports: Sequence[FetchReport], *, by_row: bool = False) -> pd.DataFrame:
    """Combine reports into one table: each source's counts, or with ``by_row`` all its rows."""
    if by_row:
        rows = pd.concat({report.source.id: report.rows for report in reports}, names=["source"])
        return rows.reset_index("source").reset_index(drop=True)
    return pd.DataFrame({"source": report.source.id} | report.counts() for report in reports)


def report_on(db: Database, source: Source, imported: pd.DataFrame) -> FetchReport:
    """Build a source's report from the import's outcomes and the results of screening.

    ``imported`` has ``study, specimen, outcome, detail``, indexed by the file's row number.
    """
    with db.read() as connection:
        stored = load_specimens(connection, source.kind, datasets=[source.id], columns=())
        stored = stored.merge(standing(connection, source.kind), on="revision_id", how="left")
    flags = list_flags(db, source.kind, datasets=[source.id], severities=("suspect", "bound"))
    doubts = flags.groupby("specimen_id")["message"].agg(" ".join)

    rows = imported.rename_axis("row").reset_index().rename(columns={"outcome": "change"})
    rows = rows.merge(stored, on=["study", "specimen"], how="left")
    refused = rows["change"] == "refused"
    rows["repeat"] = (rows["duplicate_rank"] > 1) & ~refused
    reason = rows["specimen_id"].map(doubts).astype("str").fillna("")
    reason = (reason + np.where(rows["repeat"], " Another row is the same test.", "")).str.strip()
    rows["outcome"] = np.select([refused, reason != ""], ["refused", "flagged"], "stored")
    rows["reason"] = reason.mask(refused, rows["detail"])
    rows[["left_out", "flags"]] = rows[["left_out", "flags"]].fillna("").mask(refused, "")
    columns = ["row", "study", "specimen", "outcome", "change", "left_out", "repeat", "flags"]
    return FetchReport(source, rows[[*columns, "reason"]])
