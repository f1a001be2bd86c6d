"""What ties a table's rows together: their ids and their links."""

import re
from collections.abc import Callable, Iterable, Sequence

from robust_core.errors import InputError
from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Relation, Task
from robust_core.formats.size_limits import check_size
from robust_core.formats.tables import vocabulary as known
from robust_core.formats.tables.link_lists import Reference, references
from robust_core.formats.tables.row_outline import read_outline
from robust_core.formats.tables.row_tasks import Tasks, at
from robust_core.formats.tables.side_tables import LinkRow
from robust_core.formats.tables.value_cells import header_unit, is_none, is_number
from robust_core.formats.tables.vocabulary import fold, squeeze
from robust_core.model import LinkType

_Index = dict[str, list[Task]]
_Find = Callable[[str], list[Task] | None]
_LINKS = ("predecessors", "successors")


def _index(labels: Iterable[tuple[str, Task]]) -> _Index:
    index: _Index = {}
    for label, task in labels:
        if label:
            index.setdefault(label, []).append(task)
    return index


def _loosely(label: str) -> str:
    """Without case, accents and what a spreadsheet adds to a number: 07 and 7.0 are 7."""
    whole = re.fullmatch(r"0*([0-9]{1,18})(?:\.0+)?", label) if label[:1].isdigit() else None
    return whole[1] if whole else " ".join(fold(label).split())


