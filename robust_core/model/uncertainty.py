"""How long an activity may really take."""

from dataclasses import dataclass
from typing import Literal

from robust_core.errors import InputError
from robust_core.model.checks import amount, store


@dataclass(frozen=True)
class Beta:
    """The duration times 0.5 + 1.75 × Beta(2, 5), right on average (Deblaere et al. 2006)."""

    rounded: bool = False
    """Round down to whole periods, to at least one."""


@dataclass(frozen=True)
class ThreePoint:
    """An optimistic, a most likely and a pessimistic duration."""

    optimistic: float
    likely: float
    pessimistic: float
    shape: Literal["pert", "triangular"] = "pert"
    relative: bool = False
    """The three are multiples of the planned duration, not periods."""

    def __post_init__(self) -> None:
        place = "three-point estimate"
        store(
            self,
            optimistic=amount(self.optimistic, "optimistic duration", place),
            likely=amount(self.likely, "most likely duration", place),
            pessimistic=amount(self.pessimistic, "pessimistic duration", place),
        )
        if not self.optimistic <= self.likely <= self.pessimistic:
            raise InputError(
                place,
                f"{self.optimistic:g}, {self.likely:g}, {self.pessimistic:g} are out of order",
                "Give the optimistic, the most likely and the pessimistic duration, rising",
            )
        if self.shape not in ("pert", "triangular"):
            raise InputError(place, f"there is no shape {self.shape!r}", "Use pert or triangular")


@dataclass(frozen=True)
class Disturbance:
    """With some probability, an exponential overrun that averages the duration (Leus 2001)."""

    probability: float = 0.35

    def __post_init__(self) -> None:
        store(self, probability=amount(self.probability, "probability", "disturbance"))
        if self.probability > 1:
            raise InputError(
                "disturbance", f"the probability {self.probability:g} is above 1", "Use 0 to 1"
            )


@dataclass(frozen=True)
class Certain:
    """The activity takes exactly its duration."""


Uncertainty = Beta | ThreePoint | Disturbance | Certain

PRESETS: dict[str, Uncertainty] = {
    "beta": Beta(),
    "rounded": Beta(rounded=True),
    "pert": ThreePoint(0.8, 1, 1.6, "pert", relative=True),
    "triangular": ThreePoint(0.8, 1, 1.6, "triangular", relative=True),
    "disturbance": Disturbance(),
    "none": Certain(),
}
"""Choices for a whole project, by the names that the command line gives them."""
