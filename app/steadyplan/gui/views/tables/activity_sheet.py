"""The table of activities, with or without summaries between them."""

from collections.abc import Callable, Mapping, Sequence

from robust_core import InputError, Link, Plan, Project
from robust_core.editing.edits import move_to
from robust_core.editing.outlining import renamed
from robust_core.editing.revision import Draft
from robust_core.model.outline import Summary, path_of
from robust_core.tracking.typed_progress import progress_of
from robust_core.wording.parsing import parse_time
from steadyplan.gui.state.activity_filter import Row
from steadyplan.gui.views.tables.activity_columns import ActivityColumn, columns_of
from steadyplan.gui.views.tables.first_date import with_calendar_for
from steadyplan.gui.views.tables.list_cells import typed_links
from steadyplan.gui.views.tables.typed_activity import (
    TooCoarse,
    ending_on,
    periods,
    typed_start,
    typed_values,
)
from steadyplan.gui.widgets.editable_sheet import Cells, Sheet

_PROGRESS = {"actual_start", "actual_finish", "remaining"}


class ActivitySheet(Sheet):
    invitation = "Add an activity…"
    columns: Sequence[ActivityColumn]
    all_columns: Sequence[ActivityColumn]

    def __init__(
        self,
        plan: Plan,
        rows: Sequence[Row] | None = None,
        is_shown: Callable[[str], bool] = lambda key: True,
        is_outlined: bool = False,
        *,
        record: Callable[[Plan, Project], Plan] | None = None,
    ) -> None:
        """By default it has every activity, in the plan's order, and every column.

        `record` gives the plan for typed progress. Without it, that only ever pushes work.
        """
        super().__init__(plan)
        self._record = record
        self.rows = range(len(plan.project.activities)) if rows is None else rows
        self.size, self._is_outlined = len(self.rows), is_outlined
        self._texts: dict[tuple[int, int], str] = {}
        source = columns_of(plan)
        self.picture, self.all_columns = source.picture, source.all
        self.columns = [column for column in source.all if is_shown(column.key)]

    def text(self, row: int, column: int) -> str:
        if (text := self._texts.get((row, column))) is None:
            text = self._texts[row, column] = self._text(row, self.columns[column])
        return text

    def is_heading(self, row: int) -> bool:
        return row < self.size and isinstance(self.rows[row], Summary)

    def level(self, row: int) -> int:
        if isinstance(entry := self.rows[row], Summary):
            return entry.level
        return len(path_of(self.project.activities[entry].group)) * self._is_outlined

    def is_editable(self, row: int, column: int) -> bool:
        if self.is_heading(row):
            return self.columns[column].key == "name"
        return self.columns[column].editable

    def is_alarming(self, row: int, column: int) -> bool:
        alarm, entry = self.columns[column].alarm, self.rows[row]
        return alarm is not None and isinstance(entry, int) and alarm(entry)

    def write(self, cells: Cells) -> Plan:
        """Cells that read as before are left alone: a date does not say which hour is meant."""
        columns = {column.key: column for column in self.all_columns}
        changed = {
            row: {key: text for key, text in texts.items() if text != self._text(row, columns[key])}
            for row, texts in sorted(cells.items())
        }
        if len(changed) == 1:
            ((row, texts),) = changed.items()
            if row < self.size and isinstance(entry := self.rows[row], Summary) and "name" in texts:
                return renamed(self.plan, entry, texts["name"])
        changed = {row: texts for row, texts in changed.items() if not self.is_heading(row)}
        dated = [
            (self.rows[row] if row < self.size else None, key, text)
            for row, texts in changed.items()
            for key, text in texts.items()
            if columns[key].is_date
        ]
        plan = with_calendar_for(self.plan, dated)
        while True:
            try:
                return self._written(plan, changed, is_single=len(cells) == 1)
            except TooCoarse as coarse:
                plan = coarse.finer

    def _text(self, row: int, column: ActivityColumn) -> str:
        if row >= self.size:
            return ""
        if isinstance(entry := self.rows[row], Summary):
            return column.total(entry) if column.total else ""
        return column.read(entry)

    def _written(self, plan: Plan, cells: Cells, is_single: bool) -> Plan:
        draft, links = Draft(plan), dict[int, str]()
        for row, texts in cells.items():
            place = self.rows[row] if row < self.size else self._add_to(draft)
            assert isinstance(place, int)
            activity = draft.activities[place]
            if activity.is_milestone and texts.keys() == {"finish"}:
                texts = {"start": texts["finish"]}
            if is_single and row < self.size and plan.schedule and texts.keys() == {"start"}:
                return move_to(
                    plan, activity.id, typed_start(plan.project, activity, texts["start"])
                )
            try:
                _change(plan, draft, place, texts)
            except InputError as error:
                named = error if error.place else error.at(f"activity {activity.id}")
                raise named if is_single else named.at(f"row {row + 1}") from None
            if "predecessors" in texts:
                links[place] = texts["predecessors"]
        ids = {activity.id for activity in draft.activities}
        commas = bool(links) and not any("," in id for id in ids)
        draft.set_predecessors(
            {
                id: [
                    Link(other, id, kind, periods(plan, lag, "lag"))
                    for other, kind, lag in typed_links(text, ids, commas)
                ]
                for place, text in links.items()
                for id in [draft.activities[place].id]
            }
        )
        pairs = list(zip(plan.project.activities, draft.activities, strict=False))
        has_news = any(a is not b and progress_of(a) != progress_of(b) for a, b in pairs)
        if self._record is None or plan.schedule is None or not has_news:
            return draft.finish()
        if all(self._is_progress(row, texts) for row, texts in cells.items()):
            return self._record(plan, draft.project())
        plan = draft.finish()
        is_placed = any("start" in texts for texts in cells.values())
        return plan if is_placed else self._record(plan, plan.project)

    def _is_progress(self, row: int, texts: Mapping[str, str]) -> bool:
        """The finish and the duration of work that has started say what remains of it."""
        if row >= self.size or isinstance(place := self.rows[row], Summary):
            return False
        rest = texts.keys() - _PROGRESS
        is_started = self.project.activities[place].is_started
        return not rest or (is_started and rest <= {"finish", "duration"})

    def _add_to(self, draft: Draft) -> int:
        """In the group of the last row, so that it shows where it was typed."""
        place, last = draft.add_activity(), self.rows[-1] if self.size else None
        if place == len(self.project.activities):
            group = self.project.activities[last].group if isinstance(last, int) else ""
            draft.change_activity(place, group=group)
        return place


