"""Projects under way: progress comes in, and the work that is left is planned anew."""

from robust_core.model import Plan, Project

DEFAULT_NOTICE = 0.5
"""What a period of delay costs when it is announced, against one that comes as a surprise."""
STATUS_DATE_NEEDED = "--status-date"
"""The place of the error that a table without a status date gives, so that a window can ask."""


def is_tracked(plan: Plan) -> bool:
    """Whether the plan has a status date or promises."""
    return plan.project.status_date is not None or has_promises(plan.project)


def has_promises(project: Project) -> bool:
    return any(activity.promised_start is not None for activity in project.activities)
