"""Why pinned starts can rule out every schedule."""

import numpy as np

from robust_core.errors import InputError, listing
from robust_core.model import Activity, Project, Schedule
from robust_core.model.arrays import NOT_PINNED
from robust_core.wording.dates import moment_text
from robust_core.wording.phrases import violation_text


def check_pins(project: Project) -> None:
    """Refuse a pin that the links cannot meet, and pins that overload a resource together."""
    arrays = project.arrays
    is_pinned = arrays.pinned != NOT_PINNED
    if not is_pinned.any():
        return
    for place in np.flatnonzero(is_pinned & (arrays.earliest_starts > arrays.pinned))[:1].tolist():
        id = project.nodes[place].id
        raise InputError(
            f"activity {id}",
            f"it is pinned to {moment_text(project, arrays.pinned[place])}, "
            "but its predecessors keep it waiting until "
            + moment_text(project, arrays.earliest_starts[place]),
            "Move or remove the pin",
            activity=id,
        )
    places = np.flatnonzero(is_pinned[: arrays.activities]).tolist()
    nodes = [project.nodes[place] for place in places]
    bare = [Activity(n.id, n.duration, demands=n.demands) for n in nodes]
    alone = Schedule(Project(bare, (), project.resources), arrays.pinned[places].tolist())
    for overload in alone.violations[:1]:
        cause = violation_text(project, overload)
        raise InputError("pinned starts", cause, "Move or remove a pin, or add capacity")


def pins_error(project: Project, proven: bool) -> InputError:
    """For when no schedule was found, though `check_pins` passed."""
    pinned = [a.id for a in project.activities if a.pinned_start is not None and not a.is_started]
    cause = "no schedule can meet" if proven else "no schedule was found that meets"
    remedy = "Move or remove a pin, or add capacity"
    return InputError(
        "pinned starts",
        f"with these resources {cause} the pins on {listing(pinned)}",
        remedy if proven else f"{remedy}; or search for the shortest baseline with a time limit",
    )
