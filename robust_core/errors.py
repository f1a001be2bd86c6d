"""The one exception that bad input raises."""

from collections.abc import Sequence


class InputError(ValueError):
    """Input that cannot be used: where the fault is, what it is, and what to do about it.

    `activity` is the id of the activity at fault, by which a reader finds its line.
    """

    def __init__(
        self, place: str, cause: str, remedy: str, file: str = "", activity: str | None = None
    ) -> None:
        super().__init__(place, cause, remedy, file, activity)
        self.place = place
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.activity = activity

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.cause}. {self.remedy}."

    def in_file(self, file: str) -> "InputError":
        """The same error, naming `file` unless it names one already."""
        return InputError(self.place, self.cause, self.remedy, self.file or file, self.activity)

    def at(self, place: str) -> "InputError":
        """The same error, within a wider place such as a line."""
        places = ", ".join(part for part in (place, self.place) if part)
        return InputError(places, self.cause, self.remedy, self.file, self.activity)


def listing(names: Sequence[str], most: int = 8) -> str:
    """Names for a message, cut short when there are many."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"
