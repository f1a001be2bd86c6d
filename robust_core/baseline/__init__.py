"""Baselines: methods that give a project feasible planned starts."""

from robust_core.methods import Family, Method, ScheduleResult
from robust_core.model import Project

GIVEN = "given"
"""Not a method of the table: the starts that the plan came with."""

BASELINES: Family[Project, ScheduleResult] = Family(
    "baseline",
    [
        Method(
            "shortest",
            "Shortest",
            "robust_core.baseline.shortest:shortest",
            aim="Finishes as early as the links and resources allow",
            cost="about a second",
        ),
        Method(
            "ciw",
            "Cumulative instability weight",
            "robust_core.baseline.rules:ciw",
            aim="Schedules first what holds up the most weight",
            cost="instant",
        ),
        Method(
            "trm",
            "Time-resource method",
            "robust_core.baseline.rules:trm",
            aim="Schedules first what is heavy, long and needs many units",
            cost="instant",
        ),
        Method(
            "crm",
            "Critical resource method",
            "robust_core.baseline.rules:crm",
            aim="Schedules first what is heavy, long and needs most of one resource",
            cost="instant",
        ),
        Method(
            "ccrm",
            "Cumulative critical resource method",
            "robust_core.baseline.rules:ccrm",
            aim="Like the critical resource method, counting all that follows an activity",
            cost="instant",
        ),
    ],
)
