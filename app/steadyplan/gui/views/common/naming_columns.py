"""The columns by which a table of results names an activity: its id, its name and its group."""

from robust_core import Activity, Project
from robust_core.model.outline import path_of
from robust_core.wording.phrases import is_named, title_of
from steadyplan.gui.widgets.result_table import Cell, Heading

HEADINGS = (
    Heading("ID", width=6, is_text=True),
    Heading("Activity", is_text=True),
    Heading("Group", width=12, is_text=True),
)


def group_cell(activity: Activity) -> Cell:
    """The innermost group; the tooltip has the whole path."""
    innermost = path_of(activity.group)[-1] if activity.group else ""
    return Cell(innermost, activity.group, activity.group, "muted", keeps_end=" " not in innermost)


def activity_cell(project: Project, id: str, column: int) -> Cell:
    activity = project.activity(id)
    if column == 2:
        return group_cell(activity)
    if column == 0:
        return Cell(id, project.index[id], id, "muted", keeps_end=True)
    return Cell(activity.label, activity.label, title_of(activity))


def telling_columns(project: Project) -> tuple[bool, bool, bool]:
    """Which of them say something in this project."""
    activities = project.activities
    return any(map(is_named, activities)), True, any(each.group for each in activities)
