"""Single edits, as the window's commands make them."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, Literal

from robust_core.editing.drags import shift
from robust_core.editing.revision import Draft, check_start
from robust_core.errors import InputError
from robust_core.model import Link, Plan
from robust_core.wording.phrases import violation_text

Rule = Literal["locked", "forbidden"]
RULES: tuple[Rule, ...] = ("locked", "forbidden")


def add_activity(plan: Plan, row: int | None = None) -> Plan:
    draft = Draft(plan)
    draft.add_activity(row)
    return draft.finish()


def change_activity(plan: Plan, id: str, /, **values: Any) -> Plan:
    draft = Draft(plan)
    draft.change_activity(plan.project.index[id], **values)
    return draft.finish()


def remove_activities(plan: Plan, ids: Collection[str]) -> Plan:
    draft = Draft(plan)
    draft.remove_activities(ids)
    return draft.finish()


def reorder(plan: Plan, rows: Sequence[int]) -> Plan:
    """List the activities in another order; the plan itself stays as it is."""
    draft = Draft(plan)
    draft.reorder(list(rows))
    return replace(
        draft.finish(), baseline=plan.baseline, allocator=plan.allocator, buffers=plan.buffers
    )


def move_to(plan: Plan, id: str, start: int) -> Plan:
    """As a drag to that start would, but refused with an error."""
    check_start(plan.project, plan.project.activity(id), start)
    move = shift(plan, [id], start - plan.require_schedule().start(id))
    if move.obstacle:
        cause = violation_text(plan.project, move.violation) if move.violation else move.obstacle
        raise InputError(f"activity {id}", cause, "Choose another start, or make room")
    return move.plan


def change_links(plan: Plan, added: Collection[Link] = (), removed: Collection[Link] = ()) -> Plan:
    draft = Draft(plan)
    draft.links = [*(link for link in draft.links if link not in removed), *added]
    return draft.finish()


def pin(plan: Plan, ids: Collection[str], pinned: bool) -> Plan:
    """Hold activities at their planned starts, or let them go. Started work needs no pin."""
    draft = Draft(plan)
    for id in ids:
        is_free = pinned and not plan.project.activity(id).is_started
        start = plan.require_schedule().start(id) if is_free else None
        draft.change_activity(plan.project.index[id], pinned_start=start)
    return draft.finish()


def rule_hand_off(plan: Plan, supplier: str, receiver: str, rule: Rule | None) -> Plan:
    """Lock a hand-off, forbid it or neither. One that is forbidden is routed round at once."""
    draft, pair = Draft(plan), (supplier, receiver)
    draft.locked.discard(pair)
    draft.forbidden.discard(pair)
    if rule is not None:
        (draft.locked if rule == "locked" else draft.forbidden).add(pair)
    return draft.finish()


def remove_resources(plan: Plan, rows: Collection[int]) -> Plan:
    draft = Draft(plan)
    for row in sorted(rows, reverse=True):
        draft.remove_resource(row)
    return draft.finish()


def change_project(plan: Plan, **settings: Any) -> Plan:
    """Set the project's name, period, calendar, uncertainty or finish weight."""
    return plan.with_project(replace(plan.project, **settings))
