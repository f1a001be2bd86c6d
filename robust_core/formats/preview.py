"""What a file reads as under the planner's choices, and what there is to choose from."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from robust_core.errors import InputError
from robust_core.formats import Format, read
from robust_core.formats.files import Source
from robust_core.model import Plan
from robust_core.wording.figures import counted

_SHOWN_ROWS = 100


@dataclass
class Preview:
    """Either `plan` or `error` is set. The rest is filled in as far as the file could be read."""

    plan: Plan | None = None
    error: InputError | None = None
    projects: dict[str, str] = field(default_factory=dict)
    """Descriptions of the projects or sheets, by the name that chooses each."""
    project: str | None = None
    titles: Sequence[str] = ()
    fields: Sequence[str] = ()
    """What each column of a table is read as."""
    rows: Sequence[Sequence[str]] = ()
    """The table's first rows."""
    is_plain: bool = False

    @property
    def needs_review(self) -> bool:
        """Whether something was assumed or converted, or a choice might cure the error."""
        if self.plan is not None:
            return bool(self.plan.notes) and not self.is_plain
        return len(self.projects) > 1 or (bool(self.titles) and not self.is_plain)


def preview(format: Format, source: Source) -> Preview:
    result = Preview()
    try:
        if "columns" in format.choices:
            _read_table(source, result)
            return result
        if "project" in format.choices:
            from robust_core.formats.schedulers.primavera import project_sizes

            sizes = project_sizes(source).items()
            result.projects = {name: f"{name} ({counted(n, 'activity')})" for name, n in sizes}
            result.project = source.choices.project
        result.is_plain = not format.choices
        result.plan = read(format, source)
    except InputError as error:
        result.error = error
    return result


def _read_table(source: Source, result: Preview) -> None:
    from robust_core.formats import tables

    grids = tables.read_grids(source)
    grid = tables.choose_grid(grids, source.choices.project)
    result.projects = {other.title: other.title for other in grids if other.title}
    result.project = grid.title or None
    layout = tables.find_layout(grid, source.choices)
    columns = range(len(layout.titles))
    result.titles = [layout.titles[column] or f"Column {column + 1}" for column in columns]
    result.fields = [layout.fields.get(column, "ignore") for column in columns]
    result.rows = [[row[column] for column in columns] for row in layout.body[:_SHOWN_ROWS]]
    result.is_plain = tables.is_strict(layout)
    result.plan = source.noted(tables.read_layout(layout, grids, source))
    result.is_plain = tables.is_plain(layout)
