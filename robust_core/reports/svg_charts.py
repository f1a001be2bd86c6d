"""The report's charts, as SVG. The template's style sheet colours them."""

import datetime
import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar
from xml.etree.ElementTree import Element

import numpy as np

from robust_core.allocation.units import Band
from robust_core.formats.markup import add
from robust_core.model import Activity, Project, Schedule
from robust_core.model.violations import load_profile
from robust_core.reports.sheets import Times, members, units_name

_WIDTH, _GUTTER, _MARGIN = 960, 250, 24
_HEAD, _ROW = 26, 19
_ROWS_A_PAGE = 50
_Item = TypeVar("_Item")


def date_text(date: datetime.date) -> str:
    return f"{date.day} {date:%b %Y}"


def finish_text(project: Project, period: float) -> str:
    date = Times(project).finish(period)
    return date_text(date) if date else f"{project.period} {round(period, 1):,.10g}"


def _round_step(span: float, most: int) -> int:
    """1, 2 or 5 times a power of ten, so that the span has at most that many."""
    power = 10 ** max(0, math.floor(math.log10(max(span, 1) / most)))
    return next(step * power for step in (1, 2, 5, 10) if span <= most * step * power)


class Axis:
    """Periods from `first` to `last` across a chart, right of its `gutter`."""

    def __init__(self, project: Project, first: float, last: float, gutter: int = _GUTTER) -> None:
        self.first, self.last, self.gutter = first, max(last, first + 1), gutter
        self._ticks = [(p, text) for p, text in self._marks(project) if first <= p <= self.last]

    def x(self, period: float) -> float:
        share = (period - self.first) / (self.last - self.first)
        return round(self.gutter + share * (_WIDTH - _MARGIN - self.gutter), 1)

    def _marks(self, project: Project) -> Iterator[tuple[int, str]]:
        if (calendar := project.calendar) is None:
            step = _round_step(self.last - self.first, 12)
            for period in range(int(self.first) // step * step, int(self.last) + 1, step):
                yield period, f"{period:,}"
            return
        begin, end = calendar.date_of(self.first), calendar.date_of(self.last)
        days = (end - begin).days + 1
        if days > 140:
            step = next(
                (n for n in (1, 2, 3, 6) if days < 300 * n), 12 * _round_step(days / 365, 9)
            )
            for month in range(begin.year * 12, end.year * 12 + end.month, step):
                date = datetime.date(month // 12, month % 12 + 1, 1)
                yield calendar.period_of(date), f"{date:%b %Y}"
            return
        step = 1 if days < 15 else 7 if days < 85 else 14
        for offset in range(-begin.weekday(), days, step):
            date = begin + datetime.timedelta(offset)
            if step > 1 or calendar.date_of(calendar.period_of(date)) == date:
                yield calendar.period_of(date), f"{date.day} {date:%b}"

    def canvas(self, parent: Element, height: float, title: str) -> Element:
        """A chart with this axis along its top."""
        svg = add(parent, "svg", viewBox=f"0 0 {_WIDTH} {height}", role="img", aria_label=title)
        for period, text in self._ticks:
            x = self.x(period)
            add(svg, "line", x1=x, x2=x, y1=_HEAD - 6, y2=height - 4, class_="grid")
            add(svg, "text", text, x=x, y=_HEAD - 11, class_="tick")
        return svg

    def mark(self, svg: Element, period: float, height: float) -> None:
        x = self.x(period)
        add(svg, "line", x1=x, x2=x, y1=_HEAD - 6, y2=height - 4, class_="due")


def _fitted(text: str, room: int) -> str:
    """Cut to about `room` Latin letters' width."""
    text = " ".join(text.split())
    for place, letter in enumerate(text):
        room -= 2 if unicodedata.east_asian_width(letter) in "WF" else 1
        if room < 0:
            return f"{text[: place - 1].rstrip()}…"
    return text


def _rows(
    parent: Element, axis: Axis, title: str, items: Iterable[tuple[str, _Item]], due: int
) -> Iterator[tuple[Element, int, _Item]]:
    """A chart and a height for each item, under its heading, in parts that fit a page."""
    rows: list[_Item | str] = []
    current = ""
    for heading, item in items:
        if heading != current:
            rows.append(current := heading)
        rows.append(item)
    size = math.ceil(len(rows) / math.ceil(len(rows) / _ROWS_A_PAGE)) if rows else 1
    for begin in range(0, len(rows), size):
        page = rows[begin : begin + size]
        height = _HEAD + _ROW * len(page) + 4
        svg = axis.canvas(parent, height, title)
        for number, row in enumerate(page):
            y = _HEAD + _ROW * number + _ROW // 2
            if isinstance(row, str):
                add(svg, "rect", x=0, y=y - 8, width=_WIDTH, height=17, class_="band")
                add(svg, "text", _fitted(row, 120), x=4, y=y + 4, class_="group")
            else:
                yield svg, y, row
        axis.mark(svg, due, height)


def gantt(parent: Element, schedule: Schedule, axis: Axis, late: Sequence[float]) -> None:
    """A bar for each activity, with a whisker to its `late` finish."""
    project = schedule.project
    items = ((activity.group, activity) for activity in project.activities)
    for svg, y, activity in _rows(parent, axis, "Gantt chart", items, schedule.due):
        _bar(svg, schedule, activity, axis, y, late[project.index[activity.id]])


def lanes(parent: Element, schedule: Schedule, axis: Axis, bands: Sequence[Band]) -> None:
    """A lane for the units of each band, with their activities."""
    project = schedule.project
    items = ((band.resource, band) for band in bands)
    for svg, y, band in _rows(parent, axis, "Work by unit", items, schedule.due):
        resource = project.resources[project.resource_index[band.resource]]
        add(svg, "text", _fitted(units_name(resource, band.units), 38), x=12, y=y + 4)
        for id in band.activities:
            left, right = axis.x(schedule.start(id)), axis.x(schedule.finish(id))
            width = round(right - left, 1)
            bar = add(svg, "rect", x=left, y=y - 8, width=width, height=16, class_="stint")
            add(bar, "title", project.activity(id).label)
            if 5.5 * len(id) + 2 <= width:
                add(svg, "text", id, x=round(left + width / 2, 1), y=y + 3, class_="code")


def _bar(
    svg: Element, schedule: Schedule, activity: Activity, axis: Axis, y: int, late: float
) -> None:
    row = add(svg, "g")
    finish = schedule.finish(activity.id)
    add(row, "title", f"{activity.label}: until {finish_text(schedule.project, finish)}")
    add(row, "text", _fitted(activity.label, 38), x=12, y=y + 4)
    left, right, end = axis.x(schedule.start(activity.id)), axis.x(finish), axis.x(late)
    if end > right + 1:
        add(row, "path", d=f"M{right} {y}H{end}m0 -3v6", class_="whisker")
    if activity.is_milestone:
        add(row, "path", d=f"M{left} {y - 6}l6 6l-6 6l-6 -6z", class_="milestone")
    else:
        width = round(max(1.5, right - left), 1)
        add(row, "rect", x=left, y=y - 6, width=width, height=12, rx=2, class_="bar")


def loads(parent: Element, schedule: Schedule, axis: Axis) -> None:
    """Each resource's load under its capacity."""
    project, band, per_page = schedule.project, 62, 15
    times, load = load_profile(project, schedule.start_array)
    for place, resource in enumerate(project.resources):
        if place % per_page == 0:
            height = _HEAD + band * min(per_page, len(project.resources) - place) + 4
            svg = axis.canvas(parent, height, "Resource load")
        floor = _HEAD + band * (place % per_page + 1) - 6
        scale = (band - 18) / max(1, resource.capacity, load[:, place].max(initial=0))
        changes = np.flatnonzero(np.diff(load[:, place], prepend=0))
        steps = "".join(
            f"H{axis.x(times[c])}V{floor - load[c, place] * scale:.1f}" for c in changes
        )
        add(svg, "path", d=f"M{axis.x(0)} {floor}{steps}H{axis.x(axis.last)}", class_="load")
        top = round(floor - resource.capacity * scale, 1)
        add(svg, "line", x1=axis.x(0), x2=axis.x(axis.last), y1=top, y2=top, class_="limit")
        work = float(np.diff(times) @ load[:-1, place])
        use = work / max(1, resource.capacity * schedule.makespan)
        add(svg, "text", _fitted(resource.id, 36), x=4, y=floor - 24, class_="group")
        facts = f"{members(resource, resource.capacity):g} available, {use:.0%} used"
        add(svg, "text", facts, x=4, y=floor - 8, class_="muted")


def finish_curve(parent: Element, schedule: Schedule, finishes: np.ndarray) -> None:
    """The chance of having finished by each date."""
    shares = np.linspace(0, 1, 201)
    times = np.quantile(finishes, shares)
    first, last = min(times[0], schedule.due), max(times[-1], schedule.due)
    room = max(1.0, (last - first) / 12)
    axis, height = Axis(schedule.project, max(0, first - room), last + room, gutter=48), 236
    svg = axis.canvas(parent, height, "Chance of having finished, by date")

    def y(share: float) -> float:
        return round(height - 6 - share * (height - _HEAD - 12), 1)

    left, right = axis.x(axis.first), axis.x(axis.last)
    for share in (0, 0.25, 0.5, 0.75, 1):
        add(svg, "line", x1=left, x2=right, y1=y(share), y2=y(share), class_="grid")
        add(svg, "text", f"{share:.0%}", x=left - 8, y=y(share) + 4, class_="muted end")
    points = "".join(
        f"L{axis.x(time)} {y(share)}" for time, share in zip(times, shares, strict=True)
    )
    add(svg, "path", d=f"M{left} {y(0)}{points}H{right}V{y(0)}", class_="area")
    add(svg, "path", d=f"M{left} {y(0)}{points}H{right}", class_="curve")
    axis.mark(svg, schedule.due, height)
    add(svg, "text", "Due", x=axis.x(schedule.due) - 6, y=y(0.9), class_="due-label end")
    for share in (0.5, 0.8):
        time = float(np.quantile(finishes, share))
        add(svg, "circle", cx=axis.x(time), cy=y(share), r=4, class_="milestone")
        text = f"{share:.0%} by {finish_text(schedule.project, time)}"
        fits = axis.x(time) < _WIDTH - 200
        x = axis.x(time) + (10 if fits else -10)
        add(svg, "text", text, x=x, y=y(share) + (14 if fits else -4), class_="" if fits else "end")
