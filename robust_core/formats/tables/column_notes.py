"""What the import report says of a table's columns."""

from robust_core.formats.choices import FIELDS
from robust_core.formats.drafts import Draft
from robust_core.formats.files import Source
from robust_core.formats.plain_csv import plain_name
from robust_core.formats.questions import Question
from robust_core.formats.tables.column_contents import may_hold_names, resolved
from robust_core.formats.tables.date_cells import is_date
from robust_core.formats.tables.header_meanings import LINKS
from robust_core.formats.tables.layouts import Layout


def describe_columns(layout: Layout, draft: Draft, source: Source) -> None:
    """Say what the headers themselves do not."""
    report, is_nameless = draft.report, layout.column("name") is None
    for column, title in enumerate(layout.titles):
        field, name = layout.fields.get(column, "ignore"), layout.title(column)
        doubt = layout.doubts.get(column)
        meaning = layout.header.meanings[column]
        is_read = meaning and meaning.field == field and column not in layout.chosen
        if is_read and doubt and meaning and meaning.unknown and field != "lag":
            heading = "Headers are only partly understood; --column FIELD=COLUMN corrects one"
            report.add(heading, f"{name} → {FIELDS[field].lower()}", serious=True)
        elif doubt and doubt.field == "lag" and field == "ignore":
            readings = {"ignore": "something else", "lag": "the lag of the row's links"}
            if layout.column("lag") is None and {*LINKS} & {*layout.fields.values()}:
                text = f"What are the times under “{name}”?"
                source.ask(Question("columns", column + 1, text, readings, "ignore"), "", "")
            heading = "Columns of times are left out; --column FIELD=COLUMN reads one"
            report.add(heading, name, serious=True)
        elif (
            field == "ignore"
            and is_nameless
            and column not in layout.chosen
            and may_hold_names(layout, column)
        ):
            heading = "The tasks have no names; --column name=COLUMN takes them from a column"
            report.add(heading, name, serious=True)
        elif doubt and doubt.field == "demand":
            readings = {"ignore": "something else", "demand": "the demand for a resource"}
            if layout.column("predecessors") is None and layout.column("successors") is None:
                readings["predecessors"] = "tasks that come before"
            text = f"What are the numbers under “{name}”?"
            source.ask(Question("columns", column + 1, text, readings, "ignore"), "", "")
            heading = (
                "Columns of small numbers are left out; --column demand=COLUMN makes one a resource"
            )
            report.add(heading, name, serious=True)
        elif field == "ignore" and _may_fill_a_gap(layout, column):
            heading = "Columns whose header is only partly understood are left out"
            report.add(f"{heading}; --column FIELD=COLUMN reads one", name, serious=True)
        elif field == "ignore":
            if any(row[column] for row in layout.body):
                heading = "Columns are left out; --column FIELD=COLUMN reads one"
                report.add(heading, name, routine=layout.has_header)
        elif not layout.has_header:
            heading = "There is no header, so columns go by their content; --column changes that"
            report.add(heading, f"{column + 1} as {FIELDS[field].lower()}", serious=True)
        elif field == "demand" and layout.limits is None:
            report.add("Columns are read as resources; --column ignore=COLUMN leaves one out", name)
        elif title and field != "demand" and field.rstrip("s") not in plain_name(title):
            report.add("Columns are read as", f"{name} → {FIELDS[field].lower()}", routine=True)
    lengths = layout.column("duration")
    if lengths is None:
        basis = (
            "most likely ones" if layout.columns("likely") else "working days from start to finish"
        )
        report.say(f"The planned durations are the {basis}.", routine=True)
    elif (meaning := layout.header.meanings[lengths]) and meaning.field != "duration":
        report.say(
            f"There are no planned durations, so {layout.title(lengths)} stands in for them."
        )


def _may_fill_a_gap(layout: Layout, column: int) -> bool:
    """Whether it may hold links, or dates that no other column gives."""
    meaning = layout.header.meanings[column]
    if not meaning or not meaning.unknown or column in layout.chosen:
        return False
    cells = layout.sample(column)
    if meaning.field in LINKS:
        return resolved(cells, layout.labels()) > 0.8
    if meaning.field in ("start", "finish"):
        return layout.column(meaning.field) is None and any(map(is_date, cells))
    return False
