"""From a draft to a plan, with a report of every change that it takes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from robust_core.errors import InputError
from robust_core.formats.drafts.clock import is_whole_day
from robust_core.formats.drafts.draft import Constraint, Draft, Progress, Relation, Task
from robust_core.formats.drafts.fixed_dates import settle_pins
from robust_core.formats.drafts.summaries import flatten, pass_links_down
from robust_core.formats.drafts.timing import Timing, choose_period
from robust_core.formats.drafts.whole_units import whole_resources
from robust_core.formats.size_limits import check_size
from robust_core.model import Activity, Calendar, Certain, Link, Plan, Project, Schedule, ThreePoint
from robust_core.model.checks import identifier
from robust_core.wording.figures import counted


def assemble(draft: Draft, capacities: Mapping[str, float]) -> Plan:
    """`capacities` are the planner's, and overrule the file's."""
    tasks, links = len(draft.tasks), len(draft.relations)
    read = (
        f"{counted(tasks + draft.tasks_left_out, 'task')} "
        f"and {counted(links + draft.links_left_out, 'link')}"
    )
    members = flatten(draft)
    if not draft.tasks:
        raise InputError("content", "it has no activities", "Choose a file that holds a project")
    check_size(len(draft.tasks), len(draft.capacities), links)
    timing = Timing(draft)
    pass_links_down(draft, members, timing)
    try:
        project, schedule = _Assembly(draft, timing).build(capacities)
    except InputError as error:
        places = {task.id: task.place for task in draft.tasks}
        raise error.at(places.get(error.activity or "", "")) from None
    parts = [counted(len(project.activities), "activity"), counted(len(project.links), "link")]
    if members:
        parts.append(f"groups from {counted(len(members), 'summary')}")
    account = f"The file's {read} became {', '.join(parts[:-1])} and {parts[-1]}."
    return Plan(project, schedule, notes=[account, *draft.report.lines()])


class _Assembly:
    def __init__(self, draft: Draft, timing: Timing) -> None:
        self.draft, self.timing, self.report = draft, timing, draft.report
        self.lags: dict[Relation, Fraction] = {}
        for relation in draft.relations:
            if relation in self.lags:
                self.report.add("Links that repeat others are merged", relation)
            else:
                self.lags[relation] = timing.lag(relation)
        self.period, self.length = choose_period(draft, timing, set(self.lags.values()))
        if self.period != draft.unit:
            self.report.say(
                f"Time is counted in {self.period}s, as whole {draft.unit}s do not fit."
            )
        if self.period == "day" and timing.first_day is None:
            self.period = draft.day_name
        self.rounded = f"Times are rounded to whole {self.period}s"
        self.is_scheduled = 2 * len(timing.starts) >= len(draft.tasks)
        self.durations = {task: self._duration(task) for task in draft.tasks}
        self.fixed: dict[str, int] = {}

    def whole(self, days: Fraction) -> int:
        """Rounding keeps the order of times, so what followed in the file still follows."""
        above = days.numerator * self.length.denominator
        below = days.denominator * self.length.numerator
        return (2 * above + below) // (2 * below)

    def build(self, capacities: Mapping[str, float]) -> tuple[Project, Schedule | None]:
        draft = self.draft
        for task in draft.tasks:
            task.id = identifier(task.id.replace(";", ","), task.place)
            if task.demands and not self.durations[task]:
                self.report.add("Assignments on milestones are left out", task)
                task.demands = {}
        links, kept = self._links()
        project = Project(
            self._activities(),
            links,
            name=draft.name,
            period=self.period,
            calendar=self._calendar(),
        )
        starts = self._starts(project, kept)
        spans = {t: (s, s + self.durations[t]) for t, s in zip(draft.tasks, starts, strict=True)}
        resources, demands = whole_resources(draft, capacities, spans if self.is_scheduled else {})
        if resources:
            pairs = zip(project.activities, draft.tasks, strict=True)
            activities = [replace(activity, demands=demands[task]) for activity, task in pairs]
            project = replace(project, activities=activities, resources=resources)
        project = settle_pins(draft, project, starts, self.fixed)
        return project, Schedule(project, starts) if self.is_scheduled else None

    def _duration(self, task: Task) -> int:
        start, days = self.timing.starts.get(task, Fraction(0)), self.timing.durations[task]
        if start % self.length or days % self.length:
            self.report.add(self.rounded, task)
        return max(self.whole(start + days) - self.whole(start), int(days > 0))

    def _calendar(self) -> Calendar | None:
        clock, first_day = self.draft.clock, self.timing.first_day
        if first_day is None:
            return None
        for day in sorted(day for day in clock.extra_days if day >= first_day):
            self.report.add("Working days outside the working week count as days off", day)
        calendar = clock.calendar(first_day, self.length.denominator)
        return replace(calendar, holidays=tuple(d for d in calendar.holidays if d >= first_day))

    def _links(self) -> tuple[list[Link], set[Link]]:
        """All links, and those that the file's own dates keep."""
        links, kept = [], set()
        for relation, days in self.lags.items():
            first, second, kind = relation[:3]
            leaves = self.timing.starts.get(first, Fraction(0))
            leaves += kind.from_finish * self.timing.durations[first]
            if days % self.length:
                self.report.add(self.rounded, relation)
            links.append(
                Link(first.id, second.id, kind, self.whole(leaves + days) - self.whole(leaves))
            )
            if self.timing.holds(relation, days):
                kept.add(links[-1])
        return links, kept

    def _activities(self) -> list[Activity]:
        draft, starts = self.draft, self.timing.starts
        begun = [starts[t] for t in starts if t.progress is not Progress.WAITING]
        now = max(begun, default=Fraction(0))
        if begun and draft.status_date is not None:
            now = self.timing.position(draft.status_date)
        activities = []
        for task in draft.tasks:
            uncertainty = self._uncertainty(task)
            if task not in starts or not self.is_scheduled:
                task.progress = Progress.WAITING
            if task.progress is Progress.WAITING:
                earliest = max(0, self.whole(min(now, starts.get(task, now))), *self._bounds(task))
            else:
                earliest = 0
                self.report.add("Started work is pinned to its start", task)
            activities.append(
                Activity(
                    task.id,
                    self.durations[task],
                    name=task.name,
                    weight=task.weight,
                    uncertainty=uncertainty,
                    earliest_start=earliest,
                    group=task.group,
                )
            )
        if begun:
            self.report.say("Work that has not started cannot move to before the status date.")
        return activities

    def _uncertainty(self, task: Task) -> Certain | ThreePoint | None:
        if task.progress is Progress.FINISHED:
            self.report.add("Finished work takes exactly its duration", task)
            return Certain()
        if task.estimate is None or not self.durations[task]:
            return None
        low, likely, high = (self.timing.days(s, task.start) / self.length for s in task.estimate)
        try:
            return ThreePoint(float(low), float(likely), float(high))
        except InputError as error:
            raise InputError(error.place, error.cause, error.remedy, activity=task.id) from None

    def _bounds(self, task: Task) -> list[int]:
        """The earliest starts that its constraints set. A fixed date goes to `fixed`."""
        bounds = []
        if task in self.timing.starts and not self.is_scheduled:
            self.report.add("Most tasks have no date, so the dates are earliest starts", task)
            bounds.append(self.whole(self.timing.starts[task]))
        for kind, moment in task.constraints:
            if kind in (Constraint.LATEST, Constraint.LATE) or moment is None:
                self.report.add("Deadlines and as-late-as-possible constraints are left out", task)
                continue
            on_finish = kind in (Constraint.FINISH_FROM, Constraint.FINISH_ON)
            duration = self.timing.durations[task] * on_finish
            start = self.whole(self.timing.position(moment, bool(duration)) - duration)
            if kind in (Constraint.START_ON, Constraint.FINISH_ON):
                self.fixed[task.id] = max(0, start)
            else:
                bounds.append(start)
        return bounds

    def _starts(self, project: Project, kept: set[Link]) -> list[int]:
        """The file's starts. What a scheduler's own dates break stays for the planner to see."""
        arrays, tasks = project.arrays, self.draft.tasks
        incoming = defaultdict(list)
        for link, offset in zip(project.links, arrays.offsets.tolist(), strict=True):
            incoming[link.successor].append((project.index[link.predecessor], offset, link in kept))
        starts, moved = [0] * len(tasks), set()
        for place in arrays.order.tolist():
            task, earliest = tasks[place], project.activities[place].earliest_start
            needs = [(starts[p] + offset, holds) for p, offset, holds in incoming[task.id]]
            if task not in self.timing.starts or not self.is_scheduled:
                starts[place] = max(earliest, self.fixed.get(task.id, 0), *(n for n, _ in needs))
                if self.is_scheduled:
                    self.report.add("Activities without a date start as soon as they can", task)
                continue
            stored = latest = self.whole(self.timing.starts[task])
            if is_whole_day(task.start or task.finish):
                # A date without a time stands for the whole day, and for a milestone its end too.
                latest += self.length.denominator - bool(self.durations[task])
            yields = self.draft.links_rule and task.progress is Progress.WAITING
            starts[place] = max([stored, *(n for n, ok in needs if ok or yields or n <= latest)])
            if starts[place] > latest:
                moved.add(place)
        why = "that the dates break" if self.draft.links_rule else "that the conversion broke"
        for place in sorted(moved):
            self.report.add(f"Starts move later, to keep links {why}", tasks[place])
        return starts
