"""One drag in the Gantt: what was grabbed, and what letting go would do."""

import math
from enum import Enum, auto

from robust_core import Plan, Project
from robust_core.editing.drags import Move, shift_by_steps, shift_due, stretch
from robust_core.wording.amounts import hours_a_day, span_text
from robust_core.wording.dates import activity_texts, moment_text, time_unit
from robust_core.wording.figures import counted
from robust_core.wording.phrases import lateness_text
from robust_core.wording.slack import change_text
from steadyplan.gui.state.captions import obstacle_text
from steadyplan.gui.widgets.selection_commands import naming

_FINEST = 8
"""Pixels that a part of a day must be wide to serve as a step."""


def step_at(project: Project, scale: float) -> int:
    """In periods: a day, or, zoomed in far enough, an hour or the period itself."""
    day = project.periods_per_day
    steps = (1, math.ceil(day / hours_a_day(project)))
    return next((step for step in steps if step * scale >= _FINEST), math.ceil(day))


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

    def reach(self, time: float, step: int) -> bool:
        """Follow the pointer, and say whether that took it another step."""
        periods = step * round((time - self.grabbed_at) / step)
        if periods == self.periods:
            return False
        if self.grip is Grip.DUE:
            self.move = shift_due(self.plan, periods)
        elif self.grip is Grip.BAR:
            self.move = shift_by_steps(self.plan, self.ids, periods, step)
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
            is_past = not move.violation and any(project.activity(id).is_started for id in self.ids)
            return move.obstacle if is_past else f"No room: {obstacle_text(move)}"
        before, after = self.plan.require_schedule(), move.plan.require_schedule()
        if self.grip is Grip.DUE:
            spare = (
                lateness_text(after) or f"{span_text(project, after.due - after.makespan)} to spare"
            )
            return f"Due {moment_text(project, after.due, finish=True)} · {spare}"
        id = self.ids[-1]
        activity, node = project.activity(id), project.node(id)
        if self.grip is Grip.BAR:
            start, finish = after.finish(id) - node.duration, after.finish(id)
            when = activity_texts(project, activity, start, finish)[0]
            when = when if project.calendar else f"{time_unit(project)} {when}"
            change = change_text(project, finish - before.finish(id))
            parts = [f"{'Goes on' if activity.is_started else 'Starts'} {when} ({change})"]
        else:
            change = change_text(project, node.duration - self.plan.project.node(id).duration)
            parts = [
                f"{span_text(project, node.duration)}{' left' * activity.is_started} ({change})"
            ]
        if move.pushed:
            parts.append(f"pushes {counted(len(move.pushed), 'other')}")
        if after.lateness:
            parts.append(lateness_text(after))
        elif after.makespan != before.makespan:
            parts.append(f"finish {change_text(project, after.makespan - before.makespan)}")
        return " · ".join(parts)
