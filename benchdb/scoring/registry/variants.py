"""Parameter variants, kept in the database so that the whole lab scores the same ones."""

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
    """The variants that ``db`` holds."""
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
    """Save ``base`` with other parameter values as ``name``, and add it to the registry."""
    if not parameters:
        raise ModelError("A variant needs at least one parameter value of its own.")
    parsed = registry.get(base).with_parameters(parameters).values
    values = {key: parsed[key] for key in parameters}
    if parent := next((other for other in saved_variants(db) if other.name == base), None):
        # Flattened, so that it does not shift when its parent is replaced or removed.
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
