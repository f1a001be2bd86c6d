"""The table of resources."""

from collections.abc import Mapping
from typing import Any

from robust_core import InputError, Plan, Resource
from robust_core.editing.revision import Draft
from steadyplan.gui.state.phrases import number_text, parse_figure
from steadyplan.gui.widgets.editable_sheet import Cells, Column, Sheet

_FIRST_TIMES = {"mttf": 100, "mttr": 1}
"""One of the two cannot stand alone, so the other shows this value until it is typed over."""


class ResourceSheet(Sheet):
    invitation = "Add a resource…"

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        rows, periods = plan.project.resources, f"{plan.project.period}s"
        self.size = len(rows)
        self.columns = [
            Column("id", "Name", 24, lambda row: rows[row].id, "A crew or a kind of equipment."),
            Column(
                "capacity",
                "Capacity",
                10,
                lambda row: str(rows[row].capacity),
                "How many interchangeable units there are.",
                numeric=True,
            ),
            Column(
                "mttf",
                "MTTF",
                8,
                lambda row: number_text(rows[row].mttf),
                f"Mean time to failure: the {periods} that a unit works between breakdowns. "
                "Empty, it never fails.",
                numeric=True,
            ),
            Column(
                "mttr",
                "MTTR",
                8,
                lambda row: number_text(rows[row].mttr),
                f"Mean time to repair: the {periods} that a unit stays down.",
                numeric=True,
            ),
            Column(
                "unit_names",
                "Unit names",
                50,
                lambda row: "; ".join(rows[row].unit_names),
                "The people or machines, with semicolons between them. Others are numbered.",
            ),
        ]

    def write(self, cells: Cells) -> Plan:
        draft = Draft(self.plan)
        for row, texts in sorted(cells.items()):
            try:
                if row >= len(draft.resources):
                    draft.add_resource()
                draft.change_resource(row, **_values(draft.resources[row], texts))
            except InputError as error:
                raise error.at(f"row {row + 1}") from None
        return draft.finish()


def _values(resource: Resource, texts: Mapping[str, str]) -> dict[str, Any]:
    values: dict[str, Any] = {"id": texts.get("id") or resource.id}
    if "capacity" in texts:
        values["capacity"] = parse_figure(texts["capacity"], "capacity")
    if "unit_names" in texts:
        names = texts["unit_names"].rstrip("; ")
        values["unit_names"] = tuple(names.split(";")) if names else ()
    typed = [texts[key] for key in _FIRST_TIMES if key in texts]
    for key, first in _FIRST_TIMES.items() if typed else ():
        if texts.get(key):
            values[key] = parse_figure(texts[key], key.upper())
        else:
            values[key] = (getattr(resource, key) or first) if any(typed) else None
    return values
