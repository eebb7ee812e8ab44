"""Field-by-field comparison of pairs of rows, with the tolerances for duplicate matching.

This is the comparison step of record linkage. Each method takes two arrays of row positions, ``a``
and ``b``, and compares row ``a[i]`` with row ``b[i]``. All tolerances are relative differences.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.fields import MEASURED, fields_of
from benchdb.quality import physical_bounds
from benchdb.quality.duplicates import names
from benchdb.quality.duplicates.rounding import (
    Floats,
    Mask,
    Rows,
    block_numbers,
    decimals,
    relative_difference,
    rounds_to,
)

SAME_SIZE = 0.01
SAME_RESULT = 0.005
SCATTER = 0.25
"""Two replicates agree within a relative difference x with a probability of about x/0.25."""
CONCRETE = ("fc_mpa", "fct_mpa", "concrete_modulus_gpa")
"""The concrete's properties. The last two are usually calculated from the first."""
_LARGEST_ROUNDING = 0.35  # 0.1 may stand for 0.149

# A row is "crowded" if so many rows are like it that equal results occur by chance. That is when
# over 30 rows have its design, or over 100 rows of its block have a result within 5 % of its own.
_CROWDED_DESIGN, _CROWDED_SECTION, _NEARBY = 30, 100, 0.05


@dataclass(frozen=True)
class MatchingProfile:
    """The fields that identify a test of one kind, and how far two copies may differ in them.

    Attributes:
        section: The two main sizes, which are used for blocking.
        results: The measured results.
        frp: The tolerance for each property of the FRP.
        member: The tolerance for each property of the concrete member.
    """

    section: tuple[str, str]
    results: tuple[str, ...]
    frp: Mapping[str, float]
    member: Mapping[str, float]


_STRENGTH = {"fc_mpa": 0.3}  # one compilation may hold a cube strength, or convert it twice
PROFILES = {
    "bond": MatchingProfile(
        ("frp_size", "bond_length_mm"),
        ("load_kn",),
        {"frp_modulus_gpa": 0.1, "frp_thickness_mm": 0.25},
        _STRENGTH | {"concrete_width_mm": SAME_SIZE},
    ),
    "shear": MatchingProfile(
        ("web_width_mm", "height_mm"),
        ("frp_shear_kn", "total_shear_kn"),
        {"frp_modulus_gpa": 0.25, "frp_angle_deg": 0.01},
        _STRENGTH | {"shear_span_mm": 0.05, "stirrup_spacing_mm": 0.05},
    ),
    "flexure": MatchingProfile(
        ("width_mm", "height_mm"),
        ("moment_knm",),
        {"frp_modulus_gpa": 0.1, "frp_total": 0.35},
        _STRENGTH | {"shear_span_mm": 0.02, "steel_area_mm2": 0.05},
    ),
}


