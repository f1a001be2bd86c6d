"""The measures that a comparison shows, and how they are worded."""

import math
from dataclasses import dataclass
from enum import StrEnum

from robust_core.model import Project
from robust_core.wording.amounts import days
from robust_core.wording.dates import finish_text

_TIMES = {"p80_finish", "makespan", "expected_finish", "expected_makespan", "lengthened_makespan"}
_LENGTHS = {"stability", "unweighted_stability", "total_float", "estimated_disruption"}
"""F1, F2 and the pairwise floats are defined on periods, and stay in them."""


class Better(StrEnum):
    LOWER = "lower"
    HIGHER = "higher"


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    tooltip: str
    """What it means, in a planner's words."""
    better: Better
    format: str = ",.0f"
    """As Python's `format` takes it."""
    headline: bool = False
    """One of the few that a planner needs; the others are the papers' measures."""

    def shown(self, value: float, project: Project) -> float:
        """The value with days in place of periods. Files for programs keep the periods."""
        return days(project, value) if self.key in _LENGTHS or self.key in _TIMES else value

    def text(self, value: float | None, project: Project | None = None) -> str:
        """With a project, in its days and dates."""
        if value is None:
            return "–"
        if not math.isfinite(value):
            return "∞"
        if project is None:
            return format(value, self.format)
        if project.calendar is not None and self.key in _TIMES:
            return finish_text(project, value)
        return format(self.shown(value, project), self.format)


FIRST_VIEW = ("stability", "fluidity", "flexibility", "f1", "f2")
"""The keys of the measures by which the papers judge an allocator. They are shown together."""

_LOWER, _HIGHER = Better.LOWER, Better.HIGHER

COLUMNS = (
    Column(
        "stability",
        "Stability cost",
        "The expected cost of late starts and of a late finish: each delay times its weight.",
        _LOWER,
        ",.1f",
        headline=True,
    ),
    Column(
        "excess",
        "At most above best",
        "The stability cost is at most this much above that of the best possible allocation "
        "of the same starts. The true distance is usually much smaller.",
        _LOWER,
        ".1%",
        headline=True,
    ),
    Column("on_time", "On time", "The chance of finishing by the due date.", _HIGHER, ".1%", True),
    Column(
        "p80_finish", "P80 finish", "Four runs in five finish by this time.", _LOWER, ",.1f", True
    ),
    Column("makespan", "Makespan", "When the last activity is planned to end.", _LOWER),
    Column(
        "expected_finish",
        "Expected finish",
        "When the project ends on average, if nothing starts before its planned start.",
        _LOWER,
        ",.2f",
    ),
    Column(
        "expected_makespan",
        "Expected makespan",
        "When the project ends on average, if durations vary and everything starts as early as "
        "it can. PE aims at this.",
        _LOWER,
        ",.2f",
    ),
    Column(
        "unweighted_stability",
        "Total delay",
        "The expected periods of start delay, over all activities, without their weights.",
        _LOWER,
        ",.1f",
    ),
    Column(
        "extra_arcs",
        "Extra arcs",
        "Hand-offs that make an activity wait for one that it does not follow anyway.",
        _LOWER,
        headline=True,
    ),
    Column(
        "avoidable_arcs",
        "Chosen arcs",
        "Extra arcs whose order the planned starts do not force. MinEA aims at this.",
        _LOWER,
    ),
    Column(
        "flexibility",
        "Flexibility",
        "Pairs of activities of which neither must wait for the other.",
        _HIGHER,
    ),
    Column(
        "arc_flexibility",
        "Arc flexibility",
        "One minus the links and hand-offs for each pair of activities.",
        _HIGHER,
        ".3f",
    ),
    Column(
        "fluidity",
        "Fluidity",
        "The mean room in time between two activities, in percent of the sum of all durations.",
        _HIGHER,
        ".1f",
    ),
    Column(
        "pairwise_floats",
        "Pairwise floats",
        "How late one activity may end before a later one must wait, up to 10 periods, summed "
        "over all such pairs. MaxPF aims at this.",
        _HIGHER,
    ),
    Column(
        "total_float",
        "Total float",
        "How late each activity may end before the due date is missed, summed.",
        _HIGHER,
    ),
    Column(
        "float_protection",
        "Float protection",
        "The expected number of overruns that fit in their activity's float. PTF aims at this.",
        _HIGHER,
        ",.3f",
    ),
    Column(
        "estimated_disruption",
        "Disruption",
        "The cost of the late starts as each activity in turn takes twice as long, summed. "
        "MinED aims at this.",
        _LOWER,
    ),
    Column(
        "f1", "F1", "The periods of start delay if every activity takes one period longer.", _LOWER
    ),
    Column(
        "f2",
        "F2",
        "The periods of start delay as each activity in turn takes one period longer, summed.",
        _LOWER,
    ),
    Column("seconds", "Seconds", "How long the method ran.", _LOWER, ",.2f", headline=True),
    Column(
        "on_promised_day",
        "Starts as promised",
        "The share of the starts that happen on the promised day.",
        _HIGHER,
        ".1%",
        headline=True,
    ),
    Column(
        "lengthened_makespan",
        "Makespan +1",
        "When the project ends if every activity takes one period longer.",
        _LOWER,
    ),
)
