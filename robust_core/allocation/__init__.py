"""Allocators: they decide who hands which resource to whom, and leave the starts alone."""

from robust_core.methods import AllocationResult, Family, Method
from robust_core.model import Schedule

DEFAULT_ALLOCATOR = "search"

EXACT_ALLOCATORS = ("mined", "maxpf", "minea", "pe", "ptf")
"""Those that search until they have a proof or their time, by default a minute, is up."""

_SAMPLING_CRITERIA = ("flexibility", "fluidity", "arc-flexibility", "f1", "f2")

ALLOCATORS: Family[Schedule, AllocationResult] = Family(
    "allocator",
    [
        Method(
            "search",
            "Search",
            "robust_core.allocation.search:search",
            aim="Improves on MABO by trying many thousands of other hand-offs in simulation",
            cost="under a second; longer for thousands of activities",
            criteria=("stability", "makespan", "f1", "f2"),
        ),
        Method(
            "mabo",
            "MABO",
            "robust_core.allocation.mabo:mabo",
            aim="Gives each activity in turn the suppliers that cost the least stability",
            cost="instant; seconds for thousands of activities",
        ),
        Method(
            "mined",
            "MinED",
            "robust_core.allocation.integer.models:mined",
            aim="Passes on the least delay when any one activity takes twice as long",
            cost="up to a minute",
            max_activities=300,
        ),
        Method(
            "maxpf",
            "MaxPF",
            "robust_core.allocation.integer.models:maxpf",
            aim="Leaves the most slack between activities that depend on each other",
            cost="up to a minute",
            max_activities=300,
        ),
        Method(
            "minea",
            "MinEA",
            "robust_core.allocation.integer.models:minea",
            aim="Adds the fewest dependencies to those that the plan has anyway",
            cost="up to a minute",
            max_activities=300,
        ),
        Method(
            "pe",
            "PE",
            "robust_core.allocation.branching.problems:pe",
            aim="Finishes soonest on average, if work starts as early as it can",
            cost="up to a minute",
            max_activities=150,
        ),
        Method(
            "ptf",
            "PTF",
            "robust_core.allocation.branching.problems:ptf",
            aim="Keeps the float where an overrun is likeliest to delay the finish",
            cost="up to a minute",
            max_activities=150,
        ),
        Method(
            "ish2",
            "ISH²",
            "robust_core.allocation.chaining:ish2",
            aim="Keeps crews together and on the links; the most flexible of 100 tries",
            cost="seconds at most",
            criteria=_SAMPLING_CRITERIA,
            max_activities=5000,
        ),
        Method(
            "ish",
            "ISH",
            "robust_core.allocation.chaining:ish",
            aim="Keeps crews together; the most flexible of 100 random tries",
            cost="seconds at most",
            criteria=_SAMPLING_CRITERIA,
            max_activities=5000,
        ),
        Method(
            "chaining",
            "Chaining",
            "robust_core.allocation.chaining:chaining",
            aim="Takes free units at random, as a yardstick",
            cost="instant",
            criteria=("none", *_SAMPLING_CRITERIA),
            max_activities=10000,
        ),
        Method(
            "artigues",
            "Artigues",
            "robust_core.allocation.artigues:artigues",
            aim="Takes the first free units with no regard for stability, as a yardstick",
            cost="instant",
        ),
        Method(
            "worst-case",
            "Worst case",
            "robust_core.allocation.worst_case:worst_case",
            aim="Deals the units out in rotation, to show what a careless allocation costs",
            cost="instant",
        ),
    ],
)
