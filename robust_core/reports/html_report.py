"""A report for a client: one HTML file with its charts, and no script or outside reference."""

import html
from importlib import resources
from string import Template
from xml.etree.ElementTree import Element, tostring

import numpy as np

from robust_core import planning
from robust_core.allocation.units import assign_units
from robust_core.formats.markup import add
from robust_core.measures.logic_check import check_logic
from robust_core.measures.outside import OutsideView, outside_view, shows_outside_view
from robust_core.measures.stability import Measures, summarise
from robust_core.model import Plan
from robust_core.playback.finishes import deadline_outlooks
from robust_core.playback.risk_effects import contingency
from robust_core.reports import risk_sections, svg_charts
from robust_core.reports.dated_rows import dated_rows, has_hand_offs, key_dates, when_text
from robust_core.reports.finish_curve import finish_curve
from robust_core.reports.html_gantt import GanttTables
from robust_core.reports.html_tables import deadline_table, logic_table, plain_table
from robust_core.simulation.early import Execution
from robust_core.simulation.railway import event_delays, graces_of
from robust_core.wording.amounts import daily_cost_text, days, span_text
from robust_core.wording.dates import moment_text, time_unit
from robust_core.wording.figures import chance_text, counted
from robust_core.wording.forecast_phrases import assumption_text
from robust_core.wording.outside_phrases import outside_source_text, outside_text
from robust_core.wording.phrases import lateness_text, violation_text
from robust_core.wording.risk_phrases import EXECUTION_DIFFERENCE
from robust_core.wording.risk_savings import contingency_text

