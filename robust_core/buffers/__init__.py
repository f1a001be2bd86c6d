"""Buffers: slack between activities, within the due date, for an allocation that stays as it is."""

from robust_core.methods import AllocationResult, Family, Method
from robust_core.model import Allocation

RESOURCE_BUFFERS = "resources"
"""Not a method of the table: what a plan with resource buffers alone calls its buffers."""

BUFFERS: Family[Allocation, AllocationResult] = Family(
    "buffers",
    [
        Method(
            "optimal",
            "Optimal",
            "robust_core.buffers.optimal:optimal",
            aim="Finds the starts that overruns disturb the least",
            cost="under a second; longer for thousands of activities",
        ),
        Method(
            "stc",
            "Starting time criticality",
            "robust_core.buffers.stc:stc",
            aim="Keeps moving back the start that overruns threaten the most",
            cost="under a second; longer for hundreds of activities",
            max_activities=1500,
        ),
        Method(
            "breakdown",
            "Against breakdowns",
            "robust_core.buffers.breakdown:breakdown",
            aim="Puts slack behind the work that failing units will prolong",
            cost="instant",
            max_activities=5000,
        ),
    ],
)
