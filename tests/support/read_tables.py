"""What a test asks of a plan that was read from a table."""

from robust_core.formats.notes import split_notes

CHAIN = [("Dig", "Pour"), ("Pour", "Strip")]


def days(plan):
    return {a.label: a.duration / plan.project.periods_per_day for a in plan.project.activities}


def pairs(plan):
    label = {a.id: a.label for a in plan.project.activities}
    return [(label[link.predecessor], label[link.successor]) for link in plan.project.links]


def people(plan):
    return {r.id: r.capacity / r.scale for r in plan.project.resources}


def leading(plan):
    return " ".join(split_notes(plan.notes[1:])[0])


def table(text):
    return text.replace(" | ", "\n") + "\n"
