"""An integer model and its answers as plain data, which pass to and from the solver's process."""

from typing import NamedTuple

import numpy as np

NO_VARIABLE = -1


class Delays(NamedTuple):
    """The start and finish delays, one for each scenario and event, that the choice can change."""

    least: np.ndarray
    most: np.ndarray
    prices: np.ndarray
    rules: np.ndarray
    """Rows of target, source, gain and arc: the target is at least the source plus the gain.

    A source of `NO_VARIABLE` counts as 0, and an arc of `NO_VARIABLE` is always there.
    """


NO_DELAYS = Delays(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros((0, 4), np.int64))


class Cover(NamedTuple):
    """The `units` of those of `arcs` that are chosen must reach `shortage`."""

    arcs: list[int]
    units: list[int]
    shortage: int


class Statement(NamedTuple):
    """Choose among `arcs`, so that the resources can flow, at the least price."""

    starts: np.ndarray
    finishes: np.ndarray
    demands: np.ndarray
    capacities: np.ndarray
    limits: np.ndarray
    """By resource, supplier and receiver, the most that can flow."""
    arcs: np.ndarray
    """The hand-offs that have a price or cause delays. The other possible ones are free."""
    covers: list[Cover]
    """The flows imply these, but they tighten the relaxation."""
    arc_price: float
    delays: Delays
    start: np.ndarray
    """Which arcs a known answer uses."""
    tolerance: float
    """The distance from the bound at which an answer is proven."""


class News(NamedTuple):
    """What the solver has found since it last told."""

    bound: float
    chosen: np.ndarray | None = None
    """Which arcs a better answer uses."""
    final: bool = False
    failure: str = ""
