"""What a reader refuses at once, before it costs minutes or all the memory."""

from robust_core.errors import InputError

MOST_BYTES = 100_000_000
"""Of a file, and of a workbook once unpacked."""
MOST_ACTIVITIES = 50_000
MOST_LINKS = 500_000
MOST_RESOURCES = 2_000
MOST_CELLS = 10_000_000
"""Of a table, of the tags of an XML file, and of activities times resources."""
MOST_LEVELS = 50
"""Of an outline, and of XML elements within each other."""


def check_limit(count: int, most: int, what: str, place: str = "content") -> None:
    if count > most:
        remedy = "Export a part of the project, or leave out what is not needed"
        raise InputError(place, f"it has more than the limit of {most:,} {what}", remedy)


def check_size(activities: int, resources: int = 0, links: int = 0) -> None:
    check_limit(activities, MOST_ACTIVITIES, "activities")
    check_limit(resources, MOST_RESOURCES, "resources")
    check_limit(links, MOST_LINKS, "links")
    check_limit(activities * resources, MOST_CELLS, "pairs of an activity and a resource")
