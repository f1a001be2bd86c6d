"""Most MPX files give days without times, which MPXJ reads as the midnight before each."""

from xml.etree.ElementTree import Element

_MIDNIGHT, _EVENING = "T00:00:00", "T23:59:00"
_FINISHES = ("Finish", "ActualFinish", "Baseline/Finish")
_STARTS = ("Start", "ActualStart", "Baseline/Start")
_FINISH_CONSTRAINTS = ("3", "6", "7")
_FROM_FINISH = ("0", "1")


def close_days(root: Element) -> None:
    """Move each finish in the converted file to the end of its day, if no task has a time."""
    tasks = {task.findtext("UID"): task for task in root.iterfind("Tasks/Task")}
    dates = [task.findtext(key) for task in tasks.values() for key in ("Start", "Finish")]
    if not all(date.endswith(_MIDNIGHT) for date in dates if date):
        return
    milestones = [task for task in tasks.values() if task.findtext("Duration") == "PT0H0M0S"]
    for element in {*tasks.values(), *root.iterfind("Assignments/Assignment")} - {*milestones}:
        _close(element, *_FINISHES)
        if element.findtext("ConstraintType") in _FINISH_CONSTRAINTS:
            _close(element, "ConstraintDate")
    for task in milestones:
        # It is at the end of its day if it waits for work that ends then.
        evening = task.findtext("Start", "").replace(_MIDNIGHT, _EVENING)
        awaited = (
            tasks.get(link.findtext("PredecessorUID"))
            for link in task.iterfind("PredecessorLink")
            if link.findtext("Type") in _FROM_FINISH
        )
        if any(other is not None and other.findtext("Finish") == evening for other in awaited):
            _close(task, *_STARTS, *_FINISHES, "ConstraintDate")
    _close(root, "FinishDate")


def _close(element: Element, *paths: str) -> None:
    for path in paths:
        for date in element.iterfind(path):
            date.text = date.text and date.text.replace(_MIDNIGHT, _EVENING)
