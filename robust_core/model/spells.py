"""A dated capacity as planners think of it: so many as a rule, and so many in some spells."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from robust_core.errors import InputError
from robust_core.model.activity import Resource


class Spell(NamedTuple):
    start: int
    stop: int | None
    """None if it lasts for good."""
    units: int


def spells_of(resource: Resource) -> tuple[int, list[Spell]]:
    """The usual units, and the spells with another number. The usual need the fewest spells."""
    steps = {0: resource.capacity, **dict(resource.availability)}
    every = [Spell(a, b, steps[a]) for a, b in zip(steps, [*steps, None][1:], strict=True)]
    usual = max(steps.values(), key=list(steps.values()).count)
    return usual, [spell for spell in every if spell.units != usual]


def with_spells(resource: Resource, usual: int, spells: Iterable[Spell]) -> Resource:
    """The inverse of `spells_of`."""
    place, ordered = f"resource {resource.id}", sorted(spells, key=lambda spell: spell.start)
    if any(spell.stop is not None and spell.stop <= spell.start for spell in ordered):
        raise InputError(place, "a spell has no working time in it", "Let it end after it begins")
    if any(a.stop is None or a.stop > b.start for a, b in pairwise(ordered)):
        raise InputError(place, "two spells overlap", "Let one end before the next begins")
    steps = {0: usual}
    for start, stop, units in ordered:
        steps[start] = units
        if stop is not None:
            steps[stop] = usual
    return replace(resource, capacity=max(steps.values()), availability=tuple(steps.items()))
