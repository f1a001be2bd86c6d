"""MS Project XML that keeps its dates when it is recalculated.

Each planned start is a start-no-earlier-than constraint and each hand-off a finish-to-start link,
which is railway execution in MS Project's terms.
"""

import datetime
import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.errors import InputError
from robust_core.formats.drafts.clock import DAY, OFFICE_HOURS, Shifts, minutes_in
from robust_core.formats.drafts.timing import period_lengths
from robust_core.formats.fields import YEARS
from robust_core.formats.markup import add, xml_bytes
from robust_core.formats.schedulers.ms_fields import (
    ID_FIELD,
    LINK_TYPES,
    LINKS_FIELD,
    SUPPLIERS_FIELD,
    WEIGHT_FIELD,
)
from robust_core.model import Activity, Calendar, Link, Plan, Project

_CUSTOM = {
    ID_FIELD: (188743731, "Text1"),
    SUPPLIERS_FIELD: (188743734, "Text2"),
    LINKS_FIELD: (188743737, "Text3"),
    WEIGHT_FIELD: (188743767, "Number1"),
}
_TYPES = {kind: code for code, kind in LINK_TYPES.items()}
_FIXED_DURATION, _NO_EARLIER, _DAYS, _HOURS = 1, 4, 7, 5
_OFFICE_DAY = minutes_in(OFFICE_HOURS)


class _Time:
    """Periods as working minutes and as moments. With no calendar, work starts next Monday."""

    def __init__(self, project: Project) -> None:
        today = datetime.date.today()
        monday = today + datetime.timedelta(7 - today.weekday())
        self.calendar = project.calendar or Calendar(monday)
        per_day, day = self.calendar.periods_per_day, _OFFICE_DAY
        usual = period_lengths(day, len(self.calendar.working_days)).get(project.period, 1) * day
        if project.calendar is None:
            self.period = int(usual)
        else:
            is_clock_time = project.period.endswith(("hour", "minute")) and per_day * usual <= DAY
            self.period = int(usual) if is_clock_time else math.ceil(day / per_day)
            day = self.period * per_day
        if day > DAY:
            cause = "a period is shorter than a minute, which MS Project cannot hold"
            raise InputError("calendar", cause, "Use fewer periods a day")
        begin = min(8 * 60, DAY - day)
        self.shifts: Shifts = OFFICE_HOURS if day == _OFFICE_DAY else ((begin, begin + day),)
        self.day = day

    def moment(self, period: int, is_finish: bool = False) -> str:
        """A finish lies at the end of the work before it, and a start at the head of the next."""
        is_finish = is_finish and period > 0
        days, left = divmod(period * self.period - is_finish, self.day)
        date = self.calendar.date_of(days * self.calendar.periods_per_day)
        if date.year not in YEARS:
            cause = f"period {period:,} falls in the year {date.year}"
            raise InputError("schedule", cause, "Give the project a calendar with shorter periods")
        for begin, end in self.shifts:
            if left < end - begin:
                break
            left -= end - begin
        midnight = datetime.datetime.combine(date, datetime.time())
        return (midnight + datetime.timedelta(minutes=begin + left + is_finish)).isoformat()

    def duration(self, periods: int | Fraction) -> str:
        minutes, seconds = divmod(round(periods * self.period * 60), 60)
        return f"PT{minutes // 60}H{minutes % 60}M{seconds}S"

    def lag(self, link: Link) -> int:
        """In tenths of a minute."""
        return link.lag * self.period * 10

    def format(self, periods: int) -> int:
        return _HOURS if periods * self.period * 4 % self.day else _DAYS


def _fill(parent: Element, **values: object) -> Element:
    """Children in the order given, which must be the schema's."""
    for tag, value in values.items():
        if value is not None:
            add(parent, tag, value)
    return parent


def _time_of_day(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}:00"


def write_ms_project(plan: Plan, name: str) -> bytes:
    return xml_bytes(_Writer(plan).document(name))


