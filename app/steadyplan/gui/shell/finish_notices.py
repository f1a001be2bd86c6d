"""Notices on the finish: a late plan with its ways out, and a shorter one that capacity allows."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

import robust_core
from robust_core import Options, Plan, Project, Resource, Schedule
from robust_core.errors import listing
from robust_core.optimization.overloads import delay_text
from robust_core.tracking import has_promises
from robust_core.wording.amounts import span_text
from robust_core.wording.dates import moment_text
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.shell.notices import Notices
from steadyplan.gui.state.fixed_due import with_due
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.state.way_outs import with_hand_offs
from steadyplan.gui.widgets.capacity_dialog import edit_capacities
from steadyplan.gui.widgets.due_dialog import edit_due
from steadyplan.gui.workbench import Workbench


class FinishNotices(QObject):
    def __init__(self, bench: Workbench, notices: Notices) -> None:
        super().__init__(bench)
        self._bench, self._document, self._notices = bench, bench.document, notices
        self._told = ""
        """What the late notice last said. Once closed, it stays closed until that changes."""
        self._search: Job | None = None
        bench.document.changed.connect(self._check_lateness)
        bench.document.changed.connect(self._check_capacity)

    def _check_lateness(self) -> None:
        plan = self._document.plan
        project, schedule = plan.project, plan.schedule
        if schedule is None or not schedule.lateness or not schedule.is_feasible:
            self._told = ""
            self._notices.withdraw("late")
            return
        end, due = (moment_text(project, t, finish=True) for t in (schedule.makespan, schedule.due))
        text = f"The plan is {lateness_text(schedule)}: it finishes on {end}, and is due on {due}."
        is_closed = text == self._told and "late" not in self._notices.shown
        if is_closed and self._document.previous is not None:
            return
        self._told = text
        offers: dict[str, Callable[[], object]] = {
            f"Move the due date to {end}": partial(self._move_due, schedule.makespan),
            "Another date…": partial(edit_due, self._bench),
        }
        if has_promises(project):
            offers = {"Replan": partial(self._bench.summon, "progress"), **offers}
        if _tight_finish(plan) < schedule.makespan:
            gain = delay_text(project, _tight_finish(plan) - schedule.makespan)
            unbuffer = partial(self._bench.run, "Take the buffers out", _without_buffers)
            offers[f"Take the buffers out: {gain}"] = unbuffer
        if project.arrays.critical_path < _tight_finish(plan):
            offers["Schedule afresh"] = self._schedule_afresh
            if project.arrays.demands[: len(project.activities)].any():
                offers["Add capacity…"] = partial(edit_capacities, self._bench, _busiest(project))
        else:
            offers["Show the critical path"] = self._show_critical_path
        self._notices.post("late", text, offers, problem=True)

    def _move_due(self, due: int) -> None:
        self._bench.edit("Move the due date", lambda plan: with_due(plan, due))

    def _show_critical_path(self) -> None:
        from robust_core.measures.critical_path import floats

        plan = self._document.plan
        pairs = zip(plan.project.index, floats(plan).critical.tolist(), strict=True)
        self._document.filter.show_only((id for id, is_on in pairs if is_on), "the critical path")
        self._bench.show_view("plan")

    def _schedule_afresh(self) -> None:
        before = self._document.plan.require_schedule()

        def change(plan: Plan, options: Options) -> Plan:
            return _shorter(plan, options) or plan

        def done(plan: Plan) -> None:
            delay = plan.require_schedule().makespan - before.makespan
            unchanged = "No shorter schedule was found, so the plan is as it was."
            gain = f"Scheduled afresh: {delay_text(plan.project, delay)}."
            self._bench.tell(gain if delay else unchanged)

        self._bench.run("Schedule afresh", change, done=done)

    def _check_capacity(self) -> None:
        self._notices.withdraw("shorter")
        if self._search is not None:
            self._search.cancel()
        plan, old = self._document.plan, self._document.previous
        if old is None or not (_works(old) and _works(plan)):
            return
        names = _enlarged(old.project, plan.project)
        if names and plan.project.arrays.critical_path < _tight_finish(plan):
            self._search = self._bench.jobs.start(
                "Looking for a shorter plan",
                partial(_shorter, plan),
                partial(self._offer_shorter, listing(names, 3)),
                options=Options(seed=plan.seed),
                failed=lambda _: None,  # Nobody asked; Schedule would say what is in the way.
            )
        elif names:
            self._bench.tell("The plan is already as short as its links allow.")

    def _offer_shorter(self, names: str, shorter: Plan | None) -> None:
        plan = self._document.plan
        if shorter is None:
            self._bench.tell(f"More of {names} does not shorten the plan.")
            return
        project, finish = plan.project, shorter.require_schedule().makespan
        gain = span_text(project, _tight_finish(plan) - finish)
        end = moment_text(project, finish, finish=True)
        text = f"With more of {names}, the work can be done {gain} sooner, by {end}."
        text += " The buffers would have to be put in again." * (plan.buffers is not None)
        adopt = partial(self._document.apply, "Schedule afresh", shorter)
        self._notices.post("shorter", text, {"Use the shorter plan": adopt})


def _works(plan: Plan) -> bool:
    return plan.schedule is not None and plan.schedule.is_feasible


def _busiest(project: Project) -> str:
    arrays = project.arrays
    work = arrays.work.astype(float) @ arrays.demands
    return project.resources[int((work / arrays.capacities.clip(1)).argmax())].id


def _tight_finish(plan: Plan) -> int:
    """The planned finish without buffers."""
    if plan.unbuffered is None:
        return plan.require_schedule().makespan
    return Schedule(plan.project, plan.unbuffered).makespan


def _without_buffers(plan: Plan, options: Options) -> Plan:
    return robust_core.remove_buffers(plan, options)


def _shorter(plan: Plan, options: Options) -> Plan | None:
    """The shortest plan that is found, with figures, if it beats this one without its buffers."""
    fresh = robust_core.make_baseline(plan, "shortest", options)
    if fresh.require_schedule().makespan >= _tight_finish(plan):
        return None
    return with_hand_offs(fresh, options)


def _enlarged(old: Project, new: Project) -> list[str]:
    def is_more(before: Resource, after: Resource) -> bool:
        if before.unlimited or after.unlimited:
            return not before.unlimited
        pairs = (before, old), (after, new)
        days = {t / p.periods_per_day for r, p in pairs for t in (0, *dict(r.availability))}
        return any(
            after.units_at(float(day * new.periods_per_day)) * before.scale
            > before.units_at(float(day * old.periods_per_day)) * after.scale
            for day in days
        )

    kept = ((old.resource(r.id), r) for r in new.resources if r.id in old.resource_index)
    return [after.id for before, after in kept if before != after and is_more(before, after)]
