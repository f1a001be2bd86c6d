"""The inspector's page on one activity."""

from collections import defaultdict
from functools import partial

from robust_core import Link
from robust_core.editing.edits import RULES, change_links
from robust_core.measures.critical_path import drivers, driving_chain
from robust_core.model import POOL
from robust_core.wording.amounts import link_suffix, link_text, needs_text, people_text, span_text
from robust_core.wording.dates import activity_texts, moment_text, time_unit
from robust_core.wording.figures import counted, number_text
from robust_core.wording.phrases import is_named
from robust_core.wording.risk_cells import percent_text
from robust_core.wording.risk_phrases import impact_text, risk_title, window_text
from robust_core.wording.risk_reach import planned_hits
from steadyplan.gui.views.inspector.card import MOST_ENTRIES, Card
from steadyplan.gui.views.inspector.reasons import float_lines, why_it_starts
from steadyplan.gui.workbench import Workbench

_DRIVERS = 4


class ActivityCard(Card):
    def __init__(self, bench: Workbench, id: str) -> None:
        super().__init__(bench)
        self._id, project = id, self.project
        self._activity = activity = project.activity(id)
        others = len(bench.document.selection) - 1
        self.say(activity.name or f"Activity {id}", "title")
        tags = id * is_named(activity), activity.group, f"{others:,} more selected" * bool(others)
        self.say(" · ".join(filter(None, tags)), "muted")
        self.lines.addSpacing(4)
        self._times()
        self.say(needs_text(project, activity))
        for line in float_lines(self.plan, id):
            self.say(line)
        if not activity.is_started:
            cost = number_text(activity.weight)
            self.say(f"Each {time_unit(project)} that it starts late costs {cost}", "muted")
        if activity.uncertainty is not None and not activity.is_finished:
            self.say(f"Varies: {self.law_text(activity.uncertainty)}", "muted")
        if reason := why_it_starts(self.plan, id):
            self.section("What drives it")
            self.say(reason)
            self._drivers()
        self._risks()
        self._hand_offs("Supplied by", incoming=True)
        self._hand_offs("Hands on to", incoming=False)
        if bans := [pair for pair in project.forbidden if id in pair]:
            self.section("Forbidden hand-offs")
            for pair in bans:
                other, way = (pair[0], "from it") if pair[1] == id else (pair[1], "to it")
                self.entry(other, f"No units {way}", *self.rule_buttons(pair, "forbidden"))
        self._links("Follows", [link for link in project.links if link.successor == id])
        self._links("Leads to", [link for link in project.links if link.predecessor == id])

    def _times(self) -> None:
        """Its dates, its progress, and how these stand to what was promised."""
        project, activity, schedule = self.project, self._activity, self.plan.schedule
        place, arrays = project.index[self._id], project.arrays
        goes_on = int((schedule.start_array if schedule else arrays.earliest_starts)[place])
        start = goes_on if activity.actual_start is None else activity.actual_start
        finish = goes_on + int(arrays.durations[place])
        first, last = activity_texts(project, activity, start, finish)
        if activity.is_milestone:
            self.say(f"Milestone {'on' if project.calendar else 'at'} {first}")
        else:
            self.say(f"{first} to {last} ({span_text(project, finish - start)})")
        planned = span_text(project, activity.duration)
        if activity.is_finished:
            self.say("Finished" + f"; planned for {planned}" * bool(activity.duration), "good")
        elif activity.is_started:
            left = span_text(project, finish - goes_on)
            pause = f", from {moment_text(project, goes_on)}" * (goes_on != project.status_date)
            self.say(f"Under way: {left} left{pause}; planned for {planned}")
        if (promised := activity.promised_start) is not None:
            verb, slip = "Started" if activity.is_started else "Starts", start - promised
            way = f"{span_text(project, abs(slip))} {'later' if slip > 0 else 'earlier'} than"
            self.say(f"{verb} {way if slip else 'as'} promised", "bad" if slip > 0 else "muted")
        if (deadline := activity.deadline) is not None:
            missed = f", missed by {span_text(project, finish - deadline)}" * (finish > deadline)
            date = moment_text(project, deadline, finish=True)
            self.say(f"Deadline: {date}{missed}", "bad" if missed else "muted")

    def _risks(self) -> None:
        project, hits = self.project, planned_hits(self.plan)
        risks = [risk for risk in project.live_risks if project.index[self._id] in hits[risk.id]]
        if risks:
            self.section("Risks that hit it")
        for risk in risks[:MOST_ENTRIES]:
            impact = impact_text(project, risk.effect) + " added" * (not risk.effect.relative)
            adopted = "with its response" * bool(risk.response and risk.response.adopted)
            parts = (
                f"{percent_text(risk.chance)} chance",
                impact,
                window_text(project, risk),
                adopted,
            )
            self.say(risk_title(risk))
            self.say(" · ".join(filter(None, parts)), "muted")
        self.count_rest(len(risks))

    def _drivers(self) -> None:
        sources = (driver.source for driver in drivers(self.plan, self._id))
        ids = [id for id in dict.fromkeys(sources) if id is not None and id in self.project.index]
        for id in ids[:_DRIVERS]:
            self.entry(id, "")
        if ids:
            self.offer("Show the whole chain", self._trace)

    def _trace(self) -> None:
        ids = {self._id, *(driver.activity for driver in driving_chain(self.plan, [self._id]))}
        self.bench.document.filter.show_only(ids, f"what drives {self._id}")
        self.bench.show_view("plan")
        self.bench.tell(f"{counted(len(ids), 'activity')} in the chain.")

    def _hand_offs(self, title: str, incoming: bool) -> None:
        if self.plan.allocation is None:
            return
        project, table, units = self.project, self.plan.allocation.table, defaultdict(list)
        for *ends, number, count in table[table[:, int(incoming)] == project.index[self._id]]:
            resource = project.resources[number]
            units[ends[not incoming]].append(f"{people_text(resource, int(count))} × {resource.id}")
        if units:
            self.section(title)
        for place, amounts in list(units.items())[:MOST_ENTRIES]:
            if place == POOL:
                self.entry(None, ", ".join(amounts))
            elif place >= len(project.activities):
                away = project.nodes[place]
                time = away.earliest_start + incoming * away.duration
                date = moment_text(project, time, finish=not incoming)
                name = f"Arrives on {date}" if incoming else f"Leaves after {date}"
                self.entry(None, ", ".join(amounts), name=name)
            else:
                other = project.activities[place].id
                pair = (other, self._id) if incoming else (self._id, other)
                forced = pair in self.bench.meter.settled.unavoidable
                buttons = self.rule_buttons(pair, *RULES[: 1 if forced else 2])
                self.entry(other, ", ".join(amounts) + " · unavoidable" * forced, *buttons)
        self.count_rest(len(units))

    def _links(self, title: str, links: list[Link]) -> None:
        if links:
            self.section(title)
        for link in links[:MOST_ENTRIES]:
            name = f"Remove the link {link_text(self.project, link)}"
            remove = partial(self.bench.edit, name, partial(change_links, removed=[link]))
            other = link.predecessor if link.successor == self._id else link.successor
            self.entry(
                other, link_suffix(self.project, link), self.button(name, "close", "", remove)
            )
        self.count_rest(len(links))