class Structure:
    """In a `strict` table a link to nothing is an error, and no row is taken for a heading."""

    def __init__(self, tasks: Tasks) -> None:
        self.tasks, self.strict = tasks, tasks.strict
        self.layout, self.draft, self.rows = tasks.layout, tasks.draft, tasks.rows
        self.codes = read_outline(tasks)
        self.link_columns = [(c, name) for name in _LINKS for c in self.layout.columns(name)]

    def build(self, listed: Sequence[LinkRow]) -> None:
        """`listed` are the links of a separate table."""
        self._link(self._schemes(), listed)
        self._sort_out_rows()

    def _schemes(self) -> list[_Index]:
        """The labels that links may use, the likeliest first. Also gives each task its id."""
        tasks = list(self.rows)
        first = self.rows[tasks[0]]
        # MS Project numbers the summary of the whole project 0.
        is_zero = "0" in (self.tasks.cell(first, "level"), self.codes[tasks[0]], self._uid(first))
        labels = {
            "id": {task: task.id for task in tasks},
            "name": {task: task.name for task in tasks},
            "row number": {task: str(n) for n, task in enumerate(tasks, 0 if is_zero else 1)},
            "WBS code": self.codes,
        }
        if self.layout.column("id") is not None:
            del labels["row number"]
        indexes = {kind: _index((v, t) for t, v in by.items()) for kind, by in labels.items()}
        cells = [row[c] for row in self.rows.values() for c, _ in self.link_columns if row[c]]
        hits = {
            kind: sum(r.target is not None for c in cells[:300] for r in references(c, index.get))
            for kind, index in indexes.items()
            if index
        }
        ranked = sorted(hits, key=lambda kind: -hits[kind])
        if "row number" in ranked[1:] and any(hits.values()):
            ranked.remove("row number")
        if ranked and ranked[0] != "id" and any(hits.values()):
            self.draft.report.say(f"Links name their tasks by {ranked[0]}.")
        if "row number" in labels:
            self._give_ids(labels, ranked[0] if any(hits.values()) else "")
        loose = [_index((_loosely(v), t) for t, v in labels[kind].items()) for kind in ranked]
        return [*(indexes[kind] for kind in ranked), *loose]

    def _uid(self, row: Row) -> str:
        titles = enumerate(self.layout.titles)
        return next((row[c] for c, title in titles if squeeze(title) in known.UNIQUE_IDS), "")

    def _give_ids(self, labels: dict[str, dict[Task, str]], linked_by: str) -> None:
        names = labels["name"].values()
        are_codes = all(0 < len(name) < 9 and " " not in name for name in names)
        kind = "row number"
        if linked_by != kind and all(self.codes.values()):
            kind = "WBS code"
        elif linked_by != kind and are_codes and (len(set(names)) == len(names) or linked_by):
            kind = "name"
        for task, id in labels[kind].items():
            task.id = id

    def _link(self, schemes: Sequence[_Index], listed: Sequence[LinkRow]) -> None:
        exact, loose = schemes[: len(schemes) // 2], schemes[len(schemes) // 2 :]

        def find(label: str) -> list[Task] | None:
            found = next((index[label] for index in exact if label in index), None)
            if found or not label or len(label) > 300:
                return found
            label = _loosely(label)
            return next((index[label] for index in loose if label in index), None)

        links: dict[Relation | str, None] = {}
        for entry in listed:
            with at(entry.row):
                links[self._listed_link(entry, find)] = None
        for name in _LINKS:
            # Both lists may tell of one link, and only one of them give its type.
            told = {key[:2] for key in links if isinstance(key, Relation)}
            for task, row in self.rows.items():
                with at(row):
                    for link in self._row_links(task, row, name, find):
                        if isinstance(link, str) or link[:2] not in told:
                            links[link] = None
                check_size(0, links=len(links))
        for link in links:
            if isinstance(link, str):
                self.draft.leave_out_link("Links to missing tasks are left out", link)
            else:
                self.draft.relations.append(link)

    def _listed_link(self, entry: LinkRow, find: _Find) -> Relation | str:
        first, second = find(entry.predecessor), find(entry.successor)
        if not first or not second:
            return f"{entry.predecessor} → {entry.successor}"
        lag = "" if is_none(entry.lag) else entry.lag
        if is_number(lag):
            lag += header_unit(entry.lag_title) or ""
        return self._relation(first[0], second[0], Reference("", None, _type(entry.type), lag))

    def _row_links(self, task: Task, row: Row, name: str, find: _Find) -> list[Relation | str]:
        """Its links in one direction; as text those that lead nowhere."""
        cells = [row[column] for column, held in self.link_columns if held == name]
        if self.link_columns and self.link_columns[-1] == (len(self.layout.titles) - 1, name):
            cells += row.cells[len(self.layout.titles) :]
        found = [r for cell in cells if cell for r in references(cell, find)]
        links: list[Relation | str] = []
        for number, reference in enumerate(found):
            step = 1 if name == "predecessors" else -1
            if reference.target is None:
                if self.strict:
                    cause = (
                        f"its {name[:-1]} {reference.text[:60]} is not an activity of the project"
                    )
                    raise InputError(
                        f"activity {task}", cause, "Correct the id, or add the activity"
                    )
                links.append(" → ".join((reference.text[:60], task.id)[::step]))
                continue
            if len(reference.target) > 1 and len({t.id for t in reference.target}) > 1:
                cause = f"{reference.text[:60]!r} names {len(reference.target)} tasks"
                raise InputError("", cause, "Give them different names, or link by id")
            first, second = (reference.target[0], task)[::step]
            links.append(self._relation(first, second, self._completed(reference, row, number)))
        return links

    def _completed(self, reference: Reference, row: Row, number: int) -> Reference:
        """With the type and lag from columns of their own, which list one for all or one each."""

        def entry(name: str, separators: str) -> str:
            entries = re.split(separators, self.tasks.cell(row, name))
            return entries[min(number, len(entries) - 1)].strip()

        if reference.type is None:
            reference = reference._replace(type=_type(entry("link_type", "[;,]")))
        if not reference.lag and not is_none(lag := entry("lag", ";|, ")):
            reference = reference._replace(lag=lag)
        return reference

    def _relation(self, first: Task, second: Task, reference: Reference) -> Relation:
        relation, values = Relation(first, second, reference.type or LinkType.FS), self.tasks.values
        if reference.lag.endswith("%"):
            amount = re.sub(r"[^-+0-9.,]", "", reference.lag)
            return relation._replace(share=values.number(amount, "lag") / 100)
        if reference.lag:
            return relation._replace(lag=values.span(reference.lag, self.draft.unit, "lag"))
        return relation

    def _sort_out_rows(self) -> None:
        draft, heading = self.draft, ""
        tied = {task.parent for task in self.rows}
        tied |= {end for relation in draft.relations for end in relation[:2]}
        for task, row in self.rows.items():
            label = task.name or task.id
            is_listed = task in tied or bool(self.tasks.cell(row, "id") and task.name)
            is_bare = task.duration is None and task.start is None and task.finish is None
            if not is_listed and squeeze(next(filter(None, row.cells))) in known.TOTALS:
                draft.report.add("Rows of totals are left out", row.place)
            elif not is_listed and is_bare and (row.filled == 1 or not self._wants_more(task)):
                heading = label
                draft.report.add("Rows with no duration are read as headings", label or row.place)
            else:
                task.id = task.id or ("" if self.strict else task.name or row.place)
                task.group = task.group or heading
                draft.tasks.append(task)

    def _wants_more(self, task: Task) -> bool:
        """Whether a row without a duration is more likely an unfinished task than a heading."""
        return self.strict or bool(task.demands)


def _type(word: str) -> LinkType | None:
    if word and not (kind := known.LINK_TYPES.get(squeeze(word).removeprefix("pr"))):
        raise InputError("", f"there is no link type {word[:30]!r}", "Use FS, SS, FF or SF")
    return kind if word else None