_MOST_DELAYS = 20_000_000
"""Of activities times runs, for the figures by activity."""
_MOST_EXPOSED = 8
_MOST_LANES = 300
_ONE_SCREEN = 30
"""Rows. A longer schedule gets an overview of about that many."""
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
        self.schedule, self.rows = plan.require_schedule(), dated_rows(plan)
        self.unit = time_unit(plan.project)
        self.delays, self.check = self._delays(), check_logic(plan)
        self.tables = GanttTables(self.schedule, self.rows, self._late_finishes())

    def _delays(self) -> np.ndarray | None:
        """Of each activity's start and finish, by run, where the hand-offs decide them."""
        plan, size = self.plan, len(self.project.activities)
        if plan.allocation is None or plan.conditions.breakdowns or not size:
            return None
        overruns = planning.scenarios_of(plan).overruns[:, : _MOST_DELAYS // size]
        network = Execution(plan.allocation, plan.conditions.starts_early).network
        return event_delays(network, np.ascontiguousarray(overruns))[: 2 * size]

    def _late_finishes(self) -> dict[str, float]:
        if self.delays is None:
            return {}
        delays = zip(self.project.index, np.quantile(self.delays[1::2], 0.8, axis=1), strict=True)
        return {id: self.schedule.finish(id) + float(d) for id, d in delays if d > _NOTICEABLE}

    def _end(self, period: float) -> str:
        return moment_text(self.project, period, finish=True)

    def write(self, title: str) -> None:
        self._head(title)
        schedule = self.schedule
        if not schedule.is_feasible:
            fault = violation_text(self.project, schedule.violations[0])
            add(self.page, "p", f"These dates cannot be kept: {fault}.", class_="lead")
        if self.plan.allocation is not None:
            runs = planning.runs(self.plan)
            self._headline(summarise(runs, schedule))
            view = outside_view(self.plan) if shows_outside_view(self.project) else None
            self._basis(view)
            caption = "The simulated chance of having finished by the end of each "
            caption += "working day." if self.project.calendar else f"{self.unit}."
            if self.project.periods_per_day > 1 and schedule.due % self.project.periods_per_day:
                caption += " On the due date it is the chance by the hour that is due."
            finish_curve(
                self._section("When will it finish?", caption), schedule, runs.finishes, view
            )
            self._deadlines()
        if self.delays is not None:
            self._exposed(np.maximum(self.delays[0::2], 0))
        self._risks()
        self._logic()
        self.tables.definitions(self.page)
        if len(self.rows) > _ONE_SCREEN:
            self._overview()
            self._resources()
            self._activities()
        else:
            self._activities()
            self._resources()
        self._method()

    def _head(self, title: str) -> None:
        project, head = self.project, add(self.page, "header")
        add(head, "p", "Schedule report", class_="kicker")
        add(head, "h1", title)
        facts = [counted(len(project.activities), "activity")]
        if project.status_date is not None:
            done = sum(activity.is_finished for activity in project.activities)
            running = sum(activity.is_started for activity in project.activities) - done
            facts[0] += f", {done:,} finished and {running:,} under way"
        if project.resources:
            facts.append(counted(len(project.resources), "resource"))
        add(head, "p", " · ".join([*facts, *key_dates(self.schedule)]), class_="muted")

    def _section(self, title: str, caption: str) -> Element:
        section = add(self.page, "section")
        add(section, "h2", title)
        add(section, "p", caption, class_="muted")
        return section

    def _headline(self, figures: Measures) -> None:
        project, late = self.project, lateness_text(self.schedule)
        due, safe, end = map(self._end, (figures.due, figures.p80_finish, figures.makespan))
        chance = chance_text(figures.on_time)
        lead = f"The plan is {late}: it finishes on {end}. " if late else ""
        lead += (
            f"In {chance} of {planning.run_count(self.plan):,} simulated executions the work is "
            f"finished by the due date, {due}. In four out of five it is finished by {safe}."
        )
        add(self.page, "p", lead, class_="lead")
        cost, margin = (
            daily_cost_text(project, c) for c in (figures.stability, figures.stability_margin)
        )
        tiles = add(self.page, "dl", class_="tiles")
        for title, value, remark in (
            ("Due date", due, f"the plan is {late}" if late else f"planned finish {end}"),
            ("Chance on time", chance, "in the simulation"),
            ("Simulated P80", safe, f"on average {self._end(figures.expected_finish)}"),
            (
                "Starts as promised",
                chance_text(figures.on_promised_day),
                f"happen on the promised {self.unit}",
            ),
            ("Stability cost", cost, f"± {margin}; lower is steadier"),
        ):
            tile = add(tiles, "div")
            add(tile, "dt", title)
            add(tile, "dd", value)
            add(tile, "dd", remark, class_="muted")

    def _basis(self, view: OutsideView | None) -> None:
        line = add(self.page, "p", f"{assumption_text(self.plan.conditions)} ", class_="outside")
        if self.plan.conditions.starts_early:
            line.text = f"{line.text}Execution is early. {EXECUTION_DIFFERENCE} "
        if any(finding.verdict == "fails" for finding in self.check.findings):
            add(line, "a", f"Logic check: {self.check.headline}", href="#logic-check")
        if view is not None:
            line = add(self.page, "p", f"{outside_text(self.project, view)} ", class_="outside")
            add(line, "span", outside_source_text(view), class_="muted")

    def _deadlines(self) -> None:
        if outlooks := deadline_outlooks(self.plan):
            caption = "How often each is met in the simulation, the least likely first."
            deadline_table(self._section("Deadlines", caption), self.project, outlooks)

    def _risks(self) -> None:
        if ranking := risk_sections.ranking_of(self.plan):
            caption = (
                "What the same plan would save if one risk were gone, with the adopted responses "
                "in force. Savings do not add up, because one delay can hide another."
            )
            if len(ranking) > risk_sections.MOST_RANKED:
                caption += f" These are the first {risk_sections.MOST_RANKED} of {len(ranking):,}."
            section = self._section("Which risks to fight", caption)
            section.set("class", "whole")
            add(section, "p", contingency_text(self.project, contingency(self.plan)))
            risk_sections.tornado_table(section, self.plan, ranking)
        if self.project.risks:
            caption = (
                "Each happens or not once in an execution. An impact is optimistic, most likely "
                "and pessimistic: a percentage of the duration, or time added to each activity."
            )
            risk_sections.register_table(self._section("Risk register", caption), self.project)

    def _logic(self) -> None:
        if self.check.findings:
            caption = f"{self.check.headline} Missing links flatter every forecast."
            section = self._section("Logic check", caption)
            section.set("id", "logic-check")
            logic_table(section, self.check)

    def _exposed(self, delays: np.ndarray) -> None:
        project, size = self.project, len(delays)
        means, graces = delays.mean(axis=1), graces_of(self.schedule)
        is_work = (project.is_waiting & (project.arrays.work > 0))[:size]
        costs = means * project.arrays.weights[:size] * is_work
        dated, rows = {row.id: row for row in self.rows}, []
        for place in np.argsort(-costs, kind="stable")[:_MOST_EXPOSED].tolist():
            if costs[place] > 0 and days(project, means[place]) >= _NOTICEABLE:
                activity = project.activities[place]
                chance = chance_text(float((delays[place] < graces[place]).mean()))
                start = when_text(dated[activity.id].first)
                delay, weight = span_text(project, float(means[place])), f"{activity.weight:g}"
                names = [activity.id, activity.label, activity.group]
                rows.append([*names, start, chance, delay, weight])
        if rows:
            header = ["ID", "Activity", "Group" * any(row[2] for row in rows), "Planned start"]
            header += [f"Starts that {self.unit}", "Mean delay", "Weight"]
            caption = "The starts whose delay is expected to cost most."
            section = self._section("Dates to watch", caption)
            section.set("class", "whole")
            plain_table(section, header, rows, text_columns=3)

    def _overview(self) -> None:
        summaries = [row for row in self.rows if row.activity is None]
        levels = sorted(row.level for row in summaries)
        depth = max(1, levels[_ONE_SCREEN]) if len(levels) > _ONE_SCREEN else len(levels)
        rows = [row for row in summaries if row.level < depth]
        if len(rows) > 1:
            caption = "The main parts of the work. Each name leads to its activities."
            self.tables.overview(self._section("Overview", caption), rows)

    def _activities(self) -> None:
        ties = "links and hand-offs" if has_hand_offs(self.plan) else "links"
        waits = "No activity starts before its date. " * (not self.plan.conditions.starts_early)
        caption = (
            f"{waits}Float is how many {self.unit}s it may slip "
            f"before its {ties} move the planned finish."
        )
        if any(row.promised is not None for row in self.rows):
            caption += " Variance is how much later than promised it starts."
        self.tables.whole(self._section("Schedule", caption))

    def _resources(self) -> None:
        schedule, allocation = self.schedule, self.plan.allocation
        if not self.project.resources:
            return
        scale = svg_charts.scale_from_now(schedule)
        caption = "The load of the work that is left; the dotted line is the capacity."
        svg_charts.loads(self._section("Resources", caption), schedule, scale)
        bands = [b for b in assign_units(allocation) if b.activities] if allocation else []
        if len(bands) > _MOST_LANES:
            self._section("Who goes where", "Too many to chart: see the roster in the workbook.")
        elif bands:
            caption = "Each person's and machine's work, by the activities' IDs in the schedule."
            svg_charts.lanes(self._section("Who goes where", caption), schedule, scale, bands)

    def _method(self) -> None:
        plan, footer = self.plan, add(self.page, "footer")
        steps = {"schedule": plan.baseline, "allocator": plan.allocator, "buffers": plan.buffers}
        methods = ", ".join(f"{title} {step.method}" for title, step in steps.items() if step)
        if plan.allocation is not None:
            text = (
                f"The figures come from {planning.run_count(plan):,} simulated executions (seed "
                f"{plan.seed}) with {plan.conditions}, and are only as good as the assumed risks. "
                "The stability cost is the expected delay of all starts and of the finish, "
                f"in {self.unit}s, each times its weight."
            )
            add(footer, "p", text)
        for caution in planning.cautions(plan):
            add(footer, "p", caution)
        add(footer, "p", f"Made with Steadyplan{f': {methods}' if methods else ''}.")
