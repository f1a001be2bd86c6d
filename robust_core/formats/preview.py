"""What a file reads as under the planner's choices, and what there is to choose from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from robust_core.errors import InputError
from robust_core.formats import Format, read
from robust_core.formats.files import Source
from robust_core.formats.questions import Question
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
    questions: Sequence[Question] = ()
    """Those that the reading raised, each with its answer if it has one."""

    @property
    def needs_review(self) -> bool:
        """Whether something was assumed or converted, or a choice might cure the error."""
        if self.questions:
            return True
        if self.plan is not None:
            return bool(self.plan.notes) and not self.is_plain
        return len(self.projects) > 1 or (bool(self.titles) and not self.is_plain)


def preview(format: Format, source: Source) -> Preview:
    result, source = Preview(), replace(source, asked={})
    try:
        (_read_table if "columns" in format.choices else _read_other)(format, source, result)
    except InputError as error:
        result.error = error
    result.questions = list(source.asked.values())
    return result


def _read_other(format: Format, source: Source, result: Preview) -> None:
    if "project" in format.choices:
        from robust_core.formats.schedulers.by_content import project_sizes

        sizes = project_sizes(source).items()
        result.projects = {name: f"{name} ({counted(n, 'activity')})" for name, n in sizes}
        result.project = source.choices.project
    result.is_plain = not format.choices
    result.plan = read(format, source)


def _read_table(_: Format, source: Source, result: Preview) -> None:
    from robust_core.formats import tables

    grids = tables.read_grids(source)
    grid = tables.choose_grid(grids, source.choices.project)
    result.projects = {other.title: other.title for other in grids if other.title}
    result.project = grid.title or None
    layout = tables.find_layout(grid, source.choices)
    columns = range(len(layout.titles))
    result.titles = [layout.titles[column] or f"Column {column + 1}" for column in columns]
    result.rows = [[row[column] for column in columns] for row in layout.body[:_SHOWN_ROWS]]
    result.is_plain = tables.is_strict(layout)
    try:
        plan = tables.read_layout(layout, grids, source)
    except InputError:
        source.ask_encoding()
        raise
    finally:  # The links may have turned out to run the other way.
        result.fields = [layout.fields.get(column, "ignore") for column in columns]
    result.plan = source.noted(plan)
    result.is_plain = tables.is_plain(layout)
