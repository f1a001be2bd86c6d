"""MS Project XML that keeps its dates when it is recalculated.

Each planned start is a start-no-earlier-than constraint and each hand-off a finish-to-start link,
which is railway execution in MS Project's terms.
"""

import itertools
from collections import defaultdict
from xml.etree.ElementTree import Element

from robust_core.formats.markup import add, xml_bytes
from robust_core.formats.schedulers import ms_fields as ms
from robust_core.model import Activity, Link, Plan
from robust_core.model.outline import Summary, outline_rows, path_of
from robust_core.reports.ms_project_resources import (
    RESOURCE_FIELDS,
    work_done_and_left,
    write_assignments,
    write_resources,
)
from robust_core.reports.ms_project_times import Times, fill, time_of_day
from robust_core.wording.amounts import link_text

_TASK_FIELDS = {
    ms.ID_FIELD: (188743731, "Text1"),
    ms.SUPPLIERS_FIELD: (188743734, "Text2"),
    ms.LINKS_FIELD: (188743737, "Text3"),
    ms.HOLD_FIELD: (188743740, "Text4"),
    ms.PLANNED_FIELD: (188743743, "Text5"),
    ms.DUE_FIELD: (188743746, "Text6"),
    ms.PERIOD_FIELD: (188743747, "Text7"),
    ms.WEIGHT_FIELD: (188743767, "Number1"),
}
_TYPES = {kind: code for code, kind in ms.LINK_TYPES.items()}
_FIXED_DURATION = 1
_AS_SOON_AS_POSSIBLE, _MUST_START_ON, _NO_EARLIER = 0, 2, 4


def write_ms_project(plan: Plan, name: str) -> bytes:
    return xml_bytes(_Writer(plan).document(name))


