"""What an experiment finds: for one method on one instance, and over a set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from robust_core.model import Status
from robust_core.wording.figures import counted

FAILED = "failed"


@dataclass(frozen=True)
class Outcome:
    figures: Mapping[str, float] = field(default_factory=dict)
    status: str = Status.FEASIBLE
    """A `Status`, or `FAILED`."""
    gap: float | None = None
    detail: str = ""

    @property
    def failed(self) -> bool:
        return self.status == FAILED


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Results:
    """Outcomes by method, on the instances that all of the methods finished, so means compare."""

    def __init__(self, outcomes: Mapping[tuple[str, str], Outcome], methods: Sequence[str]) -> None:
        """`outcomes` go by instance and method. A method that finished nothing is left out."""
        self.failures = {key: outcome for key, outcome in outcomes.items() if outcome.failed}
        self._done = {key: outcome for key, outcome in outcomes.items() if not outcome.failed}
        succeeded = {method for _, method in self._done}
        self.methods = [method for method in methods if method in succeeded]
        self.instances = [
            instance
            for instance in sorted({instance for instance, _ in self._done})
            if all((instance, method) in self._done for method in self.methods)
        ]

    @property
    def size(self) -> str:
        return counted(len(self.instances), "instance")

    def values(self, method: str, figure: str) -> np.ndarray:
        """By instance; NaN where the method has no such figure."""
        return np.array([outcome.figures.get(figure, np.nan) for outcome in self._of(method)])

    def mean(self, method: str, figure: str, format: str) -> str:
        return shown(
            self.values(method, figure).mean() if method in self.methods else np.nan, format
        )

    def proven(self, method: str) -> int:
        return sum(outcome.status == Status.OPTIMAL for outcome in self._of(method))

    def _of(self, method: str) -> list[Outcome]:
        return [self._done[instance, method] for instance in self.instances]


def shown(value: float, spec: str) -> str:
    return format(value, spec) if np.isfinite(value) else "–"
