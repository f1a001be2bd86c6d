"""A table's links, from the lists in its rows and from a table of their own."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from robust_core.errors import InputError
from robust_core.formats.choices import ANSWERS
from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Relation, Span, Task
from robust_core.formats.questions import Question
from robust_core.formats.size_limits import check_size
from robust_core.formats.tables.header_meanings import LINKS
from robust_core.formats.tables.link_direction import settle_directions
from robust_core.formats.tables.link_lists import Reference, header_link_type, references
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.row_labels import Labels
from robust_core.formats.tables.side_tables import LinkRow
from robust_core.formats.tables.value_cells import header_unit, is_none, is_number
from robust_core.formats.tables.vocabulary import LINK_TYPES, squeeze
from robust_core.model import LinkType


def read_links(
    cells: Cells, rows: Mapping[Task, Row], labels: Labels, listed: Sequence[LinkRow]
) -> None:
    """`listed` are the links of a separate table."""
    settle_directions(cells, rows, labels)
    reader = _Links(cells, rows, labels)
    links = [link for entry in listed for link in reader.listed(entry)]
    for name in LINKS:
        columns = cells.layout.columns(name)
        # Both lists may tell of one link, and only one of them give its type.
        told = {link[:2] for link in links if isinstance(link, Relation)} if columns else ()
        for task, row in rows.items() if columns else ():
            for link in reader.in_row(task, row, name, columns):
                if isinstance(link, str) or link[:2] not in told:
                    links.append(link)
            check_size(0, links=len(links))
    for link in links:
        if isinstance(link, str):
            cells.draft.leave_out_link("Links to missing tasks are left out", link)
        elif link.predecessor is link.successor and not cells.strict:
            cells.draft.leave_out_link("Links from a task to itself are left out", link)
        else:
            cells.draft.relations.append(link)


class _Links:
    """Gives links as relations, and those that lead nowhere as text."""

    def __init__(self, cells: Cells, rows: Mapping[Task, Row], labels: Labels) -> None:
        self.cells, self.rows, self.labels = cells, rows, labels
        self.types = [header_link_type(title) for title in cells.layout.titles]
        self.has_details = any(map(cells.has, ("link_type", "lag", "lead")))

    def listed(self, entry: LinkRow) -> Iterator[Relation | str]:
        firsts, seconds = self.labels.find(entry.predecessor), self.labels.find(entry.successor)
        if not firsts or not seconds:
            yield f"{entry.predecessor} → {entry.successor}"
            return
        lag = "" if is_none(entry.lag) else entry.lag
        reference = Reference("", None, self._type(entry.row, entry.type), lag)
        unit = header_unit(entry.lag_title) or self.cells.unit
        for second in self._meant(seconds, firsts[0], entry.row, entry.successor, -1):
            for first in self._meant(firsts, second, entry.row, entry.predecessor, 1):
                yield self._relation(entry.row, first, second, reference, unit)

    def in_row(
        self, task: Task, row: Row, name: str, columns: Sequence[int]
    ) -> Iterator[Relation | str]:
        width, step = len(self.types), 1 if name == "predecessors" else -1
        texts = [(row[column], self.types[column]) for column in columns]
        if columns[-1] == width - 1:
            texts += [(cell, None) for cell in row.cells[width:]]
        found = [
            (r, kind) for cell, kind in texts if cell for r in references(cell, self.labels.find)
        ]
        for number, (reference, kind) in enumerate(found):
            if reference.target is None:
                if self.cells.strict:
                    cause = (
                        f"its {name[:-1]} {reference.text[:60]} is not an activity of the project"
                    )
                    remedy = "Correct the id, or add the activity"
                    raise InputError(f"{row.place}, activity {task}", cause, remedy)
                if reference.text != "0":  # Textbooks write that for none.
                    yield " → ".join((reference.text[:60], task.id)[::step])
                continue
            unit = self.cells.unit
            if kind and not reference.type:
                reference = reference._replace(type=kind)
            if self.has_details:
                reference, unit = self._completed(reference, row, number)
            for other in self._meant(reference.target or [], task, row, reference.text, step):
                first, second = (other, task)[::step]
                yield self._relation(row, first, second, reference, unit)

    def _meant(self, named: list[Task], task: Task, row: Row, text: str, step: int) -> list[Task]:
        """Which of the tasks with that label is meant: `step` is 1 if it comes before `task`."""
        if len(named) == 1 or self.cells.strict:
            return named[:1]
        places, position = self.labels.places, self.cells.position

        def is_timely(other: Task) -> bool:
            first, second = (other, task)[::step]
            if first.start is None or second.start is None:
                return True
            return position(first.start) <= position(second.start)

        named = list(dict.fromkeys(named))
        for is_likely in (
            lambda other: other is not task,
            is_timely,
            lambda other: step * (places[task] - places[other]) > 0,
            lambda other: (other.parent, other.group) == (task.parent, task.group),
            lambda other: other in self.labels.mended and places[task] - places[other] == step,
        ):
            if len(named := list(filter(is_likely, named)) or named) == 1:
                heading = "Links to a repeated name or code go to the task that fits"
                self.cells.draft.report.add(heading, f"{text[:60]} in {row.place}")
                return named
        ask = "Several tasks share a name or code. Which does a link mean?"
        question = Question("answers", "repeats", ask, ANSWERS["repeats"])
        cause = f"{text[:60]!r} names {len(named)} tasks, as it is repeated"
        answer = self.cells.source.ask(question, row.place, cause)
        if answer == "nearest":
            return [min(named, key=lambda other: abs(places[task] - places[other]))]
        return named if answer == "all" else named[:1]

    def _completed(self, reference: Reference, row: Row, number: int) -> tuple[Reference, str]:
        """With the type and lag from columns of their own, which list one for all or one each."""

        def entry(name: str, separators: str) -> str:
            entries = re.split(separators, self.cells.text(row, name))
            return entries[min(number, len(entries) - 1)].strip()

        if reference.type is None:
            reference = reference._replace(type=self._type(row, entry("link_type", "[;,]")))
        for name, sign in (("lag", ""), ("lead", "-")):
            lag = entry(name, ";|, ")
            if (
                not reference.lag
                and not is_none(lag)
                and not (is_number(lag) and not lag.strip("0.,"))
            ):
                return reference._replace(lag=sign + lag), self.cells.unit_in(row, name)
        return reference, self.cells.unit

    def _relation(
        self, row: Row, first: Task, second: Task, reference: Reference, unit: str
    ) -> Relation:
        kind, values = reference.type or LinkType.FS, self.cells.values
        try:
            if reference.lag.endswith("%"):
                amount = re.sub(r"[^-+0-9.,]", "", reference.lag)
                share = values.number(amount, "lag") / 100
                return Relation(first, second, kind, Span(Fraction(0)), share)
            if reference.lag:
                return Relation(first, second, kind, values.span(reference.lag, unit, "lag"))
        except InputError as error:
            self.cells.forgive(row, "lag", error)
        return Relation(first, second, kind)

    def _type(self, row: Row, word: str) -> LinkType | None:
        kind = LINK_TYPES.get(squeeze(word).removeprefix("pr")) if word else None
        if word and kind is None:
            error = InputError("", f"there is no link type {word[:30]!r}", "Use FS, SS, FF or SF")
            self.cells.forgive(row, "link_type", error)
        return kind
