"""Save and load parameter variants in the database, so that all its users score the same ones."""

import json
from collections.abc import Mapping, Sequence

import sqlalchemy as sa

from benchdb.adapter import Model
from benchdb.errors import ModelError
from benchdb.scoring.registry.fingerprints import Variant
from benchdb.scoring.registry.registry import Registry
from benchdb.storage.database import Database
from benchdb.storage.predictions import scored_models
from benchdb.storage.schema import model_variants


def saved_variants(db: Database) -> list[Variant]:
    """Return the variants saved in ``db``, sorted by name."""
    with db.read() as connection:
        rows = connection.execute(sa.select(model_variants).order_by(model_variants.c.name)).all()
    return [
        Variant(r.name, r.base, json.loads(r.parameters), tuple(json.loads(r.fitted_on)), r.note)
        for r in rows
    ]


def save_variant(
    db: Database,
    registry: Registry,
    name: str,
    base: str,
    parameters: Mapping[str, object],
    *,
    fitted_on: Sequence[str] = (),
    note: str = "",
    replace: bool = False,
) -> Model:
    """Save a model with other parameter values under a new id, and add it to the registry.

    The variant follows later changes to the model's code, and is labelled as unverified.

    Args:
        db: The database.
        registry: The available models.
        name: The id of the variant.
        base: The id of the model, which may itself be a variant.
        parameters: At least one new value, by name, in the parameter's unit.
        fitted_on: The datasets to which the values were fitted. Reports mark scores on them.
        note: A sentence to add to the model's assumptions.
        replace: Whether to overwrite a saved variant of this name.

    Returns:
        The variant as a model. The next run scores it.

    Raises:
        ModelError: If the name is taken, or the base or a parameter is invalid.

    Example:
        >>> from benchdb.scoring.registry.loading import load_registry
        >>> db = Database.open("lab.db")  # made by `benchdb init`
        >>> registry = load_registry(db=db)
        >>> save_variant(db, registry, "my-variant", "fib90-shear", {"crack_tip": 0.2}).variant_of
        'fib90-shear'
        >>> db.close()
    """
    if not parameters:
        raise ModelError("A variant needs at least one parameter value of its own.")
    parsed = registry.get(base).with_parameters(parameters).values
    values = {key: parsed[key] for key in parameters}
    if parent := next((other for other in saved_variants(db) if other.name == base), None):
        # Copy the parent's values, so that replacing or removing the parent changes nothing here.
        base, values = parent.base, {**parent.parameters, **values}
        fitted_on = (*parent.fitted_on, *fitted_on)
    variant = Variant(name, base, values, tuple(dict.fromkeys(fitted_on)), note)
    variant.applied_to(registry.get(base))

    this = model_variants.c.name == name
    with db.write() as connection:
        is_saved = connection.execute(sa.select(model_variants).where(this)).first() is not None
        in_code = name in registry.models and not registry.is_saved_variant(name)
        if in_code or (not is_saved and name in scored_models(connection)):
            raise ModelError(f"{name} is already a model: give the variant another name.")
        if is_saved and not replace:
            raise ModelError(f"The variant {name} exists: give another name, or --replace.")
        connection.execute(model_variants.delete().where(this))
        connection.execute(
            model_variants.insert().values(
                name=name,
                base=base,
                parameters=json.dumps(values),
                fitted_on=json.dumps(variant.fitted_on),
                note=note,
            )
        )
    registry.remove(name)
    registry.add_variant(variant)
    return registry.get(name)
