"""The inspector: the selected activity, or with none selected the project and what to do next."""

from collections import defaultdict
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QScrollArea, QWidget

from robust_core import Link, Plan
from robust_core.editing.edits import RULES, change_links
from robust_core.wording.figures import cost_text, counted
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.state.phrases import (
    is_named,
    moment_text,
    number_text,
    steps_of,
    uncertainty_text,
)
from steadyplan.gui.views.inspector.card import MOST_ENTRIES, Card
from steadyplan.gui.views.inspector.reasons import why_it_starts
from steadyplan.gui.widgets.basics import row
from steadyplan.gui.widgets.theme import theme_changed
from steadyplan.gui.workbench import Workbench


class Inspector(QScrollArea):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(widgetResizable=True)
        self._bench = bench
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Deferred, as the button that caused a change is among what is rebuilt.
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._rebuild)
        bench.document.selection_changed.connect(self._schedule)
        bench.meter.measured.connect(self._schedule)
        theme_changed.connect(self._schedule)

    def showEvent(self, event: QShowEvent) -> None:
        self._rebuild()

    def _schedule(self) -> None:
        if self.isVisible() and not self._bench.document.previewing:
            self._timer.start()

    def _rebuild(self) -> None:
        selection, focused = self._bench.document.selection, self.window().focusWidget()
        had_focus = focused is not None and self.isAncestorOf(focused)
        name = focused.objectName() if focused is not None and had_focus else ""
        scrolled = self.verticalScrollBar().value()
        card = ActivityCard(self._bench, selection[-1]) if selection else ProjectCard(self._bench)
        card.lines.addStretch()
        if had_focus:
            self.setFocus()
        self.setWidget(card)
        if name and (again := card.findChild(QWidget, name)):
            again.setFocus()
            self.verticalScrollBar().setValue(scrolled)


class ActivityCard(Card):
    def __init__(self, bench: Workbench, id: str) -> None:
        super().__init__(bench)
        self._id, project = id, self.project
        activity, others = project.activity(id), len(bench.document.selection) - 1
        self.say(activity.name or f"Activity {id}", "title")
        tags = (
            id if is_named(activity) else "",
            activity.group,
            f"{others} more selected" * bool(others),
        )
        self.say(" · ".join(filter(None, tags)), "muted")
        _, when, needs, *_ = Picture(self.plan).describe(id)
        self.lines.addSpacing(4)
        self.say(when)
        self.say(needs)
        self.say(f"Each {project.period} late costs {number_text(activity.weight)}", "muted")
        if activity.uncertainty is not None:
            self.say(f"Varies: {uncertainty_text(activity.uncertainty)}", "muted")
        self.section("Why it starts then")
        self.say(why_it_starts(self.plan, id))
        self._hand_offs("Supplied by", incoming=True)
        self._hand_offs("Hands on to", incoming=False)
        if bans := [pair for pair in project.forbidden if id in pair]:
            self.section("Forbidden hand-offs")
            for pair in bans:
                other, way = (pair[0], "from it") if pair[1] == id else (pair[1], "to it")
                self.entry(other, f"No units {way}", *self.rule_buttons(pair, "forbidden"))
        self._links("Follows", [link for link in project.links if link.successor == id])
        self._links("Leads to", [link for link in project.links if link.predecessor == id])

    def _hand_offs(self, title: str, incoming: bool) -> None:
        units = defaultdict(list)
        for flow in self.plan.allocation.flows if self.plan.allocation else ():
            this, other = (flow.receiver, flow.supplier) if incoming else flow[:2]
            if this == self._id:
                units[other].append(f"{flow.units:,} × {flow.resource}")
        if units:
            self.section(title)
        for other, amounts in list(units.items())[:MOST_ENTRIES]:
            if other is None:
                self.entry(None, ", ".join(amounts))
                continue
            pair = (other, self._id) if incoming else (self._id, other)
            forced = pair in self.bench.meter.settled.unavoidable
            buttons = self.rule_buttons(pair, *RULES[: 1 if forced else 2])
            self.entry(other, ", ".join(amounts) + " · unavoidable" * forced, *buttons)
        self._count_rest(len(units))

    def _links(self, title: str, links: list[Link]) -> None:
        if links:
            self.section(title)
        for link in links[:MOST_ENTRIES]:
            name = f"Remove the link {link}"
            remove = partial(self.bench.edit, name, partial(change_links, removed=[link]))
            other = link.predecessor if link.successor == self._id else link.successor
            self.entry(other, link.suffix, self.button(name, "close", "", remove))
        self._count_rest(len(links))

    def _count_rest(self, count: int) -> None:
        self.say(f"and {count - MOST_ENTRIES:,} more" * (count > MOST_ENTRIES), "muted")


class ProjectCard(Card):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        plan, project, reading = self.plan, self.project, bench.meter.settled
        self.say("What next", "title")
        self.say(_next_step(plan))
        self.section("Project")
        sizes = {
            "activity": project.activities,
            "link": project.links,
            "resource": project.resources,
        }
        self.say(", ".join(counted(len(items), noun) for noun, items in sizes.items()))
        if plan.schedule is not None and project.activities:
            follows = ", the planned finish" * (plan.schedule.due_date is None)
            self.say(f"Due date: {moment_text(project, plan.schedule.due, finish=True)}{follows}")
        self.say(f"Each {project.period} past it costs {cost_text(project.due_weight)}", "muted")
        self.say(f"Durations vary: {uncertainty_text(project.uncertainty)}", "muted")
        settings = QPushButton("Settings and calendar…")
        settings.setObjectName("settings")
        settings.clicked.connect(bench.commands.settings.trigger)
        self.lines.addSpacing(4)
        self.lines.addLayout(row(settings, None))
        steps = steps_of(plan)
        if steps:
            self.section("How this plan was made")
        for part, (title, verdict) in steps.items():
            self.say(f"{part}: {title}")
            self.say(verdict, "muted")
        if reading.plan is plan and reading.measures is not None:
            self.say(f"Measured under {plan.conditions}, with seed {plan.seed}.", "muted")
        for rule, pairs in zip(RULES, (project.locked, project.forbidden), strict=True):
            if pairs:
                self.section(f"{rule.capitalize()} hand-offs")
            for pair in pairs[:MOST_ENTRIES]:
                self.entry(pair[1], "", *self.rule_buttons(pair, rule), name=" → ".join(pair))
        if notes := (*reading.cautions, *plan.notes):
            self.section("Notes")
            for note in notes[:MOST_ENTRIES]:
                self.say(note, "muted")
                self.lines.addSpacing(4)


def _next_step(plan: Plan) -> str:
    if not plan.project.activities:
        return "Add activities in the table, and crews or equipment in the Tables tab."
    if plan.schedule is not None and not plan.schedule.is_feasible:
        return "Some starts overload a resource or break a link. Level them, or drag them apart."
    if plan.allocation is None and not plan.project.resources:
        return (
            "Add the crews and equipment in the Tables tab. Or click Allocate now, "
            "to simulate how well the dates hold with the links alone."
        )
    if plan.allocation is None:
        return (
            "Click Allocate. It decides who hands which resource to whom, "
            "and simulates how well the dates hold when work overruns."
        )
    if plan.buffers is None:
        return (
            "Select an activity to see who supplies it, or drag a bar and watch the figures. "
            "For steadier dates, give the plan some time with Buffers or Optimize."
        )
    return "The hatching is the slack that protects the dates. Play the plan, or export it."