def _change(plan: Plan, draft: Draft, place: int, texts: Mapping[str, str]) -> None:
    project = plan.project
    length = None
    if draft.activities[place].is_started and "duration" in texts:
        length = periods(plan, texts["duration"], "duration")
        texts = {key: text for key, text in texts.items() if key != "duration"}
    draft.change_activity(place, **typed_values(plan, draft.activities[place], texts))
    activity, start = draft.activities[place], None
    if texts.get("start") and "actual_start" not in texts:
        draft.set_start(place, start := typed_start(project, activity, texts["start"]))
    elif place < len(project.activities):
        times = plan.schedule.start_array if plan.schedule else project.arrays.earliest_starts
        start = int(times[place])
    is_settled = activity.is_milestone or texts.keys() & {"duration", "remaining", "actual_finish"}
    if "finish" in texts and not is_settled and (texts["finish"] or len(texts) == 1):
        start = project.status_date or 0 if start is None else start
        finish = parse_time(project, texts["finish"], "finish", True)
        draft.change_activity(place, **ending_on(plan, activity, start, finish))
    elif length is not None and activity.actual_start is None:
        draft.change_activity(place, duration=length)
    elif length is not None and not texts.keys() & {"remaining", "actual_finish"}:
        finish = (activity.actual_start or 0) + length
        draft.change_activity(place, **ending_on(plan, activity, start or 0, finish))