class RowComparator:
    """Compares pairs of rows from one table of tests.

    Names are held as integer codes, one for each row, with -1 for unknown.

    Attributes:
        numbers: The numeric columns by name, with the derived ``frp_size`` (width or diameter) and,
            in flexure, ``frp_total`` (area).
        inputs: The names of the numeric fields that are not results, and that some row has.
        dataset: The code of the dataset.
        file: The code of the file that brought the dataset, from the optional column ``file``.
        study: The code of the stated study.
        study_order: A code that sorts the spellings of one study together.
        dataset_study: The code of the dataset and stated study together. Rows that share it are
            listed as different tests by their own file.
        name: The code of the normalised specimen name.
        block: The block number. Rows in different blocks have different sections.
        whole: True where the row has results, and they are all whole numbers.
        crowded: True where so many rows are similar that an equal result alone is no evidence.
    """

    def __init__(self, tests: pd.DataFrame, kind: str) -> None:
        self.kind, self.profile = kind, PROFILES[kind]
        numeric = [field.name for field in fields_of(kind) if field.is_numeric]
        self.numbers: dict[str, Floats] = {name: tests[name].to_numpy(float) for name in numeric}
        self.inputs = [
            name
            for name in numeric
            if name not in self.profile.results and tests[name].notna().any()
        ]
        self.numbers["frp_size"] = tests["frp_width_mm"].fillna(tests["rod_diameter_mm"]).to_numpy()
        if kind == "flexure":
            self.numbers["frp_total"] = physical_bounds.frp_area(tests).to_numpy()
        self._choices = [_codes(tests[name]) for name in ("technique", "scheme") if name in tests]

        self.dataset = _codes(tests["dataset"])
        self.file = _codes(tests["file"]) if "file" in tests else self.dataset
        self.study, studies = pd.factorize(tests["study"], sort=True)
        self._studies: list[str] = studies.tolist()
        order = _codes(pd.Series(map(names.study_key, self._studies)))
        self.study_order = np.append(order, -1)[self.study]  # -1, for no study, takes the last
        self.dataset_study = self.dataset * (len(studies) + 1) + self.study + 1
        spelling, spellings = pd.factorize(tests["specimen"])
        keys = pd.Series([names.specimen_key(name) or None for name in spellings.tolist()])
        self.name = _codes(keys)[spelling]
        first, second = self.profile.section
        self.block = block_numbers(self.numbers[first], self.numbers[second], SAME_SIZE)
        results = np.array([self.numbers[name] for name in self.profile.results])
        self.whole: Mask = ~(results % 1 > 0).any(axis=0) & ~np.isnan(results).all(axis=0)
        self.crowded = self._crowded()

    def _crowded(self) -> Mask:
        traits = [*self.profile.section, *self.profile.frp, *self.profile.member]
        design = row_labels(
            pd.DataFrame({n: self.numbers[n] for n in traits if n not in _STRENGTH})
        )
        # Offset each block's log results by 100, so that one sorted search serves all blocks.
        result = np.nan_to_num(self.numbers[MEASURED[self.kind]])
        search_key = 100.0 * self.block + np.log(np.maximum(result, 1e-9))
        below, above = np.searchsorted(
            np.sort(search_key), [search_key - _NEARBY, search_key + _NEARBY]
        )
        same_design = np.bincount(design)[design]
        return np.asarray((same_design > _CROWDED_DESIGN) | (above - below > _CROWDED_SECTION))

    def replicate_sets(self) -> Rows:
        """Return a label shared by rows that their own file lists as different tests.

        These are the rows of one stated study in one dataset. Rows with no stated study share a
        label only if their dataset and all their numeric inputs are equal.
        """
        inputs = pd.DataFrame({name: self.numbers[name] for name in self.inputs})
        keys = inputs.where(pd.Series(self.study < 0), axis="index").assign(
            dataset_study=self.dataset_study
        )
        return row_labels(keys)

    def same_name(self, a: Rows, b: Rows) -> Mask:
        """Return whether both rows have a name, and `names.specimen_key` makes the two equal."""
        return np.asarray((self.name[a] == self.name[b]) & (self.name[a] >= 0))

    def same_section(self, a: Rows, b: Rows) -> Mask:
        """Return whether the main sizes agree within 1 %, and the techniques do not differ."""
        technique = self._choices[0]
        sizes = self.within(dict.fromkeys(self.profile.section, SAME_SIZE), a, b)
        return sizes & _compatible(technique[a], technique[b])

    def same_method(self, a: Rows, b: Rows) -> Mask:
        """Return whether the techniques and the schemes are equal, wherever both are known."""
        return np.asarray(np.all([_compatible(c[a], c[b]) for c in self._choices], axis=0))

    def within(self, tolerances: Mapping[str, float], a: Rows, b: Rows) -> Mask:
        """Return whether each field agrees within its tolerance. An unknown value always agrees."""
        agree = np.ones(len(a), bool)
        for name, tolerance in tolerances.items():
            agree &= ~(
                relative_difference(self.numbers[name][a], self.numbers[name][b]) > tolerance
            )
        return agree

    def same_frp(self, a: Rows, b: Rows) -> Mask:
        """Return whether the FRP's properties and its scheme could be the same."""
        scheme = self._choices[-1]
        return self.within(self.profile.frp, a, b) & _compatible(scheme[a], scheme[b])

    def same_width(self, a: Rows, b: Rows) -> Mask:
        """Return whether the FRP's width, modulus and scheme agree.

        Unlike `same_frp`, this still holds when a compiler has miscounted the plies.
        """
        scheme = self._choices[-1]
        alike = self.within({"frp_size": 0.05, "frp_modulus_gpa": 0.1}, a, b)
        return alike & _compatible(scheme[a], scheme[b])

    def tied_results(self, a: Rows, b: Rows) -> NDArray[np.intp]:
        """Count the results that are equal apart from rounding; 0 if any differs by over 0.5 %."""
        ties = np.zeros(len(a), np.intp)
        close = np.flatnonzero(self.within(dict.fromkeys(self.profile.results, SAME_RESULT), a, b))
        for name in self.profile.results:
            ties[close] += rounds_to(self.numbers[name][a[close]], self.numbers[name][b[close]])
        return ties

    def rounded_results(self, a: Rows, b: Rows) -> Mask:
        """Return whether one row's results are the other's, rounded to whole numbers."""
        results = (self.numbers[name] for name in self.profile.results)
        gaps = np.fmax.reduce([np.abs(result[a] - result[b]) for result in results])
        return np.asarray((self.whole[a] != self.whole[b]) & (gaps <= 0.500001))

    def digits(self, a: Rows, b: Rows) -> Floats:
        """Return the significant digits of the measured result, in the row with fewer decimals."""
        x, y = (self.numbers[MEASURED[self.kind]][rows] for rows in (a, b))
        with np.errstate(divide="ignore"):
            return np.asarray(np.floor(np.log10(x)) + 1 + np.minimum(decimals(x), decimals(y)))

    def inputs_agree(self, a: Rows, b: Rows) -> tuple[Mask, Mask]:
        """Compare the numeric inputs that both rows know. Both must know the concrete strength.

        Returns:
            Two masks: the inputs are equal apart from rounding, and the inputs are exactly equal.
        """
        strength = self.numbers["fc_mpa"]
        rounded, exact = ~np.isnan(strength[a] + strength[b]), np.ones(len(a), bool)
        for name in self.inputs:  # only the pairs that still agree go on to the next column
            rest = np.flatnonzero(rounded)
            x, y = self.numbers[name][a[rest]], self.numbers[name][b[rest]]
            differ = relative_difference(x, y) > 1e-9
            exact[rest[differ]] = False
            rounded[rest[differ]] = rounds_to(x[differ], y[differ]) & (
                relative_difference(x, y)[differ] < _LARGEST_ROUNDING
            )
        return rounded, rounded & exact

    def compare_studies(
        self, test: Callable[[str, str], bool], a: Rows, b: Rows, where: Mask
    ) -> Mask:
        """Apply ``test`` to the names of each pair's stated studies.

        The answer is false where either name is unknown, and where the mask ``where`` is false.
        """
        size = len(self._studies)
        known = where & (self.study[a] >= 0) & (self.study[b] >= 0)
        pairs, pair_index = np.unique(
            (self.study[a] * size + self.study[b])[known], return_inverse=True
        )
        answers = [test(*(self._studies[i] for i in divmod(pair, size))) for pair in pairs.tolist()]
        known[known] = np.array(answers, bool)[pair_index]
        return np.asarray(known)


def _compatible(x: Rows, y: Rows) -> Mask:
    return np.asarray((x == y) | (x < 0) | (y < 0))


def _codes(column: pd.Series) -> Rows:
    """Encode values as integers in sorted order, so that row order has no effect; unknown is -1."""
    return np.asarray(pd.factorize(column, sort=True)[0])


def row_labels(table: pd.DataFrame) -> Rows:
    """Return a label that is shared by equal rows."""
    return _codes(pd.util.hash_pandas_object(table, index=False))