class _Writer:
    def __init__(self, plan: Plan) -> None:
        self.project, self.schedule = plan.project, plan.require_schedule()
        self.time = _Time(plan.project)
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

        project, start = self.project, self.schedule.start
        offsets = dict(zip(project.links, project.arrays.offsets.tolist(), strict=True))
        for supplier, receiver, resource, _ in plan.allocation.flows if plan.allocation else ():
            if supplier is not None and receiver is not None:
                giver = project.activity(supplier)
                offsets.setdefault(Link(supplier, receiver), giver.duration)
                self.remarks[receiver].append(f"Takes over {resource} from {giver.label}.")
        ranked = sorted(offsets, key=lambda link: (offsets[link], not link.suffix))
        tightest = {(link.predecessor, link.successor): link for link in ranked}
        parts = networkx.strongly_connected_components(networkx.DiGraph(list(tightest)))
        loop = {id: number for number, part in enumerate(parts) for id in part}
        for link in offsets:
            pair = first, second = link.predecessor, link.successor
            loops = loop[first] == loop[second] and start(first) > start(second)
            if tightest[pair] == link and not loops:
                self.links[second].append(link)
            elif link in self._own_links:
                self.further[second].append(link)
                self.remarks[second].append(f"MS Project cannot hold the link {link} as well.")

    def document(self, name: str) -> Element:
        time, project = self.time, self.project
        root = Element("Project", xmlns="http://schemas.microsoft.com/project")
        _fill(
            root,
            SaveVersion=14,
            Name=f"{name}.xml",
            Title=project.name or name,
            ScheduleFromStart=1,
            StartDate=time.moment(0),
            FinishDate=time.moment(self.schedule.makespan, is_finish=True),
            CalendarUID=1,
            DefaultStartTime=_time_of_day(time.shifts[0][0]),
            DefaultFinishTime=_time_of_day(time.shifts[-1][1]),
            MinutesPerDay=time.day,
            MinutesPerWeek=time.day * len(time.calendar.working_days),
            DaysPerMonth=4 * len(time.calendar.working_days),
            NewTasksAreManual=0,
        )
        fields = add(root, "ExtendedAttributes")
        for alias, (id, field) in _CUSTOM.items():
            _fill(add(fields, "ExtendedAttribute"), FieldID=id, FieldName=field, Alias=alias)
        self._calendar(add(add(root, "Calendars"), "Calendar"))
        self._tasks(add(root, "Tasks"))
        resources = add(root, "Resources")
        for uid, resource in enumerate(project.resources, 1):
            entry = _fill(add(resources, "Resource"), UID=uid, ID=uid, Name=resource.id, Type=1)
            _fill(entry, IsNull=0, MaxUnits=resource.capacity / resource.scale)
        self._assignments(add(root, "Assignments"))
        return root

    def _calendar(self, element: Element) -> None:
        _fill(element, UID=1, Name="Standard", IsBaseCalendar=1, BaseCalendarUID=-1)
        days = add(element, "WeekDays")
        for kind in range(1, 8):
            works = (kind - 2) % 7 in self.time.calendar.working_days
            day = _fill(add(days, "WeekDay"), DayType=kind, DayWorking=int(works))
            if works:
                times = add(day, "WorkingTimes")
                for begin, end in (map(_time_of_day, shift) for shift in self.time.shifts):
                    _fill(add(times, "WorkingTime"), FromTime=begin, ToTime=end)
        for date in self.time.calendar.holidays:
            day = _fill(add(days, "WeekDay"), DayType=0, DayWorking=0)
            _fill(add(day, "TimePeriod"), FromDate=f"{date}T00:00:00", ToDate=f"{date}T23:59:00")

    def _tasks(self, tasks: Element) -> None:
        """Neighbours of one group go under a summary."""
        summary_uids = itertools.count(len(self.project.activities) + 1)
        for group, run in itertools.groupby(self.project.activities, lambda a: a.group):
            work = list(run)
            if group:
                task = self._task(tasks, next(summary_uids), group, 1, work)
                _fill(task, Milestone=0, Summary=1)
            for a in work:
                self._details(self._task(tasks, self.uid(a.id), a.label, 2 if group else 1, [a]), a)

    def _task(
        self, tasks: Element, uid: int, name: str, level: int, work: Sequence[Activity]
    ) -> Element:
        start = min(self.schedule.start(activity.id) for activity in work)
        finish = max(self.schedule.finish(activity.id) for activity in work)
        return _fill(
            add(tasks, "Task"),
            UID=uid,
            ID=len(tasks),
            Name=name,
            Active=1,
            Manual=0,
            Type=_FIXED_DURATION,
            IsNull=0,
            OutlineLevel=level,
            Start=self.time.moment(start, is_finish=start == finish),
            Finish=self.time.moment(finish, is_finish=True),
            Duration=self.time.duration(finish - start),
            DurationFormat=self.time.format(finish - start),
            EffortDriven=0,
            Estimated=0,
        )

    def _details(self, task: Element, activity: Activity) -> None:
        links, is_last = (
            self.links[activity.id],
            self.schedule.finish(activity.id) == self.schedule.makespan,
        )
        _fill(
            task,
            Milestone=int(activity.is_milestone),
            Summary=0,
            PercentComplete=0,
            ActualDuration=self.time.duration(0),
            RemainingDuration=self.time.duration(activity.duration),
            ConstraintType=_NO_EARLIER,
            CalendarUID=-1,
            ConstraintDate=task.findtext("Start"),
            Deadline=self.time.moment(self.schedule.due, True)
            if is_last and self.schedule.due_date
            else None,
            Notes="\n".join(self.remarks[activity.id]) or None,
        )
        for link in links:
            _fill(
                add(task, "PredecessorLink"),
                PredecessorUID=self.uid(link.predecessor),
                Type=_TYPES[link.type],
                CrossProject=0,
                LinkLag=self.time.lag(link),
                LagFormat=self.time.format(link.lag),
            )
        suppliers = " ".join(
            str(self.uid(k.predecessor)) for k in links if k not in self._own_links
        )
        further = " ".join(
            f"{self.uid(k.predecessor)}:{_TYPES[k.type]}:{self.time.lag(k)}"
            for k in self.further[activity.id]
        )
        values = {
            ID_FIELD: activity.id,
            SUPPLIERS_FIELD: suppliers,
            LINKS_FIELD: further,
            WEIGHT_FIELD: activity.weight,
        }
        for alias, value in values.items():
            if value != "":
                _fill(add(task, "ExtendedAttribute"), FieldID=_CUSTOM[alias][0], Value=value)

    def _assignments(self, assignments: Element) -> None:
        project, time = self.project, self.time
        for activity in project.activities:
            for resource, units in activity.demands.items():
                place = project.resource_index[resource]
                share = Fraction(units, project.resources[place].scale)
                work = time.duration(share * activity.duration)
                _fill(
                    add(assignments, "Assignment"),
                    UID=len(assignments),
                    TaskUID=self.uid(activity.id),
                    ResourceUID=place + 1,
                    ActualWork=time.duration(0),
                    Finish=time.moment(self.schedule.finish(activity.id), is_finish=True),
                    RemainingWork=work,
                    Start=time.moment(self.schedule.start(activity.id)),
                    Units=float(share),
                    Work=work,
                )
