"""The open deadlines, each with its chance and its P80."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from robust_core import Project
from robust_core.wording.dates import finish_text
from robust_core.wording.figures import chance_text
from robust_core.wording.forecast_phrases import activity_finish_text
from robust_core.wording.phrases import title_of
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet

if TYPE_CHECKING:
    from robust_core.playback.finishes import DeadlineOutlook

_HEADINGS = (
    Heading("Activity", is_text=True),
    Heading("Deadline", width=12),
    Heading("Chance", "The share of the simulated runs in which it meets its deadline.", 8),
    Heading("P80", "It has finished by then in four of five simulated runs.", 12),
)


class DeadlineList(Sheet):
    def __init__(self) -> None:
        super().__init__("Deadlines", self._cell)
        self._project, self._wanted = Project(()), 0.0
        self._outlooks: dict[str, DeadlineOutlook] = {}
        self.set_headings(_HEADINGS)

    def display(
        self, project: Project, outlooks: "Sequence[DeadlineOutlook]", wanted: float
    ) -> None:
        """A chance below `wanted` is marked."""
        self._project, self._wanted = project, wanted
        self._outlooks = {outlook.activity: outlook for outlook in outlooks}
        self.fill(list(self._outlooks))

    def _cell(self, id: str, column: int) -> Cell:
        project, outlook = self._project, self._outlooks.get(id)
        if outlook is None:
            return Cell()
        if column == 0:
            activity = project.activity(id)
            return Cell(title_of(activity), project.index[id], title_of(activity))
        if column == 1:
            planned = activity_finish_text(project, id, outlook.planned_finish)
            text = finish_text(project, outlook.deadline)
            return Cell(text, outlook.deadline, f"Planned finish: {planned}")
        if column == 2:
            is_short = outlook.chance < self._wanted
            colour = "bad" if is_short else "text"
            return Cell(chance_text(outlook.chance), outlook.chance, colour=colour, bold=is_short)
        return Cell(activity_finish_text(project, id, outlook.p80_finish), outlook.p80_finish)
