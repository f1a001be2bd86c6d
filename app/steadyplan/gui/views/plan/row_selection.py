"""Selecting the Gantt's rows, by click and by key."""

from collections.abc import Sequence

from PySide6.QtCore import Qt

from steadyplan.gui.state.activity_filter import Row
from steadyplan.gui.state.open_plan import Document

_Modifier = Qt.KeyboardModifier


def select_by_click(
    document: Document, rows: Sequence[Row], row: int | None, modifiers: _Modifier
) -> None:
    chosen = document.selected_rows(rows)
    if row is None:
        document.select(())
    elif modifiers & _Modifier.ControlModifier and isinstance(place := rows[row], int):
        document.toggle(document.plan.project.activities[place].id)
    elif modifiers & _Modifier.ControlModifier:
        others = [rows[n] for n in chosen if n != row]
        document.select_rows(others if row in chosen else [*others, rows[row]])
    elif modifiers & _Modifier.ShiftModifier and chosen:
        step = 1 if row >= chosen[0] else -1
        document.select_rows([rows[n] for n in range(chosen[0], row + step, step)])
    else:
        document.select_rows([rows[row]])


def select_by_key(
    document: Document, rows: Sequence[Row], key: int, modifiers: _Modifier, page: int
) -> bool:
    """Whether it is a key that moves the selection."""
    steps: dict[int, int] = {
        Qt.Key.Key_Up: -1,
        Qt.Key.Key_Down: 1,
        Qt.Key.Key_PageUp: -page,
        Qt.Key.Key_PageDown: page,
        Qt.Key.Key_Home: -len(rows),
        Qt.Key.Key_End: len(rows),
    }
    if key not in steps or not rows:
        return False
    chosen = document.selected_rows(rows)
    row = min(max((chosen[-1] if chosen else -1) + steps[key], 0), len(rows) - 1)
    if modifiers & _Modifier.ShiftModifier and chosen:
        # An open summary would bring in everything below it, so it is passed over.
        onward = range(row, len(rows)) if steps[key] > 0 else range(row, -1, -1)
        row = next((n for n in onward if _is_leaf(document, rows[n])), chosen[-1])
        document.select_rows([rows[n] for n in (*(n for n in chosen if n != row), row)])
    else:
        document.select_rows([rows[row]])
    return True


def _is_leaf(document: Document, row: Row) -> bool:
    return isinstance(row, int) or row.group in document.filter.collapsed
