"""Any sequence of edits, undo, save and load keeps the plan valid and the round trip exact."""

import contextlib
from dataclasses import replace

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from robust_core import Allocation, InputError, Link, LinkType, Plan, Schedule, Step, allocate, load
from robust_core import measure as measure_afresh
from robust_core.editing import drags, edits, outlining
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from steadyplan.gui.views.tables.column_choice import sort_of
from steadyplan.gui.views.tables.resource_sheet import ResourceSheet
from tests.support.projects import fits, offset, schedules

picks = st.integers(0, 50)
steps = st.integers(-4, 6)
texts = st.sampled_from(
    ["", "0", "1", "2", "3", "7", "-1", "2.5", "a1", "a2 SS+1", "<x>", "é,y", "50%"]
)
has_activities = precondition(lambda self: self.plan.project.activities)


def machine_for(window, settle, file):
    document = window.document

    class Planner(RuleBasedStateMachine):
        @property
        def plan(self):
            return document.plan

        def id(self, pick):
            activities = self.plan.project.activities
            return activities[pick % len(activities)].id

        def change(self, edit):
            with contextlib.suppress(InputError):
                plan = edit(self.plan)
                before = self.plan
                document.apply("Edit", plan)
                assert self.plan.schedule == plan.schedule
                if self.plan != before:
                    self.history[self.position + 1 :] = [self.plan]
                    self.position += 1

        def drag(self, move):
            document.preview(move.plan)
            self.change(lambda plan: plan if move.obstacle else move.plan)

        @initialize(schedule=schedules(7), buffered=st.booleans())
        def open(self, schedule, buffered):
            plan = allocate(Plan(schedule.project, schedule, scenarios=16), "artigues")
            if buffered:
                plan = replace(plan, unbuffered=schedule.starts, buffers=Step("stc"))
            document.open(plan, file)
            self.history, self.position = [self.plan], 0
            assert self.plan.schedule.due_date == schedule.due

        @has_activities
        @rule(chosen=st.lists(picks, min_size=1, max_size=2), periods=steps)
        def move(self, chosen, periods):
            document.select(map(self.id, chosen))
            self.drag(drags.shift(self.plan, document.selection, periods))

        @has_activities
        @rule(pick=picks, periods=steps, at_start=st.booleans())
        def stretch(self, pick, periods, at_start):
            self.drag(drags.stretch(self.plan, self.id(pick), periods, at_start))

        @rule(periods=steps)
        def move_due(self, periods):
            self.drag(drags.shift_due(self.plan, periods))

        @rule(kind=st.sampled_from([ActivitySheet, ResourceSheet]), row=picks, at=picks, text=texts)
        def type_in(self, kind, row, at, text):
            sheet = kind(self.plan)
            key = sheet.columns[at % len(sheet.columns)].key
            self.change(lambda _: sheet.write({row % (sheet.size + 1): {key: text}}))

        @has_activities
        @rule(one=picks, other=picks, kind=st.sampled_from(LinkType), lag=steps)
        def link(self, one, other, kind, lag):
            link = Link(self.id(one), self.id(other), kind, lag)
            self.change(lambda plan: edits.change_links(plan, [link]))

        @has_activities
        @rule(pick=picks, pinned=st.booleans())
        def pin(self, pick, pinned):
            self.change(lambda plan: edits.pin(plan, [self.id(pick)], pinned))

        @has_activities
        @rule(pick=picks)
        def delete(self, pick):
            self.change(lambda plan: edits.remove_activities(plan, [self.id(pick)]))

        @precondition(lambda self: self.plan.allocation and len(self.plan.allocation.arcs))
        @rule(pick=picks, kind=st.sampled_from(["locked", "forbidden"]))
        def rule_on_hand_off(self, pick, kind):
            arcs = self.plan.allocation.arcs
            pair = map(self.id, arcs[pick % len(arcs)])
            self.change(lambda plan: edits.rule_hand_off(plan, *pair, kind))

        @has_activities
        @rule(pick=picks, inward=st.booleans())
        def indent_or_outdent(self, pick, inward):
            rows, move = (
                document.filter.rows(),
                outlining.indented if inward else outlining.outdented,
            )
            self.change(lambda plan: move(plan, rows, [pick % len(rows)] if rows else []))

        @rule(
            text=texts, levels=st.sampled_from([None, 1, 2]), key=st.sampled_from(["float", "id"])
        )
        def look_at(self, text, levels, key):
            document.filter.ask(text=text)
            document.filter.collapse_to(levels)
            document.filter.sort_by(sort_of(key))

        @rule(forward=st.booleans())
        def undo_or_redo(self, forward):
            (window.menus.redo if forward else window.menus.undo).trigger()
            self.position = min(
                max(self.position + (1 if forward else -1), 0), len(self.history) - 1
            )

        @rule(reopen=st.booleans())
        def save(self, reopen):
            assert window.files.save() and not document.modified
            assert load(file) == self.plan
            if reopen:
                window.files.open(file)
                settle(window)
                self.history, self.position = [self.history[self.position]], 0

        @invariant()
        def is_valid(self):
            plan, project = self.plan, self.plan.project
            assert plan == self.history[self.position] and document.shown is plan
            assert set(document.selection) <= set(project.index)
            assert sorted(document.filter.order) == list(range(len(project.activities)))
            if plan.unbuffered is not None:
                assert Schedule(project, plan.unbuffered).is_feasible
            if plan.allocation is None:
                return
            starts = dict(zip(project.index, plan.schedule.starts, strict=True))
            for link in project.links:
                assert starts[link.successor] >= starts[link.predecessor] + offset(project, link)
            for activity in project.activities:
                others = {id: start for id, start in starts.items() if id != activity.id}
                assert fits(project, others, activity, starts[activity.id])
            assert Allocation(plan.schedule, plan.allocation.flows) == plan.allocation
            used = {flow[:2] for flow in plan.allocation.flows}
            assert used >= set(project.locked) and used.isdisjoint(project.forbidden)
            settle(window)
            assert window.bench.meter.reading.measures == measure_afresh(plan)

    return Planner


def test_edits_undo_save_and_load(window, settle, tmp_path):
    run_state_machine_as_test(
        machine_for(window, settle, tmp_path / "plan.json"),
        settings=settings(max_examples=settings().max_examples // 4, stateful_step_count=25),
    )
