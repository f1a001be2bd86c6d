"""The list of who must be told what."""

from collections.abc import Sequence

from robust_core import InputError, Project
from robust_core.reports.notice_list import EXTENSIONS, HEADINGS, notice_texts, save_notices
from robust_core.tracking.announcements import Notice
from robust_core.wording.phrases import is_named
from steadyplan.gui.views.common.prompts import ask_target
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.workbench import Workbench

_WIDTHS = (10, None, None, None, 14, 13, 16)
_TEXTS = 4
"""The columns before the times."""


class NoticeSheet(Sheet):
    def __init__(self, bench: Workbench) -> None:
        super().__init__("Who must be told what", self._cell)
        self._bench, self._project = bench, Project(())
        self.notices: dict[str, Notice] = {}
        self.set_headings(
            [
                Heading(title, width=width, is_text=place < _TEXTS, descending=title == "Move")
                for place, (title, width) in enumerate(zip(HEADINGS, _WIDTHS, strict=True))
            ]
        )
        self.picked.connect(lambda: bench.document.select(self.selection))

    def display(self, project: Project, notices: Sequence[Notice]) -> None:
        self.fill([])
        self._project = project
        self.notices = {notice.activity.id: notice for notice in notices}
        self.setColumnHidden(1, not any(map(is_named, project.activities)))
        self.setColumnHidden(2, not any(activity.group for activity in project.activities))
        self.setColumnHidden(3, not project.resources)
        has_room = not all(map(self.isColumnHidden, range(1, _TEXTS)))
        self.horizontalHeader().setStretchLastSection(not has_room)
        self.fill(list(self.notices))

    def export(self) -> None:
        bench = self._bench
        path = ask_target(bench, "Export", "Excel or CSV", EXTENSIONS, " notices")
        if path is None:
            return
        try:
            save_notices(self._project, [self.notices[key] for key in self.keys], path)
        except InputError as error:
            bench.complain(error)
        else:
            bench.tell(f"Exported {path.name}")

    def _cell(self, key: str, column: int) -> Cell:
        notice = self.notices[key]
        text = notice_texts(self._project, notice)[column]
        if column < _TEXTS:
            return Cell(text, text.casefold(), tip=text)
        return Cell(text, (notice.promised, notice.start, notice.move)[column - _TEXTS])
