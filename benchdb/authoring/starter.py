"""Write a starter plug-in file, with a formula or a learner, for ``benchdb models new``."""

from importlib import resources
from pathlib import Path

from benchdb.adapter import Model
from benchdb.errors import BenchdbError

_FEATURES = {
    "bond": ["fc_mpa", "frp_width_mm", "frp_stiffness", "width_ratio", "bond_length_mm"],
    "shear": ["fc_mpa", "web_width_mm", "depth_mm", "frp_thickness_mm", "frp_modulus_gpa"],
    "flexure": ["fc_mpa", "width_mm", "depth_mm", "steel_area_mm2", "frp_axial_stiffness"],
}

_TEXT = """\
from sklearn.ensemble import ExtraTreesRegressor  # from the extra "learners"

from benchdb.adapter import Learner

# benchdb does the training, and scores each test by a fit that never saw its study.
MODEL = Learner(
    id="{model_id}",
    kind="{kind}",
    title="Extra trees",
    features=[{features}],
    estimator=ExtraTreesRegressor(n_estimators=100),
)
"""


def learner_starter(model_id: str, kind: str) -> str:
    """Return the source of a plug-in file that declares a scikit-learn learner."""
    features = ", ".join(f'"{name}"' for name in _FEATURES[kind])
    return _TEXT.format(model_id=model_id, kind=kind, features=features)


def write_starter(
    model_id: str, kind: str, file: Path | None = None, *, learner: bool = False
) -> Path:
    """Write a small working model to a new plug-in file, and return the file's path.

    Args:
        model_id: The id of the new model.
        kind: "bond", "shear" or "flexure".
        file: Where to write. By default, a file named after the id in the current folder.
        learner: Whether to write a learner instead of a formula.

    Raises:
        BenchdbError: If the file exists, or the id or kind is invalid.
    """
    Model(id=model_id, kind=kind, compute=lambda x, p: ())  # refuses a bad id or kind
    file = file or Path(model_id.replace("-", "_").replace(".", "_") + ".py")
    if learner:
        text = learner_starter(model_id, kind)
    else:
        formula = resources.files("benchdb.authoring") / f"{kind}.py.txt"
        text = formula.read_text(encoding="utf-8").replace("my-model", model_id)
    try:
        with file.open("x", encoding="utf-8") as output:
            output.write(text)
    except FileExistsError:
        raise BenchdbError(f"{file} exists: give another name, or --output.") from None
    return file
