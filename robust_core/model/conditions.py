"""What goes wrong in the simulated executions that a plan is measured on."""

from dataclasses import dataclass

from robust_core.errors import InputError

REACTIONS = {
    "order": "Work starts in the planned order",
    "genetic": "At each breakdown a genetic search reorders the remaining work",
}
EXECUTIONS = {
    "railway": "Work waits for its planned start",
    "early": "Work starts as soon as its links and its crews allow",
}


@dataclass(frozen=True)
class Conditions:
    """Under overruns alone the hand-offs are kept. Under breakdowns any unit may stand in."""

    overruns: bool = True
    breakdowns: bool = False
    reaction: str = "order"
    """To breakdowns: `order` or `genetic`."""
    execution: str = "railway"
    """Or `early`. A start then still counts as delayed only by what it lies after its plan."""

    def __post_init__(self) -> None:
        if self.reaction not in list(REACTIONS):
            remedy = f"Use {' or '.join(REACTIONS)}"
            raise InputError("conditions", f"there is no reaction {self.reaction!r}", remedy)
        if not isinstance(self.overruns, bool) or not isinstance(self.breakdowns, bool):
            raise InputError("conditions", "a switch is neither true nor false", "Correct it")
        if self.execution not in list(EXECUTIONS):
            remedy = f"Use {' or '.join(EXECUTIONS)}"
            raise InputError("conditions", f"there is no execution {self.execution!r}", remedy)
        if self.starts_early and self.breakdowns:
            cause = "breakdowns are simulated only with work that waits for its planned start"
            raise InputError("execution early", cause, "Use railway, or leave the breakdowns out")

    @property
    def starts_early(self) -> bool:
        return self.execution == "early"

    def __str__(self) -> str:
        if not self.breakdowns:
            early = " (early execution)" * self.starts_early
            return f"{'overruns' if self.overruns else 'no disruption'}{early}"
        reaction = "planned order" if self.reaction == "order" else "genetic reaction"
        return f"{'overruns and ' * self.overruns}breakdowns ({reaction})"
