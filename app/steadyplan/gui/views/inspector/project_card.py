"""The inspector's page on the whole project, and what to do next."""

import textwrap
from functools import partial

from robust_core import Plan
from robust_core.editing.edits import RULES
from robust_core.formats.notes import split_notes
from robust_core.wording.amounts import people_text, span_text
from robust_core.wording.capacities import spell_text
from robust_core.wording.dates import moment_text, status_text, time_unit
from robust_core.wording.figures import chance_text, cost_text, counted
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.state.captions import steps_of
from steadyplan.gui.state.meter import Reading
from steadyplan.gui.views.inspector.card import MOST_ENTRIES, Card
from steadyplan.gui.widgets.capacity_dialog import edit_capacities
from steadyplan.gui.widgets.due_dialog import edit_due
from steadyplan.gui.workbench import Workbench

_ABSENCES = 12
_WORRYING = 0.2


class ProjectCard(Card):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        plan, project, settled = self.plan, self.project, bench.meter.settled
        reading = settled if settled.plan is plan else Reading(plan, cautions=settled.cautions)
        self.say("What next", "title")
        self.say(_next_step(plan))
        self._facts()
        self._absences(reading)
        steps = steps_of(plan)
        if steps:
            self.section("How this plan was made")
        for part, (title, verdict) in steps.items():
            self.say(f"{part}: {title}")
            self.say(verdict, "muted")
        if reading.measures is not None:
            self.lines.addSpacing(4)
            self.say(f"Measured under {plan.conditions}, with seed {plan.seed}.", "muted")
        for rule, pairs in zip(RULES, (project.locked, project.forbidden), strict=True):
            if pairs:
                self.section(f"{rule.capitalize()} hand-offs")
            for pair in pairs[:MOST_ENTRIES]:
                self.entry(pair[1], "", *self.rule_buttons(pair, rule), name=" → ".join(pair))
        if notes := (*reading.cautions, *split_notes(plan.notes)[0]):
            self.section("Notes")
            for note in notes[:MOST_ENTRIES]:
                self.say(textwrap.shorten(note, 150, placeholder="…"), "muted")
                self.lines.addSpacing(4)

    def _facts(self) -> None:
        project, schedule, bench = self.project, self.plan.schedule, self.bench
        self.section("Project")
        sizes = {
            "activity": project.activities,
            "link": project.links,
            "resource": project.resources,
        }
        self.say(", ".join(counted(len(items), noun) for noun, items in sizes.items() if items))
        if project.status_date is not None:
            finished = sum(activity.is_finished for activity in project.activities)
            running = sum(activity.is_started for activity in project.activities) - finished
            self.say(f"Status date: {status_text(project)}")
            self.say(f"{finished:,} finished, {running:,} under way", "muted")
        has_starts = schedule is not None and bool(project.activities)
        if schedule is not None and has_starts:
            date = moment_text(project, schedule.due, finish=True)
            self.say("No due date yet" if schedule.due_date is None else f"Due date: {date}")
            self.say(lateness_text(schedule), "bad")
        cost = cost_text(project.due_weight)
        self.say(f"Each {time_unit(project)} past the due date costs {cost}", "muted")
        self.say(self._variation(), "muted")
        offers = {"Due date…": partial(edit_due, bench)} if has_starts else {}
        self.offer_row({**offers, "Settings…": bench.commands.settings.trigger})

    def _variation(self) -> str:
        left = [a for a in self.project.activities if a.duration and not a.is_finished]
        own = sum(activity.uncertainty is not None for activity in left)
        if left and own == len(left):
            return "Durations vary: each by its own estimate"
        others = f"; {counted(own, 'activity')} by an estimate of their own" * (own > 1)
        others += "; 1 activity by its own estimate" * (own == 1)
        return f"Durations vary: {self.law_text(self.project.uncertainty)}{others}"

    def _absences(self, reading: Reading) -> None:
        project = self.project
        if not any(resource.availability for resource in project.resources):
            return
        self.section("When units leave")
        if self.plan.allocation is None:
            self.say("Allocate to see the chance that work keeps one too long.", "muted")
        elif reading.measures is not None and not reading.overstays:
            self.say("None is still to leave.", "muted")
        likeliest = sorted(reading.overstays, key=lambda stay: (-stay.chance, stay.leaves))
        for stay in likeliest[:_ABSENCES]:
            units = people_text(project.resource(stay.resource), stay.units)
            when = spell_text(project, stay.leaves, stay.returns)
            self.say(f"{units} × {stay.resource} away {when}")
            risk = f"{chance_text(stay.chance)} chance of being still at work then"
            risk += f", for about {span_text(project, stay.length)}" * (stay.chance >= 0.005)
            self.say(risk, "bad" if stay.chance >= _WORRYING else "muted")
        if rest := likeliest[_ABSENCES:]:
            self.say(f"and {len(rest):,} more, at {chance_text(rest[0].chance)} or less", "muted")
        self.offer("Capacities…", partial(edit_capacities, self.bench))


def _next_step(plan: Plan) -> str:
    project, schedule = plan.project, plan.schedule
    if not project.activities:
        return "Add activities in the table, and crews or equipment in the Tables tab."
    if all(activity.is_finished for activity in project.activities):
        return "All the work is finished, so no risk is left."
    if schedule is not None and not schedule.is_feasible:
        return "Some starts do not work. Choose a way out above the chart, or drag them apart."
    if plan.allocation is None and not project.resources:
        return (
            "Add the crews and equipment in the Tables tab. Or click Allocate now, "
            "to simulate how well the dates hold with the links alone."
        )
    if plan.allocation is None:
        return (
            "Click Allocate. It decides who hands which resource to whom, "
            "and simulates how well the dates hold when work overruns."
        )
    if schedule is not None and schedule.lateness:
        return "Even as planned, it misses its due date. Shorten critical work, or move the date."
    if plan.buffers is None:
        return (
            "Select an activity to see what drives it, or drag a bar and watch the figures. "
            "For steadier dates, give the plan some time with Buffers or Optimize."
        )
    return "The hatching is the slack that protects the dates. Play the plan, or export it."
