"""What `compare` and `bench` share: their choice of methods, and their tables."""

from collections.abc import Callable, Sequence

import click
from rich import box
from rich.table import Table
from rich.text import Text

from steadyplan.cli.options import Command
from steadyplan.cli.terminal import console

_USUAL_WIDTH = 80


def methods_option(help: str) -> Callable[[Command], Command]:
    def split(_: click.Context, __: click.Parameter, text: str | None) -> list[str]:
        return list(dict.fromkeys((text or "").replace(",", " ").split()))

    return click.option("--methods", callback=split, metavar="A,B,...", help=help)


def print_table(
    title: str, header: Sequence[str], rows: Sequence[Sequence[str]], together: int = 0
) -> None:
    """Columns that do not fit go on below, beside the first again. A pipe gets Markdown.

    On a screen of the usual width, the `together` columns after the first are never parted: the
    padding gives way, and then the first column folds.
    """
    screen = console()
    screen.print(title, style="bold", soft_wrap=True)
    widths = [max(map(len, column)) + 3 for column in zip(header, *rows, strict=True)]
    kept = together if screen.width >= _USUAL_WIDTH else 0

    def fits(columns: Sequence[int]) -> bool:
        return sum(widths[column] for column in columns) < screen.width

    parts: list[list[int]] = []
    for column in range(1, len(header)):
        if not parts or (column > kept and not fits([*parts[-1], column])):
            parts.append([0])
        parts[-1].append(column)
    for columns in parts:
        table = Table(
            box=box.SIMPLE_HEAD if screen.is_terminal else box.MARKDOWN,
            padding=(0, 1 if fits(columns) else 0),
        )
        for column in columns:
            has_words = any(row[column][:1].isalpha() for row in rows)
            table.add_column(
                header[column],
                justify="left" if has_words else "right",
                no_wrap=0 < column <= kept,
                overflow="fold",
            )
        for row in rows:
            table.add_row(*(Text(row[column]) for column in columns))
        screen.print(table)
