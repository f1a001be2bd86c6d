"""A report for a client: one HTML file with its charts, and no script or outside reference."""

import datetime
import html
from collections.abc import Sequence
from importlib import resources
from string import Template
from xml.etree.ElementTree import Element, tostring

import numpy as np

from robust_core import planning
from robust_core.allocation.units import assign_units
from robust_core.formats.markup import add
from robust_core.measures.stability import Measures, summarise
from robust_core.model import Plan
from robust_core.reports import sheets, svg_charts
from robust_core.reports.svg_charts import date_text, finish_text
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import event_delays
from robust_core.wording.figures import chance_text, cost_text, counted

_MOST_DELAYS = 20_000_000
"""Of activities times runs, for the figures by activity."""
_MOST_EXPOSED = 8
_MOST_LANES = 300
_NOTICEABLE = 0.05


def write_report(plan: Plan, name: str) -> bytes:
    page = Element("main")
    _Report(plan, page).write(plan.project.name or name)
    template = resources.files("steadyplan.resources") / "templates" / "report.html"
    values = {
        "title": html.escape(plan.project.name or name),
        "content": tostring(page, "unicode", method="html"),
    }
    return Template(template.read_text("utf-8")).substitute(values).encode()


class _Report:
    def __init__(self, plan: Plan, page: Element) -> None:
        self.plan, self.page, self.project = plan, page, plan.project
        self.schedule = plan.require_schedule()
        self.delays = self._delays()

    def _delays(self) -> np.ndarray | None:
        """Of each activity's start and finish, by run, where the hand-offs decide them."""
        plan, size = self.plan, len(self.project.activities)
        if plan.allocation is None or plan.conditions.breakdowns or not size:
            return None
        overruns = planning.scenarios_of(plan).overruns[:, : _MOST_DELAYS // size]
        network = build_network(self.schedule, plan.allocation.arcs)
        return event_delays(network, np.ascontiguousarray(overruns))[: 2 * size]

    def write(self, title: str) -> None:
        plan, project, schedule = self.plan, self.project, self.schedule
        head = add(self.page, "header")
        add(head, "p", "Schedule report", class_="kicker")
        add(head, "h1", title)
        facts = [counted(len(project.activities), "activity")]
        facts.append(counted(len(project.resources), "resource"))
        if project.calendar:
            first = date_text(project.calendar.date_of(0))
            facts.append(f"{first} to {finish_text(project, schedule.makespan)}")
        add(head, "p", " · ".join(facts), class_="muted")
        if not schedule.is_feasible:
            add(
                self.page,
                "p",
                f"These dates cannot be kept: {schedule.violations[0]}.",
                class_="lead",
            )
        if plan.allocation is not None:
            runs = planning.runs(plan)
            self._headline(summarise(runs, schedule))
            section = self._section(
                "When will it finish?", "The chance of having finished by each date."
            )
            svg_charts.finish_curve(section, schedule, runs.finishes)
        if self.delays is not None:
            self._exposed(self.delays[0::2])
        self._charts()
        self._dates()
        self._method()

    def _section(self, title: str, caption: str) -> Element:
        section = add(self.page, "section")
        add(section, "h2", title)
        add(section, "p", caption, class_="muted")
        return section

    def _headline(self, figures: Measures) -> None:
        due, safe = (finish_text(self.project, t) for t in (figures.due, figures.p80_finish))
        chance = chance_text(figures.on_time)
        lead = (
            f"In {chance} of {planning.run_count(self.plan):,} simulated executions the work is "
            f"finished by the due date, {due}. In four out of five it is finished by {safe}."
        )
        add(self.page, "p", lead, class_="lead")
        tiles = add(self.page, "dl", class_="tiles")
        for title, value, remark in (
            ("Due date", due, f"planned finish {finish_text(self.project, figures.makespan)}"),
            ("Chance on time", chance, "of finishing by the due date"),
            (
                "80% certain by",
                safe,
                f"on average {finish_text(self.project, figures.expected_finish)}",
            ),
            (
                "Stability cost",
                cost_text(figures.stability),
                f"± {cost_text(figures.stability_margin)}; lower is steadier",
            ),
        ):
            tile = add(tiles, "div")
            add(tile, "dt", title)
            add(tile, "dd", value)
            add(tile, "dd", remark, class_="muted")

    def _exposed(self, delays: np.ndarray) -> None:
        means = delays.mean(axis=1)
        costs = means * self.project.arrays.weights
        rows: sheets.Table = []
        for place in np.argsort(-costs, kind="stable")[:_MOST_EXPOSED].tolist():
            if costs[place] > 0 and means[place] >= _NOTICEABLE:
                activity, start = self.project.activities[place], self.schedule.starts[place]
                chance = chance_text(float((delays[place] <= _NOTICEABLE).mean()))
                when = sheets.Times(self.project).cells(start, start + activity.duration)[0]
                rows.append([activity.label, when, chance, f"{means[place]:.1f}", activity.weight])
        if rows:
            caption = "The starts whose delay is expected to cost most."
            delay = f"Mean delay ({self.project.period}s)"
            header = ["Activity", "Promised start", "Starts on time", delay, "Weight"]
            _table(self._section("Dates to watch", caption), header, rows, text_columns=1)

    def _charts(self) -> None:
        schedule, late = self.schedule, self.schedule.finish_array
        caption = "Bars are the promised dates, and the dashed line is the due date."
        if self.delays is not None:
            late = late + np.maximum(0, np.quantile(self.delays[1::2], 0.8, axis=1))
            caption += " A whisker ends where the activity is 80% certain to be finished."
        axis = svg_charts.Axis(self.project, 0, max(schedule.due, late.max(initial=0)))
        if not self.project.calendar:
            caption += f" Time is in {self.project.period}s."
        svg_charts.gantt(self._section("Schedule", caption), schedule, axis, late.tolist())
        if self.project.resources:
            caption = "The planned load of each resource; the dotted line is its capacity."
            svg_charts.loads(self._section("Resources", caption), schedule, axis)
        if self.plan.allocation is not None:
            self._roster(axis)

    def _dates(self) -> None:
        times, schedule = sheets.Times(self.project), self.schedule
        rows: sheets.Table = [
            [
                a.id,
                a.label,
                *times.cells(schedule.start(a.id), schedule.finish(a.id))[:2],
                a.duration,
            ]
            for a in self.project.activities
        ]
        header = ["ID", "Activity", "Start", "Finish", f"{self.project.period.capitalize()}s"]
        section = self._section("Promised dates", "No activity starts before its date.")
        _table(section, header, rows, text_columns=2)

    def _roster(self, axis: svg_charts.Axis) -> None:
        bands = [band for band in assign_units(self.plan.require_allocation()) if band.activities]
        if 0 < len(bands) <= _MOST_LANES:
            caption = "Each person's and machine's work, by the activities' IDs in the table below."
            svg_charts.lanes(self._section("Who goes where", caption), self.schedule, axis, bands)

    def _method(self) -> None:
        plan, footer = self.plan, add(self.page, "footer")
        steps = {"baseline": plan.baseline, "allocator": plan.allocator, "buffers": plan.buffers}
        methods = ", ".join(f"{title} {step.method}" for title, step in steps.items() if step)
        if plan.allocation is not None:
            text = (
                f"The figures come from {planning.run_count(plan):,} simulated executions (seed "
                f"{plan.seed}) with {plan.conditions}, and are only as good as the assumed risks. "
                "The stability cost is the expected delay of all starts and of the finish, "
                f"in {self.project.period}s, each times its weight."
            )
            add(footer, "p", text)
        for caution in planning.cautions(plan):
            add(footer, "p", caution)
        add(footer, "p", f"Made with Steadyplan{f': {methods}' if methods else ''}.")


def _text(value: object) -> object:
    return date_text(value) if isinstance(value, datetime.date) else value


def _table(parent: Element, header: Sequence[str], rows: sheets.Table, text_columns: int) -> None:
    table = add(parent, "table")
    for part, tag, lines in (("thead", "th", [header]), ("tbody", "td", rows)):
        body = add(table, part)
        for line in lines:
            row = add(body, "tr")
            for column, value in enumerate(line):
                cell = add(row, tag, _text(value))
                if column >= text_columns:
                    cell.set("class", "figure")
