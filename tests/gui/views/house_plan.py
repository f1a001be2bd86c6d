"""A small plan with an outline, and ways to read and type in its table."""

import datetime
import itertools
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from robust_core import (
    Activity,
    Calendar,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    allocate,
)
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from tests.gui.driving import press


def house(**changes):
    """From Monday 1 March: dig, pour, frame and roof in a row; the crane goes from pour to shed."""
    crane, crew = {"Crane": 1}, {"Crew": 2}
    activities = [
        Activity("go", 0, name="Go", marks="start"),
        Activity("dig", 5, name="Dig", group="House / Ground", demands=crew),
        Activity("pour", 3, name="Pour", group="House / Ground", demands=crane),
        Activity("frame", 4, name="Frame", group="House / Shell", demands=crew),
        Activity("roof", 3, name="Roof", group="House / Shell"),
        Activity("shed", 2, name="Shed", group="Garden", demands=crane),
        Activity("end", 0, name="End"),
    ]
    activities = [replace(a, **changes.get(a.id, {})) for a in activities]
    chain = ["go", "dig", "pour", "frame", "roof", "end"]
    project = Project(
        activities,
        [Link(*pair) for pair in itertools.pairwise(chain)],
        [Resource("Crane", 1, availability=((12, 0), (14, 1))), Resource("Crew", 3)],
        period="day",
        calendar=Calendar(datetime.date(2027, 3, 1)),
        status_date=changes.get("status_date"),
    )
    return allocate(
        Plan(project, Schedule(project, (0, 0, 5, 8, 12, 8, 15)), scenarios=16), "artigues"
    )


def under_way():
    return house(
        status_date=6,
        go={"actual_start": 0},
        dig={"actual_start": 0, "actual_finish": 5},
        pour={"actual_start": 5},
        frame={"promised_start": 6, "deadline": 11},
    )


def table_of(window):
    return window.tabs.page("plan").table


def read(sheet, title):
    number = [column.title for column in sheet.columns].index(title)
    return [sheet.text(row, number) for row in range(sheet.size)]


def names(window):
    return " ".join(read(table_of(window).sheet, "Name"))


def keys(window, *presses):
    for each in presses:
        press(window, each)


def write(window, text):
    """As fast as can be: nothing is given time to happen between the keys."""
    for character in text:
        special = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}.get(character)
        QTest.keyClick(window.focusWidget(), special or character)


def typed(plan, id, **texts):
    return ActivitySheet(plan).write({plan.project.index[id]: texts})
