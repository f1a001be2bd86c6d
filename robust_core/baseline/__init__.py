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
    ],
)
