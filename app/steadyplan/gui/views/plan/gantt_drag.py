"""One drag in the Gantt: what was grabbed, and what letting go would do."""

from enum import Enum, auto

from robust_core import Plan
from robust_core.editing.drags import Move, shift, shift_due, stretch
from robust_core.wording.figures import counted
from steadyplan.gui.state.phrases import moment_text, obstacle_text, span_text
from steadyplan.gui.widgets.selection_commands import naming


class Grip(Enum):
    BAR = auto()
    START = auto()
    FINISH = auto()
    DUE = auto()
    LINK_FROM_START = auto()
    LINK_FROM_FINISH = auto()

    @property
    def is_link(self) -> bool:
        return self in (Grip.LINK_FROM_START, Grip.LINK_FROM_FINISH)


class Drag:
    def __init__(self, plan: Plan, grip: Grip, ids: tuple[str, ...], grabbed_at: float) -> None:
        """The last of `ids` is the activity that was grabbed; `grabbed_at` is a time."""
        self.plan, self.grip, self.ids, self.grabbed_at = plan, grip, ids, grabbed_at
        self.periods = 0
        self.move = Move(plan)

    def reach(self, time: float) -> bool:
        """Follow the pointer, and say whether that took it to another period."""
        periods = round(time - self.grabbed_at)
        if periods == self.periods:
            return False
        if self.grip is Grip.DUE:
            self.move = shift_due(self.plan, periods)
        elif self.grip is Grip.BAR:
            self.move = shift(self.plan, self.ids, periods)
        else:
            self.move = stretch(self.plan, self.ids[-1], periods, self.grip is Grip.START)
        self.periods = periods
        return True

    @property
    def title(self) -> str:
        """For the undo step."""
        if self.grip is Grip.DUE:
            return "Move the due date"
        if self.grip is Grip.BAR:
            return f"Move {naming(self.ids)}"
        return f"Change the duration of {self.ids[-1]}"

    @property
    def hint(self) -> str:
        move, project = self.move, self.move.plan.project
        if move.obstacle:
            return f"No room: {obstacle_text(move)}"
        before, after = self.plan.require_schedule(), move.plan.require_schedule()
        if self.grip is Grip.DUE:
            spare = span_text(project, after.due - after.makespan)
            return f"Due {moment_text(project, after.due, finish=True)} · {spare} to spare"
        id = self.ids[-1]
        if self.grip is Grip.BAR:
            start = after.start(id)
            parts = [f"Starts {moment_text(project, start)} ({start - before.start(id):+,})"]
        else:
            duration = project.activity(id).duration
            change = duration - self.plan.project.activity(id).duration
            parts = [f"{span_text(project, duration)} ({change:+,})"]
        if move.pushed:
            parts.append(f"pushes {counted(len(move.pushed), 'other')}")
        if after.due != before.due:
            parts.append(f"due date {after.due - before.due:+,}")
        return " · ".join(parts)
