"""What goes wrong in the simulated executions that a plan is measured on."""

from dataclasses import dataclass

from robust_core.errors import InputError

REACTIONS = {
    "order": "Work starts in the planned order",
    "genetic": "At each breakdown a genetic search reorders the remaining work",
}


@dataclass(frozen=True)
class Conditions:
    """Under overruns alone the hand-offs are kept. Under breakdowns any unit may stand in."""

    overruns: bool = True
    breakdowns: bool = False
    reaction: str = "order"
    """To breakdowns: `order` or `genetic`."""

    def __post_init__(self) -> None:
        if self.reaction not in list(REACTIONS):
            remedy = f"Use {' or '.join(REACTIONS)}"
            raise InputError("conditions", f"there is no reaction {self.reaction!r}", remedy)
        if not isinstance(self.overruns, bool) or not isinstance(self.breakdowns, bool):
            raise InputError("conditions", "a switch is neither true nor false", "Correct it")

    def __str__(self) -> str:
        if not self.breakdowns:
            return "overruns" if self.overruns else "no disruption"
        reaction = "planned order" if self.reaction == "order" else "genetic reaction"
        return f"{'overruns and ' * self.overruns}breakdowns ({reaction})"
