"""The table of resources."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from robust_core import InputError, Plan, Project, Resource
from robust_core.editing.capacity_edits import resize_resource, with_capacity
from robust_core.editing.rescaling import with_finer_units
from robust_core.editing.revision import Draft
from robust_core.wording.amounts import days, people, plain
from robust_core.wording.capacities import availability_text
from robust_core.wording.dates import time_unit
from robust_core.wording.parsing import parse_span, parse_units
from steadyplan.gui.widgets.editable_sheet import Cells, Column, Sheet

_YES, _NO = ("yes", "y", "x", "1", "true", "unlimited"), ("", "no", "n", "0", "false")
_FIRST_TIMES = {"mttf": 100, "mttr": 1}
"""One of the two cannot stand alone, so the other shows this value until it is typed over."""


class ResourceSheet(Sheet):
    invitation = "Add a resource…"

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        project = plan.project
        rows, periods = project.resources, f"{time_unit(project)}s"
        self.size = len(rows)
        self.columns = [
            Column("id", "Name", 24, lambda row: rows[row].id, "A crew or a kind of equipment."),
            Column(
                "capacity",
                "Capacity",
                10,
                lambda row: str(people(rows[row], rows[row].capacity)),
                "How many people or machines there are at most: 3, 1.5 or 50%.",
                numeric=True,
            ),
            Column(
                "unlimited",
                "Unlimited",
                9,
                lambda row: "yes" * rows[row].unlimited,
                "Type yes, and it holds no work back. Its load is still drawn.",
            ),
            Column(
                "availability",
                "Dates",
                52,
                lambda row: availability_text(project, rows[row]) or "always",
                "When there are more or fewer. Double-click to set the dates (Ctrl+Shift+R).",
                editable=False,
            ),
            Column(
                "mttf",
                "MTTF",
                8,
                lambda row: _length_text(project, rows[row].mttf),
                f"Mean time to failure: the {periods} that a unit works between breakdowns. "
                "Empty, it never fails.",
                numeric=True,
            ),
            Column(
                "mttr",
                "MTTR",
                8,
                lambda row: _length_text(project, rows[row].mttr),
                f"Mean time to repair: the {periods} that a unit stays down.",
                numeric=True,
            ),
            Column(
                "unit_names",
                "Unit names",
                30,
                lambda row: "; ".join(rows[row].unit_names),
                "The people or machines, with semicolons between them. Others are numbered.",
            ),
        ]

    def write(self, cells: Cells) -> Plan:
        plan = self.plan
        for row, texts in sorted(cells.items()):
            try:
                plan = _written(plan, row, texts)
            except InputError as error:
                raise error.at(f"row {row + 1}") from None
        return plan


def _length_text(project: Project, periods: float | None) -> str:
    return "" if periods is None else str(plain(days(project, periods), 6))


def _written(plan: Plan, row: int, texts: Mapping[str, str]) -> Plan:
    if row >= len(plan.project.resources):
        draft = Draft(plan)
        row = draft.add_resource()
        plan = draft.finish()
    draft = Draft(plan)
    draft.change_resource(row, **_values(plan.project, draft.resources[row], texts))
    plan = draft.finish()
    resource = plan.project.resources[row]
    unlimited = _is_yes(texts["unlimited"]) if "unlimited" in texts else resource.unlimited
    if texts.get("capacity", "").casefold() == "unlimited":
        unlimited = True
    elif "capacity" in texts:
        units = parse_units(resource, texts["capacity"], "capacity")
        plan = with_finer_units(plan, resource.id, units.denominator)
        resource = with_capacity(plan.project.resources[row], units.numerator)
    return resize_resource(plan, replace(resource, unlimited=unlimited))


def _is_yes(text: str) -> bool:
    if text.casefold() not in (*_YES, *_NO):
        raise InputError("", f"{text[:30]!r} is neither yes nor no", "Type yes, or clear the cell")
    return text.casefold() in _YES


def _values(project: Project, resource: Resource, texts: Mapping[str, str]) -> dict[str, Any]:
    values: dict[str, Any] = {"id": texts.get("id") or resource.id}
    if "unit_names" in texts:
        names = texts["unit_names"].rstrip("; ")
        values["unit_names"] = tuple(names.split(";")) if names else ()
    typed = [texts[key] for key in _FIRST_TIMES if key in texts]
    for key, first in _FIRST_TIMES.items() if typed else ():
        if texts.get(key):
            values[key] = float(parse_span(project, texts[key], key.upper()))
        elif any(typed):
            values[key] = getattr(resource, key) or float(first * project.periods_per_day)
        else:
            values[key] = None
    return values
