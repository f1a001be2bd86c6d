"""What a table's links call its rows: ids, names, WBS codes or row numbers."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from robust_core.formats.choices import ANSWERS
from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Task
from robust_core.formats.questions import Question
from robust_core.formats.tables.header_meanings import LINKS
from robust_core.formats.tables.header_words import UNIQUE_IDS
from robust_core.formats.tables.link_lists import references
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.row_outline import may_be_storeys, with_lost_zeros
from robust_core.formats.tables.vocabulary import fold, squeeze

_Found = TypeVar("_Found")
_Index = dict[str, list[Task]]


def _index(labels: Iterable[tuple[Task, str]]) -> _Index:
    index: _Index = {}
    for task, label in labels:
        if label:
            index.setdefault(label, []).append(task)
    return index


def _finder(index: Mapping[str, _Found]) -> Callable[[str], _Found | None]:
    """A program may write the number 7 as 7.0."""
    return lambda label: index.get(label) or index.get(label.removesuffix(".0"))


def _loosely(label: str) -> str:
    """Without case, accents and what a spreadsheet adds to a number: 07 and 7.0 are 7."""
    whole = (
        re.fullmatch(r"#?0*([0-9]{1,18})(?:\.0+)?", label) if label[:1] in "#0123456789" else None
    )
    return whole[1] if whole else " ".join(fold(label).split())


class Labels:
    """Finds the tasks that a label may mean, and gives each task an id of its own."""

    def __init__(self, cells: Cells, rows: Mapping[Task, Row], codes: Mapping[Task, str]) -> None:
        self._cells, self._rows = cells, rows
        self.places = {task: place for place, task in enumerate(rows)}
        self._columns = [c for name in LINKS for c in cells.layout.columns(name)]
        ids = {task: task.id for task in rows}
        if not cells.strict and all(re.fullmatch(r"[0-9]+\.0", id) for id in ids.values()):
            ids = {task: id.removesuffix(".0") for task, id in ids.items()}
        written = {"id": ids, "WBS code": {t: cells.text(row, "wbs") for t, row in rows.items()}}
        labels = {
            "id": ids if cells.strict else with_lost_zeros(ids),
            "name": {task: task.name for task in rows},
            "row number": {} if cells.has("id") else self._numbers("filled", codes),
            "WBS code": codes,
        }
        self.mended = {
            t for k, by in written.items() for t in rows if labels[k][t] not in ("", by[t])
        }
        """The tasks whose code had lost its last zero, as the links to them will have."""
        indexes = {
            kind: _index(
                [*by.items(), *((t, written[kind][t]) for t in self.mended if kind in written)]
            )
            for kind, by in labels.items()
        }
        texts = [row[c] for row in rows.values() for c in self._columns if row[c]][:300]
        if not cells.has("id"):
            indexes["row number"] = _index(
                pair for way in ANSWERS["rows"] for pair in self._numbers(way, codes).items()
            )
        hits = {
            kind: sum(r.target is not None for c in texts for r in references(c, _finder(index)))
            for kind, index in indexes.items()
            if index
        }
        ranked = sorted(hits, key=lambda kind: -hits[kind])
        linked_by = ranked[0] if any(hits.values()) else ""
        if linked_by == "row number":
            labels["row number"] = self._numbers(self._numbering(codes), codes)
        elif linked_by and "row number" in ranked:
            ranked.remove("row number")
        indexes["row number"] = _index(labels["row number"].items())
        if linked_by not in ("", "id"):
            cells.draft.report.say(f"Links name their tasks by {linked_by}.", routine=True)
        self._give_ids(labels, linked_by)
        self._exact = [indexes[kind] for kind in ranked]
        self._labels = [labels[kind] for kind in ranked]
        self._loose: list[_Index] | None = None

    def find(self, label: str) -> list[Task] | None:
        for index in self._exact:
            if label in index:
                return index[label]
        if not label or len(label) > 300:
            return None
        if self._loose is None:
            self._loose = [_index((t, _loosely(v)) for t, v in by.items()) for by in self._labels]
        label = _loosely(label)
        return next((index[label] for index in self._loose if label in index), None)

    def _numbers(self, way: str, codes: Mapping[Task, str]) -> dict[Task, str]:
        layout, (first, row) = self._cells.layout, next(iter(self._rows.items()))
        uid = next((row[c] for c, t in enumerate(layout.titles) if squeeze(t) in UNIQUE_IDS), "")
        # MS Project numbers the summary of the whole project 0.
        level = self._cells.text(row, "level")
        if level == "0" and may_be_storeys(self._cells) and first.duration:
            others = (t.duration.days for t in self._rows if t.duration and t is not first)
            zeros = sum(self._cells.text(r, "level") == "0" for r in self._rows.values())
            if zeros > 1 or first.duration.days <= max(others, default=0):
                level = ""  # The ground floor.
        is_zero = "0" in (level, codes[first], uid)
        if way == "filled":
            return {task: str(n) for n, task in enumerate(self._rows, not is_zero)}
        above = layout.grid.rows[layout.header.end - 1].number if layout.has_header else 0
        offset = 0 if way == "sheet" else above + is_zero
        return {task: str(row.number - offset) for task, row in self._rows.items()}

    def _numbering(self, codes: Mapping[Task, str]) -> str:
        """Blank rows have a number in MS Project, and the header has one in a spreadsheet."""
        trials = {way: self._trial(self._numbers(way, codes)) for way in ANSWERS["rows"]}
        least = min(faults for faults, _ in trials.values())
        # The spreadsheet's numbers are rare in links, and a single slip is no evidence for them.
        if trials["sheet"][0] > 0 or min(trials["filled"][0], trials["all"][0]) < 2:
            least = min(trials["filled"][0], trials["all"][0])
            fitting = [way for way in ("filled", "all") if trials[way][0] == least]
        else:
            fitting = ["sheet"]
        if trials["filled"][1] == trials["all"][1] and fitting != ["sheet"]:
            return self._cells.source.choices.answers.get("rows", "filled")
        found = fitting[0] if len(fitting) == 1 else None
        text = "How do the links count the rows?"
        question = Question("answers", "rows", text, ANSWERS["rows"], found)
        cause = "links go by row number, and nothing tells whether the blank rows count"
        way = self._cells.source.ask(question, self._cells.layout.header_place, cause)
        if question.given(self._cells.source.choices) is None:
            sentence = f"Links count the rows {ANSWERS['rows'][way]}; --answer changes that."
            self._cells.draft.report.say(sentence)
        return way

    def _trial(self, numbers: Mapping[Task, str]) -> tuple[int, list[Task | None]]:
        """How many links lead nowhere, to their own row or backwards, and where all lead."""
        tasks, faults, targets = {number: task for task, number in numbers.items()}, 0, []
        fields, position = self._cells.layout.fields, self._cells.position
        for task, row in self._rows.items():
            for column in filter(row.__getitem__, self._columns):
                for reference in references(row[column], _finder(tasks)):
                    targets.append(other := reference.target)
                    if other is None or other is task or self._rows[other].filled < 2:
                        faults += 2 if other is task else 1
                        continue
                    first, second = (other, task)[:: 1 if fields[column] == LINKS[0] else -1]
                    is_plain = reference.type is None and not reference.lag
                    if is_plain and first.finish is not None and second.start is not None:
                        faults += position(first.finish) > position(second.start)
                    else:
                        faults += self.places[first] > self.places[second]
        return faults, targets

    def _give_ids(self, labels: Mapping[str, Mapping[Task, str]], linked_by: str) -> None:
        kind = "id" if self._cells.has("id") else "row number"
        if kind not in ("id", linked_by):
            names = labels["name"].values()
            are_codes = all(0 < len(name) < 9 and " " not in name for name in names)
            if all(labels["WBS code"].values()):
                kind = "WBS code"
            elif are_codes and len(set(names)) == len(names):
                kind = "name"
        for task, id in labels[kind].items():
            task.id = id


def part_repeated_ids(cells: Cells, tasks: Sequence[Task]) -> None:
    taken, counts = {task.id for task in tasks}, Counter[str]()
    repeats = len(tasks) - len(taken)
    # If many repeat and no name tells them apart, this is no list of tasks, and is refused.
    if not repeats or cells.strict or (repeats > max(1, len(tasks) / 5) and not cells.has("name")):
        return
    for task in tasks:
        id = task.id
        counts[id] += 1
        while counts[id] > 1 and task.id in taken:
            task.id = f"{id} ({counts[id]})"
            counts[id] += task.id in taken
        if task.id != id:
            taken.add(task.id)
            cells.draft.report.add("Ids that are repeated get a number", task.id, serious=True)
