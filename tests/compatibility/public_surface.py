"""Describe what a release promises to programs, and find what a later one has lost of it.

To record a release, install it in an environment of its own and run there:

    python tests/compatibility/public_surface.py > tests/compatibility/release-COMMIT.json

The record holds the names in `robust_core.__all__`, the members that their classes define without
a leading underscore, and the commands' arguments and flags. Subpackages promise nothing.
"""

import dataclasses
import enum
import inspect
import json
from collections.abc import Mapping

_POSITIONAL = {"POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"}
_VARIABLE = {"VAR_POSITIONAL", "VAR_KEYWORD"}


def surface():
    import robust_core
    from steadyplan.cli import main

    commands = {"steadyplan": main} | {f"steadyplan {n}": c for n, c in main.commands.items()}
    return describe({name: getattr(robust_core, name) for name in robust_core.__all__}, commands)


def describe(names, commands):
    """An entry for each promise, by the name that a program uses for it."""
    entries = {}
    for name, value in names.items():
        entries |= _class(name, value) if inspect.isclass(value) else {name: _callable(value)}
    for name, command in commands.items():
        entries |= _command(name, command)
    return entries


def losses(released, current):
    """A line for each way in which a program written against `released` could now fail."""
    found = []
    for name, old in released.items():
        if name not in current:
            found.append(f"{name}: is gone")
        else:
            found += [f"{name}: {loss}" for loss in _entry_losses(old, current[name])]
    for name in sorted(current.keys() - released.keys()):
        if current[name].get("required") and name.rpartition(" ")[0] in released:
            found.append(f"{name}: is new and required")
    return found


def _class(name, owner):
    if issubclass(owner, enum.Enum):
        entries = {f"{name}.{key}": {"value": m.value} for key, m in owner.__members__.items()}
        entries[name] = {}
    else:
        entries = {name: _callable(owner)}
    entries[name]["bases"] = [b.__name__ for b in owner.__mro__ if b.__module__ == "builtins"]
    if issubclass(owner, tuple):
        entries[name]["length"] = len(owner._fields)  # One more field breaks unpacking.
    members = {*_fields(owner)}
    if issubclass(owner, Exception):
        required = [p for p in entries[name]["parameters"] if "default" not in p]
        members |= {*vars(owner(*[""] * len(required)))}
    for base in owner.__mro__:
        if base.__module__.partition(".")[0] == owner.__module__.partition(".")[0]:
            members |= {*vars(base)}
    for member in sorted(member for member in members if not member.startswith("_")):
        value = None if member in _fields(owner) else getattr(owner, member, None)
        is_method = inspect.isfunction(value) or inspect.ismethod(value)
        # A field may become a property, and the reverse.
        entries.setdefault(f"{name}.{member}", _callable(value) if is_method else {"call": False})
    return entries


def _fields(owner):
    return {f.name: f for f in dataclasses.fields(owner)} if dataclasses.is_dataclass(owner) else {}


def _callable(function):
    parameters, fields = [], _fields(function)
    for name, parameter in inspect.signature(function).parameters.items():
        entry = {"name": name, "kind": parameter.kind.name}
        if name in fields and fields[name].default_factory is not dataclasses.MISSING:
            entry["default"] = _plain(fields[name].default_factory())
        elif parameter.default is not parameter.empty:
            entry["default"] = _plain(parameter.default)
        parameters.append(entry)
    return {"call": True, "parameters": parameters}


def _command(name, command):
    entries, place = {name: {}}, 0
    for parameter in command.params:
        info = parameter.to_info_dict()
        entry = {key: _plain(info.get(key)) for key in ("default", "nargs", "multiple", "is_flag")}
        entry |= {"required": info["required"], "choices": _plain(info["type"].get("choices"))}
        if info["param_type_name"] == "argument":
            place += 1
            entries[f"{name} argument-{place}"] = entry
        else:
            entries |= {f"{name} {flag}": entry for flag in info["opts"] + info["secondary_opts"]}
    return entries


def _plain(value):
    if isinstance(value, enum.Enum):
        return value.value
    if dataclasses.is_dataclass(value):
        fields = {name: _plain(getattr(value, name)) for name in _fields(value)}
        return {"class": type(value).__name__, **fields}
    if isinstance(value, Mapping):
        return [[key, _plain(item)] for key, item in value.items()]
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value if isinstance(value, str | int | float | None) else repr(value)


def _kept(old, new):
    """A default that is an object may gain fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and _kept(old[key], new[key]) for key in old)
    return old == new


def _entry_losses(old, new):
    for key, was in old.items():
        now = new.get(key)
        if key == "parameters":
            yield from _parameter_losses(was, now or [])
        elif key in ("choices", "bases") and was is not None:
            yield from (f"its {key} lack {item!r}" for item in was if item not in (now or []))
        elif key in ("required", "multiple") and now == (key == "multiple"):
            continue  # It may become optional or repeatable.
        elif not _kept(was, now):
            yield f"{key} was {was!r} and is {now!r}"


def _parameter_losses(old, new):
    now = {parameter["name"]: (place, parameter) for place, parameter in enumerate(new)}
    for place, was in enumerate(old):
        name = was["name"]
        if name not in now:
            yield f"{name} is gone"
            continue
        new_place, parameter = now.pop(name)
        if parameter["kind"] not in (was["kind"], "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is now {parameter['kind']}"
        elif was["kind"] in _POSITIONAL and new_place != place:
            yield f"{name} has moved"
        if "default" in was and "default" not in parameter:
            yield f"{name} is now required"
        elif "default" in was and not _kept(was["default"], parameter["default"]):
            yield f"{name} has another default"
    for name, (_, parameter) in now.items():
        if "default" not in parameter and parameter["kind"] not in _VARIABLE:
            yield f"{name} is new and required"


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in surface().items())
    print("{", ",\n".join(lines), "}", sep="\n")
