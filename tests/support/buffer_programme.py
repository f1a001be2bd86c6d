"""The choice of starts for a fixed allocation as a linear programme, solved by HiGHS."""

import highspy
import numpy as np

from robust_core.simulation.network import baseline_only_links
from tests.support.projects import offset
from tests.support.twins import hand_offs


def programme_optimum(allocation, overruns, whole_starts):
    """The least mean cost. With whole durations the plain programme has whole starts by itself."""
    schedule = allocation.schedule
    project, runs = schedule.project, overruns.shape[1]
    size = len(project.activities)
    planned = np.arange(size)
    starts, finishes = (size + np.arange(2 * size * runs)).reshape(2, size, runs)
    end = size + 2 * size * runs + np.arange(runs)
    rows = []

    def at_least(later, earlier, gap):
        rows.append(np.column_stack(np.broadcast_arrays(np.atleast_1d(later), earlier, gap)))

    dropped, index = baseline_only_links(schedule), project.index
    for link in project.links:
        before, after = index[link.predecessor], index[link.successor]
        at_least(after, before, offset(project, link))
        if link not in dropped:
            source, target = (finishes if event == "F" else starts for event in link.type)
            at_least(target[after], source[before], link.lag)
    for supplier, receiver in hand_offs(allocation):
        at_least(index[receiver], index[supplier], project.activity(supplier).duration)
        at_least(starts[index[receiver]], finishes[index[supplier]], 0)
    lower, upper = np.zeros(end[-1] + 1), np.full(end[-1] + 1, highspy.kHighsInf)
    costs = np.zeros(len(lower))
    for place, activity in enumerate(project.activities):
        at_least(starts[place], planned[place], 0)
        at_least(finishes[place], starts[place], activity.duration + overruns[place].astype(float))
        at_least(end, finishes[place], 0)
        lower[place], upper[place] = activity.earliest_start, schedule.due - activity.duration
        if activity.pinned_start is not None:
            lower[place] = upper[place] = activity.pinned_start
        costs[starts[place]], costs[place] = activity.weight / runs, -activity.weight
    lower[end], costs[end] = schedule.due, project.due_weight / runs

    table = np.concatenate(rows)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0)
    solver.addVars(len(lower), lower, upper)
    solver.changeColsCost(len(costs), np.arange(len(costs)), costs)
    count = len(table)
    columns, signs = table[:, :2].astype(np.int32).ravel(), np.tile([1.0, -1.0], count)
    unbounded = np.full(count, highspy.kHighsInf)
    solver.addRows(count, table[:, 2], unbounded, 2 * count, 2 * np.arange(count), columns, signs)
    if whole_starts:
        solver.changeColsIntegrality(size, planned, np.ones(size, np.uint8))
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue() - project.due_weight * schedule.due
