"""What holds for any plan of another tool, however its summaries, fractions and progress fall."""

import datetime
import random
from fractions import Fraction

from hypothesis import given

from robust_core import LinkType, repair_baseline
from robust_core.formats.drafts import Constraint, Draft, Progress, Relation, Span, Task, assemble
from tests.support.projects import schedules, seeds


def draft_of(schedule, unit):
    """The schedule with periods of `unit` days, counted from the project's start."""
    project, draft = schedule.project, Draft("plan")
    tasks = {
        a.id: Task(a.id, "", "line 1", Span(a.duration * unit), start=schedule.start(a.id) * unit)
        for a in project.activities
    }
    draft.tasks = list(tasks.values())
    draft.capacities = {r.id: Fraction(r.capacity) for r in project.resources}
    for a in project.activities:
        tasks[a.id].demands = {id: Fraction(units) for id, units in a.demands.items()}
    draft.relations = [
        Relation(tasks[k.predecessor], tasks[k.successor], k.type, Span(k.lag * unit))
        for k in project.links
    ]
    return draft


@given(schedules(), seeds)
def test_rounding_breaks_no_link_and_is_reported(schedule, seed):
    unit = Fraction(random.Random(seed).randint(20, 400), 97)
    plan = assemble(draft_of(schedule, unit), {})
    assert plan.schedule.is_feasible
    assert len(plan.project.links) == len(schedule.project.links)
    assert any("rounded" in note for note in plan.notes) or unit % 1 == 0 or not schedule.makespan


@given(schedules(), seeds)
def test_any_progress_and_constraints_can_be_repaired(schedule, seed):
    rng, draft = random.Random(seed), draft_of(schedule, Fraction(1))
    for task in draft.tasks:
        task.start = Fraction(rng.choice((task.start, rng.randint(0, 12))))
        task.progress = rng.choice([*Progress, Progress.WAITING, Progress.WAITING])
        if rng.random() < 0.4:
            moment = rng.choice((task.start, Fraction(rng.randint(0, 12))))
            task.constraints.append((rng.choice(list(Constraint)), moment))
    started = {t.id: t.start for t in draft.tasks if t.progress is not Progress.WAITING}
    repaired = repair_baseline(assemble(draft, {})).schedule
    assert repaired.is_feasible
    assert {id: repaired.start(id) for id in started} == started


def two_summaries(size, kind):
    """Activities of 1, 2, 3... days in each, side by side."""
    draft = Draft("plan", start=datetime.date(2027, 3, 1))
    for name in "AB":
        summary = Task(name, name, "line 1")
        work = [
            Task(f"{name}{n}", "", "line 1", Span(Fraction(n)), parent=summary)
            for n in range(1, size + 1)
        ]
        draft.tasks += [summary, *work]
    draft.relations = [Relation(draft.tasks[0], draft.tasks[size + 1], kind, Span(Fraction(2)))]
    return assemble(draft, {}).project


def test_links_between_summaries_keep_their_meaning():
    def starts(size, kind):
        return two_summaries(size, kind).arrays.earliest_starts[size : 2 * size].tolist()

    assert starts(3, LinkType.FS) == [5, 5, 5]
    assert starts(3, LinkType.SS) == [2, 2, 2]
    assert starts(3, LinkType.FF) == [0, 0, 2]
    assert starts(30, LinkType.FS) == [32] * 30
    assert len(two_summaries(30, LinkType.FS).links) == 60
