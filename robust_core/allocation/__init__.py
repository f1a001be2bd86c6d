"""Allocators: they decide who hands which resource to whom, and leave the starts alone."""

from robust_core.methods import AllocationResult, Family, Method
from robust_core.model import Schedule

DEFAULT_ALLOCATOR = "mabo"

ALLOCATORS: Family[Schedule, AllocationResult] = Family(
    "allocator",
    [
        Method(
            "mabo",
            "MABO",
            "robust_core.allocation.mabo:mabo",
            aim="Gives each activity in turn the suppliers that cost the least stability",
            cost="instant",
            max_activities=5000,
        ),
        Method(
            "artigues",
            "Artigues",
            "robust_core.allocation.artigues:artigues",
            aim="Takes the first free units with no regard for stability, as a yardstick",
            cost="instant",
        ),
    ],
)
