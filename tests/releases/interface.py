"""What a program can rely on in whichever benchdb is imported. As a script, it writes that out."""

import dataclasses
import enum
import importlib
import inspect
import json
import sys
import typing
from pathlib import Path
from textwrap import indent

import typer

import benchdb
from benchdb.cli import app
from benchdb.fields import KINDS, fields_of
from benchdb.scoring.registry.loading import load_registry

# Scripts, which do their work when they are imported.
_NOT_MODULES = ("__main__", "app", "env")


def modules():
    """Every module's name, in an installed benchdb or a checkout."""
    root = Path(benchdb.__file__).parent
    beside = [importlib.import_module(f"benchdb.{name}") for name in ("dashboard", "models")]
    names = set()
    for folder in (root, *(Path(package.__file__).parent for package in beside)):
        prefix = () if folder == root else (folder.name,)
        for file in folder.rglob("*.py"):
            parts = (*prefix, *file.relative_to(folder).with_suffix("").parts)
            if parts[-1] not in _NOT_MODULES and "versions" not in parts:
                names.add(".".join(("benchdb", *parts)).removesuffix(".__init__"))
    return sorted(names)


def commands(command=None, name="benchdb"):
    """By command: each flag, and each argument by its position, with what it takes."""
    command = command or typer.main.get_command(app)
    arguments = [item for item in command.params if item.param_type_name == "argument"]
    takes = {}
    for item in command.params:
        names = [*item.opts, *item.secondary_opts]
        for spelling in [f"argument {arguments.index(item) + 1}"] if item in arguments else names:
            takes[spelling] = {
                "required": item.required,
                "switch": getattr(item, "is_flag", False),
                "repeatable": item.multiple or item.nargs == -1,
                "choices": _choices(item.type_descriptor.annotation),
                "default": json.loads(json.dumps(item.default, default=str)),
            }
    found = {name: takes}
    for word, below in getattr(command, "commands", {}).items():
        found |= commands(below, f"{name} {word}")
    return found


def _choices(annotation):
    if isinstance(annotation, enum.EnumType):
        return [member.value for member in annotation]
    return [choice for inner in typing.get_args(annotation) for choice in _choices(inner)]


def models():
    """By id: each parameter, with the values that it takes."""
    return {
        name: {
            item.name: {"bounds": list(item.bounds or ()), "choices": list(item.choices)}
            for item in model.parameters
        }
        for name, model in load_registry().models.items()
    }


def fields():
    """By kind of test: each column, with the values that it takes."""
    return {
        kind: {field.name: {"choices": list(field.choices)} for field in fields_of(kind)}
        for kind in KINDS
    }


def signatures(names):
    """These modules' ``__all__``, as a stub in which a class stands for each module."""
    stubs = []
    for name in names:
        module = importlib.import_module(name)
        if members := [
            _stub(each, getattr(module, each)) for each in getattr(module, "__all__", ())
        ]:
            stubs.append(_class(name.replace(".", "__"), members))
    return "\n".join(stubs)


def _stub(name, thing):
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        return f"def {name}{_bare(inspect.signature(thing))}: ...\n"
    if not (inspect.isclass(thing) and thing.__module__.startswith("benchdb")):
        return f"{name}: ...\n"
    ours = [base for base in thing.__mro__ if base.__module__.startswith("benchdb")]
    names = {member for base in ours for member in vars(base)}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    members = [
        f"{member}: ...\n" if isinstance(value, thing) else _stub(member, value)
        for member in sorted(names)
        if member == "__init__" or not member.startswith("_")
        for value in [getattr(thing, member, None)]
    ]
    return _class(name, members or ["...\n"])


def _class(name, members):
    return f"class {name}:\n{indent(''.join(members), '    ')}"


class _Opaque:
    def __repr__(self):
        return "..."


def _bare(signature):
    """Without annotations, and with only those defaults that read the same in every process."""

    def plain(item):
        literal = item.default in (item.empty, None, ()) or (
            isinstance(item.default, int | float | str) and not isinstance(item.default, enum.Enum)
        )
        return item.replace(annotation=item.empty, default=item.default if literal else _Opaque())

    return inspect.Signature([plain(item) for item in signature.parameters.values()])


def write(folder):
    parts = {"commands": commands(), "models": models(), "fields": fields()}
    lines = [
        f" {json.dumps(f'{part}: {name}')}: {json.dumps(takes)}"
        for part, members in parts.items()
        for name, takes in members.items()
    ]
    (folder / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
    (folder / "modules.txt").write_text("".join(f"{name}\n" for name in modules()), "utf-8")
    (folder / "signatures.txt").write_text(signatures(modules()), "utf-8")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
