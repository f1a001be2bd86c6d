"""What the logic check looks for, its limits, and why each fault matters to a planner."""

from typing import NamedTuple

LONG_DAYS = 44
"""DCMA's limit on both a duration and a float, in working days."""
LONG_LAG_DAYS = 5
"""Our own: DCMA counts lags of any length alike."""


class Rule(NamedTuple):
    key: str
    title: str
    why: str
    """`{unit}` stands for what lengths are counted in."""
    limit: float | None = None
    """The share that may be at fault; None for what is only worth a look."""
    dcma: int | None = None
    """Its number in DCMA's 14-point assessment."""
    among: str = "unfinished activity"


RULES = (
    Rule(
        "open_ends",
        "Open ends",
        "With no successor, work can slip without moving anything. With no predecessor, it never "
        "waits. Either way the forecast looks safer than it is. Add the missing links.",
        0.05,
        1,
    ),
    Rule(
        "loose_ends",
        "Loose starts and finishes",
        "These have links, but none that holds the start, or none that waits for the finish. So "
        "an overrun may reach no later work. Link the loose end too.",
    ),
    Rule(
        "hard_constraints",
        "Hard constraints",
        "A fixed date hides what the links would make of it, and stays put when earlier work "
        "moves. Use a link, an earliest start or a deadline instead.",
        0.05,
        5,
    ),
    Rule(
        "held_by_dates",
        "Held by a date",
        "An earliest start holds this work, not its links. That suits a delivery. Where the date "
        "stands for other work, no delay of that work reaches it: link the two instead.",
    ),
    Rule(
        "leads",
        "Leads",
        "A lead starts work ahead of a date that nobody can know in time. Split the predecessor, "
        "or link start to start.",
        0,
        2,
        "link",
    ),
    Rule(
        "lags",
        "Lags",
        "A lag always takes exactly as planned, so a plan with many looks more certain than it is. "
        "Where one stands for work, make it an activity.",
        0.05,
        3,
        "link",
    ),
    Rule(
        "long_lags",
        "Long lags",
        f"A wait of more than {LONG_LAG_DAYS} {{unit}} often hides a delivery or an approval, "
        "which can run late but here never does. Make it an activity.",
        among="link",
    ),
    Rule(
        "long_activities",
        "Very long activities",
        f"Work of more than {LONG_DAYS} {{unit}} is hard to estimate, and can be far behind before "
        "anyone sees it. Split it into steps.",
        0.05,
        8,
    ),
    Rule(
        "high_float",
        "Great float",
        f"More than {LONG_DAYS} {{unit}} of float usually means that a link is missing. Ask what "
        "really waits for this work.",
        0.05,
        6,
    ),
    Rule(
        "negative_float",
        "Negative float",
        "Even if nothing overruns, this work is too late for the due date, a deadline or a fixed "
        "date. Shorten or reorder it, or agree on another date.",
        0,
        7,
    ),
    Rule(
        "broken_links",
        "Starts that break a link",
        "The planned start is sooner than the link allows, so one of the two is wrong. Correct "
        "the link, or repair the starts.",
        0,
        among="link",
    ),
    Rule(
        "planned_in_the_past",
        "Planned in the past",
        "This work has not begun, yet is planned before the status date. Record its progress, "
        "or replan.",
        0,
        9,
    ),
    Rule(
        "impossible_actuals",
        "Impossible actual dates",
        "The recorded progress contradicts the links or itself, and the forecast builds on it. "
        "Correct the dates, or the link if it is not a real one.",
        0,
        among="started activity",
    ),
    Rule(
        "out_of_sequence",
        "Done out of sequence",
        "This work went ahead of its predecessor. That is past, but either a date is wrong or "
        "links like these do not hold on site.",
        among="started activity",
    ),
)
