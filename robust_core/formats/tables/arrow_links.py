"""The textbooks' activity-on-arrow tables, in which tasks are linked by the events they share."""

import re
from collections import defaultdict
from collections.abc import Mapping

from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Relation, Task
from robust_core.formats.size_limits import check_size
from robust_core.formats.tables.row_cells import Cells

_ARROW = re.compile(r"\(?([0-9]{1,4})\s?(?:[-–→,]|->)\s?([0-9]{1,4})\)?")


def read_arrows(cells: Cells, rows: Mapping[Task, Row]) -> None:
    """From columns of events, or from labels such as 2-4."""
    events = _events(cells, rows)
    arriving = defaultdict(list)
    for task, (_, head) in events.items():
        arriving[head].append(task)
    relations = cells.draft.relations
    for task, (tail, _) in events.items():
        relations += [Relation(before, task) for before in arriving[tail] if tail]
        check_size(0, links=len(relations))
    if events:
        cells.draft.report.say("Each task follows those that end at the event where it starts.")


def _events(cells: Cells, rows: Mapping[Task, Row]) -> dict[Task, tuple[str, str]]:
    if cells.has("from_event") and cells.has("to_event"):
        return {
            t: (cells.text(r, "from_event"), cells.text(r, "to_event")) for t, r in rows.items()
        }
    if cells.draft.relations or cells.strict or cells.has("start"):
        return {}
    events = {}
    for task, row in rows.items():
        found = _ARROW.fullmatch(cells.text(row, "id") or task.name)
        if not found or int(found[1]) >= int(found[2]):
            return {}
        events[task] = found[1], found[2]
    return events
