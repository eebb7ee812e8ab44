"""What the learned models have in common."""

from collections.abc import Mapping, Sequence

from benchdb.adapter import Batch, Floats, Model, Parameters, Scope
from benchdb.adapter.learner import NOTHING_TO_LEARN_FROM, Learner
from benchdb.adapter.learner_features import feature_of
from benchdb.fields import MEASURED, get_field

from .correction import FEWEST_STUDIES, MOST_BASES, MOST_FACTORS, Correction, Term

_EXTERNAL_FRP = (
    Scope("for externally bonded FRP", lambda x: (x.technique != "EB") & (x.technique != "")),
    Scope("for FRP, not steel plates", lambda x: x.frp_material == "steel"),
)


def power(symbol: str, feature: str, unit: str = "") -> Term:
    """A feature as it is."""
    return Term(symbol, lambda x, base: x[feature], unit)


def switch(condition: str, feature: str, word: str) -> Term:
    """A factor for the tests of one category."""
    return Term(condition, lambda x, base: x[feature] == word, switch=True)


def _ratio_to(rival: str, result: str) -> Term:
    return Term(f"({result}[{rival}] / {result}0)", lambda x, base: x[rival] / base)


def corrected(
    model_id: str,
    title: str,
    result: str,
    *,
    bases: Sequence[Model],
    rivals: Sequence[Model] = (),
    features: Sequence[str],
    terms: Sequence[Term],
    learns_from: Mapping[str, Sequence[str]] | None = None,
    scope: Sequence[Scope] = (),
    version: str = "1",
) -> Learner:
    """A learner that picks among the ``bases``, and corrects them by some of the ``terms``.

    A base must predict every test of the track. ``rivals`` need not, so they enter as terms.
    """
    first = feature_of(bases[0].kind, bases[0], (), required=True)
    unit = get_field(MEASURED[bases[0].kind]).unit
    ratios = [_ratio_to(rival.id, result) for rival in rivals]

    def uncorrected(x: Batch, p: Parameters) -> Floats:
        x.extrapolated(True, f"{NOTHING_TO_LEARN_FROM}, so this is {first.name} uncorrected")
        return first.values(x)

    return Learner(
        id=model_id,
        kind=bases[0].kind,
        version=version,
        title=title,
        citation="benchdb's own. It is trained on the tests of the database that scores it.",
        features=bases,
        optional_features=(*rivals, *features),
        estimator=Correction(result, unit, [m.id for m in bases], [*terms, *ratios]),
        learns_from={"technique": ["EB"], **(learns_from or {})},
        optional=("technique", "frp_material"),
        scope=(*_EXTERNAL_FRP, *scope),
        compute=uncorrected,
        equations=(
            rf"{result} = k\, {{{result}}}_0"
            rf" \prod_{{i \le {MOST_FACTORS}}} (x_i / \bar x_i)^{{a_i}}",
            rf"{{{result}}}_0 = \text{{geometric mean of up to {MOST_BASES} published models}}",
        ),
        assumptions=(
            "The base models, the factors and their powers are chosen anew in each training set.",
            "A factor whose quantity is unknown is 1.",
            f"With fewer than {FEWEST_STUDIES} studies to learn from, it is {first.name}.",
            "The base models' authors fitted their constants to some of the public tests.",
        ),
        verified_against="It recovers the law from which made-up tests were drawn.",
    )
