"""Which activities the views show, in what order, and which summaries are collapsed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from robust_core import Plan, Project
from robust_core.editing.outlining import is_within
from robust_core.model.outline import Summary, outline_rows
from steadyplan.gui.state.criteria import Criteria
from steadyplan.gui.state.project_facts import facts_of

Row = Summary | int


class Sort(NamedTuple):
    column: str
    values: Callable[[Plan], Sequence[Any]]
    """By the activities' places. None comes last in both directions."""
    descending: bool = False


class Filter(QObject):
    """A way of looking at the document's plan. It is no edit, so it is neither undone nor saved."""

    changed = Signal()
    """`ids`, `description` or `rows` differ for another reason than an edit of the plan, or an
    edit has changed `ids`."""

    def __init__(self, parent: QObject, plan: Plan) -> None:
        super().__init__(parent)
        self._holds = 0
        self.start_afresh(plan)

    def start_afresh(self, plan: Plan) -> None:
        self.criteria = Criteria()
        self.ids: frozenset[str] | None = None
        """Of the activities that pass; None when nothing is filtered."""
        self.sort: Sort | None = None
        self.collapsed: frozenset[str] = frozenset()
        self.has_summaries = True
        self._plan = plan
        self._added: set[str] = set()
        """Activities made by hand under this filter, which pass whatever they are like."""
        self.order: Sequence[int] = range(len(plan.project.activities))
        self._rows: list[Row] | None = None

    @property
    def description(self) -> str:
        """The filter in words; empty when nothing is filtered."""
        return self.criteria.describe(self._plan.project)

    def places(self) -> Sequence[int]:
        """The activities that pass, sorted, whether or not their summaries are collapsed."""
        ids, activities = self.ids, self._plan.project.activities
        return self.order if ids is None else [p for p in self.order if activities[p].id in ids]

    def rows(self) -> list[Row]:
        """What the Plan tab shows. It is the same list until something changes."""
        if self._rows is None:
            project, places = self._plan.project, self.places()
            if not self.has_summaries:
                self._rows = list(places)
            elif isinstance(places, range) and not self.collapsed:
                self._rows = facts_of(project).outline
            else:
                self._rows = outline_rows(project, places, self.collapsed)
        return self._rows

    def show_only(self, ids: Iterable[str], description: str) -> None:
        """Filter by a list, in place of any other filter."""
        self._filter(Criteria(chosen=frozenset(ids), chosen_as=description))

    def ask(self, **criteria: Any) -> None:
        """Change some of the criteria, and keep the others."""
        self._filter(replace(self.criteria, **criteria))

    def clear(self) -> None:
        self._filter(Criteria())

    def sort_by(self, sort: Sort | None) -> None:
        self.sort = sort
        self.order = self._sorted()
        self._announce()

    def show_summaries(self, shown: bool) -> None:
        self.has_summaries = shown
        self._announce()

    def set_collapsed(self, groups: Iterable[str]) -> None:
        if (collapsed := frozenset(groups)) != self.collapsed:
            self.collapsed = collapsed
            self._announce()

    def collapse_to(self, levels: int | None) -> None:
        """Show that many levels of the outline, or all."""
        summaries = facts_of(self._plan.project).summaries
        self.has_summaries = True
        self.collapsed = frozenset(s.group for s in summaries if levels and s.level >= levels - 1)
        self._announce()

    def expand_to(self, group: str) -> None:
        """Open a summary and those above it."""
        self.set_collapsed(other for other in self.collapsed if not is_within(group, other))

    @contextmanager
    def steady(self) -> Iterator[None]:
        """For edits by hand: no row is sorted or filtered away from under the planner."""
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1

    def follow(self, plan: Plan) -> bool:
        """Take over an edited plan in silence, and say whether other activities pass now."""
        old, before, project = self._plan.project, self.ids, plan.project
        self._plan, self._rows = plan, None
        self.ids = self.criteria.passing(plan)
        if self.ids is not None:
            if self._holds:
                self._added |= project.index.keys() - old.index.keys()
            kept = self._added.union(before if before and self._holds else ())
            self.ids |= kept & project.index.keys()
        self.order = self._carried(old) if self._holds and self.sort else self._sorted()
        return self.ids != before

    def _filter(self, criteria: Criteria) -> None:
        if criteria != self.criteria:
            self.criteria, self.ids = criteria, criteria.passing(self._plan)
            self._added = set()
            if self.ids is not None:
                self.collapsed = frozenset()  # Or what was found would be hidden.
            self._announce()

    def _announce(self) -> None:
        self._rows = None
        self.changed.emit()

    def _sorted(self) -> Sequence[int]:
        places = range(len(self._plan.project.activities))
        if self.sort is None:
            return places
        values = self.sort.values(self._plan)
        filled = [place for place in places if values[place] is not None]
        filled.sort(key=values.__getitem__, reverse=self.sort.descending)
        return filled + [place for place in places if values[place] is None]

    def _carried(self, old: Project) -> Sequence[int]:
        """The order as it was. A new activity follows its neighbour, unless it is the last."""
        activities = self._plan.project.activities
        ranks: dict[str, float] = {old.activities[p].id: n for n, p in enumerate(self.order)}
        is_renamed = len(activities) == len(old.activities)
        keys: list[float] = []
        for place, activity in enumerate(activities):
            if activity.id in ranks:
                keys.append(ranks[activity.id])
            elif is_renamed:
                keys.append(ranks[old.activities[place].id])
            else:
                keys.append(keys[-1] if 0 < place < len(ranks) else len(ranks))
        return sorted(range(len(activities)), key=keys.__getitem__)
