"""Reading back what was printed or exported, and a small plan to print."""

import csv
import datetime
import re
from collections import defaultdict
from xml.etree import ElementTree

import openpyxl

from robust_core import Activity, Allocation, Calendar, Link, Plan, Project, Resource, Schedule


def site_plan():
    """In hours, on Monday 8 March 2027. The crane is away on the 10th and 11th; the plan is late.

    Dig is done. Pour has a day to go, and hands its 1.5 fitters to Lift, which waits for the crane.
    """
    activities = [
        Activity(
            "A",
            16,
            name="Dig",
            group="Site / Ground",
            promised_start=0,
            actual_start=0,
            actual_finish=24,
        ),
        Activity(
            "B",
            24,
            name="Pour",
            group="Site / Ground",
            demands={"Fitters": 3, "Crane": 1},
            promised_start=16,
            actual_start=24,
            remaining=8,
        ),
        Activity(
            "C",
            20,
            name="Lift",
            group="Site",
            demands={"Fitters": 3, "Crane": 1},
            promised_start=40,
        ),
        Activity("D", 8, name="Paint", demands={"Fitters": 1}, earliest_start=160),
        Activity("M", 0, name="Open", marks="finish"),
    ]
    project = Project(
        activities,
        [Link("A", "B"), Link("B", "C", lag=4), Link("C", "M"), Link("D", "M")],
        [Resource("Fitters", 4, scale=2), Resource("Crane", 1, availability=((56, 0), (72, 1)))],
        name="Depot",
        period="hour",
        calendar=Calendar(datetime.date(2027, 3, 1), periods_per_day=8),
        status_date=40,
    )
    away = "Crane;away 1"
    crane = [(None, "B"), ("B", away), (away, "C"), ("C", None)]
    fitters = [(None, "B", 3), ("B", "C", 3), ("C", None, 3), (None, "D", 1), ("D", None, 1)]
    flows = [(*ends, "Crane", 1) for ends in crane] + [(a, b, "Fitters", n) for a, b, n in fitters]
    schedule = Schedule(project, [0, 24, 72, 160, 168], 112)
    return Plan(project, schedule, Allocation(schedule, flows))


def csv_records(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def sheet_records(path, title):
    header, *rows = openpyxl.load_workbook(path)[title].values
    dated = ([c.date() if isinstance(c, datetime.datetime) else c for c in row] for row in rows)
    return [dict(zip(header, row, strict=True)) for row in dated]


def report_of(path):
    """The HTML report's content, which is well-formed enough to read as XML."""
    return ElementTree.fromstring(re.search(r"<main>.*</main>", path.read_text("utf-8"), re.S)[0])


def table_records(table):
    header, *rows = (["".join(cell.itertext()) for cell in row] for row in table.iter("tr"))
    return [dict(zip(header, row, strict=True)) for row in rows]


def printed_lines(booklet, page):
    """The texts that the page paints, line by line from the top, each from the left."""
    from PySide6.QtCore import QBuffer, QPointF, QRectF
    from PySide6.QtGui import QPainter
    from PySide6.QtSvg import QSvgGenerator

    output, drawing = QBuffer(), QSvgGenerator()
    drawing.setOutputDevice(output)
    with QPainter(drawing) as painter:
        booklet.paint(painter, page, QRectF(QPointF(), booklet.paper.size))
    lines = defaultdict(list)
    for text in ElementTree.fromstring(output.data().data()).iterfind(".//{*}text"):
        lines[round(float(text.get("y")))].append((float(text.get("x")), text.text))
    return [[text for _, text in sorted(line)] for _, line in sorted(lines.items())]
