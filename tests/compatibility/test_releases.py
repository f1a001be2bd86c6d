"""Programs written against a release keep working, and the check notices when they would not."""

import json
from dataclasses import field, make_dataclass
from enum import StrEnum
from pathlib import Path

import click
import pytest

from tests.compatibility.public_surface import describe, losses, surface

HERE = Path(__file__).parent


def test_nothing_released_is_lost():
    records = sorted(HERE.glob("release-*.json"))
    assert records
    for record in records:
        assert losses(json.loads(record.read_text()), surface()) == [], record.name


def lost(old, new):
    return losses(describe({"f": old}, {}), describe({"f": new}, {}))


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (lambda plan, method=None, extra=1, *, seed=0, more=2: 0, []),
        (lambda plan=None, method=None, seed=0, **more: 0, []),
        (lambda plan, name=None, *, seed=0: 0, ["f: method is gone"]),
        (lambda plan, method=None, *, seed=0, risks: 0, ["f: risks is new and required"]),
        (lambda plan, extra=1, method=None, *, seed=0: 0, ["f: method has moved"]),
        (lambda plan, *, method=None, seed=0: 0, ["f: method is now KEYWORD_ONLY"]),
        (lambda plan, method, *, seed=0: 0, ["f: method is now required"]),
        (lambda plan, method=None, *, seed=1: 0, ["f: seed has another default"]),
    ],
)
def test_changes_to_a_function(new, expected):
    assert lost(lambda plan, method=None, *, seed=0: 0, new) == expected


def test_changes_to_a_class():
    old = make_dataclass("C", ["id"], namespace={"end": property(id), "_own": 1})
    assert lost(old, make_dataclass("C", ["id", ("end", int, field(default=0))])) == []
    assert lost(old, make_dataclass("C", ["id"])) == ["f.end: is gone"]
    method = make_dataclass("C", ["id"], namespace={"end": lambda self: 0})
    assert lost(old, method) == ["f.end: call was False and is True"]
    assert lost(StrEnum("E", "A B"), StrEnum("E", "A C")) == ["f.B: is gone"]


def command(*more, flag="--allocator", choices=("mabo", "ish"), default="mabo"):
    option = click.Option([flag], type=click.Choice(choices), default=default)
    return describe({}, {"plan": click.Command("plan", params=[option, *more])})


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (command(click.Option(["--risks"]), choices=("ish", "mabo", "pe")), []),
        (command(choices=("mabo",)), ["plan --allocator: its choices lack 'ish'"]),
        (command(flag="--method"), ["plan --allocator: is gone"]),
        (command(default="ish"), ["plan --allocator: default was 'mabo' and is 'ish'"]),
        (command(click.Option(["--due"], required=True)), ["plan --due: is new and required"]),
        (command(click.Argument(["file"])), ["plan argument-1: is new and required"]),
    ],
)
def test_changes_to_a_command(new, expected):
    assert losses(command(), new) == expected
