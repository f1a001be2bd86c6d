"""One plan's figures in a comparison, and how the rows stand against each other."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from robust_core.comparison.columns import COLUMNS, Better, Column
from robust_core.model import Plan, Step

FIGURES = (COLUMNS[0].key, "stability_margin", *(column.key for column in COLUMNS[1:]), "due")
"""The keys of a row's figures in files."""
_ADDED = FIGURES[FIGURES.index("seconds") + 1 : -1]
"""Those that the first release lacked. They go last in files, so that no column moves."""


@dataclass(frozen=True, eq=False)
class Row:
    """A measured plan, or the reason why a method made none."""

    label: str
    plan: Plan | None = None
    values: Mapping[str, float] = field(default_factory=dict)
    """By column key. What does not apply is left out."""
    samples: Mapping[str, np.ndarray] = field(default_factory=dict)
    """For the columns that are means over the scenarios, each scenario's value."""
    step: Step | None = None
    """The method that the row is about, and how it ended."""
    refusal: str = ""
    """Why there is no plan."""
    remedy: str = ""

    @property
    def status(self) -> str:
        """`optimal`, `feasible`, `stopped` or `not run`; empty for a plan made by hand."""
        if self.plan is None:
            return "not run"
        return str(self.step.status) if self.step else ""

    @property
    def verdict(self) -> str:
        """How the method ended, in words; empty if there is nothing to tell."""
        return self.step.verdict if self.step else self.refusal

    def record(self, figures: Sequence[str] = FIGURES) -> dict[str, object]:
        """The row as plain values by key, with None for what does not apply."""
        return {
            "label": self.label,
            "method": self.step and self.step.method,
            "status": self.status,
            "gap": self.step and self.step.gap,
            **{key: self.values.get(key) for key in figures if key not in _ADDED},
            "detail": self.step.detail if self.step else self.refusal,
            **{key: self.values.get(key) for key in figures if key in _ADDED},
        }


class Standing(StrEnum):
    BEST = "best"
    WITHIN_NOISE = "within noise"
    """Behind the best by less than the scenarios can tell."""
    BEHIND = "behind"


def standings(rows: Sequence[Row], column: Column) -> list[Standing | None]:
    """Each row's standing in one column; None where it has no value."""
    key = column.key
    measured = [row for row in rows if key in row.values]
    if not measured:
        return [None] * len(rows)
    best = (min if column.better is Better.LOWER else max)(measured, key=lambda r: r.values[key])

    def standing(row: Row) -> Standing | None:
        if key not in row.values:
            return None
        if math.isclose(row.values[key], best.values[key], rel_tol=1e-7):
            return Standing.BEST
        return Standing.WITHIN_NOISE if _within_noise(row, best, key) else Standing.BEHIND

    return [standing(row) for row in rows]


def _within_noise(one: Row, other: Row, key: str) -> bool:
    """Whether the 95% interval of the difference, scenario by scenario, holds 0."""
    from robust_core.measures.stability import margin

    ours, theirs = one.samples.get(key), other.samples.get(key)
    if ours is None or theirs is None or len(ours) != len(theirs):
        return False
    differences = ours - theirs
    return bool(abs(differences.mean()) <= margin(differences))
