"""The register, its ranking and the contingency: as sheets, and as parts of the HTML report."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from robust_core.formats.markup import add
from robust_core.formats.risk_table import register_rows
from robust_core.model import NamedRisk, Plan, Project
from robust_core.playback.risk_effects import Contingency, RiskEffect, contingency, rank_risks
from robust_core.reports.dated_rows import when
from robust_core.reports.html_tables import plain_table
from robust_core.reports.measure_sheets import Share
from robust_core.reports.sheets import Table, length_title
from robust_core.wording.amounts import daily_cost_text, days
from robust_core.wording.dates import time_unit
from robust_core.wording.risk_cells import percent_text
from robust_core.wording.risk_phrases import impact_text, window_text
from robust_core.wording.risk_reach import NO_WORK, chance_in_force_text, idle_risks
from robust_core.wording.risk_savings import response_text
from robust_core.wording.risk_targets import targets_text

MOST_RANKED = 15


def ranking_of(plan: Plan) -> list[RiskEffect]:
    """Empty where the plan cannot be simulated, or no risk counts."""
    return [] if plan.allocation is None else rank_risks(plan)


def risk_sheets(plan: Plan) -> dict[str, Table]:
    """By title. The register is laid out as `--risks` reads it."""
    project, tables = plan.project, dict[str, Table]()
    if project.risks:
        tables["Risks"] = [[cell or None for cell in row] for row in register_rows(project)]
    if ranking := ranking_of(plan):
        tables["Ranking"] = _ranking_sheet(project, ranking, idle_risks(plan))
        tables["Contingency"] = _contingency_sheet(project, contingency(plan))
    return tables


def _ranking_sheet(project: Project, ranking: Sequence[RiskEffect], idle: set[str]) -> Table:
    savings = (length_title(project, f"{what} saved without it") for what in ("P80", "Mean finish"))
    table: Table = [["ID", "Name", "Chance", *savings, "Stability cost saved", "Its margin"]]
    for each in ranking:
        figures = each.p80, each.expected_finish, each.cost, each.cost_margin
        rounded = (round(days(project, figure), 2) + 0.0 for figure in figures)
        table.append([each.risk.id, each.risk.name, Share(each.risk.chance), *rounded])
    remarks = [NO_WORK if e.risk.id in idle else chance_in_force_text(e.risk) for e in ranking]
    if any(remarks):
        return [[*row, text or None] for row, text in zip(table, ["Remark", *remarks], strict=True)]
    return table


def _contingency_sheet(project: Project, reserve: Contingency) -> Table:
    def length(title: str, periods: float, meaning: str) -> list[object]:
        return [length_title(project, title), round(days(project, periods), 2), meaning]

    def end(title: str, time: float, meaning: str) -> list[object]:
        return [title, when(project, time, finish=True), meaning]

    return [
        ["Measure", "Value", "Meaning"],
        end("Planned finish", reserve.planned_finish, "With the buffers inside the plan"),
        end("P80 without risks", reserve.finish_without_risks, "Durations vary all the same"),
        end("P80 finish", reserve.finish, "With the open risks and the adopted responses"),
        length("Contingency", max(0, reserve.total), "The P80 finish less the planned finish"),
        length("The risks' part", reserve.of_risks, "The P80 finish less that without risks"),
    ]


def tornado_table(parent: Element, plan: Plan, ranking: Sequence[RiskEffect]) -> None:
    """A table, so that long names wrap and the figures can be copied."""
    project, shown, idle = plan.project, ranking[:MOST_RANKED], idle_risks(plan)
    header = ["ID", "Risk", "Chance", f"P80 saved, {time_unit(project)}s", "Stability cost saved"]
    rows = [
        [
            e.risk.id,
            e.risk.name + f" ({NO_WORK})" * (e.risk.id in idle),
            _chance_cell(e.risk),
            "",
            "",
        ]
        for e in shown
    ]
    table = plain_table(parent, header, rows, text_columns=2)
    table.set("class", "tornado")
    for column, values, texts in (
        (3, [e.p80 for e in shown], [f"{days(project, e.p80):z,.1f}" for e in shown]),
        (4, [e.cost for e in shown], [daily_cost_text(project, e.cost) for e in shown]),
    ):
        most = max(1e-3, *values)
        for line, value, text in zip(table.iterfind("tbody/tr"), values, texts, strict=True):
            wing = add(line[column], "div")
            add(wing, "span", "", style=f"width: {80 * max(0, value) / most:.1f}%").tail = text


def _chance_cell(risk: NamedRisk) -> str:
    return percent_text(risk.chance) + " with response" * bool(chance_in_force_text(risk))


def register_table(parent: Element, project: Project) -> None:
    header = ["ID", "Risk", "Chance", "Impact", "Hits", "Response", "Status"]
    rows = [
        [
            risk.id,
            risk.name,
            chance_in_force_text(risk) or percent_text(risk.probability),
            impact_text(project, risk.impact),
            ", ".join(filter(None, (targets_text(risk), window_text(project, risk)))),
            response_text(project, risk),
            "closed"
            if risk.closed
            else "open" + ", response adopted" * bool(risk.response and risk.response.adopted),
        ]
        for risk in project.risks
    ]
    header[5] *= any(row[5] for row in rows)
    plain_table(parent, header, rows, text_columns=len(header)).set("class", "register")
