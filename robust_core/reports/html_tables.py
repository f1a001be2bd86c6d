"""The report's plain tables: a general one, the deadlines and the logic check."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from robust_core.formats.markup import add
from robust_core.measures.logic_check import LogicCheck
from robust_core.model import Project
from robust_core.playback.finishes import DeadlineOutlook
from robust_core.wording.dates import finish_text
from robust_core.wording.figures import chance_text
from robust_core.wording.forecast_phrases import activity_finish_text

_MOST_NAMED = 4


def plain_table(
    parent: Element, header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int
) -> Element:
    table = add(parent, "table")
    for part, tag, lines in (("thead", "th", [header]), ("tbody", "td", rows)):
        body = add(table, part)
        for line in lines:
            row = add(body, "tr")
            for column, value in enumerate(line):
                cell = add(row, tag, value)
                if column >= text_columns:
                    cell.set("class", "figure")
    return table


def deadline_table(parent: Element, project: Project, outlooks: Sequence[DeadlineOutlook]) -> None:
    rows = [
        [
            each.activity,
            project.activity(each.activity).label,
            finish_text(project, each.deadline),
            activity_finish_text(project, each.activity, each.planned_finish),
            chance_text(each.chance),
            activity_finish_text(project, each.activity, each.p80_finish),
        ]
        for each in outlooks
    ]
    header = ["ID", "Activity", "Deadline", "Planned finish", "Chance", "Simulated P80"]
    plain_table(parent, header, rows, text_columns=2)


def logic_table(parent: Element, check: LogicCheck) -> None:
    """The checks that found something, and the names of the others."""
    summary, rows = check.summary(_MOST_NAMED), []
    for each in summary["checks"]:
        if each["count"]:
            ids = ", ".join(dict.fromkeys(fault["id"] for fault in each["activities"]))
            found = ". ".join(filter(None, (each["count_text"], each["limit_text"])))
            named = ids + ", …" * (each["count"] > _MOST_NAMED)
            rows.append([each["title"], each["verdict"], found, named, each["why"]])
    if rows:
        header = ["Check", "Verdict", "Found", "At", "Why it matters"]
        table = plain_table(parent, header, rows, text_columns=len(header))
        table.set("class", "checks")
        for line in table.iterfind("tbody/tr"):
            if line[1].text == "fails":
                line[1].set("class", "fails")
    if clean := [each["title"] for each in summary["checks"] if not each["count"]]:
        add(parent, "p", f"None found: {' · '.join(clean)}.", class_="muted clean")
