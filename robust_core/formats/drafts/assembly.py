"""From a draft to a plan, with a report of every change that it takes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from robust_core.errors import InputError
from robust_core.formats.drafts.clock import Moment, is_whole_day
from robust_core.formats.drafts.dated_units import dated_steps
from robust_core.formats.drafts.draft import Constraint, Draft, Relation, Task
from robust_core.formats.drafts.fixed_dates import settle_pins
from robust_core.formats.drafts.recorded_progress import Past, settle_states
from robust_core.formats.drafts.stored_dates import marked, name_changed_dates
from robust_core.formats.drafts.summaries import flatten, pass_links_down
from robust_core.formats.drafts.timing import Timing, choose_period, nearest
from robust_core.formats.drafts.whole_units import whole_resources
from robust_core.formats.size_limits import check_size
from robust_core.model import Activity, Calendar, Link, Plan, Project, Schedule, ThreePoint
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.checks import identifier
from robust_core.wording.dates import date_text, status_text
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
    settle_states(draft)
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
                self.report.add("Links that repeat others are merged", relation, routine=True)
            else:
                self.lags[relation] = timing.lag(relation)
        self.is_scheduled = 2 * len(timing.starts) >= len(draft.tasks)
        self.past = Past(draft, timing, self.lags)
        self.period, self.length = choose_period(draft, timing, set(self.lags.values()))
        self.past.count_in(self.length)
        if self.period != draft.unit:
            sentence = f"Time is counted in {self.period}s, as whole {draft.unit}s do not fit."
            self.report.say(sentence, routine=True)
        if self.period == "day" and timing.first_day is None:
            self.period = draft.day_name
        self.rounded = f"Times are rounded to whole {self.period}s"
        self.durations = {task: self._duration(task) for task in draft.tasks}
        self.fixed: dict[str, int] = {}

    def whole(self, days: Fraction) -> int:
        return nearest(days, self.length)

    def build(self, capacities: Mapping[str, float]) -> tuple[Project, Schedule | None]:
        draft = self.draft
        for task in draft.tasks:
            task.id = identifier(task.id.replace(";", ","), task.place)
            if task.demands and not self.durations[task]:
                self.report.add("Assignments on milestones are left out", task, routine=True)
                task.demands = {}
        links, kept = self._links()
        project = Project(
            self._activities(),
            links,
            name=draft.name,
            period=self.period,
            calendar=self._calendar(),
            status_date=self.past.now,
            retained_logic=draft.retained_logic,
        )
        self._tell_status(project)
        project = self._with_pauses(project)
        starts = self._starts(project, kept)
        project = self._completed(project, starts, capacities)
        project = settle_pins(self.report, project, starts, self.fixed)
        due = None
        if draft.due is not None:
            due = max(0, self.whole(self.timing.position(draft.due, is_finish=True)))
        if not self.is_scheduled:
            if due is not None:
                self.report.say("The due date is left out, as most tasks have no date.")
            return project, None
        resumes = tuple(zip(project.index, starts, strict=True))
        schedule = Schedule(project, starts, due, resumes=resumes)
        if draft.is_from_scheduler:
            name_changed_dates(draft, schedule)
        return project, schedule

    def _tell_status(self, project: Project) -> None:
        if self.past.is_inferred:
            why = "Work is recorded after the file's" if self.past.was_overtaken else "There is no"
            taken = f"so it is taken from the progress: {status_text(project)}"
            self.report.say(f"{why} status date, {taken}.", serious=True)
        elif project.status_date is not None:
            self.report.say(f"The status date is {status_text(project)}.", routine=True)

    def _with_pauses(self, project: Project) -> Project:
        """Running work that the file resumes later than its links explain is known to pause."""
        paused = [
            replace(project.activity(task.id), resume=actuals.goes_on)
            for task, actuals in self.past.actuals.items()
            if actuals.finish is None
            and (pin := project.node(task.id).pinned_start) is not None
            and pin < actuals.goes_on
        ]
        return project.with_activities(*paused) if paused else project

    def _completed(
        self, project: Project, starts: list[int], capacities: Mapping[str, float]
    ) -> Project:
        """With what depends on the starts: the resources, and the side of each milestone."""
        draft = self.draft
        spans = {
            task: (start, start + node.duration)
            for task, start, node in zip(draft.tasks, starts, project.nodes, strict=True)
            if self.is_scheduled
        }
        dated = dated_steps(draft, self.timing, self.length, self.past.now or 0)
        resources, demands = whole_resources(draft, capacities, spans, dated)
        activities = []
        for activity, task, start in zip(project.activities, draft.tasks, starts, strict=True):
            if demands[task]:
                activity = replace(activity, demands=demands[task])
            activities.append(marked(activity, task, project.calendar, start))
        return replace(project, activities=activities, resources=resources)

    def _duration(self, task: Task) -> int:
        start, days = self.timing.starts.get(task, Fraction(0)), self.timing.durations[task]
        if start % self.length or days % self.length:
            self.report.add(self.rounded, task, routine=True)
        return max(self.whole(start + days) - self.whole(start), int(days > 0))

    def _calendar(self) -> Calendar | None:
        clock, first_day = self.draft.clock, self.timing.first_day
        if first_day is None:
            return None
        for day in sorted(day for day in clock.extra_days if day >= first_day):
            self.report.add(
                "Working days outside the working week count as days off", date_text(day)
            )
        calendar = clock.calendar(first_day, self.length.denominator)
        return replace(calendar, holidays=tuple(d for d in calendar.holidays if d >= first_day))

    def _links(self) -> tuple[list[Link], set[Link]]:
        """All links, and those that the file's own dates keep."""
        links, kept = [], set()
        for relation, days in self.lags.items():
            first, second, kind = relation[:3]
            leaves = self.timing.starts.get(first, Fraction(0))
            if kind.from_finish:
                leaves = self.timing.finish(first)
            if days % self.length:
                self.report.add(self.rounded, relation, routine=True)
            links.append(
                Link(first.id, second.id, kind, self.whole(leaves + days) - self.whole(leaves))
            )
            if self.timing.holds(relation, days):
                kept.add(links[-1])
        return links, kept

    def _activities(self) -> list[Activity]:
        draft, release = self.draft, self.whole(self.timing.release)
        followers = {r.successor for r, lag in self.lags.items() if lag >= 0 and r.type[1] == "S"}
        activities = []
        for task in draft.tasks:
            actuals, earliest = self.past.actuals.get(task), [0]
            if actuals is None:
                earliest += self._bounds(task)
                if task not in followers and release > (self.past.now or 0):
                    earliest.append(release)
            promise = task.promised_start
            closes = not self.durations[task] and task.marks == "finish"
            activities.append(
                Activity(
                    task.id,
                    self.durations[task],
                    name=task.name,
                    weight=task.weight,
                    uncertainty=self._uncertainty(task),
                    earliest_start=max(earliest),
                    group=task.group,
                    marks=None if self.durations[task] else task.marks,
                    priority=task.priority,
                    deadline=self._deadline(task),
                    promised_start=None if promise is None else self._time(promise, closes),
                    actual_start=actuals and actuals.start,
                    actual_finish=actuals and actuals.finish,
                    remaining=actuals and actuals.remaining,
                )
            )
        return activities

    def _time(self, moment: Moment, is_finish: bool = False) -> int:
        return max(0, self.whole(self.timing.position(moment, is_finish)))

    def _deadline(self, task: Task) -> int | None:
        limits = []
        for kind, moment in (*task.constraints, (Constraint.LATEST, task.deadline)):
            if moment is not None and kind is Constraint.LATEST:
                limits.append(self._time(moment, is_finish=True))
            elif moment is not None and kind is Constraint.START_BY and not task.progress.value:
                limits.append(self._time(moment) + self.durations[task])
                heading = "Latest starts are now deadlines for the finish"
                self.report.add(heading, task, routine=True)
        return min(limits, default=None)

    def _uncertainty(self, task: Task) -> ThreePoint | None:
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
            if kind is Constraint.LATE:
                self.report.add("As-late-as-possible work may move earlier in a new plan", task)
                continue
            if moment is None:
                self.report.add("Constraints without a date are left out", task)
                continue
            if kind in (Constraint.LATEST, Constraint.START_BY):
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
        """When the work left begins. What a scheduler's own dates break stays, to be seen."""
        arrays, tasks = project.arrays, self.draft.tasks
        incoming = defaultdict(list)
        for link, offset in zip(project.open_links, arrays.offsets.tolist(), strict=True):
            incoming[link.successor].append((project.index[link.predecessor], offset, link in kept))
        starts, moved = arrays.pinned.tolist(), {}
        why = "that the dates break" if self.draft.links_rule else "that the conversion broke"
        overdue: set[int] = set()
        for place in arrays.order.tolist():
            task, earliest = tasks[place], project.nodes[place].earliest_start
            needs = [(starts[p] + offset, holds) for p, offset, holds in incoming[task.id]]
            if actuals := self.past.actuals.get(task):
                if starts[place] == NOT_PINNED:
                    starts[place] = max(earliest, actuals.goes_on, *(n for n, _ in needs))
                finish = starts[place] + project.nodes[place].duration
                if finish > self.whole(self.timing.finish(task)):
                    overdue.add(place)
                continue
            if task not in self.timing.starts or not self.is_scheduled:
                starts[place] = max(earliest, self.fixed.get(task.id, 0), *(n for n, _ in needs))
                if self.is_scheduled:
                    self.report.add("Activities without a date start as soon as they can", task)
                continue
            stored = latest = self.whole(self.timing.starts[task])
            if is_whole_day(task.start or task.finish):
                # A date without a time stands for the whole day, and for a milestone its end too.
                latest += self.length.denominator - bool(self.durations[task])
            binding = (n for n, holds in needs if holds or self.draft.links_rule or n <= latest)
            starts[place] = max(stored, earliest, *binding)
            if starts[place] <= latest:
                continue
            if stored < (self.past.now or 0) or any(p in overdue for p, *_ in incoming[task.id]):
                overdue.add(place)
                moved[place] = "Starts move later, as work is behind at the status date"
            elif starts[place] == project.activities[place].earliest_start:
                moved[place] = "Starts move later, to their earliest start"
            else:
                moved[place] = f"Starts move later, to keep links {why}"
        for place in sorted(moved):
            self.report.add(moved[place], tasks[place], serious=True)
        return starts
