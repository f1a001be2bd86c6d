"""The register as a table of text."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from robust_core import InputError, Plan
from robust_core.model import NamedRisk, Response, ThreePoint
from robust_core.model.named_risks import TARGETS
from robust_core.model.register import unknown_names
from robust_core.wording.risk_cells import risk_cells, risk_from_cells
from robust_core.wording.risk_phrases import impact_text
from robust_core.wording.risk_reach import planned_hits, reach_text, response_faults
from robust_core.wording.risk_targets import Names
from robust_core.wording.risk_units import unit_doubts
from steadyplan.gui.widgets.editable_sheet import Cells, Column, Sheet

_IMPACT = (
    "Optimistic, most likely and pessimistic. Percentages multiply the durations: "
    "110% / 125% / 160%. Lengths are added to each: 3 / 5 / 12. One value is a fixed impact."
)
_HITS = (
    "Ids, groups or resources with semicolons between them, such as "
    "W1; group: Deck; resource: Crane. Type all for the whole project."
)
_WINDOW = "Optional. The risk then hits only the work that is planned between these two days."
_LEFT = "What the response leaves of the risk. Empty, it stays as it is."
_REACH = "The planned work that it hits. Added time goes to each activity, not once to them all."
_COLUMNS = {
    "id": ("ID", 5.5, ""),
    "name": ("Name", 19, "What may happen."),
    "probability": ("Chance", 7, "That it happens at all: 40%, 40 or 0.4."),
    "activities": ("Hits", 13, _HITS),
    "impact": ("Impact", 18, _IMPACT),
    "reach": ("Applies", 24, _REACH),
    "response": ("Response", 15, "What could be done about it."),
    "response_probability": ("Chance after", 7, _LEFT),
    "response_impact": ("Impact after", 18, _LEFT),
    "adopted": ("Adopted", 7, "Type yes, or tick it below, and the response counts."),
    "from": ("From", 12, _WINDOW),
    "until": ("Until", 12, _WINDOW),
    "closed": ("Closed", 7, "Type yes when it can no longer happen. It stays on record."),
}
_RESPONSE = ("response", "response_probability", "response_impact", "adopted")
_FIELDS: dict[str, Sequence[str]] = {
    "activities": TARGETS,
    "from": ("opens",),
    "until": ("closes",),
    **dict.fromkeys(_RESPONSE, ("response",)),
}
"""Of a risk, where they are not called as the column is."""


def new_risk(others: Iterable[NamedRisk], activity_ids: Iterable[str]) -> NamedRisk:
    """A risk cannot lack a chance or an impact, so it shows these until they are typed over."""
    taken = {*activity_ids, *(risk.id for risk in others)}
    id = next(id for number in itertools.count(1) if (id := f"R{number}") not in taken)
    return NamedRisk(id, 0.2, ThreePoint(1.1, 1.25, 1.5, relative=True))


def with_register(plan: Plan, risks: Iterable[NamedRisk]) -> Plan:
    """Unlike `with_risks`, it lets a risk be closed or renamed whose work has left the project."""
    return plan.with_project(replace(plan.project, risks=tuple(risks)))


class RiskSheet(Sheet):
    invitation = "Add a risk…"

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.size = len(plan.project.risks)
        self._rows: dict[int, dict[str, str]] = {}
        self.columns = [self._column(key, *words) for key, words in _COLUMNS.items()]

    def _column(self, key: str, title: str, width: float, tip: str) -> Column:
        def read(row: int) -> str:
            if row not in self._rows:
                self._rows[row] = self._texts(self.project.risks[row])
            return self._rows[row][key]

        numeric, is_date = key.endswith("probability"), key in ("from", "until")
        return Column(key, title, width, read, tip, numeric, key != "reach", is_date)

    def _texts(self, risk: NamedRisk) -> dict[str, str]:
        left = risk.response and risk.response.impact
        return risk_cells(self.project, risk) | {
            "impact": impact_text(self.project, risk.impact),
            "response_impact": impact_text(self.project, left) if left else "",
            "reach": reach_text(risk, len(self._hits.get(risk.id, ()))),
        }

    @cached_property
    def _hits(self) -> dict[str, list[int]]:
        return planned_hits(self.plan)

    @cached_property
    def _astray(self) -> set[str]:
        return {risk.id for risk, _ in unknown_names(self.project) if not risk.closed}

    def is_alarming(self, row: int, column: int) -> bool:
        key, risk = self.columns[column].key, self.project.risks[row]
        if key in _RESPONSE:
            return key in response_faults(self.project, risk, self._hits[risk.id])
        if key in ("reach", "from", "until"):
            return not (risk.closed or self._hits[risk.id])
        return key == "activities" and risk.id in self._astray

    def write(self, cells: Cells) -> Plan:
        risks, names = list(self.project.risks), Names(self.project)
        for row, typed in sorted(cells.items()):
            texts = {key: _as_meant(key, text) for key, text in typed.items()}
            if row >= len(risks):
                if texts.get("id") in ("", *(risk.id for risk in risks)) and len(texts) > 1:
                    del texts["id"]  # A copy of a row gets an id of its own.
                row = len(risks)
                risks.append(new_risk(risks, self.project.index))
            risks[row] = self._written(risks[row], texts, names)
        return with_register(self.plan, risks)

    def _written(self, risk: NamedRisk, texts: Mapping[str, str], names: Names) -> NamedRisk:
        """Only what was typed is read, so nothing else is rounded to its text or refused."""
        shown = self._texts(risk)
        needed = {key: shown[key] for key in ("id", "probability", "impact", *_RESPONSE)}
        read = risk_from_cells(self.project, needed | dict(texts), names)
        if read.response == Response(adopted=True):
            if texts.get("adopted"):
                remedy = "Type the response and the chance or impact after it first"
                raise InputError(f"risk {risk.id}", "it has no response to adopt", remedy)
            read = replace(read, response=None)
        fields = (field for key in texts for field in _FIELDS.get(key, (key,)))
        written = replace(risk, **{field: getattr(read, field) for field in fields})
        if self.project.counts_days:  # Bare periods have no unit to ask for.
            for cause, remedy in unit_doubts(self.project, written, texts, risk.impact.relative):
                raise InputError(f"risk {risk.id}", cause, remedy)
        return written


def _as_meant(key: str, text: str) -> str:
    """A bare chance above 1 can only be a percentage."""
    is_bare = key.endswith("probability") and re.fullmatch(r"[0-9]+([.,][0-9]+)?", text.strip())
    return f"{text.strip()}%" if is_bare and float(text.replace(",", ".")) > 1 else text
