"""How alike two rows are. Every comparison is vectorised over arrays of row positions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.fields import MEASURED, fields_of
from benchdb.quality import physical_bounds
from benchdb.quality.duplicates import names
from benchdb.quality.duplicates.rounding import Floats, Mask, Rows, blocks, decimals, gap, rounds_to

SAME_SIZE = 0.01
SAME_RESULT = 0.005
_LARGEST_ROUNDING = 0.35  # 0.1 may stand for 0.149

# Beyond these, results tie by chance: rows of one design, and rows of one section within 5 %.
_CROWDED_DESIGN, _CROWDED_SECTION, _NEARBY = 30, 100, 0.05


@dataclass(frozen=True)
class Profile:
    """What identifies a test of one kind. Tolerances allow for what compilers do to a value."""

    section: tuple[str, str]
    results: tuple[str, ...]
    frp: Mapping[str, float]
    member: Mapping[str, float]


_CONCRETE = {"fc_mpa": 0.3}  # one compilation may hold a cube strength, or convert it twice
PROFILES = {
    "bond": Profile(
        ("frp_size", "bond_length_mm"),
        ("load_kn",),
        {"frp_modulus_gpa": 0.1, "frp_thickness_mm": 0.25},
        _CONCRETE | {"concrete_width_mm": SAME_SIZE},
    ),
    "shear": Profile(
        ("web_width_mm", "height_mm"),
        ("frp_shear_kn", "total_shear_kn"),
        {"frp_modulus_gpa": 0.25, "frp_angle_deg": 0.01},
        _CONCRETE | {"shear_span_mm": 0.05, "stirrup_spacing_mm": 0.05},
    ),
    "flexure": Profile(
        ("width_mm", "height_mm"),
        ("moment_knm",),
        {"frp_modulus_gpa": 0.1, "frp_total": 0.35},
        _CONCRETE | {"shear_span_mm": 0.02, "steel_area_mm2": 0.05},
    ),
}


class Likeness:
    """The columns of a table, prepared for comparing row ``a[i]`` with row ``b[i]``."""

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
        self.study, studies = pd.factorize(tests["study"], sort=True)
        self._studies: list[str] = studies.tolist()
        self.study_order = _codes(tests["study"].map({s: names.study_key(s) for s in studies}))
        self.series = self.dataset * (len(studies) + 1) + self.study + 1
        """Rows of one study in one dataset, which the file itself lists as different tests."""
        keys = pd.Series([names.specimen_key(name) or None for name in tests["specimen"].tolist()])
        self.name = _codes(keys)
        first, second = self.profile.section
        self.block = blocks(self.numbers[first], self.numbers[second], SAME_SIZE)
        self.crowded = self._crowded()
        """Rows with so many like them that an equal result is no evidence by itself."""

    def _crowded(self) -> Mask:
        traits = [*self.profile.section, *self.profile.frp, *self.profile.member]
        design = _hashes(pd.DataFrame({n: self.numbers[n] for n in traits if n not in _CONCRETE}))
        # One sorted axis for all blocks, each far enough along it to be clear of the others.
        result = np.nan_to_num(self.numbers[MEASURED[self.kind]])
        place = 100.0 * self.block + np.log(np.maximum(result, 1e-9))
        below, above = np.searchsorted(np.sort(place), [place - _NEARBY, place + _NEARBY])
        same_design = np.bincount(design)[design]
        return np.asarray((same_design > _CROWDED_DESIGN) | (above - below > _CROWDED_SECTION))

    def replicate_sets(self) -> Rows:
        """Rows that are different tests: those of a series, or with no study, of equal inputs."""
        inputs = pd.DataFrame({name: self.numbers[name] for name in self.inputs})
        keys = inputs.where(pd.Series(self.study < 0), axis="index").assign(series=self.series)
        return _hashes(keys)

    def same_name(self, a: Rows, b: Rows) -> Mask:
        """Whether both are named, and alike but for case, punctuation and misread letters."""
        return np.asarray((self.name[a] == self.name[b]) & (self.name[a] >= 0))

    def same_section(self, a: Rows, b: Rows) -> Mask:
        """Whether the main sizes agree, and the techniques do."""
        technique = self._choices[0]
        sizes = self.within(dict.fromkeys(self.profile.section, SAME_SIZE), a, b)
        return sizes & _compatible(technique[a], technique[b])

    def same_method(self, a: Rows, b: Rows) -> Mask:
        """Whether the techniques and schemes could be the same."""
        return np.asarray(np.all([_compatible(c[a], c[b]) for c in self._choices], axis=0))

    def within(self, tolerances: Mapping[str, float], a: Rows, b: Rows) -> Mask:
        """Whether no value that both rows know differs by more than its tolerance."""
        agree = np.ones(len(a), bool)
        for name, tolerance in tolerances.items():
            agree &= ~(gap(self.numbers[name][a], self.numbers[name][b]) > tolerance)
        return agree

    def same_frp(self, a: Rows, b: Rows) -> Mask:
        """Whether the strengthening could be the same."""
        scheme = self._choices[-1]
        return self.within(self.profile.frp, a, b) & _compatible(scheme[a], scheme[b])

    def same_width(self, a: Rows, b: Rows) -> Mask:
        """Whether the FRP is as wide and as stiff: what stays right when plies are miscounted."""
        scheme = self._choices[-1]
        alike = self.within({"frp_size": 0.05, "frp_modulus_gpa": 0.1}, a, b)
        return alike & _compatible(scheme[a], scheme[b])

    def tied_results(self, a: Rows, b: Rows) -> NDArray[np.intp]:
        """How many results are equal but for rounding; 0 if any is more than 0.5 % apart."""
        ties = np.zeros(len(a), np.intp)
        for name in self.profile.results:
            x, y = self.numbers[name][a], self.numbers[name][b]
            ties += rounds_to(x, y)
        return ties * self.within(dict.fromkeys(self.profile.results, SAME_RESULT), a, b)

    def digits(self, a: Rows, b: Rows) -> Floats:
        """Significant digits of the measured result, in the row that gives fewer."""
        x, y = (self.numbers[MEASURED[self.kind]][rows] for rows in (a, b))
        with np.errstate(divide="ignore"):
            return np.asarray(np.floor(np.log10(x)) + 1 + np.minimum(decimals(x), decimals(y)))

    def inputs_agree(self, a: Rows, b: Rows) -> tuple[Mask, Mask]:
        """Whether the inputs that both know are equal but for rounding, and whether exactly."""
        strength = self.numbers["fc_mpa"]
        rounded, exact = ~np.isnan(strength[a] + strength[b]), np.ones(len(a), bool)
        for name in self.inputs:  # only the pairs that still agree go on to the next column
            rest = np.flatnonzero(rounded)
            x, y = self.numbers[name][a[rest]], self.numbers[name][b[rest]]
            differ = gap(x, y) > 1e-9
            exact[rest[differ]] = False
            rounded[rest[differ]] = rounds_to(x[differ], y[differ]) & (
                gap(x, y)[differ] < _LARGEST_ROUNDING
            )
        return rounded, rounded & exact

    def studies(self, test: Callable[[str, str], bool], a: Rows, b: Rows, where: Mask) -> Mask:
        """``test`` of the two studies' names. False if either is unknown, or not ``where``."""
        size = len(self._studies)
        known = where & (self.study[a] >= 0) & (self.study[b] >= 0)
        pairs, place = np.unique((self.study[a] * size + self.study[b])[known], return_inverse=True)
        verdicts = [
            test(*(self._studies[i] for i in divmod(pair, size))) for pair in pairs.tolist()
        ]
        known[known] = np.array(verdicts, bool)[place]
        return np.asarray(known)


def _compatible(x: Rows, y: Rows) -> Mask:
    return np.asarray((x == y) | (x < 0) | (y < 0))


def _codes(column: pd.Series) -> Rows:
    """Numbers in the values' own order, so that no result depends on the rows'. Unknown is -1."""
    return np.asarray(pd.factorize(column, sort=True)[0])


def _hashes(table: pd.DataFrame) -> Rows:
    """A number shared by equal rows."""
    return _codes(pd.util.hash_pandas_object(table, index=False))
