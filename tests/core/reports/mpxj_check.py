"""Print as JSON what MPXJ reads from MS Project XML files, and what its scheduler makes of them."""

import json
import sys

import jpype
import mpxj  # noqa: F401  (puts its jars on the class path)

jpype.startJVM("-Dlog4j2.statusLoggerLevel=OFF", "-XX:TieredStopAtLevel=1")
Reader = jpype.JClass("org.mpxj.reader.UniversalProjectReader")
Scheduler = jpype.JClass("org.mpxj.cpm.MicrosoftScheduler")


def span(task):
    """For a milestone, the end of one working day and the start of the next are the same time."""
    if task.getMilestone():
        return [str(task.getEffectiveCalendar().getNextWorkStart(task.getStart()))]
    return [str(task.getStart()), str(task.getFinish())]


def dates(project):
    return {
        str(task.getText(1)): span(task) for task in project.getTasks() if not task.getSummary()
    }


def group(task):
    names = []
    while (task := task.getParentTask()) is not None:
        names.insert(0, str(task.getName()))
    return " / ".join(names)


def describe(path):
    project = Reader().read(path)
    work = [task for task in project.getTasks() if not task.getSummary()]
    found = {
        "names": [str(task.getName()) for task in work],
        "stored": dates(project),
        "started": {
            str(task.getText(1)): task.getActualFinish() is not None
            for task in work
            if task.getActualStart() is not None
        },
        "promised": [str(task.getText(1)) for task in work if task.getBaselineStart() is not None],
        "groups": {str(task.getText(1)): group(task) for task in work},
        "dated": [
            str(resource.getName())
            for resource in project.getResources()
            if len(resource.getAvailability()) > 1
        ],
        "links": [
            [str(link.getPredecessorTask().getText(1)), str(task.getText(1)), str(link.getType())]
            for task in work
            for link in task.getPredecessors()
        ],
        "assignments": [
            [str(a.getTask().getText(1)), str(a.getResource().getName()), float(a.getUnits())]
            for a in project.getResourceAssignments()
        ],
    }
    for task in work:
        if task.getActualStart() is None:
            task.setStart(None)
            task.setFinish(None)
    Scheduler().schedule(project, project.getProjectProperties().getStartDate())
    return {**found, "recalculated": dates(project)}


print(json.dumps([describe(path) for path in sys.argv[1:]]))
