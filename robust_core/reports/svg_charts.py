"""The report's charts of resources, as SVG. The template's style sheet colours them."""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

from robust_core.allocation.units import Band
from robust_core.formats.markup import add
from robust_core.model import Resource, Schedule
from robust_core.reports.crew_sheets import units_name
from robust_core.reports.look_ahead import absence_text
from robust_core.reports.time_scale import TimeScale
from robust_core.wording.amounts import people_text

WIDTH = 960
_GUTTER, _HEAD, _ROW, _BAND = 250, 36, 19, 62
_ROWS_A_PAGE, _BANDS_A_PAGE = 28, 8


def scale_from_now(schedule: Schedule) -> TimeScale:
    """Resources are planned only for the work that is left."""
    project, now = schedule.project, schedule.project.status_date or 0
    return TimeScale(project, now, now + 1.01 * (schedule.horizon - now), (WIDTH - _GUTTER) / 7)


def _at(share: float) -> float:
    return round(_GUTTER + share * (WIDTH - _GUTTER), 1)


def _canvas(parent: Element, scale: TimeScale, height: float, title: str) -> Element:
    svg = add(parent, "svg", viewBox=f"0 0 {WIDTH} {height}", role="img", aria_label=title)
    for top, bottom, cells in ((2, 17, scale.upper), (17, height - 4, scale.lower)):
        for cell in cells:
            x = _at(cell.left)
            add(svg, "line", x1=x, x2=x, y1=top, y2=bottom, class_="grid")
            add(svg, "text", cell.text, x=x + 3, y=top + 12, class_="muted")
    return svg


def _fitted(text: str, room: int) -> str:
    """Cut to about `room` Latin letters' width."""
    text = " ".join(text.split())
    for place, letter in enumerate(text):
        room -= 2 if unicodedata.east_asian_width(letter) in "WF" else 1
        if room < 0:
            return f"{text[: place - 1].rstrip()}…"
    return text


def lanes(parent: Element, schedule: Schedule, scale: TimeScale, bands: Sequence[Band]) -> None:
    """A lane for the units of each band, with their activities, in charts that fit a page."""
    rows: list[Band | str] = []
    for number, band in enumerate(bands):
        if not number or band.resource != bands[number - 1].resource:
            rows.append(band.resource)
        rows.append(band)
    size = math.ceil(len(rows) / math.ceil(len(rows) / _ROWS_A_PAGE))
    for begin in range(0, len(rows), size):
        page = rows[begin : begin + size]
        svg = _canvas(parent, scale, _HEAD + _ROW * len(page) + 4, "Work by unit")
        for number, row in enumerate(page):
            y = _HEAD + _ROW * number + _ROW // 2
            if isinstance(row, str):
                add(svg, "rect", x=0, y=y - 8, width=WIDTH, height=17, class_="band")
                add(svg, "text", _fitted(row, 120), x=4, y=y + 4, class_="group")
            else:
                _lane(svg, schedule, scale, row, y)


def _lane(svg: Element, schedule: Schedule, scale: TimeScale, band: Band, y: int) -> None:
    project = schedule.project
    name = units_name(project.resource(band.resource), band.units)
    add(svg, "text", _fitted(name, 36), x=12, y=y + 4)
    for id in band.activities:
        node, finish = project.node(id), schedule.finish(id)
        left, right = _at(scale.share(finish - node.duration)), _at(scale.share(finish))
        width, is_work = round(right - left, 1), id in project.index
        kind, code = ("stint", id) if is_work else ("away", "away")
        bar = add(svg, "rect", x=left, y=y - 8, width=width, height=16, class_=kind)
        add(bar, "title", f"{id} {node.name}" if is_work else absence_text(schedule, id))
        if 5.5 * len(code) + 2 <= width:
            add(svg, "text", code, x=round(left + width / 2, 1), y=y + 3, class_="code")


def loads(parent: Element, schedule: Schedule, scale: TimeScale) -> None:
    """Each resource's load under its capacity."""
    project = schedule.project
    changes: defaultdict[str, Counter[int]] = defaultdict(Counter)
    # Not `load_profile`, which counts absences as load and leaves unlimited resources out.
    for activity, node in zip(project.activities, project.nodes, strict=False):
        finish = schedule.finish(activity.id)
        for id, units in activity.demands.items():
            changes[id][finish - node.duration] += units
            changes[id][finish] -= units
    for place, resource in enumerate(project.resources):
        if place % _BANDS_A_PAGE == 0:
            count = min(_BANDS_A_PAGE, len(project.resources) - place)
            svg = _canvas(parent, scale, _HEAD + _BAND * count + 4, "Resource load")
        floor = _HEAD + _BAND * (place % _BANDS_A_PAGE + 1) - 6
        _load(svg, schedule, scale, resource, changes[resource.id], floor)


def _load(
    svg: Element,
    schedule: Schedule,
    scale: TimeScale,
    resource: Resource,
    changes: Mapping[int, int],
    floor: int,
) -> None:
    now, end = schedule.project.status_date or 0, schedule.makespan
    load = [(now, 0)]
    for time in sorted(time for time, change in changes.items() if change):
        load.append((time, load[-1][1] + changes[time]))
    peak = max(units for _, units in load)
    height = (_BAND - 18) / max(1, peak, 0 if resource.unlimited else resource.capacity)

    def path(steps: Iterable[tuple[int, int]], first: int) -> str:
        moves = "".join(f"H{_at(scale.share(t))}V{floor - n * height:.1f}" for t, n in steps)
        return f"M{_at(0)} {floor - first * height:.1f}{moves}H{_at(1)}"

    def area(steps: Sequence[tuple[int, int]]) -> int:
        return sum(
            n * (min(b, end) - min(a, end)) for (a, n), (b, _) in pairwise([*steps, (end, 0)])
        )

    add(svg, "path", d=path(load[1:], 0), class_="load")
    add(svg, "text", _fitted(resource.id, 32), x=4, y=floor - 24, class_="group")
    if resource.unlimited:
        facts = f"not limited, {people_text(resource, peak)} at the peak"
    else:
        dated = [step for step in resource.availability if now < step[0] < scale.last]
        there = [(now, resource.units_at(now)), *dated]
        add(svg, "path", d=path(dated, there[0][1]), class_="limit")
        counts = sorted(units for _, units in there)
        amount = " to ".join(people_text(resource, n) for n in sorted({counts[0], counts[-1]}))
        facts = f"{amount} available, {area(load) / max(1, area(there)):.0%} used"
    add(svg, "text", facts, x=4, y=floor - 8, class_="muted")