class _Writer:
    def __init__(self, plan: Plan) -> None:
        self.project, self.schedule = plan.project, plan.require_schedule()
        self.times = Times(plan.project)
        activities, schedule = self.project.activities, self.schedule
        self.spans = [(schedule.start(a.id), schedule.finish(a.id)) for a in activities]
        self.ends = [self.times.ends(a, *s) for a, s in zip(activities, self.spans, strict=True)]
        self.last = max(
            range(len(activities)),
            key=lambda place: (self.spans[place][1], activities[place].deadline is None, place),
            default=None,
        )
        """The activity that carries what MS Project does not hold of a project."""
        self.links: defaultdict[str, list[Link]] = defaultdict(list)
        self.remarks: defaultdict[str, list[str]] = defaultdict(list)
        self.further: defaultdict[str, list[Link]] = defaultdict(list)
        self._own_links = set(self.project.links)
        self._choose_links(plan)

    def uid(self, activity: str) -> int:
        return self.project.index[activity] + 1

    def _choose_links(self, plan: Plan) -> None:
        """MS Project takes one link between two tasks, and no loop. The tightest stays."""
        import networkx

        project, links = self.project, dict.fromkeys(self.project.links)
        for supplier, receiver, resource, _ in plan.allocation.flows if plan.allocation else ():
            if supplier and receiver and supplier in project.index and receiver in project.index:
                links[Link(supplier, receiver)] = None
                giver = project.activity(supplier).label
                self.remarks[receiver].append(f"Takes over {resource} from {giver}.")

        def offset(link: Link) -> int:
            first, second = project.node(link.predecessor), project.node(link.successor)
            leaves = link.type.from_finish * first.duration
            return leaves + link.lag - link.type.to_finish * second.duration

        ranked = sorted(links, key=lambda link: (offset(link), not link.suffix))
        tightest = {(link.predecessor, link.successor): link for link in ranked}
        parts = networkx.strongly_connected_components(networkx.DiGraph(list(tightest)))
        loop = {id: number for number, part in enumerate(parts) for id in part}
        turn = {project.nodes[p].id: n for n, p in enumerate(self.schedule.start_order().tolist())}
        for link in links:
            pair = first, second = link.predecessor, link.successor
            loops = loop[first] == loop[second] and turn[first] > turn[second]
            if tightest[pair] == link and not loops:
                self.links[second].append(link)
            elif link in self._own_links:
                self.further[second].append(link)
                remark = f"MS Project cannot hold the link {link_text(project, link)} as well."
                self.remarks[second].append(remark)

    def document(self, name: str) -> Element:
        times, project, now = self.times, self.project, self.project.status_date
        root = Element("Project", xmlns="http://schemas.microsoft.com/project")
        fill(
            root,
            SaveVersion=14,
            Name=f"{name}.xml",
            Title=project.name or name,
            ScheduleFromStart=1,
            StartDate=times.moment(0),
            FinishDate=max((finish for _, finish in self.ends), default=times.moment(0)),
            CurrencyCode="USD",  # The schema requires one, though no cost is written.
            CalendarUID=1,
            DefaultStartTime=time_of_day(times.shifts[0][0]),
            DefaultFinishTime=time_of_day(times.shifts[-1][1]),
            MinutesPerDay=times.day,
            MinutesPerWeek=times.day * len(times.calendar.working_days),
            DaysPerMonth=4 * len(times.calendar.working_days),
            HonorConstraints=1,
            SplitsInProgressTasks=int(project.retained_logic),
            StatusDate=None if now is None else times.moment(now, is_finish=True),
            NewTasksAreManual=0,
        )
        fields = add(root, "ExtendedAttributes")
        for alias, (id, field) in (_TASK_FIELDS | RESOURCE_FIELDS).items():
            fill(add(fields, "ExtendedAttribute"), FieldID=id, FieldName=field, Alias=alias)
        times.write_calendar(add(add(root, "Calendars"), "Calendar"))
        tasks, summary_uids = add(root, "Tasks"), itertools.count(len(project.activities) + 1)
        for row in outline_rows(project):
            if isinstance(row, Summary):
                self._summary(tasks, next(summary_uids), row)
            else:
                self._activity(tasks, row)
        write_resources(add(root, "Resources"), project, times)
        write_assignments(add(root, "Assignments"), self.schedule, times)
        return root

    def _task(self, tasks: Element, uid: int, name: str, level: int) -> Element:
        task = fill(add(tasks, "Task"), UID=uid, ID=len(tasks), Name=name, Active=1, Manual=0)
        return fill(task, Type=_FIXED_DURATION, IsNull=0, OutlineLevel=level + 1)

    def _summary(self, tasks: Element, uid: int, summary: Summary) -> None:
        spans = [self.spans[place] for place in summary.members]
        length = max(finish for _, finish in spans) - min(start for start, _ in spans)
        fill(
            self._task(tasks, uid, summary.name, summary.level),
            Start=min(self.ends[place][0] for place in summary.members),
            Finish=max(self.ends[place][1] for place in summary.members),
            Duration=self.times.duration(length),
            DurationFormat=self.times.format(length),
            EffortDriven=0,
            Estimated=0,
            Milestone=0,
            Summary=1,
        )

    def _activity(self, tasks: Element, place: int) -> None:
        activity, times = self.project.activities[place], self.times
        start, finish = self.ends[place]
        done, left = work_done_and_left(self.schedule, place)
        is_running = activity.is_started and not activity.is_finished
        percent = 100 * activity.is_finished
        if is_running and done:
            percent = min(99, max(1, round(100 * done / (done + left))))
        now, goes_on = self.project.status_date or 0, int(self.schedule.start_array[place])
        custom: dict[str, object] = {ms.ID_FIELD: activity.id}
        if activity.is_started and activity.duration != done + left:
            custom[ms.PLANNED_FIELD] = times.duration(activity.duration)
        task = fill(
            self._task(tasks, place + 1, activity.label, len(path_of(activity.group))),
            Priority=activity.priority,
            Start=start,
            Finish=finish,
            Duration=times.duration(done + left),
            DurationFormat=times.format(done + left),
            Stop=times.moment(now, is_finish=done > 0) if is_running else None,
            Resume=times.moment(goes_on, is_finish=not left and done > 0) if is_running else None,
            EffortDriven=0,
            Estimated=0,
            Milestone=int(activity.is_milestone),
            Summary=0,
            PercentComplete=percent,
            ActualStart=start if activity.is_started else None,
            ActualFinish=finish if activity.is_finished else None,
            ActualDuration=times.duration(done),
            RemainingDuration=times.duration(left),
        )
        self._limits(task, place, custom)
        fill(task, Notes="\n".join(self.remarks[activity.id]) or None)
        self._predecessors(task, activity, custom)
        custom[ms.WEIGHT_FIELD] = activity.weight
        for alias, value in custom.items():
            if value != "":
                fill(add(task, "ExtendedAttribute"), FieldID=_TASK_FIELDS[alias][0], Value=value)
        if (promise := activity.promised_start) is not None:
            first, last = times.ends(activity, promise, promise + activity.duration)
            baseline = fill(add(task, "Baseline"), Number=0, Start=first, Finish=last)
            fill(baseline, Duration=times.duration(activity.duration))
            fill(baseline, DurationFormat=times.format(activity.duration))

    def _limits(self, task: Element, place: int, custom: dict[str, object]) -> None:
        activity, times = self.project.activities[place], self.times
        start, deadline, due = self.ends[place][0], activity.deadline, self.schedule.due_date
        if activity.is_started:
            kind = _AS_SOON_AS_POSSIBLE
        elif activity.pinned_start == self.spans[place][0]:
            kind = _MUST_START_ON
        else:
            kind, earliest = _NO_EARLIER, activity.earliest_start
            custom[ms.HOLD_FIELD] = f"{start} {times.moment(earliest)}" if earliest else start
        if place == self.last and self.project.calendar is not None:
            custom[ms.PERIOD_FIELD] = self.project.period
        if place == self.last and due is not None:
            if deadline is None:
                deadline, custom[ms.DUE_FIELD] = due, ms.IN_DEADLINE
            else:
                custom[ms.DUE_FIELD] = times.moment(due, is_finish=True)
        fill(
            task,
            ConstraintType=kind,
            CalendarUID=-1,
            ConstraintDate=None if activity.is_started else start,
            Deadline=None if deadline is None else times.moment(deadline, is_finish=True),
        )

    def _predecessors(self, task: Element, activity: Activity, custom: dict[str, object]) -> None:
        links, times = self.links[activity.id], self.times
        for link in links:
            fill(
                add(task, "PredecessorLink"),
                PredecessorUID=self.uid(link.predecessor),
                Type=_TYPES[link.type],
                CrossProject=0,
                LinkLag=times.lag(link),
                LagFormat=times.format(link.lag),
            )
        custom[ms.SUPPLIERS_FIELD] = " ".join(
            str(self.uid(link.predecessor)) for link in links if link not in self._own_links
        )
        custom[ms.LINKS_FIELD] = " ".join(
            f"{self.uid(link.predecessor)}:{_TYPES[link.type]}:{times.lag(link)}"
            for link in self.further[activity.id]
        )
